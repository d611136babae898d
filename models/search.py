"""Minimising one goal with the true noise term: the refinement loop that both solvers share."""

import math
from dataclasses import replace

from spindleshop.instances import Goal
from spindleshop.instances.budget import Budget
from spindleshop.instances.grid import Grid
from spindleshop.instances.solution import OPTIMALITY_TOLERANCE

from .caps import Cap, Limits
from .knowledge import MAKESPAN, Knowledge
from .noise import Cell, NoiseBound, cells_of
from .objective import linear_query
from .plan import Plan
from .query import Answer, Backend, Query

# After so many, the solver evidently cannot tell the remaining choices apart.
_MOST_EXCLUSIONS = 40


class Search:
    """Ask the solver for the minimum of a lower bound, and tighten that bound at its answer until the two meet.

    It can be advanced again and again, and keeps its plans and its bound in the shared `knowledge`.
    """

    def __init__(
        self,
        knowledge: Knowledge,
        backend: Backend,
        goal: Goal,
        limits: Limits | None = None,
        tolerance: float = 0.9 * OPTIMALITY_TOLERANCE,
    ) -> None:
        self.knowledge, self.backend, self.goal = knowledge, backend, goal
        self.limits, self.tolerance = limits or Limits(), tolerance
        cells: list[Cell | None] = [*cells_of(knowledge.instance)] if goal.slopes[2] else [None]
        self._bound_in = dict.fromkeys(cells, -math.inf)
        self._hopeless: set[Cell | None] = set()  # where the solver's precision is at its end
        self._exact_at: list[Plan] = []
        self._excluded: list[Cap] = []
        self._bound_of_excluded = math.inf
        self._attempts = 0

    @property
    def best(self) -> Plan | None:
        return self.knowledge.best(self.goal, self.limits)

    @property
    def value(self) -> float:
        best = self.best
        return self.goal.value(best.objectives) if best else math.inf

    @property
    def bound(self) -> float:
        return self.knowledge.bound(self.goal, self.limits)

    @property
    def proven(self) -> bool:
        """`best` is optimal or, if there is none, the limits cannot be met."""
        return self.bound >= self.value - self.tolerance

    @property
    def settled(self) -> bool:
        return not self._open_cells()

    def advance(self, budget: Budget) -> None:
        while not budget.expired and (cells := self._open_cells()):
            cell = min(cells, key=self._bound_in.__getitem__)
            query = self._query(cell)
            answer = self.backend(query, budget.at_most(budget.remaining / len(cells)))
            self.knowledge.add(answer.plans)
            if answer.finished and answer.plans:
                self._tighten(cell, query, answer)
            # Beyond the query's horizon lies nothing better than its start.
            bound = min(self._rounded_up(answer.bound), self.value)
            self._bound_in[cell] = max(self._bound_in[cell], bound)
            self.knowledge.record(self.goal, self.limits, min(*self._bound_in.values(), self._bound_of_excluded))
            if not answer.finished:
                self._attempts += 1
                if len(cells) == 1:
                    return

    def _open_cells(self) -> list[Cell | None]:
        enough = self.value - self.tolerance
        if self.bound >= enough:
            return []
        return [cell for cell, bound in self._bound_in.items() if bound < enough and cell not in self._hopeless]

    def _query(self, cell: Cell | None) -> Query:
        instance, best = self.knowledge.instance, self.best
        noise = cell and NoiseBound.of(instance, self.goal.slopes[2], cell, best, self._exact_at)
        grid = self._grid()
        return replace(
            linear_query(instance, self.goal, noise),
            caps=[*self.limits.caps(instance), *self._excluded],
            makespans=self._makespans(best),
            tolerance=self.tolerance / 8,
            step=grid.unit if grid else 0.0,
            start=best,
            attempt=self._attempts,
        )

    def _makespans(self, best: Plan | None) -> tuple[float, float] | None:
        knowledge, cost = self.knowledge, self.goal.slopes[0]
        if not cost and self.limits.makespan >= knowledge.horizon and knowledge.speeds_come_first:
            return None
        least, most = knowledge.bound(MAKESPAN, self.limits), min(knowledge.horizon, self.limits.makespan)
        if best and cost:
            # A longer schedule is worse than the best one, even at the cheapest and quietest speeds.
            cheapest = knowledge.bound(replace(self.goal, slopes=(0.0, *self.goal.slopes[1:])), self.limits)
            affordable = self.goal.origin[0] + (self.goal.value(best.objectives) - cheapest + 1e-9) / cost
            most = min(most, max(affordable, best.objectives.makespan))
        return least, most

    def _tighten(self, cell: Cell | None, query: Query, answer: Answer) -> None:
        """Change the next query so that it cannot give the same answer."""
        plan = answer.plans[-1]
        if self._rounded_up(answer.bound) >= self.value - self.tolerance:
            return
        if self.limits.admit(plan):
            if query.noise and all(plan.speeds != other.speeds for other in self._exact_at):
                self._exact_at.append(plan)
                return
            # Only rounding is left. These speeds are known in full now, so they can be set aside with their value.
            too_long = self.goal.slopes[0] * (plan.objectives.makespan - answer.makespan) + answer.value - answer.bound
            bound = self.goal.value(plan.objectives) - (max(0.0, too_long) if self.goal.slopes[0] else 0.0)
        else:
            bound = -math.inf if self.limits.admit_speeds(plan) else math.inf
        if bound < self.value - self.tolerance or len(self._excluded) >= _MOST_EXCLUSIONS:
            self._hopeless.add(cell)
        else:
            self._excluded.append(Cap.excluding(self.knowledge.instance, plan.speeds))
            self._bound_of_excluded = min(self._bound_of_excluded, bound)

    def _grid(self) -> Grid | None:
        """The grid on which the goal's values lie, if they do."""
        if self.goal.objective not in ("makespan", "energy"):
            return None
        grid = self.knowledge.time_grid if self.goal == MAKESPAN else self.knowledge.energy_grid
        return grid if grid.exact else None

    def _rounded_up(self, bound: float) -> float:
        grid = self._grid()
        if grid is None or math.isinf(bound):
            return bound
        return math.ceil((bound - grid.shortfall) / grid.unit - 1e-3) * grid.unit - grid.excess
