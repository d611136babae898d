"""One run of a heuristic, and the way from its schedules to validated solutions."""

import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from spindleshop.instances import Goal, Instance, Solution
from spindleshop.instances.pareto import non_dominated
from spindleshop.instances.solving.budget import Budget
from spindleshop.instances.solving.solution import checked_solution
from spindleshop.instances.solving.solver import Front

from ..chromosome.shop import Floats, shop_of
from ..chromosome.timetable import Snapshot, schedule_of

_BUILDING_SHARE = 1 / 3  # of a time limit, at most
_GRACE_SECONDS = 0.4  # how long after its budget a run goes on building schedules


class Run:
    """Building a solution is plain Python, and on a large shop it takes a real part of the time."""

    def __init__(self, solver: str, seed: int, instance: Instance, goals: Sequence[Goal], budget: Budget) -> None:
        self.began = time.monotonic()
        self.solver, self.seed, self.instance, self.goals, self.budget = solver, int(seed), instance, goals, budget
        self.shop = shop_of(instance)
        self.evaluations = 0
        self.history: list[Floats] = []  # for each generation, the best value of each goal
        self._history_evaluations: list[int] = []
        self._last_in_time: float | None = None

    def end_generation(self, values: Floats) -> None:
        self.history.append(values)
        self._history_evaluations.append(self.evaluations)

    def solution(self, goal: Goal | None, snapshot: Snapshot | None) -> Solution:
        schedule = None if snapshot is None else schedule_of(self.instance, self.shop, snapshot)
        return checked_solution(self.instance, self.solver, goal, schedule, seed=self.seed, evaluations=0)

    def affordable(self, count: int) -> int:
        """How many of `count` solutions can be built in the part of the budget that may go on that."""
        if not self.budget.timed or self.budget.expired:
            return count
        return min(count, max(1, int(self.budget.remaining * _BUILDING_SHARE / self._seconds_each)))

    def leaving_time_for(self, count: int) -> Budget:
        """The part of the budget that a search may use, if `count` solutions are to be built after it."""
        budget = self.budget
        if not budget.timed or budget.expired:
            return budget
        needed = min(count * self._seconds_each, budget.remaining * _BUILDING_SHARE)
        return budget.at_most(budget.remaining - needed)

    @cached_property
    def _seconds_each(self) -> float:
        """Measured on the schedule that takes the operations as they are listed, in their first modes."""
        began = time.perf_counter()
        self.solution(None, np.array([np.arange(len(self.shop.job)), self.shop.first_mode[:-1]]))
        return time.perf_counter() - began

    def solutions(self, winners: Iterable[Snapshot | None]) -> list[Solution]:
        """One for each goal. A goal whose turn comes too late is left without a schedule."""
        solutions = []
        for index, (goal, winner) in enumerate(zip(self.goals, winners, strict=True)):
            solution = self.solution(goal, winner if self._in_time() else None)
            if solution.schedule:
                history = tuple(float(values[index]) for values in self.history)
                spent = tuple(_share(total, index, len(self.goals)) for total in self._history_evaluations)
                solution = replace(solution, history=history, history_evaluations=spent)
            solutions.append(solution)
        return self._sharing_totals(solutions)

    def front(self, points: Floats, snapshot_at: Callable[[int], Snapshot]) -> Front:
        """The non-dominated rows of `points`. The goals' winners are built first, in case time runs out."""
        kept = np.array(non_dominated(points.tolist()), int)
        winners = [kept[goal.values(points[kept]).argmin()] for goal in self.goals if len(kept)]
        rows = dict.fromkeys([*winners, *np.random.default_rng(0).permutation(kept)])
        return self.front_of([self.solution(None, snapshot_at(row)) for row in rows if self._in_time()])

    def front_of(self, solutions: Sequence[Solution]) -> Front:
        """The solutions that no other dominates."""
        found = [solution for solution in solutions if solution.objectives]
        kept = non_dominated([solution.objectives or () for solution in found])
        points = [replace(found[index], goal=None, value=None, history=(), history_evaluations=()) for index in kept]
        return Front(self._sharing_totals(points))

    def _in_time(self) -> bool:
        if self._last_in_time is None or not self.budget.expired:
            self._last_in_time = time.monotonic()
        return time.monotonic() - self._last_in_time <= _GRACE_SECONDS

    def _sharing_totals(self, solutions: Sequence[Solution]) -> list[Solution]:
        """Solutions that were found together get even shares of the run's evaluations and seconds."""
        seconds = (time.monotonic() - self.began) / max(1, len(solutions))
        return [
            replace(solution, seconds=seconds, evaluations=_share(self.evaluations, index, len(solutions)))
            for index, solution in enumerate(solutions)
        ]


def _share(total: int, index: int, count: int) -> int:
    """One of `count` whole numbers that are nearly equal and add up to the total."""
    return total // count + (index < total % count)
