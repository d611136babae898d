"""The interval model in a user's hands: building it, and answering queries with copies of it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from ortools.sat.python.cp_model import INT_MAX, INT_MIN
from ortools.sat.python.cp_model_helper import ConstraintProto

from spindleshop.instances import Goal, InputError, Instance

from ..bounds.noise import cells_of
from ..cpsat.model import IntervalModel
from ..cpsat.objective import add_cap, set_objective
from ..cpsat.solver import CpSat
from ..linear.caps import caps_for
from ..linear.query import Query
from ..search.candidate import Candidate
from ..search.problem import Limits
from .objective import stated_query
from .recipe import Recipe, grid_with
from .schedule import plan_at


class _OwnModel(IntervalModel):
    _recipe: "_CpSatRecipe"

    def clone(self) -> "_OwnModel":
        """Unlike `CpModel.clone`, it keeps the lists of variables."""
        twin = _OwnModel(self.instance, self.grid)
        twin.add_timing(0, self.ticks(self._recipe.horizon))
        twin.proto.copy_from(self.proto)
        twin.rebuild_constant_map()
        twin._recipe = self._recipe
        return twin


def build(instance: Instance, goal: Goal, horizon: float) -> IntervalModel:
    # A minute is a whole number of ticks, or times of 10, 20 and 30 would make `start >= 5` mean 50 min.
    model = _OwnModel(instance, grid_with(instance, [1.0, float(math.ceil(horizon))]))
    model.add_timing(0, model.ticks(horizon))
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

    def add_limits(self, model: IntervalModel, limits: Limits) -> None:
        if limits.makespan <= self.horizon:
            model.add(model.makespan <= model.ticks(limits.makespan))
        for cap in caps_for(self.instance, limits):
            add_cap(model, cap)

    def backend(self, model: _OwnModel) -> "_OwnCpSat":
        if _objective(model) != self.objective:
            raise self.changed_objective()
        if fault := model.validate():
            shown = " ".join(fault.split())[:200]
            raise InputError(f"{self.instance.name}: CP-SAT refuses the model ({shown}); mend that constraint")
        return _OwnCpSat(model, self)


def _objective(model: IntervalModel) -> str:
    proto = model.proto
    if proto.has_floating_point_objective():
        return str(proto.floating_point_objective)
    return str(proto.objective) if proto.has_objective() else ""


def _earliest(model: IntervalModel) -> dict[int, int]:
    """The least value of each variable that is a point in time, by its index."""
    times = (*model.start, *model.end, model.makespan)
    return {time.index: model.proto.variables[time.index].domain[0] for time in times}


class _OwnCpSat(CpSat):
    name = "cpsat"
    doubt = ""

    def __init__(self, model: _OwnModel, recipe: _CpSatRecipe) -> None:
        super().__init__(recipe.instance)
        self._model, self._recipe, self.grid = model, recipe, model.grid
        added = list(model.proto.constraints)[recipe.objective_rows.stop :]
        self.can_delay = _earliest(model) != recipe.earliest or any(map(self._delays, added))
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
        speeds = [max(range(len(row)), key=[values[x.index] for x in row].__getitem__) for row in model.runs_at]
        starts = [values[start.index] * self.grid.unit for start in model.start]
        return plan_at(self.instance, self.grid, speeds, starts)

    def load(self, plan: Candidate) -> None:
        """A CP-SAT model holds no values."""

    def _delays(self, constraint: Any) -> bool:
        """Whether starting earlier can break it. Of an unfamiliar kind we must assume so."""
        if not constraint.has_linear():
            kinds = ("bool_or", "bool_and", "bool_xor", "at_most_one", "exactly_one")
            return not any(getattr(constraint, f"has_{kind}")() for kind in kinds)
        row, domain = constraint.linear, list(constraint.linear.domain)
        open_below, open_above = domain[:-1] == [INT_MIN], domain[1:] == [INT_MAX]
        terms = zip(row.vars, row.coeffs, strict=True)
        return any(
            not (open_below if coefficient > 0 else open_above)
            for index, coefficient in terms
            if index in self._recipe.earliest
        )

    def _deadline(self, constraint: Any) -> float:
        if not constraint.has_linear() or len(constraint.enforcement_literal):
            return math.inf
        row = constraint.linear
        is_deadline = list(row.vars) == [self._model.makespan.index] and list(row.coeffs) == [1]
        return max(row.domain, default=0) * self.grid.unit if is_deadline else math.inf
