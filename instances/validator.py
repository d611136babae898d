"""The one check that every schedule passes, whoever made it."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Literal, NamedTuple

from .instance import Instance
from .operation import Operation
from .schedule import Schedule, ScheduledOperation
from .tolerances import earlier


class Violation(NamedTuple):
    kind: Literal["unknown", "repeated", "missing", "machine", "speed", "start", "duration", "route", "overlap"]
    message: str


def violations(instance: Instance, schedule: Schedule) -> list[Violation]:
    """Everything that is wrong with the schedule. An empty list means that it is valid."""
    found = []
    rows: dict[int, ScheduledOperation] = {}
    for row in schedule:
        index = instance.index_of.get((row.job, row.operation))
        if index is None:
            found.append(Violation("unknown", f"{_name(row)} is not in the instance"))
        elif index in rows:
            found.append(Violation("repeated", f"{_name(row)} is scheduled more than once"))
        else:
            rows[index] = row
            found.extend(_row_violations(instance.operations[index], row))
    for index, operation in enumerate(instance.operations):
        if index not in rows:
            found.append(Violation("missing", f"{operation} is not scheduled"))
    timed = {index: row for index, row in rows.items() if math.isfinite(row.start) and math.isfinite(row.end)}
    for route in instance.routes.values():
        found.extend(_route_violations([timed[index] for index in route if index in timed]))
    for machine, indices in instance.operations_on.items():
        # A row on a machine that a fixed route rules out still takes up the route's own.
        here = [i for i in indices if i in timed and (instance.operations[i].machine or timed[i].machine) == machine]
        found.extend(_overlaps(machine, [timed[index] for index in here]))
    return found


def _row_violations(operation: Operation, row: ScheduledOperation) -> Iterator[Violation]:
    if row.machine not in operation.machines:
        needed = " or ".join(map(repr, operation.machines))
        yield Violation("machine", f"{operation} is on machine {row.machine!r} but needs {needed}")
    if not math.isfinite(row.start) or earlier(row.start, 0):
        yield Violation("start", f"{operation} starts at {row.start:.12g} but must start at time 0 or later")
    index = operation.speed_index(row.speed, row.machine)
    if index is None:
        if labels := ", ".join(repr(mode.label) for mode in operation.modes_on(operation.machine or row.machine)):
            where = "" if operation.machine else f" on machine {row.machine!r}"
            yield Violation("speed", f"{operation} has the unknown speed {row.speed!r}; its speeds{where} are {labels}")
        return
    time = operation.speeds[index].time
    if not math.isfinite(row.end) or earlier(row.end, row.start + time) or earlier(row.start + time, row.end):
        yield Violation("duration", f"{operation} runs {_span(row)} but takes {time:.12g} min at speed {row.speed!r}")


def _route_violations(route: list[ScheduledOperation]) -> Iterator[Violation]:
    for first, second in pairwise(route):
        if earlier(second.start, first.end):
            yield Violation(
                "route",
                f"{_name(second)} starts at {second.start:.12g}, "
                f"before operation {first.operation} ends at {first.end:.12g}",
            )


def _overlaps(machine: str, rows: list[ScheduledOperation]) -> Iterator[Violation]:
    """Two operations overlap unless one ends by the time the other starts, which also covers zero times."""
    running: list[ScheduledOperation] = []
    for row in sorted(rows, key=lambda row: (row.start, row.end)):
        running = [other for other in running if earlier(row.start, other.end)][-_MOST_PARTNERS:]
        for other in running:
            if earlier(other.start, row.end):
                yield Violation(
                    "overlap",
                    f"{_name(other)} ({_span(other)}) and {_name(row)} ({_span(row)}) overlap "
                    f"on machine {machine!r} from {row.start:.12g} to {min(row.end, other.end):.12g}",
                )
        running.append(row)


# Naming every pair would take quadratic time on a schedule in which everything starts at 0.
_MOST_PARTNERS = 20


def _name(row: ScheduledOperation) -> str:
    return f"job {row.job!r} operation {row.operation}"


def _span(row: ScheduledOperation) -> str:
    return f"from {row.start:.12g} to {row.end:.12g}"
