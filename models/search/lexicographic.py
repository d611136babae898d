"""A goal's optimum, and then the objectives without weight one after another, so that the answer is not dominated."""

from dataclasses import replace

from spindleshop.instances import Goal, Solution
from spindleshop.instances.instance import OBJECTIVES
from spindleshop.instances.solving.solution import checked_solution
from spindleshop.instances.tolerances import NEGLIGIBLE_GAIN, OPTIMALITY_TOLERANCE, SEARCH_TOLERANCE

from .backend import Backend
from .candidate import Candidate
from .pool import Pool
from .problem import MAKESPAN, NO_LIMITS, Limits, Problem
from .search import Search


class LexicographicSearch:
    """The search for the optimum, followed by the searches that break its ties."""

    def __init__(self, pool: Pool, backend: Backend, goal: Goal, limits: Limits = NO_LIMITS) -> None:
        self.goal, self.limits = goal, limits
        self.seconds = self.seconds_on_ties = 0.0
        problem = Problem(goal, limits)
        if goal.slopes[0] and not any(goal.slopes[1:]):
            # The makespan alone is sought in its own unit, where a bound can be rounded up to the grid of the times.
            problem = Problem(MAKESPAN, limits, SEARCH_TOLERANCE / max(1.0, goal.slopes[0]))
        self.optimum = Search(pool, backend, problem)
        self._tie_breaks: dict[Problem, Search] = {}

    def next_search(self) -> Search | None:
        """What to work on, or None when all is done."""
        return next((search for search in self._stages() if not search.finished), None)

    @property
    def best(self) -> Candidate | None:
        # A tie-break may lose a little in rounding, so its schedule is taken only if F stays optimal.
        incumbents = [incumbent for search in self._stages() if (incumbent := search.incumbent)]
        values = [self.goal.value(one.objectives) for one in incumbents]
        spare = OPTIMALITY_TOLERANCE - SEARCH_TOLERANCE
        equals = [one for one, value in zip(incumbents, values, strict=True) if value <= values[0] + spare]
        return equals[-1] if equals else None

    @property
    def bound(self) -> float:
        return self.optimum.pool.bound(self.goal, self.limits)

    def solution(self, solver: str, seconds: float) -> Solution:
        instance, schedule = self.optimum.pool.instance, best.schedule if (best := self.best) else None
        solution = checked_solution(instance, solver, self.goal, schedule, bound=self.bound, seconds=seconds)
        return replace(solution, ties_broken=all(search.proven for search in self._stages()))

    def _stages(self) -> list[Search]:
        """Each minimises one more objective, while those before may not get worse than in the last incumbent."""
        pool, stages = self.optimum.pool, [self.optimum]
        slope_of = dict(zip(OBJECTIVES, self.goal.slopes, strict=True))
        held = {name for name in pool.instance.objectives if slope_of[name]}
        tied = [name for name in pool.instance.objectives if self._can_hide_a_gain(name, slope_of[name])]
        for name in sorted(tied, key=lambda name: name not in held):
            if (incumbent := stages[-1].incumbent) is None:
                break
            limits = self.limits._replace(**{other: getattr(incumbent.objectives, other) for other in held - {name}})
            problem = Problem(Goal.single(name), limits)
            if problem not in self._tie_breaks:
                self._tie_breaks[problem] = Search(pool, self.optimum.backend, problem)
            stages.append(self._tie_breaks[problem])
            held.add(name)
        return stages

    def _can_hide_a_gain(self, objective: str, slope: float) -> bool:
        """Whether this objective could be better by a step that changes F by less than the tolerance."""
        grid = self.optimum.pool.grid_of(Goal.single(objective))
        return slope * max(grid.unit if grid else 0.0, NEGLIGIBLE_GAIN) <= OPTIMALITY_TOLERANCE
