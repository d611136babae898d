"""An instance and a goal as kernels take them."""

import math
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
ENERGY, EXPOSURE, TIME = range(3)


class Shop(NamedTuple):
    """Times are whole ticks, so that whether an operation fits a gap never hangs on rounding.

    The tables have a column for each speed of the operation that has most. Other operations' rows wrap around.
    """

    job: Indices  # by operation
    machine: Indices
    speed_count: Indices
    first_operation: Indices  # by job, with the number of operations at the end
    first_slot: Indices  # by machine: how many operations the machines before it have; likewise one longer
    ticks: Integers  # by operation and speed
    amounts: Floats  # by operation, speed, and ENERGY, EXPOSURE or TIME
    tick: float  # in min
    has_noise: bool


class Aim(NamedTuple):
    """A goal's value is makespan · T + energy · E + noise · N − offset."""

    makespan: float
    energy: float
    noise: float
    offset: float


def shop_of(instance: Instance) -> Shop:
    operations = instance.operations
    grid = time_grid(instance, MOST_TICKS)
    counts = np.array([len(operation.speeds) for operation in operations])
    rows = (np.cumsum(counts) - counts)[:, None] + np.arange(counts.max()) % counts[:, None]
    amounts = [(speed.kwh or 0.0, speed.exposure or 0.0, speed.time) for op in operations for speed in op.speeds]
    job_index = {job: index for index, job in enumerate(instance.jobs)}
    machine_index = {machine: index for index, machine in enumerate(instance.machines)}
    return Shop(
        job=np.array([job_index[operation.job] for operation in operations], np.uint32),
        machine=np.array([machine_index[operation.machines[0]] for operation in operations], np.uint32),
        speed_count=counts.astype(np.uint32),
        first_operation=np.cumsum([0, *map(len, instance.routes.values())], dtype=np.uint32),
        first_slot=np.cumsum([0, *map(len, instance.operations_on.values())], dtype=np.uint32),
        ticks=np.array([ticks for row in grid.ticks for ticks in row], np.int64)[rows],
        amounts=np.array(amounts)[rows],
        tick=grid.unit,
        has_noise=instance.has_noise,
    )


def aim_of(goal: Goal) -> Aim:
    makespan, energy, noise = map(float, goal.slopes)
    return Aim(makespan, energy, noise, -goal.value((0.0, 0.0, 0.0)))


@inlined
def totals(shop: Shop, speeds: Indices) -> tuple[float, float, float]:
    """Energy, exposure and time. They are summed in one fixed order, so that equal speeds give equal sums."""
    energy = exposure = time = 0.0
    for operation in range(len(shop.job)):
        speed = speeds[operation]
        energy += shop.amounts[operation, speed, ENERGY]
        exposure += shop.amounts[operation, speed, EXPOSURE]
        time += shop.amounts[operation, speed, TIME]
    return energy, exposure, time


@inlined
def measure(shop: Shop, makespan: int, speeds: Indices) -> Point:
    """The objectives of a schedule with this makespan in ticks and these speeds by operation."""
    energy, exposure, time = totals(shop, speeds)
    return makespan * shop.tick, energy, 10 * math.log10(exposure / time) if shop.has_noise else 0.0


@inlined
def value_of(aim: Aim, point: Point) -> float:
    return aim.makespan * point[0] + aim.energy * point[1] + aim.noise * point[2] - aim.offset
