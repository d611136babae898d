"""What the formats without labels share: a route of numbered machines for each job."""

import json
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from ...errors import InputError
from ...instance import Instance
from ...limits import require_modes, require_size
from ...notes import note
from ...operation import Operation, Speed
from ...tables.labels import ONLY_SPEED, is_undecoded
from .number_lines import Line
from .shop import Shop, operation_of

_LABELS = "# spindleshop labels: "


class Option(NamedTuple):
    """A machine that can do an operation."""

    machine: int
    time: float
    energy: float | None = None


class Route(NamedTuple):
    where: str  # for messages
    steps: Sequence[Sequence[Option]]


def numbered_shop(routes: Sequence[Route], machines: int | None, first_machine: int) -> Shop:
    """Jobs are J1, J2... and machines M0, M1..., whatever the file counts from, so that all layouts agree.

    `machines` is how many the file declares. `first_machine` is what its format counts from, unless the numbers show.
    """
    used = {option.machine for route in routes for step in route.steps for option in step}
    first = 0 if 0 in used else 1 if machines in used else first_machine
    operations: list[Operation] = []
    modes = 0
    speeds = cache(lambda time, energy: (Speed(ONLY_SPEED, time, energy=energy),))  # most times repeat
    for job, route in enumerate(routes, 1):
        modes += sum(map(len, route.steps))
        require_size(route.where, len(operations) + len(route.steps))
        require_modes(route.where, modes)
        if not route.steps:
            raise InputError(f"{route.where}: has no operations; give the job some, or remove it")
        for number, step in enumerate(route.steps, 1):
            speeds_on: dict[str, tuple[Speed]] = {}
            for machine, time, energy in step:
                if machines is not None and machine - first >= machines:
                    last = machines - 1 + first
                    raise InputError(f"{route.where}: machine is {machine} but must be from {first} to {last}")
                if speeds_on.setdefault(f"M{machine - first}", speeds(time, energy)) != speeds(time, energy):
                    raise InputError(f"{route.where}: operation {number} has two times on machine {machine}; keep one")
            operations.append(operation_of(f"J{job}", number, speeds_on, route.where))
    if routes and len(used) < (machines or 0):
        note(f"Of the {machines} machines that the file declares, only {len(used)} have operations.")
    return Shop(operations, first_machine=first)


def routes_to_write(instance: Instance, layout: str) -> list[list[list[Option]]]:
    """With the machines numbered from 0. Such a layout holds one time for each machine, and nothing else."""
    has_speeds = any(len(op.speeds) > len(op.machines) for op in instance.operations)
    if lost := ["speeds"] * has_speeds + list(instance.objectives[1:]):
        raise InputError(f"{instance.name}: {layout} would lose its {', '.join(lost)}; write CSV or JSON")
    number_of = {machine: number for number, machine in enumerate(instance.machines)}
    return [
        [[Option(number_of[mode.machine], mode.time) for mode in instance.operations[index].modes] for index in route]
        for route in instance.routes.values()
    ]


def labels_comment(instance: Instance) -> list[str]:
    """Labels other than those that reading gives are kept in a comment, which other programs skip."""
    labels = [(op.job, op.number, *(speed.label for speed in op.speeds)) for op in instance.operations]
    usual = [
        (f"J{job}", number, *[ONLY_SPEED] * len(instance.operations[index].speeds))
        for job, route in enumerate(instance.routes.values(), 1)
        for number, index in enumerate(route, 1)
    ]
    if labels == usual and all(machine == f"M{number}" for number, machine in enumerate(instance.machines)):
        return []
    return [_LABELS + json.dumps({"machines": instance.machines, "operations": labels})]


def with_stored_labels(shop: Shop, lines: Sequence[Line]) -> Shop:
    line = next((line for line in lines if line.text.startswith(_LABELS)), None)
    if line is None:
        return shop
    try:
        stored = json.loads(line.text.removeprefix(_LABELS))
        if is_undecoded(json.dumps(stored, ensure_ascii=False)):
            raise ValueError
        operations = []
        for op, (job, number, *labels) in zip(shop.operations, stored["operations"], strict=True):
            named = zip(op.machines, op.speeds, labels, strict=True)
            speeds_on = {stored["machines"][int(on[1:])]: [replace(speed, label=label)] for on, speed, label in named}
            operations.append(operation_of(job, number, speeds_on, line.where))
    except (LookupError, RecursionError, TypeError, ValueError):
        raise line.error("the labels in this comment do not fit the jobs; remove the comment") from None
    return Shop(operations)
