"""A query's objective in whole numbers. Every rounding goes down, so a bound on it is a bound on the query's."""

import math
from dataclasses import dataclass
from itertools import pairwise

from ortools.sat.python.cp_model import LinearExprT

from ..noise import NoiseBound, Ratio, bend
from ..query import Query
from .model import IntervalModel

_LARGEST_OBJECTIVE = 2.0**57


@dataclass(frozen=True)
class Scaling:
    """From the model's whole-number objective back to the query's."""

    scale: float
    constant: float

    def unscaled(self, objective: float) -> float:
        return self.constant + objective / self.scale


def set_objective(model: IntervalModel, query: Query) -> Scaling:
    tick_cost = query.makespan_cost * model.grid.unit
    scale = _scale(model, query, tick_cost)
    constant = query.constant - query.makespan_cost * model.grid.excess
    if query.step:
        # The costs are whole steps but for rounding, which is taken off the bound.
        steps = [[round(cost * scale) for cost in row] for row in query.speed_costs]
        rows = zip(steps, query.speed_costs, strict=True)
        constant -= math.fsum(max(whole / scale - cost for whole, cost in zip(*row, strict=True)) for row in rows)
        objective = model.speed_sum(steps)
    else:
        objective = model.speed_sum(query.speed_costs, scale)
    if tick_cost:
        objective += math.floor(tick_cost * scale * (1 + 1e-15)) * model.makespan
    if query.noise:
        secants, offset = _secants(model, query.noise, scale)
        objective += secants + _tangents(model, query.noise, scale)
        constant += offset
    model.minimize(objective)
    return Scaling(scale, constant)


def _scale(model: IntervalModel, query: Query, tick_cost: float) -> float:
    """Large enough for the tolerance, small enough for 64 bits, and so that a tick of the makespan costs exactly."""
    if query.step:
        return 1 / query.step
    wanted = (len(model.runs_at) + 1) / max(query.tolerance, 1e-200)
    largest = math.fsum(map(math.fsum, query.speed_costs)) + 1e-100
    if query.makespans:
        largest += query.makespan_cost * query.makespans[1]
    if query.noise:
        wanted = max(wanted, 1e5 * _resolution(model))
        largest += query.noise.weight * 1000  # the bends and their rows, within a cell
    scale = min(wanted, _LARGEST_OBJECTIVE / largest / 2)
    if tick_cost and math.ceil(tick_cost * scale) / tick_cost * largest <= _LARGEST_OBJECTIVE:
        return math.ceil(tick_cost * scale) / tick_cost
    return scale


def _resolution(model: IntervalModel) -> int:
    """The ticks of a ratio from 0 to 1."""
    return max(10**6, 20_000 * len(model.runs_at))


class _Ticks:
    """A ratio rounded down to ticks above its least. Its true value is up to one tick for each operation higher."""

    def __init__(self, model: IntervalModel, ratio: Ratio) -> None:
        self.ratio, self.resolution, self.lost = ratio, _resolution(model), len(model.runs_at)
        self.sum = model.speed_sum(ratio.extras, self.resolution)
        self.low, self.high = max(0, self.of(ratio.marks[0]) - self.lost - 1), self.of(ratio.marks[-1]) + 2

    def of(self, value: float) -> int:
        return max(0, math.floor((value - self.ratio.least) * self.resolution))

    def true_range(self, ticks: int) -> tuple[float, float]:
        return self.ratio.least + ticks / self.resolution, self.ratio.least + (ticks + self.lost) / self.resolution


def _secants(model: IntervalModel, noise: NoiseBound, scale: float) -> tuple[LinearExprT, float]:
    """bend(u) from below. The pieces fill from left to right, which takes a Boolean each, as later ones are cheaper."""
    ticks = _Ticks(model, noise.exposure)
    marks = sorted({ticks.low, ticks.high, *map(ticks.of, noise.exposure.marks[1:-1]), ticks.of(1.0)})
    height = {mark: noise.weight * min(map(bend, ticks.true_range(mark))) for mark in marks}
    centre = ticks.of(1.0)
    widths = [right - left for left, right in pairwise(marks)]
    # Slopes are rounded so that the line falls away from the centre on both sides, and is exact there.
    slopes = [
        (math.ceil if right <= centre else math.floor)(scale * (height[right] - height[left]) / (right - left))
        for left, right in pairwise(marks)
    ]
    pieces = [model.new_int_var(0, width, f"piece[{k}]") for k, width in enumerate(widths)]
    model.add(ticks.sum == ticks.low + sum(pieces))
    for k in range(len(pieces) - 1):
        is_full = model.new_bool_var(f"is_full[{k}]")
        model.add(pieces[k] >= widths[k] * is_full)
        model.add(pieces[k + 1] <= widths[k + 1] * is_full)
    rise_to_centre = sum(slopes[k] * widths[k] for k in range(marks.index(centre)))
    cost = sum(slope * piece for slope, piece in zip(slopes, pieces, strict=True))
    return cost, height[centre] - rise_to_centre / scale


def _tangents(model: IntervalModel, noise: NoiseBound, scale: float) -> LinearExprT:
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
    for slope, height in lines[1:]:
        model.add(cost >= slope * total_time + height)
    return cost
