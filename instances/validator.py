"""The one check that every schedule passes, whoever made it."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Literal, NamedTuple

from .instance import Instance, Operation
from .schedule import Schedule, ScheduledOperation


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
        found.extend(_overlaps(machine, [timed[index] for index in indices if index in timed]))
    return found


def _row_violations(operation: Operation, row: ScheduledOperation) -> Iterator[Violation]:
    if row.machine != operation.machine:
        yield Violation("machine", f"{operation} is on machine {row.machine!r} but needs {operation.machine!r}")
    if not math.isfinite(row.start) or _before(row.start, 0):
        yield Violation("start", f"{operation} starts at {row.start:.12g} but must start at time 0 or later")
    index = operation.speed_index(row.speed)
    if index is None:
        labels = ", ".join(repr(speed.label) for speed in operation.speeds)
        yield Violation("speed", f"{operation} has the unknown speed {row.speed!r}; its speeds are {labels}")
        return
    time = operation.speeds[index].time
    if not math.isfinite(row.end) or _before(row.end, row.start + time) or _before(row.start + time, row.end):
        yield Violation("duration", f"{operation} runs {_span(row)} but takes {time:.12g} min at speed {row.speed!r}")


def _route_violations(route: list[ScheduledOperation]) -> Iterator[Violation]:
    for first, second in pairwise(route):
        if _before(second.start, first.end):
            yield Violation(
                "route",
                f"{_name(second)} starts at {second.start:.12g}, "
                f"before operation {first.operation} ends at {first.end:.12g}",
            )


def _overlaps(machine: str, rows: list[ScheduledOperation]) -> Iterator[Violation]:
    """Two operations overlap unless one ends by the time the other starts, which also covers zero times."""
    running: list[ScheduledOperation] = []
    for row in sorted(rows, key=lambda row: (row.start, row.end)):
        running = [earlier for earlier in running if _before(row.start, earlier.end)][-_MOST_PARTNERS:]
        for earlier in running:
            if _before(earlier.start, row.end):
                yield Violation(
                    "overlap",
                    f"{_name(earlier)} ({_span(earlier)}) and {_name(row)} ({_span(row)}) overlap "
                    f"on machine {machine!r} from {row.start:.12g} to {min(row.end, earlier.end):.12g}",
                )
        running.append(row)


# Naming every pair would take quadratic time on a schedule in which everything starts at 0.
_MOST_PARTNERS = 20


def _before(time: float, other: float) -> bool:
    """time < other, by more than floating-point sums can be off."""
    return time < other - 1e-9 - 1e-13 * abs(other)


def _name(row: ScheduledOperation) -> str:
    return f"job {row.job!r} operation {row.operation}"


def _span(row: ScheduledOperation) -> str:
    return f"from {row.start:.12g} to {row.end:.12g}"
