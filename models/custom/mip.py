"""The Pyomo model in a user's hands: building it, and answering queries with copies of it."""

import math
from collections.abc import Set
from dataclasses import dataclass, replace
from typing import Any

import pyomo.environ as pyo

from spindleshop.instances import Goal, InputError, Instance
from spindleshop.instances.solving.budget import Budget

from ..bounds.quantities import per_mode
from ..linear.caps import caps_for
from ..linear.query import INFEASIBLE, Query, Reply
from ..mip import highs
from ..mip.model import Model, shop_model
from ..mip.objective import cap_row, set_objective
from ..mip.solver import Mip, chosen_modes
from ..search.candidate import Candidate
from ..search.problem import Limits
from .mip_rows import Row, time_rows
from .objective import stated_query
from .recipe import Recipe, grid_with
from .schedule import no_schedule, plan_at, tolerance
from .totals import add_totals

# Beyond these, M times HiGHS's tolerance nears the shortest time, or its rounding nears the tolerance.
_WIDEST_RATIO = 1e5
_LARGEST_M = 1e6
_SECONDS_TO_SETTLE_TIMES = 10


def plain_model(instance: Instance, query: Query, horizon: float, formulation: str) -> Model:
    """The whole model with its objective, in minutes."""
    model = shop_model(instance, per_mode(instance, lambda speed: speed.time), horizon, formulation)
    set_objective(model, instance, query)
    return model


def precision_doubt(instance: Instance, big_m: float) -> str:
    """Why no MIP solver's proof can be trusted with this M, or nothing if it can."""
    times = [speed.time for operation in instance.operations for speed in operation.speeds]
    shortest = min(filter(None, times), default=math.inf)
    if big_m <= min(_LARGEST_M, _WIDEST_RATIO * shortest):
        return ""
    return f"an M of {big_m:.6g} min beside a time of {shortest:.6g} min is beyond a MIP solver's precision"


def build(instance: Instance, goal: Goal, horizon: float, formulation: str) -> Model:
    with highs.PYOMO_LOCK:
        model = plain_model(instance, stated_query(instance, goal, horizon), horizon, formulation)
        add_totals(model, instance)
        model.limits = pyo.ConstraintList(doc="the rows that add_limits adds")
        names, rows = frozenset(model.component_map()), time_rows(model, instance.name)
        model._recipe = _MipRecipe(instance, goal, horizon, formulation, names, rows, _objectives(model))
    return model


@dataclass(frozen=True)
class _MipRecipe(Recipe):
    formulation: str
    # The model as it was built.
    names: Set[str]
    rows: Set[Row]
    objectives: list[tuple[int, str]]

    def add_limits(self, model: Model, limits: Limits) -> None:
        if limits.makespan < math.inf:
            model.limits.add(model.makespan <= limits.makespan)
        for cap in caps_for(self.instance, limits):
            model.limits.add(cap_row(model, self.instance, cap))

    def backend(self, model: Model) -> "_OwnMip":
        with highs.PYOMO_LOCK:
            if _objectives(model) != self.objectives:
                raise self.changed_objective()
            return _OwnMip(model, self, time_rows(_with_free_binaries(model), self.instance.name) - self.rows)


def _with_free_binaries(model: Model) -> Model:
    """A fixed binary drops out of our rows, which would then pass for the user's."""
    if not any(binary.fixed for binary in (*model.runs_at.values(), *model.goes_first.values())):
        return model
    twin = model.clone()
    for binary in (*twin.runs_at.values(), *twin.goes_first.values()):
        if binary.value in (0, 1):
            binary.unfix()
    return twin


def _objectives(model: Model) -> list[tuple[int, str]]:
    return [(int(one.sense), str(one.expr)) for one in model.component_data_objects(pyo.Objective, active=True)]


class _NoTimesFit(Exception):
    """The solver's binaries, once rounded, leave no start times."""


class _OwnMip(Mip):
    name = "mip"

    def __init__(self, model: Model, recipe: _MipRecipe, added: Set[Row]) -> None:
        super().__init__(recipe.instance, recipe.formulation)
        self._model, self._recipe = model, recipe
        self._values_of: dict[Candidate, list[float | None]] = {}
        # A release date of 2.5 takes the makespan off the grid of the times, to which bounds are rounded up.
        lags = [row.lags for row in added if row.delays]
        self.grid = grid_with(self.instance, (lag for some in lags for lag in some or ()))
        if None in lags:
            self.grid = replace(self.grid, exact=False)
        self.can_delay = bool(lags)
        self.deadline = min((row.deadline for row in added), default=math.inf)
        own_m = (abs(number / row.times[0][1]) for row in added for _, number in row.wholes)
        self.doubt = precision_doubt(self.instance, max([recipe.horizon, *own_m]))

    def __call__(self, query: Query, budget: Budget) -> Reply:
        try:
            return super().__call__(query, budget)
        except _NoTimesFit:
            self.doubt = self.doubt or "HiGHS met the constraints only within its tolerance"
            return INFEASIBLE  # ends the search; with a doubt, it is not believed

    def model_for(self, query: Query) -> tuple[Model, float]:
        model = self._model.clone()
        model._variables = _variables(model)
        for name, component in list(model.component_map().items()):
            if name not in self._recipe.names:
                # Out of the way of what the solver adds, which would silently replace a namesake.
                model.del_component(component)
                model.add_component(f"user's {name}", component)
            elif name in ("objective", "noise_bound"):
                model.del_component(component)
        model.horizon_row = pyo.Constraint(expr=model.makespan <= self._horizon(query) * (1 + 1e-12))
        return model, 1.0

    def candidate_from(self, model: Model, minutes_per_unit: float) -> Candidate:
        speeds = chosen_modes(self.instance, model)
        for i, k in model.speeds:
            if abs((model.runs_at[i, k].value or 0.0) - (k == speeds[i])) > 1e-4:
                raise no_schedule(self.instance, f"{self.instance.operations[i]} does not run at exactly one speed")
        _settle_times(model)
        plan = plan_at(self.instance, self.grid, speeds, [model.start[i].value for i in model.operations])
        stated, true = model.makespan.value, plan.objectives.makespan
        if abs(stated - true) > tolerance(self.grid, true):
            raise InputError(
                f"{self.instance.name}: the model's makespan is {stated:.12g} but its last operation ends at "
                f"{true:.12g}; keep the rows makespan_covers_job, and limit the makespan only from above"
            )
        self._values_of[plan] = [variable.value for variable in model._variables]
        return plan

    def load(self, plan: Candidate) -> None:
        for variable, value in zip(_variables(self._model), self._values_of[plan], strict=True):
            variable.set_value(value, skip_validation=True)
        for i, row in enumerate(plan.schedule):
            self._model.start[i].set_value(row.start, skip_validation=True)
        self._model.makespan.set_value(plan.objectives.makespan, skip_validation=True)


def _variables(model: Model) -> list[Any]:
    """All but those of the stated noise bound, which the loop replaces with its own."""
    stated = model.component("noise_bound")
    return [variable for variable in model.component_data_objects(pyo.Var) if variable.parent_block() is not stated]


def _settle_times(model: Model) -> None:
    """With the binaries rounded and held, start everything as early as the user's rows allow.

    A binary of 0.9999999 frees a big-M row by M/10⁷, so the times of a MIP's answer can overlap. Those of this LP
    cannot.
    """
    with highs.PYOMO_LOCK:
        for variable in model._variables:
            is_time = variable is model.makespan or variable.parent_component() is model.start
            if variable.is_integer() and variable.value is not None and not (variable.fixed or is_time):
                variable.bounds = (round(variable.value),) * 2
        for name in ("objective", "noise_bound", "caps", "horizon_row"):
            model.del_component(name)
        model.objective = pyo.Objective(expr=1000 * len(model.start) * model.makespan + sum(model.start.values()))
    # It has a budget of its own, so that a schedule found in the last moment is not lost.
    if highs.solve(model, Budget().at_most(_SECONDS_TO_SETTLE_TIMES), gap=1e-3).value == math.inf:
        raise _NoTimesFit
