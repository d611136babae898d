"""An instance and a goal as kernels take them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spindleshop.instances import Goal, Instance
from spindleshop.instances.grid import time_grid
from spindleshop.instances.solving.jit import inlined

# Indices are unsigned, which spares numba its test for a negative index at every access.
Indices = NDArray[np.uint32]
Integers = NDArray[np.int64]
Floats = NDArray[np.float64]
Point = tuple[float, float, float]  # makespan, energy and noise, with 0 for one that is absent

MOST_TICKS = 2**52  # any sum of ticks is then exact as a float too
FOREVER = 1 << 62
ENERGY, EXPOSURE, TIME = range(3)


class Shop(NamedTuple):
    """Times are whole ticks, so that whether an operation fits a gap never hangs on rounding.

    The modes of all operations are numbered in one sequence, operation by operation.
    """

    first_operation: Indices  # by job, with the number of operations at the end
    job: Indices  # by operation
    first_mode: Indices  # by operation, with the number of modes at the end
    machine: Indices  # by mode
    ticks: Integers
    amounts: Floats  # by mode, and ENERGY, EXPOSURE or TIME
    standby: Floats  # by machine: the kWh of one tick of waiting
    base: float  # the kWh of one tick of the makespan
    tick: float  # in min
    has_noise: bool
    has_choice: bool
    has_standby: bool
    on_until_makespan: bool
    waiting_can_pay: bool  # a machine is off until its first operation


class Aim(NamedTuple):
    """A goal's value is makespan · T + energy · E + noise · N − offset."""

    makespan: float
    energy: float
    noise: float
    offset: float


def shop_of(instance: Instance) -> Shop:
    operations, grid = instance.operations, time_grid(instance, MOST_TICKS)
    job_index = {job: index for index, job in enumerate(instance.jobs)}
    machine_index = {machine: index for index, machine in enumerate(instance.machines)}
    machines = [op.machine or op.modes[index].machine for op in operations for index in range(len(op.speeds))]
    standby = [instance.standby_power[machine] if instance.has_standby else 0.0 for machine in instance.machines]
    return Shop(
        first_operation=np.cumsum([0, *map(len, instance.routes.values())], dtype=np.uint32),
        job=np.array([job_index[operation.job] for operation in operations], np.uint32),
        first_mode=np.cumsum([0, *(len(operation.speeds) for operation in operations)], dtype=np.uint32),
        machine=np.array([machine_index[machine] for machine in machines], np.uint32),
        ticks=np.array([ticks for row in grid.ticks for ticks in row], np.int64),
        amounts=np.array([(x.kwh or 0.0, x.exposure or 0.0, x.time) for op in operations for x in op.speeds]),
        standby=np.array(standby) * grid.unit / 60,
        base=instance.base_power * grid.unit / 60,
        tick=grid.unit,
        has_noise=instance.has_noise,
        has_choice=instance.has_choice,
        has_standby=instance.has_standby,
        on_until_makespan=instance.machines_on == "until-makespan",
        waiting_can_pay=instance.waiting_can_pay,
    )


def aim_of(goal: Goal) -> Aim:
    makespan, energy, noise = map(float, goal.slopes)
    return Aim(makespan, energy, noise, -goal.value((0.0, 0.0, 0.0)))


@inlined
def value_of(aim: Aim, point: Point) -> float:
    return aim.makespan * point[0] + aim.energy * point[1] + aim.noise * point[2] - aim.offset


@inlined
def mode_count(shop: Shop, operation: int) -> int:
    return np.int64(shop.first_mode[operation + 1] - shop.first_mode[operation])  # type: ignore[return-value]


def tick_price(shop: Shop, aim: Aim) -> float:
    """What one more tick of makespan adds to the goal if every machine stays on. At 0, only the modes count."""
    return float(aim.makespan * shop.tick + aim.energy * (shop.base + shop.standby.sum()))


def cheapest_modes(shop: Shop, costs: Floats | Integers) -> Indices:
    """For each operation, the first of its modes with the least cost."""
    firsts = shop.first_mode[:-1]
    is_least = costs == np.repeat(np.minimum.reduceat(costs, firsts), np.diff(shop.first_mode))
    return np.minimum.reduceat(np.where(is_least, np.arange(len(costs)), len(costs)), firsts).astype(np.uint32)
