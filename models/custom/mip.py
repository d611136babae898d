"""The Pyomo model in a user's hands: building it, and answering queries with copies of it."""

import math
from collections.abc import Set
from dataclasses import dataclass, replace
from typing import Any

import pyomo.environ as pyo

from spindleshop.instances import Goal, Instance, Schedule
from spindleshop.instances.grid import Grid, time_grid
from spindleshop.instances.solving.budget import Budget

from ..bounds.quantities import linear_energy, mode_times
from ..linear.caps import caps_for
from ..linear.query import GAVE_UP, Query, Reply
from ..linear.stated import stated_query
from ..mip import highs
from ..mip.model import Model, add_idle_times, shop_model
from ..mip.objective import cap_row, set_objective
from ..mip.other_solvers import PyomoSolver
from ..mip.solver import Mip, chosen_modes
from ..mip.totals import add_totals
from ..search.candidate import Candidate
from ..search.problem import Limits
from .mip_copy import NEARLY_WHOLE, NoTimesFit, clear_the_way, settle_times, unfixed_copy, variables_of
from .mip_rows import added_rows, row_texts
from .recipe import CHANGED_OBJECTIVE, Recipe, grid_with
from .schedule import no_schedule, schedule_at, time_tolerance, validated

# Beyond these, M times HiGHS's tolerance nears the shortest time, or its rounding nears the tolerance.
_WIDEST_RATIO = 1e5
_LARGEST_M = 1e6
_NAMES_OF_HIGHS = (None, "mip", "highs", "appsi_highs")  # Pyomo's own ways to run it would clash with ours


def precision_doubt(instance: Instance, big_m: float) -> str:
    """Why no MIP solver's proof can be trusted with this M, or nothing if it can."""
    shortest = min((time for row in mode_times(instance) for time in row if time), default=math.inf)
    if big_m <= min(_LARGEST_M, _WIDEST_RATIO * shortest):
        return ""
    return f"an M of {big_m:.6g} min beside a time of {shortest:.6g} min is beyond a MIP solver's precision"


def build(instance: Instance, goal: Goal, horizon: float, formulation: str, big_m: float | None) -> Model:
    with highs.PYOMO_LOCK:
        model = shop_model(instance, mode_times(instance), horizon, formulation, big_m)
        if linear_energy(instance).per_idle_minute:
            add_idle_times(model, instance, mode_times(instance), horizon)
        set_objective(model, instance, stated_query(instance, goal, horizon))
        add_totals(model, instance)
        model.limits = pyo.ConstraintList(doc="the rows that add_limits adds")
        model._built = frozenset(model.component_map())
        model._recipe = _MipRecipe(
            instance, goal, horizon, formulation, row_texts(model), _objectives(model), big_m=big_m
        )
    return model


def schedule_in(model: Model, instance: Instance, grid: Grid) -> Schedule:
    """What the variables hold, valid or not."""
    modes, times = chosen_modes(instance, model), []
    for i, k in enumerate(modes):
        is_whole = model.runs_at[i, k].value >= 1 - NEARLY_WHOLE
        times.append(instance.operations[i].speeds[k].time if is_whole else round(pyo.value(model.duration[i]), 9))
    return schedule_at(instance, grid, modes, [start.value for start in model.start.values()], times)


@dataclass(frozen=True)
class _MipRecipe(Recipe):
    formulation: str
    built_rows: Set[str]
    built_objectives: list[tuple[int, str]]

    def add_limit(self, model: Model, limit: Limits) -> str:
        if limit.makespan < math.inf:
            row = model.makespan <= limit.makespan
        elif limit.energy < math.inf and self.instance.waiting_can_pay:
            row = model.energy <= limit.energy  # an optimum can lie right on it, so it gets no room for rounding
        else:
            [cap] = caps_for(self.instance, limit)
            row = cap_row(model, self.instance, cap)
        return "" if row is pyo.Constraint.Skip else str(model.limits.add(row).expr)

    def solver(self, model: Model, name: str | None) -> "_CustomMip":
        other = None if name in _NAMES_OF_HIGHS else PyomoSolver.named(name)
        with highs.PYOMO_LOCK:
            if _objectives(model) != self.built_objectives:
                raise self.refusal(CHANGED_OBJECTIVE)
            return _CustomMip(model, self, other)

    def schedule(self, model: Model, solver: Any) -> Schedule:
        for variable in (*model.start.values(), *model.runs_at.values()):
            if variable.value is None:
                raise self.refusal(f"{variable.name} has no value; solve the model first, and load the solver's answer")
        return schedule_in(model, self.instance, time_grid(self.instance))


def _objectives(model: Model) -> list[tuple[int, str]]:
    return [(int(one.sense), str(one.expr)) for one in model.component_data_objects(pyo.Objective, active=True)]


class _CustomMip(Mip):
    def __init__(self, model: Model, recipe: _MipRecipe, other: PyomoSolver | None) -> None:
        super().__init__(recipe.instance, recipe.formulation)
        self.name, self.run = (other.name, other) if other else ("mip", highs.solve)
        self._recipe, self._model, self._copy = recipe, model, unfixed_copy(model, recipe)
        self._values_of: dict[Candidate, list[float | None]] = {}
        rows = added_rows(self._copy, recipe.built_rows, self.instance.name)
        self.longest_wait = sum(row.longest_wait for row in rows)
        self.deadline = min((row.deadline for row in rows), default=math.inf)
        if all(start.fixed for start in model.start.values()):
            ends = (model.start[i].value + max(times) for i, times in enumerate(mode_times(self.instance)))
            self.deadline = min(self.deadline, max(ends))
        own_m = (abs(number / row.times[0]) for row in rows for number in row.wholes)
        self.doubt = precision_doubt(self.instance, max(recipe.horizon, recipe.big_m or 0.0, *own_m))

        # A release date of 2.5 takes the optimum off the grid of the times, to which bounds are rounded up.
        # So can an M that binds and, where waiting pays, a deadline.
        waits = self.instance.waiting_can_pay
        lags = [row.lags for row in rows if row.delays or waits] + [[recipe.horizon]] * waits
        lags += [[recipe.big_m]] if recipe.big_m is not None and recipe.big_m < recipe.horizon else []
        grid = grid_with(self.instance, (lag for some in lags for lag in some or ()))
        self.grid = replace(grid, exact=grid.exact and None not in lags)

        limit_rows = (model.component("limits") or {}).values()
        self.limits = recipe.limits_among(str(row.expr) for row in limit_rows if row.active)
        clear_the_way(self._copy)

    def __call__(self, query: Query, budget: Budget) -> Reply:
        try:
            return super().__call__(query, budget)
        except NoTimesFit:
            return GAVE_UP

    def model_for(self, query: Query) -> tuple[Model, float]:
        model = self._copy.clone()
        model.horizon_row = pyo.Constraint(expr=model.makespan <= self._horizon(query) * (1 + 1e-12))
        return model, 1.0

    def candidate_from(self, model: Model, minutes_per_unit: float) -> Candidate:
        for (i, _), share in model.runs_at.items():
            if abs((share.value or 0.0) - round(share.value or 0.0)) > NEARLY_WHOLE:
                raise no_schedule(self.instance, f"{self.instance.operations[i]} does not run at exactly one speed")
        settle_times(model, self.grid)
        candidate = validated(self.instance, schedule_in(model, self.instance, self.grid))
        # The rows only keep these from being too low, and a user's could lift them.
        for name in ("makespan", "energy") if self.instance.has_standby else ("makespan",):
            stated, true = pyo.value(model.component(name)), getattr(candidate.objectives, name)
            if abs(stated - true) > time_tolerance(self.grid, true):
                raise self._recipe.refusal(
                    f"the model's {name} is {stated:.12g} but that of its schedule is {true:.12g}; "
                    f"keep the rows that define the {name}, and limit it only from above"
                )
        self._values_of[candidate] = [variable.value for variable in model._variables]
        return candidate

    def load(self, candidate: Candidate) -> None:
        for variable, value in zip(variables_of(self._model), self._values_of[candidate], strict=True):
            variable.set_value(value, skip_validation=True)
        for i, row in enumerate(candidate.schedule):
            self._model.start[i].set_value(row.start, skip_validation=True)
        self._model.makespan.set_value(candidate.objectives.makespan, skip_validation=True)
