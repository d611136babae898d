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
from spindleshop.instances.tolerances import NOISE_TOLERANCE

from ..linear.query import Backend
from .limits import Limits
from .pool import MAKESPAN, Knowledge
from .search import Search

# The sweep and the final filter may each lose this much, and together they must stay within the tolerance.
NOISE_STEP = NOISE_TOLERANCE / 10

_BANDS_FOR_EACH_WORKER = 3
_EQUAL_ENERGIES = 1e-11  # relative
_EQUAL_MAKESPANS = 1e-6  # min, where the times lie on no grid


def sweep(knowledge: Knowledge, backend: Backend, budget: Budget) -> bool:
    """Add the front's points to the knowledge, and say whether none is missing. A later call goes on from here."""
    shortest = Search(knowledge, backend, MAKESPAN)
    budget.map(shortest.advance, [budget])
    if knowledge.instance.objectives == ("makespan",):
        return shortest.proven
    # Threads sweep bands of deadlines, which overlap in nothing but what they know.
    count = 1 if budget.workers == 1 else budget.workers * _BANDS_FOR_EACH_WORKER
    low, high = shortest.bound, knowledge.horizon
    edges = [math.inf, *(low + (high - low) * (step / count) ** 1.5 for step in range(count - 1, 0, -1)), -math.inf]
    done: list[bool] = []

    def sweep_band(band: tuple[float, float]) -> None:
        done.append(_sweep_band(knowledge, backend, *band, replace(budget, workers=1)))
        budget.report(len(done) / count)

    budget.map(sweep_band, pairwise(edges))
    return all(done)


def _sweep_band(knowledge: Knowledge, backend: Backend, deadline: float, lowest: float, budget: Budget) -> bool:
    complete = True
    while deadline > lowest and deadline >= knowledge.bound(MAKESPAN, Limits()):
        if budget.expired:
            return False
        longest, proven = _staircase(knowledge, backend, deadline, budget)
        # Enough below a makespan to rule it out in spite of rounding. It must not be enough to skip another.
        grid = knowledge.time_grid
        step = max(grid.unit / 2 if grid.exact else grid.shortfall + grid.unit, 1e-10 * longest)
        complete &= proven and (step <= _EQUAL_MAKESPANS or (grid.exact and step < grid.unit))
        deadline = longest - step
    return complete


def _staircase(knowledge: Knowledge, backend: Backend, deadline: float, budget: Budget) -> tuple[float, bool]:
    """The longest makespan on the staircase under this deadline, and whether every step is proven."""
    instance = knowledge.instance
    goal = Goal.single("energy" if instance.has_energy else "noise")
    limits, longest, proven = Limits(makespan=deadline), -math.inf, True
    while not budget.expired:
        least = knowledge.bound(goal, limits)
        if least == math.inf:
            return longest, proven
        tolerance = _EQUAL_ENERGIES * max(least, 1e-9) if instance.has_energy else NOISE_TOLERANCE / 2
        search = Search(knowledge, backend, goal, limits, tolerance)
        search.advance(budget)
        proven &= search.proven
        if (best := search.best) is not None:
            longest = max(longest, best.objectives.makespan)
        if best is None or best.objectives.noise is None or not instance.has_energy:
            return longest, proven
        limits = limits._replace(noise=best.objectives.noise - NOISE_STEP)
    return longest, False
