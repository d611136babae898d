"""What the heuristics share around their kernels: running in slices, and turning chromosomes into solutions."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace

from spindleshop.instances import Instance, Operation, Solution, Speed
from spindleshop.instances.budget import Budget
from spindleshop.instances.pareto import non_dominated

SLICE_SECONDS = 0.02
_FIRST_SLICE = 200_000  # operations handled, which takes about a millisecond

# Kernels compile for types and not for sizes, so the smallest shop is enough to have them compiled.
REHEARSAL = Instance("rehearsal", (Operation("J", 1, "M", (Speed("1", 1, 1, 1), Speed("2", 2, 0, 0))),))


def run_in_slices(advance: Callable[[int], bool], operations: int, budget: Budget) -> bool:
    """Call `advance(steps)` until it says that it has finished (True) or the budget expires (False).

    A kernel cannot be interrupted, so each call gets only as many steps as fit in a moment. A step is one pass over the
    operations. The outcome must not depend on how the steps are divided, as that follows the clock.
    """
    steps = max(1, _FIRST_SLICE // operations)
    while not budget.expired:
        began = time.perf_counter()
        if advance(steps):
            return True
        seconds = max(time.perf_counter() - began, 1e-6)
        steps = max(1, int(steps * min(8.0, min(SLICE_SECONDS, budget.remaining) / seconds)))
    return False


def with_totals(solutions: Sequence[Solution], evaluations: int, began: float) -> list[Solution]:
    """Share a run's evaluations, and its seconds since `began`, evenly among the solutions that it found together."""
    if not solutions:
        return []
    seconds = (time.monotonic() - began) / len(solutions)
    each, extra = divmod(evaluations, len(solutions))
    return [
        replace(solution, seconds=seconds, evaluations=each + (index < extra))
        for index, solution in enumerate(solutions)
    ]


def front_of(solutions: Sequence[Solution]) -> list[Solution]:
    """The solutions that no other dominates, as points of a front."""
    found = [solution for solution in solutions if solution.objectives]
    kept = non_dominated([solution.objectives or () for solution in found])
    return [replace(found[index], goal=None, value=None, history=()) for index in kept]
