"""Answering a query with the MIP: keeping its numbers well scaled, and the way back to schedules."""

import math
from collections.abc import Iterator
from typing import Any

import pyomo.environ as pyo

from spindleshop.instances import Instance
from spindleshop.instances.grid import time_grid
from spindleshop.instances.solving.budget import Budget

from ..linear.query import GAVE_UP, INFEASIBLE, Answer, Query
from ..search.candidate import Plan, machine_order
from ..search.dispatch import dispatch
from ..search.limits import per_speed
from ..size import pair_count
from . import highs
from .model import Model, shop_model, speed_model
from .objective import cap_row, set_objective

_SECONDS_TO_BUILD_A_PAIR = 1e-4
_FEW_PAIRS = 60  # branching alone finds the optimum sooner than HiGHS's heuristics do
# Of the horizon. A shorter time drowns in M times HiGHS's tolerance, so the model takes it as 0, which only relaxes.
_SHORTEST_TIME = 1e-5
# Of the range of the objective: what HiGHS's arithmetic may be off by. It is taken off every bound.
_BOUND_MARGIN = 1e-9


class Mip:
    def __init__(self, instance: Instance, formulation: str) -> None:
        self.instance, self.formulation = instance, formulation
        self.grid = time_grid(instance)
        self._pairs = pair_count(instance)

    def __call__(self, query: Query, budget: Budget) -> Answer:
        if query.makespans and query.makespans[0] > self._horizon(query) * (1 + 1e-9):
            return INFEASIBLE
        if query.makespans and budget.remaining < self._pairs * _SECONDS_TO_BUILD_A_PAIR:
            return GAVE_UP
        with highs.PYOMO_LOCK:
            model, unit = self.model_for(query)
            model.caps = pyo.Constraint(range(len(query.caps)), rule=lambda m, row: cap_row(m, query.caps[row]))
            set_objective(model, query, unit)
        spread = math.fsum(map(max, query.speed_costs)) + (query.noise.weight if query.noise else 0.0)
        if query.makespans:
            spread += query.makespan_cost * (query.makespans[1] - query.makespans[0])
        margin = _BOUND_MARGIN * spread
        start = _start(model, query.start) if query.start and self.formulation == "strong" else ()
        heuristics = not query.narrow and self._pairs > _FEW_PAIRS
        gap = max(query.step / 2, query.tolerance, margin, 1e-100)
        outcome = highs.solve(model, budget, gap=gap, start=start, cutoff=query.cutoff + 2 * gap, heuristics=heuristics)
        if outcome.failed:
            return GAVE_UP
        bound = outcome.bound - margin
        if outcome.value == math.inf:
            return Answer(bound=bound, finished=outcome.finished)
        makespan = model.makespan.value * unit if query.makespans else 0.0
        return Answer([self.plan_from(model)], bound, finished=outcome.finished, value=outcome.value, makespan=makespan)

    def model_for(self, query: Query) -> tuple[Model, float]:
        """The model without its objective, and the minutes in its unit of time."""
        if not query.makespans:
            return speed_model(self.instance), 1.0
        horizon = self._horizon(query)
        unit = 1.0 if 1 <= horizon <= 10_000 or not horizon else 10.0 ** (math.ceil(math.log10(horizon)) - 3)
        # A time beyond the horizon is as impossible at twice the horizon.
        times = per_speed(
            self.instance,
            lambda speed: min(speed.time / unit, 2 * horizon / unit + 1) * (speed.time >= _SHORTEST_TIME * horizon),
        )
        model = shop_model(self.instance, times, horizon / unit, self.formulation)
        if self.formulation == "strong":
            model.makespan.setlb(min(query.makespans[0], horizon) / unit)
        return model, unit

    def plan_from(self, model: Model) -> Plan:
        speeds = chosen_speeds(self.instance, model)
        if model.component("start") is None:
            return dispatch(self.instance, speeds)
        starts = [model.start[i].value for i in model.operations]
        ends = [starts[i] + pyo.value(model.duration[i]) for i in model.operations]
        return Plan.in_order(self.instance, machine_order(self.instance, starts, ends), speeds)

    def _horizon(self, query: Query) -> float:
        """The query's, lowered to the grid where the times lie on one."""
        most, grid = query.makespans[1] if query.makespans else 0.0, self.grid
        if not grid.exact:
            return most
        return grid.ticks_within(most) * grid.unit + grid.shortfall


def chosen_speeds(instance: Instance, model: Model) -> list[int]:
    """The speed of each operation whose binary is largest in the model's solution."""
    return [
        max(range(len(operation.speeds)), key=lambda k, i=i: model.runs_at[i, k].value or 0.0)  # type: ignore[misc]
        for i, operation in enumerate(instance.operations)
    ]


def _start(model: Model, plan: Plan) -> Iterator[tuple[Any, float]]:
    """The binaries of a schedule. HiGHS works out the rest."""
    for i, k in model.speeds:
        yield model.runs_at[i, k], float(plan.speeds[i] == k)
    if model.component("pairs") is not None:
        rows = plan.schedule.operations
        for a, b in model.pairs:
            yield model.goes_first[a, b], float(rows[a].end <= rows[b].start)
