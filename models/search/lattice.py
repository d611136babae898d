"""Many goals under one budget: sharing the time, and making each answer non-dominated."""

import time
from collections.abc import Sequence
from dataclasses import replace
from threading import Lock

from spindleshop.instances import Goal
from spindleshop.instances.instance import OBJECTIVES
from spindleshop.instances.solving.budget import Budget

from ..linear.query import Backend
from .candidate import Plan
from .limits import Limits
from .pool import MAKESPAN, Knowledge
from .search import TOLERANCE, Search

# In a shorter turn a solver hardly gets past reading its model.
_SHORTEST_TURN = 0.25
_SMALLEST_TELLING_SLOPE = 1e-3  # of F, for one min, kWh or dB


class Errand:
    """All the work for one goal: its optimum, and then the objectives without weight, one after another."""

    def __init__(self, knowledge: Knowledge, backend: Backend, goal: Goal) -> None:
        self.goal = goal
        self.seconds = 0.0
        if goal.slopes[0] and not any(goal.slopes[1:]):
            # The makespan alone is sought in its own unit, where a bound can be rounded up to the grid of the times.
            self.search = Search(knowledge, backend, MAKESPAN, tolerance=TOLERANCE / max(1.0, goal.slopes[0]))
        else:
            self.search = Search(knowledge, backend, goal)
        self._tie_breaks: dict[tuple[str, Limits], Search] = {}

    @property
    def best(self) -> Plan | None:
        return self.search.best

    @property
    def bound(self) -> float:
        return self.search.knowledge.bound(self.goal, Limits())

    def next_search(self) -> Search | None:
        """What to work on, or None when all is done."""
        if not self.search.settled:
            return self.search
        best, knowledge = self.best, self.search.knowledge
        if best is None:
            return None
        objectives = knowledge.instance.objectives
        slope_of = dict(zip(OBJECTIVES, self.goal.slopes, strict=True))
        # The tolerance can hide a gain in an objective whose slope is tiny, so that one needs the same care.
        weighted = [name for name in objectives if slope_of[name]]
        held = [name for name in weighted if slope_of[name] >= _SMALLEST_TELLING_SLOPE]
        for name in sorted(set(objectives) - set(held), key=lambda name: (not slope_of[name], OBJECTIVES.index(name))):
            key = name, Limits(**{other: getattr(best.objectives, other) for other in {*weighted, *held} - {name}})
            if key not in self._tie_breaks:
                self._tie_breaks[key] = Search(knowledge, self.search.backend, Goal.single(name), key[1])
            if not self._tie_breaks[key].settled:
                return self._tie_breaks[key]
            held.append(name)
        return None


def run_errands(errands: Sequence[Errand], budget: Budget) -> None:
    """Advance the errands, one query at a time, until all are done or the budget has expired.

    The one that has had the least time goes next, so whatever the easy ones leave goes to those still open.
    """
    began, lock = time.monotonic(), Lock()
    waiting, unfinished = list(errands), set(errands)

    def take_turns(_: int) -> None:
        while not budget.expired:
            with lock:
                if not waiting:
                    return
                errand = min(waiting, key=_claim)
                waiting.remove(errand)
                lanes = min(budget.workers, len(unfinished))
                turn = max(_SHORTEST_TURN, budget.remaining * lanes / len(unfinished), errand.seconds / 2)
            started = time.monotonic()
            if search := errand.next_search():
                search.step(replace(budget.at_most(turn), workers=budget.workers // lanes))
            is_open = errand.next_search() is not None
            with lock:
                errand.seconds += time.monotonic() - started
                if is_open:
                    waiting.append(errand)
                else:
                    unfinished.remove(errand)
            spent = time.monotonic() - began
            budget.report(max(1 - len(unfinished) / len(errands), spent / (spent + budget.remaining + 1e-9)))

    budget.map(take_turns, range(min(budget.workers, len(errands))))


def _claim(errand: Errand) -> float:
    """Breaking ties matters less than an optimum, so its time counts more."""
    return errand.seconds * (3 if errand.search.proven else 1)
