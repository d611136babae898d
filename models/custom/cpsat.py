"""The interval model in a user's hands: building it, and answering queries with copies of it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from ortools.sat.python.cp_model import FEASIBLE, INT_MAX, INT_MIN, OPTIMAL, CpSolver
from ortools.sat.python.cp_model_helper import ConstraintProto

from spindleshop.instances import Goal, Instance, Schedule

from ..bounds.noise import cells_of
from ..bounds.quantities import linear_energy
from ..cpsat.model import IntervalModel
from ..cpsat.objective import add_cap, set_objective
from ..cpsat.solver import CpSat
from ..linear.caps import caps_for
from ..linear.query import Query
from ..linear.stated import stated_query
from ..search.candidate import Candidate
from ..search.problem import Limits
from .recipe import CHANGED_OBJECTIVE, Recipe, grid_with
from .schedule import schedule_at, validated


class _CustomModel(IntervalModel):
    _recipe: "_CpSatRecipe"

    def __init__(self, instance: Instance, horizon: float) -> None:
        # A minute is a whole number of ticks, or times of 10, 20 and 30 would make `start >= 5` mean 50 min.
        super().__init__(instance, grid_with(instance, [1.0, math.ceil(horizon)]))
        self.add_timing(0, self.ticks(horizon))
        if linear_energy(instance).per_idle_minute:
            self.add_idle_times()

    def clone(self) -> "_CustomModel":
        """Unlike `CpModel.clone`, it keeps the lists of variables."""
        twin = _CustomModel(self.instance, self._recipe.horizon)
        twin.proto.copy_from(self.proto)
        twin.rebuild_constant_map()
        twin._recipe = self._recipe
        return twin


def build(instance: Instance, goal: Goal, horizon: float) -> IntervalModel:
    model = _CustomModel(instance, horizon)
    shop_rows = len(model.proto.constraints)
    # A noise bound across several cells would not fit into 64 bits.
    if not goal.slopes[2] or len(cells_of(instance)) == 1:
        scaling = set_objective(model, replace(stated_query(instance, goal, horizon), tolerance=1e-9, precise=True))
        model.proto.objective.scaling_factor = 1 / scaling.scale
        model.proto.objective.offset += scaling.constant * scaling.scale
    objective_rows = range(shop_rows, len(model.proto.constraints))
    model._recipe = _CpSatRecipe(instance, goal, horizon, objective_rows, _objective(model), _earliest(model))
    return model


@dataclass(frozen=True)
class _CpSatRecipe(Recipe):
    # The model as it was built. The user's constraints follow the objective's.
    objective_rows: range
    objective: str
    earliest: dict[int, int]

    def add_limit(self, model: IntervalModel, limit: Limits) -> str:
        if limit.makespan <= self.horizon:
            model.add(model.makespan <= model.ticks(limit.makespan))
        for cap in caps_for(self.instance, limit):
            add_cap(model, cap)
        return ""

    def solver(self, model: _CustomModel, name: str | None) -> "_CustomCpSat":
        if name not in (None, "cpsat"):
            raise self.refusal(f"solver is {name!r}, but only CP-SAT takes this model; build it with mip_model")
        if _objective(model) != self.objective:
            raise self.refusal(CHANGED_OBJECTIVE)
        if fault := model.validate():
            raise self.refusal(f"CP-SAT refuses the model ({' '.join(fault.split())[:200]}); mend that constraint")
        return _CustomCpSat(model, self)

    def schedule(self, model: IntervalModel, solver: Any) -> Schedule:
        try:
            is_solved = isinstance(solver, CpSolver) and solver.response_proto.status in (OPTIMAL, FEASIBLE)
        except RuntimeError:  # it has not run
            is_solved = False
        if not is_solved or len(solver.response_proto.solution) != len(model.proto.variables):
            raise self.refusal("a CP-SAT model holds no values; give the CpSolver that found its solution too")
        return _schedule(model, list(solver.response_proto.solution))


def _schedule(model: IntervalModel, values: Sequence[int]) -> Schedule:
    modes = [max(range(len(row)), key=[values[x.index] for x in row].__getitem__) for row in model.runs_at]
    starts = [values[start.index] * model.grid.unit for start in model.start]
    return schedule_at(model.instance, model.grid, modes, starts)


def _objective(model: IntervalModel) -> str:
    proto = model.proto
    if proto.has_floating_point_objective():
        return str(proto.floating_point_objective)
    return str(proto.objective) if proto.has_objective() else ""


def _earliest(model: IntervalModel) -> dict[int, int]:
    """The least value of each variable that is a point in time, by its index."""
    times = (*model.start, *model.end, model.makespan)
    return {time.index: model.proto.variables[time.index].domain[0] for time in times}


class _CustomCpSat(CpSat):
    name, doubt = "cpsat", ""

    def __init__(self, model: _CustomModel, recipe: _CpSatRecipe) -> None:
        super().__init__(recipe.instance)
        self._model, self._recipe, self.grid, self.limits = model, recipe, model.grid, recipe.limits_among([])
        added = list(model.proto.constraints)[recipe.objective_rows.stop :]
        self.longest_wait = sum(map(self._longest_wait, added)) if _earliest(model) == recipe.earliest else math.inf
        self.deadline = min(map(self._deadline, added), default=math.inf)

    def model_for(self, query: Query) -> IntervalModel:
        model = self._model.clone()
        model.proto.clear_objective()
        model.proto.clear_solution_hint()
        for index in self._recipe.objective_rows:
            model.proto.constraints[index].copy_from(ConstraintProto())  # the others keep their indices
        # The shop's rows only keep the makespan above the ends, and a user's could lift it further.
        model.add_max_equality(model.makespan, model.end)
        if query.makespans:
            model.add(model.makespan <= model.ticks(query.makespans[1]))
        return model

    def candidate_from(self, model: IntervalModel, values: Sequence[int]) -> Candidate:
        return validated(self.instance, _schedule(model, values))

    def load(self, candidate: Candidate) -> None:
        """A CP-SAT model holds no values."""

    def _longest_wait(self, constraint: Any) -> float:
        """The widest gap that it can hold open in a schedule. Of an unfamiliar kind we must assume any."""
        if not constraint.has_linear():
            kinds = ("bool_or", "bool_and", "bool_xor", "at_most_one", "exactly_one")
            return 0.0 if any(getattr(constraint, f"has_{kind}")() for kind in kinds) else math.inf
        row = constraint.linear
        terms, domain = dict(zip(row.vars, row.coeffs, strict=True)), list(row.domain)
        times = [terms.pop(index) for index in list(terms) if index in self._recipe.earliest]
        open_below, open_above = domain[:-1] == [INT_MIN], domain[1:] == [INT_MAX]
        if all(open_below if coefficient > 0 else open_above for coefficient in times):
            return 0.0  # starting earlier cannot break it
        if sorted(times) not in ([-1], [1], [-1, 1]):
            return math.inf
        limit = max((abs(end) for end in domain if INT_MIN < end < INT_MAX), default=0)
        variables = self._model.proto.variables
        reach = sum(abs(coefficient) * max(map(abs, variables[index].domain)) for index, coefficient in terms.items())
        return (limit + reach) * self.grid.unit

    def _deadline(self, constraint: Any) -> float:
        if not constraint.has_linear() or len(constraint.enforcement_literal):
            return math.inf
        row = constraint.linear
        is_deadline = list(row.vars) == [self._model.makespan.index] and list(row.coeffs) == [1]
        return max(row.domain, default=0) * self.grid.unit if is_deadline else math.inf
