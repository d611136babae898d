"""Start times that were rounded when they were printed."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from statistics import median

from spindleshop.instances import Instance, Schedule, ScheduledOperation, violations
from spindleshop.instances.schedule import exact_sum
from spindleshop.instances.tables.table import Printed

_SOLVER_NOISE = 1e-5  # min: 2.9999999 from a MIP solver, or 12.299999 in single precision
_COARSEST = 0.1  # of the median time: printing that is coarser could hide a real overlap

Slack = Callable[[Printed], float]


def slack_in(instance: Instance, column: Iterable[Printed]) -> Slack:
    """How far a printed time may be from the true one. Digits that can show every time exactly leave no doubt.

    A column such as 3, 3.333, 13.33 drops its zeros: each number is as exact as the column's longest.
    """
    times = {speed.time for operation in instance.operations for speed in operation.speeds}
    coarsest = _COARSEST * median(times - {0} or {0})
    numbers = set(column)
    finest = min((number.step for number in numbers), default=0.0)
    most_digits = max((number.digits for number in numbers), default=0)

    @cache
    def slack_at(step: float) -> float:
        rounded = 1e-300 < step <= coarsest and any(abs(time / step - round(time / step)) > 1e-6 for time in times)
        return max(step / 2 if rounded else 0.0, min(_SOLVER_NOISE, coarsest / 100))

    return lambda number: slack_at(max(finest, number.step * 10.0 ** (number.digits - most_digits)))


def unrounded(instance: Instance, rows: Sequence[ScheduledOperation], slacks: Sequence[float]) -> Schedule:
    """The schedule as written if it is valid, or else a valid one whose starts round to those written.

    Where there is none, the clashes that rounding explains are mended, so that only the real ones are named.
    """
    written = Schedule(tuple(rows))
    if not any(fault.kind in ("route", "overlap", "start") for fault in violations(instance, written)):
        return written
    nearest = _retimed(instance, rows, slacks, early=False)
    if violations(instance, nearest) and not violations(instance, early := _retimed(instance, rows, slacks, True)):
        return early
    return nearest


def _retimed(instance: Instance, rows: Sequence[ScheduledOperation], slacks: Sequence[float], early: bool) -> Schedule:
    """Start an operation when its job and machine are free, if that is within its slack.

    One that waits longer keeps its start or, with `early`, takes the earliest that rounds to it.
    """
    job_free: dict[str, float] = defaultdict(float)
    machine_free: dict[str, float] = defaultdict(float)
    retimed = list(rows)
    timed = [place for place, row in enumerate(rows) if (row.job, row.operation) in instance.index_of and row.end >= 0]
    for place in sorted(timed, key=lambda place: (rows[place].start, rows[place].end, rows[place].operation)):
        row, slack = rows[place], slacks[place]
        free = max(job_free[row.job], machine_free[row.machine])
        if abs(free - row.start) <= slack + 1e-9:
            start = free
        else:
            start = row.start - slack if early and free < row.start else row.start
        end = exact_sum(start, exact_sum(row.end, -row.start))
        retimed[place] = row._replace(start=start, end=end)
        job_free[row.job], machine_free[row.machine] = max(job_free[row.job], end), max(machine_free[row.machine], end)
    return Schedule(tuple(retimed))
