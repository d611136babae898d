"""The exact solvers by name."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, replace

from spindleshop.instances import Goal, Instance, Schedule, Solution, Status
from spindleshop.instances.pareto import non_dominated
from spindleshop.instances.solving.budget import Budget
from spindleshop.instances.solving.solution import checked_solution
from spindleshop.instances.solving.solver import Front, Solver

from .linear.query import Backend
from .search.front import NOISE_STEP, sweep
from .search.lattice import Errand, run_errands
from .search.pool import Knowledge
from .size import check_size

_SECONDS_TO_CHECK = 1e-5  # one operation of one answer, after the solver has stopped


@dataclass(frozen=True)
class ExactSolver(Solver):
    name: str
    formulation: str = "strong"
    starts: Sequence[Schedule] = ()

    def check(self, instance: Instance) -> None:
        check_size(self.name, instance)

    def solve_goals(self, instance: Instance, goals: Sequence[Goal], budget: Budget) -> list[Solution]:
        return solve_goals(self.name, instance, goals, budget, self.formulation, self.starts)

    def solve_front(self, instance: Instance, goals: Sequence[Goal], budget: Budget) -> Front:
        return Front(*solve_front(self.name, instance, goals, budget, self.formulation, self.starts))


def solve_goals(
    name: str,
    instance: Instance,
    goals: Sequence[Goal],
    budget: Budget,
    formulation: str = "strong",
    starts: Sequence[Schedule] = (),
) -> list[Solution]:
    """One solution for each goal. Their `seconds` add up to the time that all took."""
    began = time.monotonic()
    knowledge, backend = _prepare(name, instance, formulation, starts)
    errands = [Errand(knowledge, backend, goal) for goal in goals]
    run_errands(errands, budget.at_most(budget.remaining - len(goals) * len(instance.operations) * _SECONDS_TO_CHECK))
    clock_per_work = (time.monotonic() - began) / sum(errand.seconds + 1e-9 for errand in errands)
    return [
        checked_solution(
            instance,
            name,
            errand.goal,
            errand.best.schedule if errand.best else None,
            bound=errand.bound,
            seconds=(errand.seconds + 1e-9) * clock_per_work,
        )
        for errand in errands
    ]


def solve_front(
    name: str,
    instance: Instance,
    goals: Sequence[Goal],
    budget: Budget,
    formulation: str = "strong",
    starts: Sequence[Schedule] = (),
) -> tuple[list[Solution], bool]:
    """The front, and whether it is complete. If half the time is not enough, the goals spread out what is found."""
    began = time.monotonic()
    knowledge, backend = _prepare(name, instance, formulation, starts)
    complete = sweep(knowledge, backend, budget.at_most(budget.remaining / 2))
    if not complete:
        run_errands([Errand(knowledge, backend, goal) for goal in goals], budget.at_most(budget.remaining / 2))
        complete = sweep(knowledge, backend, budget)
    plans = knowledge.plans
    kept = non_dominated([plan.objectives for plan in plans], NOISE_STEP)
    seconds = (time.monotonic() - began) / len(kept)
    points = [checked_solution(instance, name, None, plans[index].schedule, seconds=seconds) for index in kept]
    return [replace(point, status=Status.OPTIMAL) for point in points] if complete else points, complete


def _prepare(name: str, instance: Instance, formulation: str, starts: Sequence[Schedule]) -> tuple[Knowledge, Backend]:
    # The textbook model gets no bound from us, so that it shows what it can prove alone.
    knowledge = Knowledge.at_start(instance, starts, load_bound=name == "cpsat" or formulation == "strong")
    if name == "cpsat":
        from .cpsat.solver import CpSat

        return knowledge, CpSat(instance)
    from .mip.solver import Mip

    return knowledge, Mip(instance, formulation)
