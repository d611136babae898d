"""The two bends of the noise bound in whole numbers. Every rounding lowers them, so they stay below the noise."""

import math
from collections.abc import Sequence
from itertools import accumulate, pairwise

from ortools.sat.python.cp_model import IntVar, LinearExpr

from ..bounds.noise import NoiseBound, Ratio, bend
from .model import IntervalModel


def resolution(model: IntervalModel) -> int:
    """The ticks of a ratio from 0 to 1."""
    return max(10**6, 20_000 * len(model.runs_at))


class _Ticks:
    """A ratio rounded down to ticks above its least. Its true value is up to one tick for each operation higher."""

    def __init__(self, model: IntervalModel, ratio: Ratio) -> None:
        self.ratio, self.resolution, self.lost = ratio, resolution(model), len(model.runs_at)
        self.sum = model.mode_sum(ratio.extras, self.resolution)
        self.low, self.high = max(0, self.of(ratio.marks[0]) - self.lost - 1), self.of(ratio.marks[-1]) + 2

    def of(self, value: float) -> int:
        return max(0, math.floor((value - self.ratio.least) * self.resolution))

    def true_range(self, ticks: int) -> tuple[float, float]:
        return self.ratio.least + ticks / self.resolution, self.ratio.least + (ticks + self.lost) / self.resolution


def secants(model: IntervalModel, noise: NoiseBound, scale: float) -> LinearExpr:
    """bend(u) from below, as a discount that is at most 0 at the centre and grows to both sides.

    Each mark that the exposure stays inside caps the discount, and between two marks the secant does.
    """
    ticks = _Ticks(model, noise.exposure)
    exposure = model.new_int_var(ticks.low, ticks.high, "exposure")
    model.add(exposure == ticks.sum)
    centre = ticks.of(1.0)
    marks = sorted({ticks.low, ticks.high, centre, *map(ticks.of, noise.exposure.marks[1:-1])})
    most = {mark: math.ceil(-scale * noise.weight * min(map(bend, ticks.true_range(mark)))) for mark in marks}
    right = _discount(model, exposure, [(mark, most[mark]) for mark in marks if mark >= centre])
    left = _discount(model, -exposure, [(-mark, most[mark]) for mark in reversed(marks) if mark <= centre])
    return -right - left


def _discount(model: IntervalModel, x: LinearExpr, points: Sequence[tuple[int, int]]) -> LinearExpr:
    """The first point's height up to that point, and from there the lines through the points, rounded up."""
    lines = [(0, points[0][0], points[0][1])]
    lines += [(-((low - high) // (right - left)), left, low) for (left, low), (right, high) in pairwise(points)]
    ends = (height + slope * (mark - left) for (mark, _), (slope, left, height) in zip(points, lines, strict=True))
    ceilings = list(accumulate(ends, max))
    discount = model.new_int_var(min(0, *ceilings), ceilings[-1], "discount")
    beyond: list[IntVar] = []
    for (mark, _), (slope, left, height), ceiling in zip(points, lines, ceilings, strict=True):
        literal = model.new_bool_var(f"beyond {mark}")
        model.add(x > mark).only_enforce_if(literal)
        model.add(x <= mark).only_enforce_if(~literal)
        model.add(discount <= ceiling).only_enforce_if(~literal)
        model.add(discount == height + slope * (x - left)).only_enforce_if([*beyond[-1:], ~literal])
        beyond.append(literal)
    return discount


def tangents(model: IntervalModel, noise: NoiseBound, scale: float) -> LinearExpr:
    """−bend(v) from below. A tangent's slope is rounded, and its height then set so that it still touches."""
    ticks = _Ticks(model, noise.total_time)
    total_time = model.new_int_var(ticks.low, ticks.high, "total_time")
    model.add(total_time == ticks.sum)
    weight, lines = noise.weight * scale, [(0, 0)]
    for mark in noise.total_time.marks:
        slope = math.trunc(weight * (1 - 1 / mark) / ticks.resolution)
        steepness = slope * ticks.resolution / weight
        # −bend(v) >= ln(1 − s) + s·v for every s < 1, with equality at v = 1 / (1 − s).
        height = math.log1p(-steepness) + min(steepness * v for v in ticks.true_range(0))
        lines.append((slope, math.floor(weight * height)))
    most = max(slope * end + height for slope, height in lines for end in (ticks.low, ticks.high))
    cost = model.new_int_var(0, most, "time_bend")
    model.add_max_equality(cost, [slope * total_time + height for slope, height in lines])
    return cost
