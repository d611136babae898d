"""From chromosomes to validated solutions."""

import time
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from threading import Lock

import numpy as np

from spindleshop.instances import Goal, Instance, Solution
from spindleshop.instances.pareto import non_dominated
from spindleshop.instances.solving.budget import Budget
from spindleshop.instances.solving.solution import checked_solution

from .decoder import new_decoder, schedule_of
from .genes import Genes, pack
from .shop import Floats, Shop

_BUILDING_SHARE = 1 / 3  # of a time limit, at most
_GRACE_SECONDS = 0.4  # how long after its budget a solver goes on building schedules


class Answers:
    """Builds the solutions of one run. That is plain Python, and on a large shop it takes a real part of the time."""

    def __init__(self, instance: Instance, shop: Shop, solver: str, seed: int) -> None:
        self._instance, self._shop, self._solver, self._seed = instance, shop, solver, seed
        self._decoder, self._decoder_lock = new_decoder(shop), Lock()

    def solution(self, goal: Goal | None, genes: Genes | None, history: Sequence[float] = ()) -> Solution:
        with self._decoder_lock:
            schedule = None if genes is None else schedule_of(self._instance, self._shop, self._decoder, genes)
        return checked_solution(
            self._instance, self._solver, goal, schedule, seed=self._seed, evaluations=0, history=tuple(history)
        )

    def affordable(self, count: int, budget: Budget) -> int:
        """How many of `count` solutions can be built in the part of the budget that may go on that."""
        if not budget.timed or budget.expired:
            return count
        return max(1, min(count, int(budget.remaining * _BUILDING_SHARE / self._seconds_each)))

    def leaving_time_for(self, count: int, budget: Budget) -> Budget:
        """The part of the budget that a search may use, if `count` solutions are to be built after it."""
        if not budget.timed or budget.expired:
            return budget
        needed = min(count * self._seconds_each, budget.remaining * _BUILDING_SHARE)
        return budget.at_most(budget.remaining - needed)

    @cached_property
    def _seconds_each(self) -> float:
        began = time.perf_counter()
        self.solution(None, pack(self._shop.job, np.zeros_like(self._shop.job)))
        return time.perf_counter() - began

    def for_goals(
        self, goals: Sequence[Goal], winners: Sequence[Genes | None], histories: Floats, budget: Budget
    ) -> list[Solution]:
        """`histories` has a column for each goal. A goal whose turn comes too late is left without a schedule."""
        grace = _Grace(budget)
        return [
            self.solution(goal, None) if genes is None or grace.over else self.solution(goal, genes, history.tolist())
            for goal, genes, history in zip(goals, winners, histories.T, strict=True)
        ]

    def for_front(self, genes: Genes, points: Floats, goals: Sequence[Goal], budget: Budget) -> list[Solution]:
        """The non-dominated chromosomes. The goals' winners are built first, in case time runs out."""
        if not len(genes):
            return []
        grace = _Grace(budget)
        kept = np.array(non_dominated(points.tolist()))
        winners = [kept[goal.values(points[kept]).argmin()] for goal in goals]
        rows = dict.fromkeys([*winners, *np.random.default_rng(0).permutation(kept)])
        return front_of([self.solution(None, genes[row]) for row in rows if not grace.over])


class _Grace:
    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._last_in_time = time.monotonic()

    @property
    def over(self) -> bool:
        if not self._budget.expired:
            self._last_in_time = time.monotonic()
        return time.monotonic() - self._last_in_time > _GRACE_SECONDS


def with_totals(solutions: Sequence[Solution], evaluations: int, began: float) -> list[Solution]:
    """Share a run's evaluations, and its seconds since `began`, evenly among the solutions that it found together."""
    if not solutions:
        return []
    seconds = (time.monotonic() - began) / len(solutions)
    each, extra = divmod(evaluations, len(solutions))
    return [
        replace(solution, seconds=seconds, evaluations=each + (index < extra))
        for index, solution in enumerate(solutions)
    ]


def front_of(solutions: Sequence[Solution]) -> list[Solution]:
    """The solutions that no other dominates, as points of a front."""
    found = [solution for solution in solutions if solution.objectives]
    kept = non_dominated([solution.objectives or () for solution in found])
    return [replace(found[index], goal=None, value=None, history=()) for index in kept]
