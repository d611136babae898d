"""A schedule as kernels hold it: timing it, and measuring its objectives."""

import math
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from spindleshop.instances import Instance, Schedule, build_schedule
from spindleshop.instances.solving.jit import inlined, kernel

from .shop import ENERGY, EXPOSURE, FOREVER, TIME, Indices, Integers, Point, Shop

Snapshot = Integers  # a finished schedule: the START and the MODE of each operation
START, MODE = range(2)


class Timetable(NamedTuple):
    """The first three arrays say how to schedule, and `start` is the outcome. The rest is working space."""

    order: Indices  # of the operations; it keeps the routes
    mode: Indices  # by operation
    delay: Integers  # by machine: how much later than it could it may finish, where waiting can pay
    start: Integers  # by operation
    job_free: Integers
    machine_free: Integers
    machine_start: Integers
    spare: Indices


def new_timetable(shop: Shop) -> Timetable:
    operations, jobs, machines = len(shop.job), len(shop.first_operation) - 1, len(shop.standby)
    return Timetable(
        order=np.arange(operations, dtype=np.uint32),
        mode=shop.first_mode[:-1].copy(),
        delay=np.zeros(machines, np.int64),
        start=np.zeros(operations, np.int64),
        job_free=np.zeros(jobs, np.int64),
        machine_free=np.zeros(machines, np.int64),
        machine_start=np.zeros(machines, np.int64),
        spare=np.zeros(operations, np.uint32),
    )


@inlined
def copy(source: NDArray[Any], target: NDArray[Any]) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@inlined
def fill(target: Integers, value: int) -> None:
    for index in range(len(target)):
        target[index] = value


@kernel
def time_in_order(shop: Shop, table: Timetable) -> int:
    """Start each operation after the last one of its job and of its machine, and return the makespan.

    Where waiting can pay, the operations are then shifted right.
    """
    fill(table.job_free, 0)
    fill(table.machine_free, 0)
    makespan = 0
    for place in range(len(table.order)):
        operation = table.order[place]
        job, mode = shop.job[operation], table.mode[operation]
        start = table.start[operation] = max(table.job_free[job], table.machine_free[shop.machine[mode]])
        end = table.job_free[job] = table.machine_free[shop.machine[mode]] = start + shop.ticks[mode]
        makespan = max(makespan, end)
    return _shift_right(shop, table) if shop.waiting_can_pay else makespan


@inlined
def _shift_right(shop: Shop, table: Timetable) -> int:
    """Start each operation as late as it can, while no machine finishes later than it does now plus its delay."""
    job_due, machine_due = table.job_free, table.machine_free
    fill(job_due, FOREVER)
    for machine in range(len(machine_due)):
        machine_due[machine] += table.delay[machine]
    makespan = 0
    for place in range(len(table.order) - 1, -1, -1):
        operation = table.order[np.uint64(place)]
        job, mode = shop.job[operation], table.mode[operation]
        end = min(job_due[job], machine_due[shop.machine[mode]])
        table.start[operation] = job_due[job] = machine_due[shop.machine[mode]] = end - shop.ticks[mode]
        makespan = max(makespan, end)
    return makespan


@kernel
def sort_by(keys: Integers, order: Indices, spare: Indices) -> None:
    """Sort operations by their keys, and keep the order of ties. It is a merge sort, as kernels cannot allocate."""
    width = 1
    while width < len(order):
        copy(order, spare)
        for first in range(0, len(order) - width, 2 * width):
            middle, end = first + width, min(first + 2 * width, len(order))
            left, right = first, middle
            while left < middle and right < end:
                one, other = spare[np.uint64(left)], spare[np.uint64(right)]
                overtakes = keys[other] < keys[one]
                order[np.uint64(left + right - middle)] = other if overtakes else one
                left, right = left + 1 - overtakes, right + overtakes
            for rest in range(left, middle):  # what is left of the right half is in its place already
                order[np.uint64(rest + end - middle)] = spare[np.uint64(rest)]
        width *= 2


@inlined
def measure(shop: Shop, table: Timetable, makespan: int) -> Point:
    """The objectives. Only standby power needs the starts. Sums have a fixed order, so equal modes give equal sums."""
    energy = exposure = time = 0.0
    for operation in range(len(table.mode)):
        mode = table.mode[operation]
        energy += shop.amounts[mode, ENERGY]
        exposure += shop.amounts[mode, EXPOSURE]
        time += shop.amounts[mode, TIME]
    energy += shop.base * makespan + (_standby_energy(shop, table, makespan) if shop.has_standby else 0.0)
    return makespan * shop.tick, energy, 10 * math.log10(exposure / time) if shop.has_noise else 0.0


@kernel
def _standby_energy(shop: Shop, table: Timetable, makespan: int) -> float:
    """Σ standby · (time on − time busy), over the machines."""
    first, last = table.machine_start, table.machine_free
    fill(first, makespan if shop.waiting_can_pay else 0)
    fill(last, makespan if shop.on_until_makespan else 0)
    for operation in range(len(table.mode)):
        mode, start = table.mode[operation], table.start[operation]
        machine = shop.machine[mode]
        first[machine], last[machine] = min(first[machine], start), max(last[machine], start + shop.ticks[mode])
    for operation in range(len(table.mode)):
        last[shop.machine[table.mode[operation]]] -= shop.ticks[table.mode[operation]]
    energy = 0.0
    for machine in range(len(last)):
        energy += shop.standby[machine] * max(0, last[machine] - first[machine])  # unused, it ends before it starts
    return energy


def snapshot_of(table: Timetable) -> Snapshot:
    return np.array([table.start, table.mode])


def order_of(shop: Shop, snapshot: Snapshot) -> Indices:
    """The operations by start. One of zero time comes before one that starts with it, and ties keep the routes."""
    return np.lexsort((shop.ticks[snapshot[MODE]], snapshot[START])).astype(np.uint32)


def schedule_of(instance: Instance, shop: Shop, snapshot: Snapshot) -> Schedule:
    """The schedule, timed afresh with the instance's own numbers."""
    tick = Decimal(repr(shop.tick))  # so that three ticks of 0.1 are 0.3
    starts = [float(start * tick) for start in snapshot[START].tolist()] if shop.waiting_can_pay else []
    modes = snapshot[MODE] - shop.first_mode[:-1]
    return build_schedule(instance, order_of(shop, snapshot).tolist(), modes.tolist(), not_before=starts)
