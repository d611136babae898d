"""Minimising one goal with the true noise term: the refinement loop that both solvers share.

The solver is asked for the minimum of a lower bound, which is then tightened at its answer until the two meet. Where
that takes long, the search splits by makespan and works upwards: "is there anything below this cutoff?" is far easier
to answer than "what is best?", and each "no" raises the bound.
"""

import math
import time
from dataclasses import replace
from functools import cached_property

from spindleshop.instances import Goal
from spindleshop.instances.grid import Grid
from spindleshop.instances.solving.budget import Budget
from spindleshop.instances.tolerances import OPTIMALITY_TOLERANCE

from ..bounds.noise import NoiseBound, Span
from ..linear.objective import linear_query
from ..linear.query import GAVE_UP, INFEASIBLE, Answer, Backend, Query
from .candidate import Plan
from .limits import Cap, Limits
from .nodes import Region, first_regions
from .pool import MAKESPAN, Knowledge

TOLERANCE = 0.9 * OPTIMALITY_TOLERANCE

_SECONDS_BEFORE_SPLITTING = 2.0
_STRIDES = 8  # from the bound to the best value, at first
_QUICK_QUERY = 0.3  # seconds; after one, the stride grows
_SHARE_FOR_IMPROVING = 0.2
_SHORTEST_IMPROVING = 1.0  # seconds
# After so many, the solver evidently cannot tell the remaining choices apart.
_MOST_EXCLUSIONS = 40


class Search:
    """It can be advanced again and again, and keeps its plans and its bound in the shared `knowledge`."""

    def __init__(
        self,
        knowledge: Knowledge,
        backend: Backend,
        goal: Goal,
        limits: Limits | None = None,
        tolerance: float = TOLERANCE,
    ) -> None:
        self.knowledge, self.backend, self.goal = knowledge, backend, goal
        self.limits, self.tolerance = limits or Limits(), tolerance
        deadline_binds = self.limits.makespan < knowledge.horizon
        self._needs_times = bool(goal.slopes[0]) or deadline_binds or not knowledge.speeds_come_first
        self._can_split = self._needs_times and any(goal.slopes[1:]) and knowledge.uses_loads
        self._attempts = 0
        self._first_seconds = _SECONDS_BEFORE_SPLITTING * max(1, len(knowledge.instance.operations) / 100)
        self._seconds_probing = self._seconds_for_improving = 0.0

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
        """Proven, or beyond the solver's precision."""
        return self.proven or ("_regions" in vars(self) and self._weakest_region() is None)

    def advance(self, budget: Budget) -> None:
        while not budget.expired and not self.settled:
            self.step(budget)

    def step(self, budget: Budget) -> None:
        """Ask the solver one query."""
        began, region = time.monotonic(), self._weakest_region()
        if region is None:
            return
        if region.stride is None:
            self._solve_whole(region, budget)
        elif self.best and self._seconds_for_improving >= _SHORTEST_IMPROVING:
            self._improve(region, budget.at_most(self._seconds_for_improving))
            self._seconds_for_improving = 0.0
        else:
            # A query that takes longer than all before it may never end, and the time is better spent on schedules.
            patience = 2 * (1 + self._first_seconds + self._seconds_probing)
            finished = self._ask(region, self._bound_of(region) + region.stride, budget.at_most(patience)).finished
            seconds = time.monotonic() - began
            self._seconds_probing += seconds
            self._seconds_for_improving += seconds * (_SHARE_FOR_IMPROVING if finished else 1)
            region.stride *= 1.5 if seconds < _QUICK_QUERY else 1
        self._weakest_region()

    @cached_property
    def _regions(self) -> list[Region]:
        knowledge, cost, best = self.knowledge, self.goal.slopes[0], self.best
        most = min(knowledge.horizon, self.limits.makespan)
        if best and cost:
            # A longer schedule is worse than the best one, even at the cheapest and quietest speeds.
            cheapest = knowledge.bound(replace(self.goal, slopes=(0.0, *self.goal.slopes[1:])), self.limits)
            affordable = self.goal.origin[0] + (self.goal.value(best.objectives) - cheapest + 1e-9) / cost
            most = min(most, max(affordable, best.objectives.makespan))
        return first_regions(knowledge, self.goal, (min(most, self._least_makespan), most), relax=self._can_split)

    @property
    def _least_makespan(self) -> float:
        return self.knowledge.bound(MAKESPAN, self.limits)

    def _bound_of(self, region: Region) -> float:
        return self._rounded_up(region.bound(self._least_makespan))

    def _weakest_region(self) -> Region | None:
        """Record the bound that the regions give together, and find the open one whose own is least."""
        value, least_makespan = self.value, self._least_makespan
        bound_of = {region: self._rounded_up(region.bound(least_makespan)) for region in self._regions}
        self.knowledge.record(self.goal, self.limits, min(value, *bound_of.values()))
        still_open = [one for one, bound in bound_of.items() if bound < value - self.tolerance and not one.hopeless]
        return min(still_open, key=bound_of.__getitem__, default=None)

    def _solve_whole(self, region: Region, budget: Budget) -> None:
        if self._can_split:
            budget = budget.at_most(self._first_seconds)
        if not self._ask(region, math.inf, budget).finished and self._can_split:
            region.hopeless = False
            self._regions.remove(region)
            self._regions.extend(region.split(max(self.tolerance, (self.value - self._bound_of(region)) / _STRIDES)))

    def _improve(self, region: Region, budget: Budget) -> None:
        """Look for better schedules anywhere, in case the time runs out before the cutoffs reach them."""
        bands = sorted(band for other in self._regions if other.cell == region.cell for band in other.bands)
        query = self._query(Region(region.cell, bands), math.inf)
        self._attempts += 1
        if query:
            self.knowledge.add(self.backend(replace(query, improve_only=True), budget).plans)

    def _ask(self, region: Region, cutoff: float, budget: Budget) -> Answer:
        query = self._query(region, cutoff)
        if query is None:
            return INFEASIBLE
        answer = self.backend(query, budget)
        self.knowledge.add(answer.plans)
        self._attempts += not answer.finished
        if query.start and answer.bound > self.goal.value(query.start.objectives) + 10 * self.tolerance + query.step:
            answer = GAVE_UP  # the solver has overlooked the very plan that it was given
        region.hopeless = answer.gave_up
        region.proved = max(region.proved, min(answer.bound, query.cutoff))
        if answer.finished and self._bound_of(region) < self.value - self.tolerance:
            if answer.plans and answer.value <= query.cutoff:
                self._tighten(region, query, answer)
            elif query.cutoff > self.value:
                region.hopeless = True
        return answer

    def _query(self, region: Region, cutoff: float) -> Query | None:
        instance, best, grid = self.knowledge.instance, self.best, self._grid()
        value = self.goal.value(best.objectives) if best else math.inf
        cutoff = min(cutoff, value + abs(self.tolerance))
        part = region.part_below(cutoff, self._least_makespan)
        if part is None:
            return None
        makespans, cell, centre = part
        if best and self.goal == MAKESPAN:
            makespans = makespans[0], min(makespans[1], best.objectives.makespan)
        inside = best and _within(makespans, best, self.goal) and (cell is None or cell.holds(best))
        if best and (inside or centre is None):
            centre = best.exposure, best.total_time
        if region.stride and region.exact_at:
            nearest = min(region.exact_at, key=lambda plan: self.goal.value(plan.objectives))
            centre = centre if inside else (nearest.exposure, nearest.total_time)
        noise = NoiseBound.of(instance, self.goal.slopes[2], cell, centre, region.exact_at) if cell else None
        return replace(
            linear_query(instance, self.goal, noise),
            caps=[*self.limits.caps(instance), *region.excluded],
            makespans=makespans if self._needs_times else None,
            tolerance=self.tolerance / 8,
            step=grid.unit if grid else 0.0,
            cutoff=cutoff,
            start=best if inside and cutoff > value and not region.excluded else None,
            narrow=region.stride is not None,
            attempt=self._attempts,
        )

    def _tighten(self, region: Region, query: Query, answer: Answer) -> None:
        """Change the region's next query so that it cannot give the same answer."""
        plan = answer.plans[-1]
        if self.limits.admit(plan):
            if query.noise and all(plan.speeds != other.speeds for other in region.exact_at):
                region.exact_at = [*region.exact_at, plan]
                return
            # Only rounding is left. These speeds are known in full now, so they can be set aside with their value.
            too_long = self.goal.slopes[0] * (plan.objectives.makespan - answer.makespan) + answer.value - answer.bound
            bound = self.goal.value(plan.objectives) - (max(0.0, too_long) if self.goal.slopes[0] else 0.0)
        else:
            bound = -math.inf if self.limits.admit_speeds(plan) else math.inf
        if bound < self.value - self.tolerance or len(region.excluded) >= _MOST_EXCLUSIONS:
            region.hopeless = True
        else:
            region.excluded = [*region.excluded, Cap.excluding(self.knowledge.instance, plan.speeds)]
            region.bound_of_excluded = min(region.bound_of_excluded, bound)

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
        return max(bound, math.ceil((bound - grid.shortfall) / grid.unit - 1e-3) * grid.unit - grid.excess)


def _within(makespans: Span, plan: Plan, goal: Goal) -> bool:
    """A plan that ends before the span does fit into it, but not at its own value."""
    low, high = makespans
    return (low * (1 - 1e-11) if goal.slopes[0] else 0.0) <= plan.objectives.makespan <= high * (1 + 1e-11)
