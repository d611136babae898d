"""The solver `dp`: the common search with prices and sweeps, and with neither CP-SAT nor HiGHS."""

from collections.abc import Sequence
from dataclasses import dataclass

from spindleshop.instances import Goal, InputError, Instance, Operation, Solution, Speed
from spindleshop.instances.solving.budget import Budget
from spindleshop.instances.solving.jit import after_compiling
from spindleshop.instances.solving.solver import Front

from ..bounds.tick_shop import why_unsuited
from ..exact import ExactSolver
from ..search.backend import Backend
from ..search.pool import Pool
from ..search.problem import MAKESPAN, Problem
from ..search.search import Search
from ..size import fits
from .backend import DpBackend


@dataclass(frozen=True)
class Dp(ExactSolver):
    name: str = "dp"

    def check(self, instance: Instance) -> None:
        pool = Pool.at_start(instance)
        if reason := why_unsuited(instance, pool.time_grid, pool.horizon):
            remedy = "cpsat" if fits("cpsat", instance) else "memetic, which gives no proof"
            raise InputError(f"{instance.name}: {reason}; use {remedy}")

    def backend(self, instance: Instance) -> Backend:
        return DpBackend(instance)

    def solve_goals(self, instance: Instance, goals: Sequence[Goal], budget: Budget) -> list[Solution]:
        return super().solve_goals(instance, goals, after_compiling(compile_kernels, budget))

    def solve_front(self, instance: Instance, goals: Sequence[Goal], budget: Budget) -> Front:
        return super().solve_front(instance, goals, after_compiling(compile_kernels, budget))


def compile_kernels() -> None:
    """Prices cannot find a schedule, so a shop of one operation calls every kernel."""
    shop = Instance("rehearsal", (Operation("J", 1, "M", (Speed("1", 1),)),))
    Search(Pool(shop, 1.0), DpBackend(shop), Problem(MAKESPAN)).run(Budget())
