"""A node's schedules as a linear query, which is tightened at each of the solver's answers until it is exact there.

The noise is the logarithm of X / P, the exposure over the total time. A *cell* is a range of X and one of P, and a
*slice* is a part of a cell's range of X. A *band* is a span of makespans, with a load bound for each slice.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from spindleshop.instances import Goal, Objectives
from spindleshop.instances.tolerances import at_most

from ..bounds.loads import Band, exposure_edges
from ..bounds.noise import Cell, NoiseBound, Totals
from ..bounds.quantities import Span, chosen_sum, linear_energy, per_mode
from ..search.candidate import Candidate
from ..search.pool import Pool
from ..search.problem import Problem
from .caps import caps_for, excluding
from .objective import linear_objective
from .query import Query, Reply

_EXCLUSIONS_BEFORE_PRECISION = 2
_MOST_EXCLUSIONS = 40  # after so many, the solver evidently cannot tell the remaining choices apart


@dataclass(eq=False)
class Relaxation:
    """It covers the schedules whose makespan lies in one of `bands`, and whose (X, P) lies in `cell`."""

    pool: Pool
    problem: Problem
    cell: Cell | None  # None where the noise has no weight
    bands: Sequence[Band]
    solver_bound: float = -math.inf  # on all but the excluded modes
    exact_at: Sequence[Candidate] = ()  # where the noise bound must meet the true noise
    excluded: Sequence[tuple[int, ...]] = ()  # choices of modes that only rounding keeps attractive
    bound_of_excluded: float = math.inf
    precise: bool = False
    exhausted: bool = False  # the solver's precision is at its end

    @property
    def bound(self) -> float:
        load_bound = min((band.bound for band in self.bands), default=math.inf)
        return self.pool.rounded_up(self.problem.goal, max(load_bound, min(self.solver_bound, self.bound_of_excluded)))

    def query(self, cutoff: float, incumbent: Candidate | None, *, timed: bool, is_probe: bool = False) -> Query:
        """Ask for the best schedule up to the cutoff, which must not lie below the bound."""
        instance, (goal, limits, tolerance) = self.pool.instance, self.problem
        makespans, cell, centre = self._part_below(cutoff)
        start = incumbent if incumbent and _holds(makespans if timed else None, cell, incumbent) else None
        # The noise bound is closest at its centre, so that goes where the optimum is most likely.
        if start is None and is_probe and self.exact_at:
            centre = min(self.exact_at, key=lambda candidate: goal.value(candidate.objectives)).totals
        elif incumbent and (start or centre is None):
            centre = incumbent.totals
        exact_at = [candidate.totals for candidate in self.exact_at]
        noise = NoiseBound.of(instance, goal.slopes[2], cell, centre, exact_at) if cell else None
        energy_step = self._step(Goal.single("energy")) if limits.energy < math.inf else 0.0
        return Query(
            replace(linear_objective(instance, goal, noise), step=self._step(goal)),
            noise,
            caps=[*caps_for(instance, limits, energy_step), *(excluding(instance, modes) for modes in self.excluded)],
            makespans=makespans if timed else None,
            tolerance=tolerance / 8,
            cutoff=cutoff,
            start=start if start and goal.value(start.objectives) < cutoff and not self.excluded else None,
            is_probe=is_probe,
            precise=self.precise,
        )

    def learn(self, query: Query, reply: Reply) -> None:
        """Take the reply's bound. If that leaves a gap, see to it that the next query cannot have the same answer."""
        goal, limits, tolerance = self.problem
        start_value = goal.value(query.start.objectives) if query.start else math.inf
        if reply.gave_up or reply.bound > start_value + 10 * tolerance + query.objective.step:
            self.exhausted = True  # a solver that overlooks the very schedule that it was given is not believed
            return
        self.solver_bound = max(self.solver_bound, min(reply.bound, query.cutoff))
        incumbent = self.pool.best(goal, limits)
        value = goal.value(incumbent.objectives) if incumbent else math.inf
        if not reply.finished or self.bound >= value - tolerance:
            return
        if reply.candidates and reply.value <= query.cutoff:
            self._tighten(query, reply, value - tolerance)
        elif query.cutoff >= value:
            self._need_precision()

    def _tighten(self, query: Query, reply: Reply, wanted_bound: float) -> None:
        candidate = reply.candidates[-1]
        is_admitted = self.problem.limits.admit(candidate.objectives)
        if is_admitted and query.noise and all(candidate.modes != other.modes for other in self.exact_at):
            self.exact_at = [*self.exact_at, candidate]
            return
        # Only rounding is left. The true cost of these modes is known, so they are excluded with a bound of their own.
        bound = self._bound_in_modes_of(candidate, reply)
        if bound < wanted_bound or len(self.excluded) >= _MOST_EXCLUSIONS:
            self._need_precision()
            return
        self.excluded = [*self.excluded, candidate.modes]
        self.bound_of_excluded = min(self.bound_of_excluded, bound)
        self.precise |= len(self.excluded) >= _EXCLUSIONS_BEFORE_PRECISION

    def _need_precision(self) -> None:
        if self.precise:
            self.exhausted = True
        self.precise = True

    def _bound_in_modes_of(self, candidate: Candidate, reply: Reply) -> float:
        instance, (goal, limits, _), noise = self.pool.instance, self.problem, candidate.objectives.noise
        working = chosen_sum(per_mode(instance, lambda speed: speed.kwh), candidate.modes)
        if not limits.admit(Objectives(0.0, working, noise)):
            return math.inf
        energy = chosen_sum(linear_energy(instance).per_mode, candidate.modes)
        return goal.value((0.0, energy, noise)) + reply.least_time_cost

    def _part_below(self, cutoff: float) -> tuple[Span, Cell | None, Totals | None]:
        """The makespans and the cell that hold every value below the cutoff, and the likeliest (X, P) there."""
        bands = [band for band in self.bands if band.bound <= cutoff]
        makespans = bands[0].makespans[0], bands[-1].makespans[1]
        likeliest = min(bands, key=lambda band: band.bound)
        if self.cell is None or likeliest.likely_time is None:
            return makespans, self.cell, None
        edges = exposure_edges(self.cell)
        slices = [k for band in bands for k, bound in enumerate(band.slice_bounds) if bound <= cutoff]
        best_slice = likeliest.slice_bounds.index(likeliest.bound)
        centre = (edges[best_slice] + edges[best_slice + 1]) / 2, likeliest.likely_time
        return makespans, replace(self.cell, exposure=(edges[min(slices)], edges[max(slices) + 1])), centre

    def _step(self, goal: Goal) -> float:
        grid = self.pool.grid_of(goal)
        return grid.unit if grid else 0.0


def _holds(makespans: Span | None, cell: Cell | None, candidate: Candidate) -> bool:
    low, high = makespans or (0.0, math.inf)
    makespan = candidate.objectives.makespan
    return at_most(low, makespan) and at_most(makespan, high) and (cell is None or cell.holds(candidate.totals))
