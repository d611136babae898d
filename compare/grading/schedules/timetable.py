"""From rows as a user wrote them to schedules in the instance's own labels."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import NamedTuple

from spindleshop.instances import InputError, Objectives, ScheduledOperation
from spindleshop.instances.notes import note
from spindleshop.instances.schedule import exact_sum
from spindleshop.instances.tables.table import Printed
from spindleshop.instances.tables.titles import OFFER

from ..checks import check_schedule
from ..entries import Entry
from .conventions import Convention, plausible, settle
from .modes import ModeNames
from .numbering import Names, Numbering
from .operations import operations_by_label, operations_by_start, operations_in_shop
from .rounding import slack_in, unrounded


class WrittenRow(NamedTuple):
    """A label that the file does not give is blank."""

    job: str
    operation: str
    machine: str
    speed: str
    start: Printed | None
    end: Printed | None
    duration: Printed | None = None


def fill_schedules(entries: Sequence[Entry], written: Sequence[Sequence[WrittenRow]], numbering: Numbering) -> None:
    """Give each entry its schedule. All are read alike, as one program wrote them."""
    if not written:
        return
    rows = _Rows(written, numbering)
    for index, entry in enumerate(entries):
        entry.time_slack = 2 * max(rows.slacks[rows.spans[index]], default=0.0)

    def outcome(convention: Convention, index: int) -> Objectives | None:
        trial = replace(entries[index], faults=[])
        rows.fill(trial, index, convention)
        check_schedule(rows.instance, trial)
        return trial.objectives

    convention = settle(rows.conventions(), entries, outcome, numbering).convention
    rows.require_speeds(convention, numbering.path)
    moved = max(rows.fill(entry, index, convention) for index, entry in enumerate(entries))
    if moved > 1e-9:
        note(f"The starts are rounded, and were moved by at most {moved:.2g} min to undo that.")


def _without_jobs(labels: Sequence[str], numbering: Numbering) -> list[int | None]:
    named = operations_in_shop(numbering.context.instance, set(labels))
    if not named:
        raise InputError(f"{numbering.path}: the header has no column for job, which a schedule needs; add it, {OFFER}")
    note("Each row's job is told from the label of its operation.")
    return [named[label] for label in labels]


class _Rows:
    """The rows of all schedules in turn, each with its operation's index, or None if there is no such operation."""

    def __init__(self, schedules: Sequence[Sequence[WrittenRow]], numbering: Numbering) -> None:
        self.instance = instance = numbering.context.instance
        self.rows = rows = [row for some in schedules for row in some]
        self.spans = [slice(*ends) for ends in pairwise(accumulate(map(len, schedules), initial=0))]
        self.names = ModeNames(instance, for_genes=False)
        self._start_slack = slack_in(instance, (row.start for row in rows if row.start))
        self._end_slack = slack_in(instance, (row.end for row in rows if row.end))
        self._duration_slack = slack_in(instance, (row.duration for row in rows if row.duration))
        self.slacks = [self._start_slack(row.start) if row.start else 0.0 for row in rows]
        self.operations: list[int | None]
        if rows and not any(row.job for row in rows):
            self.operations = _without_jobs([row.operation for row in rows], numbering)
            return
        all_jobs = Names(instance.jobs)
        jobs = numbering.resolve("job", [(row.job, all_jobs) for row in rows])
        if any(row.operation for row in rows) or not rows:
            self.operations = operations_by_label(jobs, [row.operation for row in rows], numbering)
            return
        note("Each row's operation is told from its job, its machine and the order of the starts.")
        times = [tuple(one.value if one else 0.0 for one in (row.start, row.end or row.duration)) for row in rows]
        # Which machine a cell means depends on its operation, so a first guess at those comes from the starts alone.
        self.operations = operations_by_start(instance, jobs, [None] * len(rows), times, self.spans)
        machines = min(self.conventions(), key=lambda one: one.faults).machines.indices
        self.operations = operations_by_start(instance, jobs, machines, times, self.spans)

    def conventions(self) -> list[Convention]:
        operations, names = self.operations, self.names

        def on(machines: Sequence[int | None]) -> Callable[[int, int], bool]:
            return lambda at, speed: self._lasts(at, names.modes_on(operations[at] or 0, machines[at])[speed])

        def suits(at: int, machine: int) -> bool:
            return not self.instance.has_choice or bool(self._modes_that_last(at, machine))

        machine_texts, speed_texts = [row.machine for row in self.rows], [row.speed for row in self.rows]
        return [
            Convention(machines, speeds)
            for machines in plausible(names.machine_readings(operations, machine_texts, suits))
            for speeds in plausible(names.speed_readings(operations, machines, speed_texts, on(machines.indices)))
        ]

    def require_speeds(self, convention: Convention, path: str) -> None:
        """A row without a speed runs at the one that takes as long as the row does."""
        for at, (row, index) in enumerate(zip(self.rows, self.operations, strict=True)):
            if index is None or row.speed or not (row.end or row.duration):
                continue
            operation, machine = self.instance.operations[index], convention.machines.indices[at]
            speeds = [operation.speeds[mode] for mode in self._modes_that_last(at, machine)]
            if len({(speed.kwh, speed.noise) for speed in speeds}) > 1:
                raise InputError(
                    f"{path}: {operation} has no speed, and takes as long at {speeds[0].label!r} as at "
                    f"{speeds[1].label!r}; add a column for speed, {OFFER}"
                )
            if len(self.names.modes_on(index, machine)) > 1:
                note("Each row's speed is told from how long it runs.")

    def fill(self, entry: Entry, index: int, convention: Convention) -> float:
        """Give the entry the schedule at this index, and return by how much a start was moved to undo rounding."""
        scheduled, slacks = [], []
        for at in range(len(self.rows))[self.spans[index]]:
            row = self.rows[at]
            if self.operations[at] is None:
                step = f" operation {row.operation}" * bool(row.operation)
                entry.add_fault("unknown", f"job {row.job!r}{step} is not in the instance")
            else:
                scheduled.append(self._scheduled(at, convention))
                slacks.append(self.slacks[at])
        entry.schedule = unrounded(self.instance, scheduled, slacks)
        moves = (abs(new.start - old.start) for new, old in zip(entry.schedule, scheduled, strict=True))
        return max((move for move in moves if math.isfinite(move)), default=0.0)

    def _scheduled(self, at: int, convention: Convention) -> ScheduledOperation:
        """A machine, speed or length that is wrong stays as it was written, for the validator to name."""
        row, index = self.rows[at], self.operations[at] or 0
        operation, machine, speed = self.instance.operations[index], convention.machines.indices[at], None
        modes = self.names.modes_on(index, machine)
        if row.speed:
            place = convention.speeds.indices[at]
            speed = None if place is None else modes[place]
        elif len(modes) == 1 or row.end or row.duration:
            speed = next(iter(self._modes_that_last(at, machine) or modes), None)
        start = row.start.value if row.start else math.nan
        label, end = row.speed, row.end.value if row.end else start
        if speed is not None:
            label, time = operation.speeds[speed].label, operation.speeds[speed].time
            if row.duration and not self._duration_fits(row, time):
                end = exact_sum(start, row.duration.value)
            elif self._end_fits(row, time):
                end = exact_sum(start, time)
        named = (row.machine or operation.machine or "") if machine is None else self.instance.machines[machine]
        return ScheduledOperation(operation.job, operation.number, named, label, start, end)

    def _modes_that_last(self, at: int, machine: int | None) -> list[int]:
        return [mode for mode in self.names.modes_on(self.operations[at] or 0, machine) if self._lasts(at, mode)]

    def _lasts(self, at: int, mode: int) -> bool:
        """Whether the row runs as long as this mode of its operation takes."""
        row, time = self.rows[at], self.instance.operations[self.operations[at] or 0].speeds[mode].time
        return self._end_fits(row, time) and self._duration_fits(row, time)

    def _end_fits(self, row: WrittenRow, time: float) -> bool:
        if row.start is None or row.end is None:
            return True
        slack = self._start_slack(row.start) + self._end_slack(row.end)
        return abs(row.end.value - row.start.value - time) <= slack + 1e-9

    def _duration_fits(self, row: WrittenRow, time: float) -> bool:
        return row.duration is None or abs(row.duration.value - time) <= self._duration_slack(row.duration) + 1e-9
