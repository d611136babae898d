"""A shop in whole ticks, as the arrays that jitted code reads."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spindleshop.instances import Instance
from spindleshop.instances.grid import Grid

from .quantities import linear_energy, mode_exposures, mode_times

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Table = Sequence[Sequence[int]]

NEVER = 1 << 30  # ticks
_MOST_TICKS = 30_000  # they must fit into 16 bits
_MOST_OPERATIONS = 400
_MOST_MODES = 10_000
_LARGEST_TABLE = 1_000_000  # operations × ticks


class TickShop(NamedTuple):
    """Operations are numbered job by job. Each job ends in one more, without modes, that stands for "done"."""

    jobs: int
    machines: int
    first_operation: Ints  # of each job, and one past the last
    first_mode: Ints  # of each operation, and one past the last
    origin: Ints  # [mode]: its operation's index in the instance, and its own in that operation
    machine: Ints  # of each mode
    ticks: Ints  # of each mode
    amounts: Floats  # [mode]: what it adds to the energy E, the exposure X and the total time P
    tail: Ints  # of each operation: the least time from its start to the end of its job
    # These four are by [operation, machine], and speak of the job from the start of that operation on.
    arrival: Ints  # the least time until it can start something on the machine
    departure: Ints  # the least time until it can have ended something there
    load: Ints  # the least work that only this machine can do for it
    after: Ints  # the least time that it needs after that work
    instant: Ints  # of each machine: 1 if something can take no time on it


def why_unsuited(instance: Instance, grid: Grid, makespan: float) -> str | None:
    """What keeps a shop with schedules of this makespan from being priced tick by tick, if anything does."""
    operations, modes, ticks = len(grid.ticks), sum(map(len, grid.ticks)), grid.ticks_within(makespan)
    most_ticks = min(_MOST_TICKS, _LARGEST_TABLE // operations)
    if linear_energy(instance).per_idle_minute:
        return f"has machines that are on {instance.machines_on}, but dp takes standby power only until-makespan"
    if operations > _MOST_OPERATIONS:
        return f"has {operations:,} operations, but dp takes {_MOST_OPERATIONS} at most"
    if modes > _MOST_MODES:
        return f"has {modes:,} speeds over all operations, but dp takes {_MOST_MODES:,} at most"
    if ticks > most_ticks or not grid.exact:
        return (
            f"has times so fine that a schedule of {makespan:g} min takes {ticks:,} steps of {grid.unit:g} min, "
            f"but dp takes {most_ticks:,} at most"
        )
    return None


def tick_shop(instance: Instance, grid: Grid, modes: Table | None = None, *, backwards: bool = False) -> TickShop:
    """With all modes, or these of each operation. Backwards, a shop has the same schedules in mirror image."""
    number = {machine: index for index, machine in enumerate(instance.machines)}
    machines = [[number[mode.machine] for mode in operation.modes] for operation in instance.operations]
    routes = [route[::-1] if backwards else route for route in instance.routes.values()]
    return _shop(instance, routes, machines, grid.ticks, modes)


def untimed_shop(instance: Instance, modes: Table | None = None) -> TickShop:
    """For questions that the modes alone decide: one job that takes the operations in turn, each for one tick."""
    counts = [len(operation.speeds) for operation in instance.operations]
    return _shop(instance, [range(len(counts))], [[0] * n for n in counts], [[1] * n for n in counts], modes)


def _shop(instance: Instance, routes: Table, machines: Table, ticks: Table, usable: Table | None) -> TickShop:
    usable = usable or [range(len(row)) for row in ticks]
    origin = [(index, k) for route in routes for index in route for k in usable[index]]
    counts = [count for route in routes for count in (*(len(usable[index]) for index in route), 0)]
    first_operation, first_mode = np.cumsum([0, *(len(route) + 1 for route in routes)]), np.cumsum([0, *counts])
    machine, time = (np.array([numbers[index][k] for index, k in origin]) for numbers in (machines, ticks))

    shape = len(counts), int(machine.max()) + 1
    arrival, departure, after = np.full((3, *shape), NEVER)
    load, tail = np.zeros(shape, np.int64), np.zeros(len(counts), np.int64)
    for op in np.flatnonzero(counts)[::-1]:
        modes = slice(first_mode[op], first_mode[op + 1])
        on, shortest = machine[modes], time[modes].min()
        tail[op] = tail[op + 1] + shortest
        arrival[op], departure[op] = arrival[op + 1] + shortest, departure[op + 1] + shortest
        arrival[op, on] = 0
        np.minimum.at(departure[op], on, time[modes])
        load[op], after[op] = load[op + 1], after[op + 1]
        if (on == on[0]).all():
            load[op, on[0]] += shortest
            after[op, on[0]] = min(after[op, on[0]], tail[op + 1])
    instant = np.isin(range(shape[1]), machine[time == 0]).astype(np.int64)
    modes_part = np.array(origin), machine, time, _amounts(instance, origin)
    routes_part = tail, arrival, departure, load, after
    return TickShop(len(routes), shape[1], first_operation, first_mode, *modes_part, *routes_part, instant)


def _amounts(instance: Instance, origin: list[tuple[int, int]]) -> Floats:
    """They lose their last few bits, so that their sums do not depend on the order in which they are added."""
    quantities = linear_energy(instance).per_mode, mode_exposures(instance), mode_times(instance)
    large = np.array([8 * sum(min(map(abs, row)) for row in quantity) for quantity in quantities])
    exact = np.array([[quantity[index][k] for quantity in quantities] for index, k in origin])
    return np.asarray((exact + large) - large)
