"""The geometry of a Gantt chart. x is time, and the machine in place k has the row from y = k − ½ to k + ½."""

import math
from collections.abc import Sequence
from itertools import groupby, product
from typing import NamedTuple

from spindleshop.instances import Instance, Schedule, ScheduledOperation
from spindleshop.instances.instance import natural_order
from spindleshop.instances.standby import standby_spans

from .lettering import ems, legible

Rectangle = tuple[float, float, float, float]  # left, right, top, bottom

_HEIGHT = 0.84
_STANDBY_HEIGHT = 0.3
_MOST_LANES = 12
_WIDEST_TAG = 7.0  # em
_TOUCHING = 1e-6  # min: a solver's rounding is no overlap


class Bar(NamedTuple):
    row: ScheduledOperation
    start: float
    end: float
    place: int  # of its machine
    lane: int
    lanes: int  # on its machine; more than one only where operations overlap
    pace: float | None  # 0 for its slowest speed on this machine and 1 for its fastest; None where it has only one

    @property
    def top(self) -> float:
        return self.place + _HEIGHT * (self.lane / self.lanes - 0.5)

    @property
    def bottom(self) -> float:
        return self.top + _HEIGHT / self.lanes


class Label(NamedTuple):
    text: str
    points: float
    angle: int


def bars_of(instance: Instance, schedule: Schedule, machines: Sequence[str]) -> list[Bar]:
    """Machine by machine, in order of time. A row without finite times has no place on the axis, and no bar."""
    place_of = {machine: place for place, machine in enumerate(machines)}
    spans = sorted(
        (place_of[row.machine], min(row.start, row.end), max(row.start, row.end), row)
        for row in schedule
        if math.isfinite(row.start) and math.isfinite(row.end)
    )
    bars = []
    for place, group in groupby(spans, key=lambda span: span[0]):
        free: list[float] = []
        placed = [(row, start, end, _take_lane(free, start, end)) for _, start, end, row in group]
        bars += [Bar(row, start, end, place, lane, len(free), _pace(instance, row)) for row, start, end, lane in placed]
    return bars


def overlaps_of(bars: Sequence[Bar]) -> list[Rectangle]:
    """The stretches in which a machine has more than one operation."""
    found: list[Rectangle] = []
    for place, group in groupby(bars, key=lambda bar: bar.place):
        top, bottom, busy_until = place - _HEIGHT / 2, place + _HEIGHT / 2, -math.inf
        for bar in group:
            if bar.start < busy_until - _TOUCHING:
                left, right = bar.start, min(bar.end, busy_until)
                if found and found[-1][2] == top and left <= found[-1][1]:
                    left, right = found[-1][0], max(right, found.pop()[1])
                found.append((left, right, top, bottom))
            busy_until = max(busy_until, bar.end)
    return found


def standby_of(instance: Instance, bars: Sequence[Bar], machines: Sequence[str]) -> list[Rectangle]:
    """The waits in which a machine is on, thinner than a bar so that they are not taken for work."""
    place_of = {machine: place for place, machine in enumerate(machines)}
    waits = standby_spans(instance, Schedule(tuple(bar.row for bar in bars)))
    half = _STANDBY_HEIGHT / 2
    return [(start, end, place_of[machine] - half, place_of[machine] + half) for machine, start, end in waits]


def job_tags(jobs: Sequence[str]) -> dict[str, str]:
    """What each job is called on its bars. A long name would fit on few, so such a job goes by its place."""
    return {job: legible(job) if ems(legible(job)) <= _WIDEST_TAG else f"#{at}" for at, job in enumerate(jobs, 1)}


def label_of(bar: Bar, job: str, width: float, height: float) -> Label | None:
    """As much of job, operation and speed as fits into so many inches, in the largest form that does."""
    number, speed = bar.row.operation, legible(bar.row.speed, 12)
    name = f"{job}.{number}"
    with_speed = [] if bar.pace is None else [(f"{name}\n{speed}", 0), (f"{name} {speed}", 0)]
    alone = [(name, 0), (name, 90)]
    in_part = [(job, 0), (job, 90), (f".{number}", 0)]
    for forms, sizes in (with_speed, (7, 6)), (alone, (7, 6, 5)), (in_part, (6, 5)):
        for points, (text, angle) in product(sizes, forms):
            lines = text.split("\n")
            along, across = points / 72 * (max(map(ems, lines)) + 0.2), points / 72 * (1.2 * len(lines) - 0.27)
            if (along <= height and across <= width) if angle else (along <= width and across <= height):
                return Label(text, points, angle)
    return None


def _take_lane(free: list[float], start: float, end: float) -> int:
    """The first lane that is free at `start`; `free` holds the time from which each is."""
    lane = next((lane for lane, time in enumerate(free) if time <= start + _TOUCHING), len(free))
    if lane == _MOST_LANES:
        lane = free.index(min(free))
    free[lane : lane + 1] = [max([end, *free[lane : lane + 1]])]
    return lane


def _pace(instance: Instance, row: ScheduledOperation) -> float | None:
    index = instance.index_of.get((row.job, row.operation))
    speeds = () if index is None else instance.operations[index].modes_on(row.machine)
    # Where rounding gave two speeds the same time, their labels, such as 500 and 800, decide.
    labels = [speed.label for speed in sorted(speeds, key=lambda speed: (-speed.time, natural_order(speed.label)))]
    return labels.index(row.speed) / (len(labels) - 1) if row.speed in labels and len(labels) > 1 else None
