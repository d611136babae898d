"""Many goals under one budget: who gets the time and the threads."""

import time
from collections.abc import Sequence
from dataclasses import replace
from threading import Lock

from spindleshop.instances.solving.budget import Budget

from .lexicographic import LexicographicSearch

_SHORTEST_TURN = 0.25  # seconds; in less, a solver hardly gets past reading its model
# One goal's ties get this share of the time limit, or these seconds if that is more.
_SHARE_FOR_TIES, _SECONDS_FOR_TIES = 0.04, 4.0


def take_turns(searches: Sequence[LexicographicSearch], budget: Budget) -> None:
    """Advance the searches, one step at a time, until all are done or the budget has expired.

    The one that has had the least time goes next, so whatever the easy ones leave goes to those still open.
    """
    began, lock = time.monotonic(), Lock()
    waiting, unfinished = list(searches), set(searches)
    seconds_for_ties = max(_SECONDS_FOR_TIES, _SHARE_FOR_TIES * budget.remaining)

    def work(_: int) -> None:
        while not budget.expired:
            with lock:
                if not waiting:
                    return
                # Breaking ties matters less than an optimum, so its time counts more.
                search = min(waiting, key=lambda search: search.seconds + 2 * search.seconds_on_ties)
                waiting.remove(search)
                lanes = min(budget.workers, len(unfinished))
                turn = max(_SHORTEST_TURN, budget.remaining * lanes / len(unfinished), search.seconds / 2)
            is_open = _step(search, replace(budget.at_most(turn), workers=budget.workers // lanes), seconds_for_ties)
            with lock:
                if is_open:
                    waiting.append(search)
                else:
                    unfinished.remove(search)
            spent = time.monotonic() - began
            budget.report(max(1 - len(unfinished) / len(searches), spent / (spent + budget.remaining + 1e-9)))

    budget.map(work, range(min(budget.workers, len(searches))))


def _step(search: LexicographicSearch, budget: Budget, seconds_for_ties: float) -> bool:
    """Take one step, and say whether the search needs another turn."""
    began, stage = time.monotonic(), search.next_search()
    if stage is search.optimum:
        stage.step(budget)
    elif stage:
        stage.step(budget.at_most(seconds_for_ties - search.seconds_on_ties))
        search.seconds_on_ties += time.monotonic() - began
    search.seconds += time.monotonic() - began
    return search.next_search() is not None and search.seconds_on_ties < seconds_for_ties
