"""The solver `exact`, the quickest way to a proof: `memetic`'s schedules, and then `dp` and `cpsat` side by side."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from spindleshop.heuristics.memetic import Memetic
from spindleshop.instances import Goal, InputError, Instance, Schedule, Solution
from spindleshop.instances.solving.budget import Budget
from spindleshop.instances.solving.jit import after_compiling
from spindleshop.instances.solving.solver import Front
from spindleshop.models.cpsat.solver import CpSat
from spindleshop.models.dp.solver import Dp, compile_kernels
from spindleshop.models.exact import ExactSolver
from spindleshop.models.linear.backend import LinearBackend
from spindleshop.models.portfolio import Portfolio
from spindleshop.models.search.backend import Answer, Backend, Node
from spindleshop.models.search.candidate import Candidate
from spindleshop.models.search.pool import Pool
from spindleshop.models.search.problem import MAKESPAN, Problem

_MOST_SHARE_AT_FIRST = 0.1  # of the time limit, for memetic
_SECONDS_AT_FIRST = 1.5e-5  # of one thread, for each goal and each pair of operations
_LONG = 2  # jobs for each machine


@dataclass(frozen=True)
class Exact(ExactSolver):
    name: str = "exact"
    seed: int = 0

    def check(self, instance: Instance) -> None:
        ExactSolver("cpsat").check(instance)

    def backend(self, instance: Instance) -> Backend:
        cpsat = LinearBackend(CpSat(instance), uses_prices=False)  # it gets the priced bounds from dp
        if not _suits_dp(instance):
            return cpsat
        dp, is_long = Dp().backend(instance), len(instance.jobs) > _LONG * len(instance.machines)

        def provers(problem: Problem) -> tuple[Backend, Backend]:
            """Prices say little about the makespan alone, and in a long shop the machines' loads say nearly as much."""
            return (cpsat, dp) if is_long or problem.goal == MAKESPAN else (dp, cpsat)

        return Portfolio(provers, _Restarts(self.seed))

    def first_pool(self, instance: Instance, goals: Sequence[Goal], budget: Budget) -> Pool:
        pool = super().first_pool(instance, goals, budget)
        seconds = _SECONDS_AT_FIRST * len(goals) * len(instance.operations) ** 2 / budget.workers
        budget = budget.at_most(min(seconds, _MOST_SHARE_AT_FIRST * budget.remaining))
        pool.add_schedules(_memetic_schedules(instance, goals, self.seed, budget))
        return pool

    def solve_goals(self, instance: Instance, goals: Sequence[Goal], budget: Budget) -> list[Solution]:
        return super().solve_goals(instance, goals, _after_compiling(instance, budget))

    def solve_front(self, instance: Instance, goals: Sequence[Goal], budget: Budget) -> Front:
        return super().solve_front(instance, goals, _after_compiling(instance, budget))


@dataclass(frozen=True)
class _Restarts:
    """A back end that proves nothing. On each turn it runs memetic anew, in the hope of a better incumbent."""

    seed: int

    def node_solver(self, pool: Pool, problem: Problem) -> "_RestartsNodeSolver":
        return _RestartsNodeSolver(pool, problem.goal, self.seed)


@dataclass
class _RestartsNodeSolver:
    pool: Pool
    goal: Goal
    seed: int

    def solve(self, node: Node, incumbent: Candidate | None, budget: Budget) -> Answer:
        self.seed += 1
        self.pool.add_schedules(_memetic_schedules(self.pool.instance, [self.goal], self.seed, budget))
        return Answer()


def _memetic_schedules(instance: Instance, goals: Sequence[Goal], seed: int, budget: Budget) -> list[Schedule]:
    solutions = Memetic(seed=seed).solve_goals(instance, goals, replace(budget, report=lambda _: None))
    return [solution.schedule for solution in solutions if solution.schedule]


def _after_compiling(instance: Instance, budget: Budget) -> Budget:
    budget = after_compiling(lambda: Memetic().compile(instance), budget)
    return after_compiling(compile_kernels, budget) if _suits_dp(instance) else budget


def _suits_dp(instance: Instance) -> bool:
    try:
        Dp().check(instance)
    except InputError:
        return False
    return True
