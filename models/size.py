"""Refusing a model that is too large to build."""

from collections import Counter
from math import comb

from spindleshop.instances import InputError, Instance

MOST_PAIRS = {"mip": 25_000, "cpsat": 2_500_000}
MOST_SPEEDS = 30_000  # of all operations together


def pair_count(instance: Instance) -> int:
    """Pairs of operations of different jobs that a machine can both do. The MIP has two rows for each."""
    same_job = Counter((machine, operation.job) for operation in instance.operations for machine in operation.machines)
    on_one_machine = sum(comb(len(operations), 2) for operations in instance.operations_on.values())
    return on_one_machine - sum(comb(count, 2) for count in same_job.values())


def fits(solver: str, instance: Instance) -> bool:
    return pair_count(instance) <= MOST_PAIRS[solver] and _speed_count(instance) <= MOST_SPEEDS


def check_size(solver: str, instance: Instance, remedy: str = "") -> None:
    """By default the remedy is a solver that takes the instance."""
    if fits(solver, instance):
        return
    pairs = pair_count(instance)
    if pairs > MOST_PAIRS[solver]:
        excess = f"{pairs:,} pairs of operations that share a machine, but {solver} takes {MOST_PAIRS[solver]:,}"
    else:
        excess = f"{_speed_count(instance):,} speeds over all operations, but {solver} takes {MOST_SPEEDS:,}"
    remedy = remedy or ("use cpsat" if fits("cpsat", instance) else "use memetic, which gives no proof")
    raise InputError(f"{instance.name}: has {excess} at most; {remedy}")


def _speed_count(instance: Instance) -> int:
    return sum(len(operation.speeds) for operation in instance.operations)
