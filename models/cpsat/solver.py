"""Answering a query with CP-SAT: its statuses, and the way back to schedules."""

import math
from collections.abc import Sequence

from ortools.sat.python import cp_model

from spindleshop.instances import DefectError, Instance
from spindleshop.instances.grid import time_grid
from spindleshop.instances.solving.budget import Budget

from ..bounds.windows import Windows
from ..linear.query import INFEASIBLE, Query, Reply
from ..search.candidate import Candidate
from ..search.dispatch import dispatch
from ..size import pair_count
from .model import IntervalModel
from .objective import add_cap, set_objective
from .options import plain_solver, solver_for
from .orders import add_orders

_FEW_PAIRS = 100  # up to here it pays to put the order of each pair into the LP
_FEW_TICKS = 200  # of the longest operation
_SECONDS_FOR_A_HINT = 5
_SCHEDULES_KEPT = 8  # a solve's last few, which may suit other weights


class CpSat:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.grid = time_grid(instance)
        self._pairs = pair_count(instance)

    def __call__(self, query: Query, budget: Budget) -> Reply:
        model = self.model_for(query)
        if model is None:
            return INFEASIBLE
        for cap in query.caps:
            add_cap(model, cap, by_machine=query.is_probe)
        is_small = self._pairs <= _FEW_PAIRS and query.weighs_modes
        if model.start and (query.is_probe or is_small or max(map(max, self.grid.ticks)) > _FEW_TICKS):
            add_orders(model, with_idle_times=query.is_probe)
        objective = set_objective(model, query)
        if query.start:
            _hint(model, query.start)
            if query.improve_only:
                _complete_hint(model, budget)
        if budget.expired:
            return Reply()
        solver, found = solver_for(query, budget, is_small=is_small), _Solutions()
        with budget.calling_on_stop(solver.stop_search):
            status = solver.solve(model, found)
        if status == cp_model.INFEASIBLE:
            return INFEASIBLE
        if status == cp_model.MODEL_INVALID:
            raise DefectError(f"cpsat on {self.instance.name}: the model is invalid: {model.validate()[:200]}")
        if status == cp_model.UNKNOWN:
            # A solve that is stopped early leaves the bound at 0, which then is no bound.
            return Reply(bound=objective.unscaled(solver.best_objective_bound or -math.inf))
        solutions = [*found.values[-_SCHEDULES_KEPT:-1], list(solver.response_proto.solution)]
        least_time_terms = solver.value(objective.time_terms) - (solver.objective_value - solver.best_objective_bound)
        return Reply(
            [self.candidate_from(model, values) for values in solutions],
            objective.unscaled(solver.best_objective_bound),
            finished=status == cp_model.OPTIMAL,
            value=objective.unscaled(solver.objective_value),
            least_time_cost=max(0.0, least_time_terms / objective.scale - objective.time_error),
        )

    def model_for(self, query: Query) -> IntervalModel | None:
        """The model without its objective, or None if the makespan plainly cannot be in the query's range."""
        model = IntervalModel(self.instance, self.grid)
        if query.makespans:
            least, most = map(model.ticks, query.makespans)
            least = max(0, least - (not self.grid.exact))  # `ticks` errs upwards, which is safe only for an upper limit
            if most < max(least, Windows.of(self.instance, self.grid.ticks).makespan_bound(self.instance)):
                return None
            model.add_timing(least, most)
            if query.counts_idle_time:
                model.add_idle_times()
        return model

    def candidate_from(self, model: IntervalModel, values: Sequence[int]) -> Candidate:
        modes = [[values[literal.index] for literal in row].index(1) for row in model.runs_at]
        if not model.start:
            return dispatch(self.instance, modes)
        starts, ends = ([values[time.index] * self.grid.unit for time in times] for times in (model.start, model.end))
        return Candidate.rebuilt(self.instance, self.grid, modes, starts, ends)


class _Solutions(cp_model.CpSolverSolutionCallback):
    def __init__(self) -> None:
        super().__init__()
        self.values: list[list[int]] = []

    def on_solution_callback(self) -> None:
        self.values = [*self.values[-_SCHEDULES_KEPT:], list(self.response_proto.solution)]


def _hint(model: IntervalModel, candidate: Candidate) -> None:
    for literals, mode in zip(model.runs_at, candidate.modes, strict=True):
        for k, literal in enumerate(literals):
            model.add_hint(literal, k == mode)
    if model.start:
        ends = []
        for i, row in enumerate(candidate.schedule):
            start, duration = model.ticks(row.start), model.grid.ticks[i][candidate.modes[i]]
            ends.append(start + duration)
            for variable, value in ((model.start[i], start), (model.duration[i], duration), (model.end[i], ends[i])):
                model.add_hint(variable, value)
        model.add_hint(model.makespan, max(ends))


def _complete_hint(model: IntervalModel, budget: Budget) -> None:
    """Neighbourhood search starts only from a value for every variable, so CP-SAT works out those that we left open."""
    solver = plain_solver(budget.at_most(_SECONDS_FOR_A_HINT), workers=1)
    solver.parameters.fix_variables_to_their_hinted_value = solver.parameters.stop_after_first_solution = True
    if solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        model.proto.clear_solution_hint()
        model.proto.solution_hint.vars.extend(range(len(model.proto.variables)))
        model.proto.solution_hint.values.extend(solver.response_proto.solution)
