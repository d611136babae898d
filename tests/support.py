"""What tests share: the optional data folder, random tiny instances, and answers by enumeration."""

import json
import math
from itertools import product
from pathlib import Path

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


def shop(*routes, name="shop"):
    """Each route is a list of (machine, speed, ...), and each speed a time or (time, power, noise)."""
    operations = []
    for job, route in enumerate(routes, 1):
        for number, (machine, *speeds) in enumerate(route, 1):
            rows = [speed if isinstance(speed, tuple) else (speed,) for speed in speeds]
            labelled = tuple(Speed(f"s{index}", *row) for index, row in enumerate(rows, 1))
            operations.append(Operation(f"J{job}", number, machine, labelled))
    return Instance(name, tuple(operations))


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


def enumerate_points(instance):
    """(shortest makespan, energy, noise) for every choice of speeds. It shares no logic with the product."""
    operations = instance.operations
    orders = _machine_orders(instance)
    points = []
    for speeds in product(*(operation.speeds for operation in operations)):
        makespan = math.inf
        for order in orders:
            job_free, machine_free = {}, {}
            for index in order:
                job, machine = operations[index].job, operations[index].machine
                start = max(job_free.get(job, 0), machine_free.get(machine, 0))
                job_free[job] = machine_free[machine] = start + speeds[index].time
            makespan = min(makespan, max(job_free.values()))
        energy = sum(speed.kwh for speed in speeds) if instance.has_energy else None
        noise = None
        if instance.has_noise:
            exposure = sum(speed.time * 10 ** (speed.noise / 10) for speed in speeds)
            noise = 10 * math.log10(exposure / sum(speed.time for speed in speeds))
        points.append((makespan, energy, noise))
    return points


def enumerated_box(points):
    return Box(*(None if None in axis else (min(axis), max(axis)) for axis in zip(*points, strict=True)), proven=True)


def enumerated_front(points):
    rounded = {tuple(round(x or 0, digits) for x, digits in zip(point, (9, 10, 11), strict=True)) for point in points}
    front = []
    for point in sorted(rounded):
        if not any(kept[1] <= point[1] and kept[2] <= point[2] + 1e-7 for kept in front):
            front.append(point)
    return front


def _machine_orders(instance):
    """One interleaving of the routes for each distinct set of machine orders."""
    found = {}

    def extend(order, routes):
        if not any(routes):
            found[tuple(sorted(order, key=lambda index: instance.operations[index].machine))] = order
        for job, route in enumerate(routes):
            if route:
                extend([*order, route[0]], [*routes[:job], route[1:], *routes[job + 1 :]])

    extend([], list(instance.routes.values()))
    return list(found.values())
