"""A query's objective and caps in whole numbers. Whatever is rounded up is taken off again, so their bounds hold."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction

from ortools.sat.python.cp_model import IntVar, LinearExpr

from ..bounds.quantities import Linear
from ..linear.query import Query
from .loads import cost_by_machine
from .model import IntervalModel
from .noise import resolution, secants, tangents

# CP-SAT has given wrong answers where Booleans had coefficients from 2³¹ on, so those are a last resort.
_SAFE_COEFFICIENT = 2.0**30
_LARGEST_OBJECTIVE = 2.0**57
_NEARLY_WHOLE = 0.01  # a number this little below a whole one is taken to be that one
_FEW_TICKS = 10_000  # in the horizon; up to here a tick can cost a whole number


@dataclass(frozen=True)
class Scaled:
    """constant + (mode_terms + time_terms) / scale is at most the `Linear` that it stands for."""

    mode_terms: LinearExpr
    time_terms: LinearExpr
    scale: float
    constant: float
    time_error: float  # the part of the constant that makes up for the time terms

    def unscaled(self, terms: float) -> float:
        return self.constant + terms / self.scale


def _scaled(model: IntervalModel, total: Linear, scale: float, by_machine: bool, most: float = math.inf) -> Scaled:
    """No coefficient is above `most`. With `by_machine`, the modes' terms get the tables of `loads.py`."""

    def whole(number: float) -> int:
        return math.floor(min(most, number * scale) + _NEARLY_WHOLE)

    def excess(number: float) -> float:
        return max(0.0, whole(number) / scale - number)

    costs = [[whole(number) for number in row] for row in total.per_mode]
    mode_error = math.fsum(max(map(excess, row)) for row in total.per_mode)
    times = [(model.idle[machine], rate * model.grid.unit) for machine, rate in total.per_idle_minute.items()]
    times += [(model.makespan, total.per_minute * model.grid.unit)] if total.per_minute else []
    # Off the grid, each gap between two operations can come out a tick too long.
    grid = model.grid
    idle_error = grid.excess + grid.shortfall + (0 if grid.exact else (len(costs) + 1) * grid.unit)
    terms = [_time_cost(model, time, min(most, per_tick * scale)) for time, per_tick in times]
    time_error = math.fsum(error for _, error in terms) / scale
    time_error += total.worst_error(grid.excess, idle_error)
    return Scaled(
        cost_by_machine(model, costs) if by_machine else model.mode_sum(costs),
        LinearExpr.sum([term for term, _ in terms]),
        scale,
        total.constant - mode_error - time_error,
        time_error,
    )


def _time_cost(model: IntervalModel, ticks: IntVar, per_tick: float) -> tuple[LinearExpr, float]:
    """ticks · per_tick in whole numbers, and the most by which that is too high."""
    horizon = model.horizon
    finest = 1 if horizon <= _FEW_TICKS else min(horizon, int(4 * _LARGEST_OBJECTIVE / (per_tick * horizon + 1)))
    rate = Fraction(per_tick).limit_denominator(max(1, finest))
    excess = max(0.0, float(rate - Fraction(per_tick)) * horizon)
    if rate.denominator == 1:
        return rate.numerator * ticks, excess
    # On a fine grid a tick costs a fraction, so the product is rounded down, and not the rate.
    cost = model.new_int_var(0, math.floor(rate * horizon), "")
    model.add(rate.denominator * (cost + 1) > rate.numerator * ticks)
    return cost, excess


def add_cap(model: IntervalModel, cap: Linear, *, by_machine: bool = False) -> None:
    finest = _SAFE_COEFFICIENT / 2  # a share is at most 2 and a step
    scale = 1 / cap.step if cap.step * finest >= 1 else finest
    row = _scaled(model, _within_range(model, cap, scale), scale, by_machine, most=2 * scale + 1)
    model.add(row.mode_terms + row.time_terms <= math.floor((1 - row.constant) * scale + _NEARLY_WHOLE))


def _within_range(model: IntervalModel, cap: Linear, scale: float) -> Linear:
    """A cap that leaves almost no room for time has huge rates. Lowering them loosens it, and no sum overflows."""
    if not model.start:
        return cap
    most = _LARGEST_OBJECTIVE / (scale * (model.horizon + 1) * model.grid.unit * (len(cap.per_idle_minute) + 1))
    per_idle_minute = {machine: min(rate, most) for machine, rate in cap.per_idle_minute.items()}
    return replace(cap, per_minute=min(cap.per_minute, most), per_idle_minute=per_idle_minute)


def set_objective(model: IntervalModel, query: Query) -> Scaled:
    scale = _scale(model, query)
    scaled = _scaled(model, query.objective, scale, by_machine=query.is_probe)
    objective = scaled.mode_terms + scaled.time_terms
    if query.noise:
        objective += secants(model, query.noise, scale) + tangents(model, query.noise, scale)
    if query.cutoff < math.inf:
        most = (query.cutoff - scaled.constant) * scale
        model.add(objective <= math.ceil(max(-2 * _LARGEST_OBJECTIVE, min(most, 2 * _LARGEST_OBJECTIVE))))
    model.minimize(objective)
    return scaled


def _scale(model: IntervalModel, query: Query) -> float:
    """No larger than the tolerance needs, and so that a tick of the makespan costs exactly."""
    objective, horizon = query.objective, model.horizon if query.makespans else 0
    tick_cost = objective.per_minute * model.grid.unit
    idle_costs = [rate * model.grid.unit for rate in objective.per_idle_minute.values()]
    roundings = len(model.runs_at) + 2 + len(idle_costs) * min(horizon, _FEW_TICKS)
    scale = 1 / objective.step if objective.step else roundings / max(query.tolerance, 1e-200)
    total = math.fsum(map(math.fsum, objective.per_mode)) + (tick_cost + sum(idle_costs)) * horizon + 1e-100
    if query.noise:
        scale = max(scale, 1e5 * resolution(model))  # for the slopes of the bends
        total += query.noise.weight * 1000  # the bends and their rows, within a cell
    if not query.precise:
        scale = min(scale, _SAFE_COEFFICIENT / max(1e-100, tick_cost, *idle_costs, *map(max, objective.per_mode)))
    scale = min(scale, _LARGEST_OBJECTIVE / total / 2)
    whole_tick_cost = math.ceil(tick_cost * scale - _NEARLY_WHOLE) if tick_cost * scale >= 1 else 0
    if whole_tick_cost and not objective.step and whole_tick_cost / tick_cost * total <= _LARGEST_OBJECTIVE:
        return whole_tick_cost / tick_cost
    return scale
