"""An exact solver is the common search with one back end."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, replace

from spindleshop.instances import Goal, Instance, Schedule, Solution, Status
from spindleshop.instances.notes import note
from spindleshop.instances.pareto import non_dominated
from spindleshop.instances.solving.budget import Budget
from spindleshop.instances.solving.solution import checked_solution
from spindleshop.instances.solving.solver import Front, Solver

from .linear.backend import LinearBackend
from .search.audit import counterexample
from .search.backend import Backend
from .search.front import NOISE_STEP, sweep
from .search.lexicographic import LexicographicSearch
from .search.pool import Pool
from .search.turns import take_turns
from .size import check_size

_SECONDS_TO_CHECK = 1e-5  # one operation of one answer, after the solver has stopped


@dataclass(frozen=True)
class ExactSolver(Solver):
    """As it stands it is `cpsat` or `mip`, by its name. Another solver overrides `check` and `backend`."""

    name: str
    formulation: str = "strong"
    starts: Sequence[Schedule] = ()

    def check(self, instance: Instance) -> None:
        check_size(self.name, instance)

    def backend(self, instance: Instance) -> Backend:
        if self.name == "mip":
            from .mip.solver import Mip

            # HiGHS takes nearly as long over a child as over the whole node, so it splits late.
            return LinearBackend(Mip(instance, self.formulation), uses_loads=self._gets_bounds, patience=8)
        from .cpsat.solver import CpSat

        return LinearBackend(CpSat(instance))

    def first_pool(self, instance: Instance, goals: Sequence[Goal], budget: Budget) -> Pool:
        """What is known before the search begins."""
        return Pool.at_start(instance, self.starts, load_bound=self._gets_bounds)

    @property
    def _gets_bounds(self) -> bool:
        """The textbook model gets none from us, so that it shows what it can prove alone."""
        return (self.name, self.formulation) != ("mip", "textbook")

    def solve_goals(self, instance: Instance, goals: Sequence[Goal], budget: Budget) -> list[Solution]:
        """One solution for each goal. Their `seconds` add up to the time that all took."""
        began, backend = time.monotonic(), self.backend(instance)
        pool = self.first_pool(instance, goals, budget)
        searches = [LexicographicSearch(pool, backend, goal) for goal in goals]
        seconds_to_check = len(goals) * len(instance.operations) * _SECONDS_TO_CHECK
        take_turns(searches, budget.at_most(budget.remaining - seconds_to_check))
        # The threads overlap, so the searches' seconds are scaled to the time on the clock.
        clock_per_work = (time.monotonic() - began) / sum(search.seconds + 1e-9 for search in searches)
        return [search.solution(self.name, (search.seconds + 1e-9) * clock_per_work) for search in searches]

    def solve_front(self, instance: Instance, goals: Sequence[Goal], budget: Budget) -> Front:
        """If half the time is not enough to complete the front, the goals spread out what is found."""
        began, backend = time.monotonic(), self.backend(instance)
        pool = self.first_pool(instance, goals, budget)
        complete = sweep(pool, backend, budget.at_most(budget.remaining / 2))
        if not complete:
            searches = [LexicographicSearch(pool, backend, goal) for goal in goals]
            take_turns(searches, budget.at_most(budget.remaining / 2))
            complete = sweep(pool, backend, budget)
        complete = complete and self._passes_audit(pool)
        kept = non_dominated([candidate.objectives for candidate in pool.candidates], NOISE_STEP)
        seconds = (time.monotonic() - began) / len(kept)
        schedules = (pool.candidates[index].schedule for index in kept)
        points = [checked_solution(instance, self.name, None, schedule, seconds=seconds) for schedule in schedules]
        return Front([replace(point, status=Status.OPTIMAL) for point in points] if complete else points, complete)

    def _passes_audit(self, pool: Pool) -> bool:
        if (found := counterexample(pool)) is None:
            return True
        pool.add([found])
        point = ", ".join(f"{x:.10g}" for x in found.objectives if x is not None)
        note(
            f"{pool.instance.name}: {self.name}'s proof of the front is withdrawn, as the schedule with ({point}) "
            "contradicts it; try another exact solver, and please report this with the instance",
            warn=True,
        )
        return False
