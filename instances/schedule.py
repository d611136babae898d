"""When, where and at which speed each operation runs."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from .display import Table, counted, frame, plain
from .instance import Instance

if TYPE_CHECKING:
    from pandas import DataFrame


class ScheduledOperation(NamedTuple):
    """One row of a schedule, in the instance's own labels and numbers. Times are in min."""

    job: str
    operation: int
    machine: str
    speed: str
    start: float
    end: float


@dataclass(frozen=True, slots=True, repr=False)
class Schedule:
    """Rows in any order. A schedule is only a claim until `violations` finds nothing wrong with it."""

    operations: tuple[ScheduledOperation, ...]

    def __post_init__(self) -> None:
        object.__setattr__(self, "operations", tuple(self.operations))

    def __iter__(self) -> Iterator[ScheduledOperation]:
        return iter(self.operations)

    def __len__(self) -> int:
        return len(self.operations)

    @property
    def makespan(self) -> float:
        return max((row.end for row in self.operations), default=0.0)

    def to_frame(self) -> "DataFrame":
        """A row for each operation."""
        return frame(ScheduledOperation._fields, self)

    def table(self) -> Table:
        rows = [(*map(str, row[:4]), plain(row.start), plain(row.end)) for row in self]
        return Table("Schedule", ScheduledOperation._fields, rows, label_columns=4, name="table-schedule")

    def __str__(self) -> str:
        return str(self.table())

    def __repr__(self) -> str:
        return f"<Schedule: {counted(len(self), 'operation')}, makespan {plain(self.makespan)}>"

    def _repr_html_(self) -> str:
        return self.table()._repr_html_()


def build_schedule(
    instance: Instance, order: Iterable[int], speeds: Sequence[int], *, not_before: Sequence[float] = ()
) -> Schedule:
    """Start each operation as soon as its job and its machine are free, taking them in the given order.

    `order` lists every operation's index once, each job's in route order. `speeds[i]` is an index into the modes of
    operation i, and `not_before[i]`, if given, the earliest that it may start. Row i of the result is operation i.
    """
    zero = Decimal(0)
    job_free = dict.fromkeys(instance.jobs, zero)
    machine_free = dict.fromkeys(instance.machines, zero)
    rows = {}
    for index in order:
        operation = instance.operations[index]
        speed = operation.speeds[speeds[index]]
        machine = operation.machine_in(speeds[index])
        start = max(job_free[operation.job], machine_free[machine])
        if len(not_before):
            start = max(start, _as_written(not_before[index]))
        end = job_free[operation.job] = machine_free[machine] = start + _as_written(speed.time)
        rows[index] = ScheduledOperation(
            operation.job, operation.number, machine, speed.label, float(start), float(end)
        )
    return Schedule(tuple(rows[index] for index in sorted(rows)))


def exact_sum(first: float, second: float) -> float:
    """0.3 for 0.1 + 0.2."""
    return float(_as_written(first) + _as_written(second))


@lru_cache(maxsize=65_536)
def _as_written(time: float) -> Decimal:
    """Decimal sums make 0.1 + 0.2 end at 0.3, so equal makespans compare as equal."""
    return Decimal(repr(float(time)))
