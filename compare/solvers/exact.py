"""The solver `exact`, the quickest way to a proof: `memetic`'s schedules, and then `dp` and `cpsat` side by side."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from spindleshop.heuristics.memetic import Memetic
from spindleshop.instances import Goal, InputError, Instance
from spindleshop.instances.solving.budget import Budget
from spindleshop.models.dp.solver import Dp
from spindleshop.models.exact import ExactSolver
from spindleshop.models.portfolio import Portfolio
from spindleshop.models.search.backend import Backend
from spindleshop.models.search.pool import Pool

_MOST_SHARE_FOR_MEMETIC = 0.1  # of the time limit
_MEMETIC_SECONDS = 1.5e-5  # of one thread, for each goal and each pair of operations


@dataclass(frozen=True)
class Exact(ExactSolver):
    name: str = "exact"
    seed: int = 0

    def check(self, instance: Instance) -> None:
        ExactSolver("cpsat").check(instance)

    def backend(self, instance: Instance) -> Backend:
        cpsat = ExactSolver("cpsat").backend(instance)
        return Portfolio([Dp().backend(instance), cpsat]) if _suits(Dp(), instance) else cpsat

    def first_pool(self, instance: Instance, goals: Sequence[Goal], budget: Budget) -> Pool:
        pool = super().first_pool(instance, goals, budget)
        seconds = _MEMETIC_SECONDS * len(goals) * len(instance.operations) ** 2 / budget.workers
        budget = replace(
            budget.at_most(min(seconds, _MOST_SHARE_FOR_MEMETIC * budget.remaining)), report=lambda _: None
        )
        solutions = Memetic(seed=self.seed).solve_goals(instance, goals, budget)
        pool.add_schedules(solution.schedule for solution in solutions if solution.schedule)
        return pool


def _suits(solver: ExactSolver, instance: Instance) -> bool:
    try:
        solver.check(instance)
    except InputError:
        return False
    return True
