"""Running kernels in slices, between which a time limit or Ctrl-C can stop them."""

import time
from collections.abc import Callable

from spindleshop.instances.solving.budget import Budget

SLICE_SECONDS = 0.02
_FIRST_SLICE = 200_000  # operations handled, which takes about a millisecond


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
