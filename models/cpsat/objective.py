"""A query's objective in whole numbers. Every rounding goes down, so a bound on it is a bound on the query's."""

import math
from dataclasses import dataclass

from ..linear.query import Query
from .loads import cost_by_machine
from .model import IntervalModel
from .noise import resolution, secants, tangents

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
    else:
        steps = [[math.floor(cost * scale) for cost in row] for row in query.speed_costs]
    objective = cost_by_machine(model, steps) if model.load and query.narrow else model.speed_sum(steps)
    if tick_cost:
        objective += math.floor(tick_cost * scale * (1 + 1e-15)) * model.makespan
    if query.noise:
        objective += secants(model, query.noise, scale) + tangents(model, query.noise, scale)
    if query.cutoff < math.inf:
        most = (query.cutoff - constant) * scale
        model.add(objective <= math.ceil(max(-2 * _LARGEST_OBJECTIVE, min(most, 2 * _LARGEST_OBJECTIVE))))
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
        wanted = max(wanted, 1e5 * resolution(model))
        largest += query.noise.weight * 1000  # the bends and their rows, within a cell
    scale = min(wanted, _LARGEST_OBJECTIVE / largest / 2)
    if tick_cost and math.ceil(tick_cost * scale) / tick_cost * largest <= _LARGEST_OBJECTIVE:
        return math.ceil(tick_cost * scale) / tick_cost
    return scale
