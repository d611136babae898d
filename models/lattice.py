"""Many goals under one budget: sharing the time, and making each answer non-dominated."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import replace

from spindleshop.instances import Goal
from spindleshop.instances.budget import Budget
from spindleshop.instances.objectives import OBJECTIVES

from .caps import Limits
from .knowledge import MAKESPAN, Knowledge
from .plan import Plan
from .query import Backend
from .search import Search

# Each round spreads this share of the time left over the goals still open. Early rounds settle the easy goals and
# collect schedules for the others; the last round is long because a solver starts its proof afresh in each.
_ROUND_SHARES = (0.1, 0.25, 1.0)


class Errand:
    """All the work for one goal: its optimum, and then the objectives without weight, one after another."""

    def __init__(self, knowledge: Knowledge, backend: Backend, goal: Goal) -> None:
        self.goal = goal
        self.seconds = 0.0
        # The makespan alone is sought in its own unit, where a bound can be rounded up to the grid of the times.
        only_makespan = goal.slopes[0] and not any(goal.slopes[1:])
        tolerance = {"tolerance": 9e-7 / max(1.0, goal.slopes[0])} if only_makespan else {}
        self.search = Search(knowledge, backend, MAKESPAN if only_makespan else goal, None, **tolerance)
        self._tie_breaks: dict[tuple[str, Limits], Search] = {}

    @property
    def best(self) -> Plan | None:
        return self.search.best

    @property
    def bound(self) -> float:
        return self.search.knowledge.bound(self.goal, Limits())

    def next_search(self) -> Search | None:
        """What to work on, or None when all is done."""
        best, knowledge = self.best, self.search.knowledge
        if not self.search.settled or best is None:
            return None if self.search.settled else self.search
        slope_of = dict(zip(OBJECTIVES, self.goal.slopes, strict=True))
        held = {name: getattr(best.objectives, name) for name in OBJECTIVES if slope_of[name]}
        for name in knowledge.instance.objectives:
            if name not in held:
                key = name, Limits(**held)
                if key not in self._tie_breaks:
                    self._tie_breaks[key] = Search(knowledge, self.search.backend, Goal.single(name), key[1])
                if not self._tie_breaks[key].settled:
                    return self._tie_breaks[key]
                held[name] = getattr(best.objectives, name)
        return None

    def advance(self, budget: Budget) -> None:
        began = time.monotonic()
        while not budget.expired and (search := self.next_search()):
            search.advance(budget)
            if not search.settled:
                break
        self.seconds += time.monotonic() - began


def run_errands(errands: Sequence[Errand], budget: Budget, shares: Sequence[float] = _ROUND_SHARES) -> None:
    """Advance the errands until all are done or the budget has expired."""
    began = time.monotonic()
    done: set[Errand] = set()

    def report(errand: Errand) -> None:
        if errand.next_search() is None:
            done.add(errand)
        spent = time.monotonic() - began
        budget.report(max(len(done) / len(errands), spent / (spent + budget.remaining + 1e-9)))

    for share in shares:
        waiting = [errand for errand in errands if errand.next_search()]
        if not waiting or budget.expired:
            return
        _run_round(waiting, budget.at_most(budget.remaining * share), report)


def _run_round(errands: Sequence[Errand], budget: Budget, report: Callable[[Errand], None]) -> None:
    """Each errand gets an even part of what is left when its turn comes, so unused time goes to the later ones."""
    lanes = min(budget.workers, len(errands))

    def take_turn(place: int) -> None:
        turns_left = math.ceil((len(errands) - place) / lanes)
        errands[place].advance(replace(budget.at_most(budget.remaining / turns_left), workers=budget.workers // lanes))
        report(errands[place])

    budget.map(take_turn, range(len(errands)))
