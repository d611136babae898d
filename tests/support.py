"""What tests share: the optional data folder, random tiny instances, and answers by enumeration."""

import json
import math
from fractions import Fraction
from functools import reduce
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from hypothesis import note
from hypothesis import strategies as st

from spindleshop.instances import Box, Instance, Operation, Speed

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"


def shared_file(relative):
    path = SHARED / relative
    if not path.exists():
        pytest.skip(f"needs {relative} in a folder named shared beside the checkout")
    return path


def expected_answers(case):
    return json.loads(shared_file(f"cases/{case}.expected.json").read_text())


def expected_box(case):
    return Box(**expected_answers(case)["box"], proven=True)


def shop(*routes, name="shop", **running):
    """Each route is a list of steps. A step is (machine, speed, ...), or a list of those for a choice of machines.

    A speed is a time or (time, power, noise). `running` is standby_power, machines_on and base_power.
    """
    operations = []
    for job, route in enumerate(routes, 1):
        for number, step in enumerate(route, 1):
            modes = [
                Speed(f"s{index}", *(speed if isinstance(speed, tuple) else (speed,))).on(machine)
                for machine, *speeds in (step if isinstance(step, list) else [step])
                for index, speed in enumerate(speeds, 1)
            ]
            operations.append(Operation(f"J{job}", number, None, modes))
    return Instance(name, tuple(operations), **running)


WHOLE_TIMES = st.integers(0, 9)
DECIMAL_TIMES = st.integers(0, 60).map(lambda tenths: tenths / 10)


@st.composite
def tiny_instances(draw, times=None):
    """Up to six operations, with ragged routes, revisited machines, zero times and one to three speeds."""
    times = draw(st.sampled_from([WHOLE_TIMES, DECIMAL_TIMES])) if times is None else times
    powers = st.integers(50, 600).map(lambda hundredths: hundredths / 100)
    noises = st.integers(680, 920).map(lambda tenths: tenths / 10)
    lengths = draw(st.sampled_from([(2, 2, 2), (3, 3), (3, 2, 1), (2, 2), (2, 1, 1, 1), (3,), (1,)]))
    routes = [[] for _ in lengths]
    for route, length in zip(routes, lengths, strict=True):
        for _ in range(length):
            # Noise needs one operation that always takes time.
            allowed = times if routes[0] else times.filter(lambda time: time > 0)
            speeds = draw(st.lists(st.tuples(allowed, powers, noises), min_size=1, max_size=3))
            route.append((draw(st.sampled_from(["M1", "M2", "M3"])), *speeds))
    note(f"shop(*{routes})")
    return shop(*routes)


@st.composite
def wider_instances(draw):
    """Up to five operations with small whole times, a choice of machines, and standby and base power."""
    powers, noises = st.integers(5, 60).map(lambda tenths: tenths / 10), st.integers(70, 90)
    routes = []
    for length in draw(st.sampled_from([(2, 2), (3, 2), (2, 2, 1), (2, 1, 1), (3,)])):
        routes.append([])
        for _ in range(length):
            speeds = st.lists(st.tuples(st.integers(0 if routes[0] else 1, 4), powers, noises), min_size=1, max_size=2)
            machines = draw(st.lists(st.sampled_from(["M1", "M2", "M3"]), min_size=1, max_size=2, unique=True))
            routes[-1].append([(machine, *draw(speeds)) for machine in machines])
    running = {
        "standby_power": {machine: draw(st.sampled_from([0, 0.4, 1, 2.5])) for machine in shop(*routes).machines},
        "machines_on": draw(st.sampled_from(["first-to-last", "until-last", "until-makespan", "while-working"])),
        "base_power": draw(st.sampled_from([0, 0, 1.5])),
    }
    note(f"shop(*{routes}, **{running})")
    return shop(*routes, **running)


def enumerate_points(instance):
    """For every choice of modes, its best (makespan, energy, noise). It shares no logic with the product.

    That is one point, or several where a longer makespan saves standby energy.
    """
    points, orders_of = [], {}
    for modes in product(*(operation.modes for operation in instance.operations)):
        machines = tuple(mode.machine for mode in modes)
        if machines not in orders_of:
            orders_of[machines] = _machine_orders(instance, machines)
        working = sum(mode.kwh for mode in modes) if instance.has_energy else None
        noise = None
        if instance.has_noise:
            exposure = sum(mode.time * 10 ** (mode.noise / 10) for mode in modes)
            noise = 10 * math.log10(exposure / sum(mode.time for mode in modes))
        least = math.inf
        for makespan, kw_min in sorted(set(_timings(instance, modes, orders_of[machines]))):
            if kw_min < least * (1 - 1e-12):
                least = kw_min
                points.append((makespan, None if working is None else working + kw_min / 60, noise))
    return points


def _timings(instance, modes, orders):
    """The makespan and the kW·min of standby and base power, for each order and each way of waiting."""
    may_wait = instance.machines_on == "first-to-last"
    larger = np.maximum if may_wait else max
    # To wait after a machine's first start could only keep it on for longer.
    openings = _openings(instance, modes) if may_wait else {}
    for order in orders:
        job_free, machine_free, first_start = {}, dict(openings), {}
        for index in order:
            job, machine = instance.operations[index].job, modes[index].machine
            start = larger(job_free.get(job, 0), machine_free.get(machine, 0))
            first_start.setdefault(machine, start)
            job_free[job] = machine_free[machine] = start + modes[index].time
        makespan = reduce(larger, job_free.values())
        kw_min = instance.base_power * makespan
        for machine, power in instance.standby_power.items():
            busy = sum(mode.time for mode in modes if mode.machine == machine)
            first, last = first_start.get(machine, 0), machine_free.get(machine, 0)
            on = {"until-makespan": makespan, "until-last": last, "first-to-last": last - first}
            kw_min = kw_min + power * larger(0, on.get(instance.machines_on, busy) - busy)
        if may_wait:
            by_makespan = np.lexsort((kw_min, makespan))
            record = np.diff(np.minimum.accumulate(kw_min[by_makespan]), prepend=np.inf) < 0
            yield from zip(makespan[by_makespan][record].tolist(), kw_min[by_makespan][record].tolist(), strict=True)
        else:
            yield makespan, kw_min


def _openings(instance, modes):
    """Every way to switch the used machines on at multiples of the times' common divisor, one of them at 0."""
    times = [Fraction(mode.time).limit_denominator(1000) for op in instance.operations for mode in op.modes]
    unit = math.gcd(*(time.numerator for time in times)) / math.lcm(*(time.denominator for time in times)) or 1
    used = sorted({mode.machine for mode in modes})
    ticks = np.indices([round(sum(mode.time for mode in modes) / unit) + 1] * len(used)).reshape(len(used), -1)
    return dict(zip(used, ticks[:, ticks.min(axis=0) == 0] * unit, strict=True))


def enumerated_box(points):
    return Box(*(None if None in axis else (min(axis), max(axis)) for axis in zip(*points, strict=True)), proven=True)


def enumerated_front(points):
    rounded = {tuple(round(x or 0, digits) for x, digits in zip(point, (9, 10, 11), strict=True)) for point in points}
    front = []
    for point in sorted(rounded):
        if not any(kept[1] <= point[1] and kept[2] <= point[2] + 1e-7 for kept in front):
            front.append(point)
    return front


def _machine_orders(instance, machines):
    """One interleaving of the routes for each distinct set of machine orders."""
    found = {}

    def extend(order, routes):
        if not any(routes):
            found[tuple(sorted(order, key=machines.__getitem__))] = order
        for job, route in enumerate(routes):
            if route:
                extend([*order, route[0]], [*routes[:job], route[1:], *routes[job + 1 :]])

    extend([], list(instance.routes.values()))
    return list(found.values())
