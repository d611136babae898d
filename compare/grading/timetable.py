"""From rows as a user wrote them to schedules in the instance's own labels."""

import math
from collections.abc import Callable, Sequence
from itertools import islice
from typing import NamedTuple

from spindleshop.instances import Instance, Operation, ScheduledOperation
from spindleshop.instances.schedule import exact_sum
from spindleshop.instances.tables.table import Printed

from .entries import Entry
from .numbering import Names, Numbering, names_of, speed_names
from .rounding import slack_in, unrounded


class WrittenRow(NamedTuple):
    job: str
    operation: str
    machine: str
    speed: str
    start: Printed | None
    end: Printed | None


def fill_schedules(
    instance: Instance, written: Sequence[tuple[Entry, Sequence[WrittenRow]]], numbering: Numbering
) -> None:
    """Give each entry its schedule. All are read alike, as one program wrote them."""
    rows = [row for _, some in written for row in some]
    start_slack = slack_in(instance, (row.start for row in rows if row.start))
    end_slack = slack_in(instance, (row.end for row in rows if row.end))

    def lasts(row: WrittenRow, time: float) -> bool:
        if row.start is None or row.end is None:
            return True
        return abs(row.end.value - row.start.value - time) <= start_slack(row.start) + end_slack(row.end) + 1e-9

    indices = _operations(instance, rows, numbering)
    operations = [None if index is None else instance.operations[index] for index in indices]
    names = speed_names(instance)
    speeds = numbering.resolve(
        "speed",
        [row.speed for row in rows],
        [None if index is None else names[index] for index in indices],
        lambda row, speed: lasts(rows[row], instance.operations[indices[row] or 0].speeds[speed].time),
    )
    machines = _machines(instance, rows, operations, numbering)
    resolved, moved = zip(rows, operations, machines, speeds, strict=True), 0.0
    for entry, some in written:
        scheduled, slacks = [], []
        for row, operation, machine, speed in islice(resolved, len(some)):
            if operation is None:
                entry.add_fault("unknown", f"job {row.job!r} operation {row.operation} is not in the instance")
            else:
                scheduled.append(_scheduled(row, operation, machine, speed, lasts))
                slacks.append(start_slack(row.start) if row.start else 0.0)
        entry.schedule, entry.time_slack = unrounded(instance, scheduled, slacks), 2 * max(slacks, default=0.0)
        moved = max([moved, *(abs(new.start - old.start) for new, old in zip(entry.schedule, scheduled, strict=True))])
    if moved > 1e-9:
        numbering.notes.append(f"The starts are rounded, and were moved by at most {moved:.2g} min to undo that.")


def _scheduled(
    row: WrittenRow, operation: Operation, machine: str, speed: int | None, lasts: Callable[[WrittenRow, float], bool]
) -> ScheduledOperation:
    """A speed or an end that is wrong stays as it was written, for the validator to name."""
    start = row.start.value if row.start else math.nan
    label, end = row.speed, row.end.value if row.end else start
    if speed is not None or (not row.speed and len(operation.speeds) == 1):
        chosen = operation.speeds[speed or 0]
        label, end = chosen.label, exact_sum(start, chosen.time) if lasts(row, chosen.time) else end
    return ScheduledOperation(operation.job, operation.number, machine, label, start, end)


def _operations(instance: Instance, rows: Sequence[WrittenRow], numbering: Numbering) -> list[int | None]:
    """The index of each row's operation in the instance."""
    routes = list(instance.routes.values())
    numbers = names_of((instance.operations[index].number for index in route) for route in routes)
    jobs = numbering.resolve("job", [row.job for row in rows], [Names(instance.jobs)] * len(rows))
    choices = [None if job is None else numbers[job] for job in jobs]
    steps = numbering.resolve("operation", [row.operation for row in rows], choices)
    return [None if job is None or step is None else routes[job][step] for job, step in zip(jobs, steps, strict=True)]


def _machines(
    instance: Instance, rows: Sequence[WrittenRow], operations: Sequence[Operation | None], numbering: Numbering
) -> list[str]:
    needed = [operation.machines[0] if operation else "" for operation in operations]
    found = numbering.resolve(
        "machine",
        [row.machine for row in rows],
        [Names(instance.machines)] * len(rows),
        lambda row, machine: instance.machines[machine] == needed[row],
    )
    return [
        (row.machine or own) if machine is None else instance.machines[machine]
        for row, own, machine in zip(rows, needed, found, strict=True)
    ]
