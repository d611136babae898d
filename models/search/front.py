"""The whole Pareto front, by ε-constraint.

Under a deadline, the least energy under a falling cap on noise traces a staircase. The next deadline lies just below
the longest schedule on that staircase. A bound proved under looser limits still holds, so most steps of the next
staircase are known without asking the solver.
"""

import math
from dataclasses import replace
from itertools import pairwise

from spindleshop.instances import Goal
from spindleshop.instances.solving.budget import Budget
from spindleshop.instances.tolerances import MAKESPAN_TOLERANCE, NOISE_TOLERANCE, ROUNDING

from .backend import Backend
from .pool import Pool
from .problem import MAKESPAN, Limits, Problem
from .search import Search

# The sweep and the final filter may each lose this much, and together they must stay within the tolerance.
NOISE_STEP = NOISE_TOLERANCE / 10

_RANGES_FOR_EACH_WORKER = 3


def sweep(pool: Pool, backend: Backend, budget: Budget) -> bool:
    """Add the front's points to the pool, and say whether none is missing. A later call goes on from here."""
    shortest = Search(pool, backend, Problem(MAKESPAN))
    budget.map(shortest.run, [budget])
    if pool.instance.objectives == ("makespan",):
        return shortest.proven
    # Each thread sweeps a range of deadlines. The short ones are harder, so their ranges are narrower.
    count = 1 if budget.workers == 1 else budget.workers * _RANGES_FOR_EACH_WORKER
    low, high = shortest.bound, max(candidate.objectives.makespan for candidate in pool.candidates)
    edges = [math.inf, *(low + (high - low) * (step / count) ** 1.5 for step in range(count - 1, 0, -1)), -math.inf]
    done: list[bool] = []

    def sweep_range(deadlines: tuple[float, float]) -> None:
        done.append(_sweep_down(pool, backend, *deadlines, replace(budget, workers=1)))
        budget.report(len(done) / count)

    budget.map(sweep_range, pairwise(edges))
    return all(done)


def _sweep_down(pool: Pool, backend: Backend, deadline: float, lowest: float, budget: Budget) -> bool:
    complete, grid = True, pool.time_grid
    while deadline > lowest and deadline >= pool.bound(MAKESPAN, Limits()):
        if budget.expired:
            return False
        longest, proven = _staircase(pool, backend, deadline, budget)
        # Enough below a makespan to rule it out in spite of rounding. It must not be enough to skip another.
        step = max(grid.unit / 2 if grid.exact else grid.shortfall + grid.unit, 10 * ROUNDING * longest)
        complete &= proven and (step <= MAKESPAN_TOLERANCE or (grid.exact and step < grid.unit))
        deadline = longest - step
    return complete


def _staircase(pool: Pool, backend: Backend, deadline: float, budget: Budget) -> tuple[float, bool]:
    """The longest makespan on the staircase under this deadline, and whether every step is proven."""
    instance = pool.instance
    goal = Goal.single("energy" if instance.has_energy else "noise")
    limits, longest, proven = Limits(makespan=deadline), -math.inf, True
    while not budget.expired:
        least = pool.bound(goal, limits)
        if least == math.inf:
            return longest, proven
        tolerance = ROUNDING * max(least, 1e-9) if instance.has_energy else NOISE_STEP
        search = Search(pool, backend, Problem(goal, limits, tolerance))
        search.run(budget)
        proven &= search.proven
        if (best := search.incumbent) is not None:
            longest = max(longest, best.objectives.makespan)
        if best is None or best.objectives.noise is None or not instance.has_energy:
            return longest, proven
        limits = limits._replace(noise=best.objectives.noise - NOISE_STEP)
    return longest, False
