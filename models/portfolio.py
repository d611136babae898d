"""A back end made of several. Each has a search of its own, and the one that is gaining gets most of the time."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from spindleshop.instances.solving.budget import Budget

from .search.backend import Answer, Backend, Node
from .search.candidate import Candidate
from .search.pool import Pool
from .search.problem import NO_LIMITS, Problem
from .search.search import Search

_FIRST_TURN = 0.5  # seconds
_HANDICAP = 4  # a member that is behind gets a fifth of the leader's time, then a ninth, and so on


@dataclass(frozen=True)
class Portfolio:
    provers_for: Callable[[Problem], Sequence[Backend]]  # the first leads until another gains faster
    heuristic: Backend  # it only finds schedules, and knows no limits

    def node_solver(self, pool: Pool, problem: Problem) -> "PortfolioNodeSolver":
        provers = [Search(pool, backend, problem) for backend in self.provers_for(problem)]
        heuristics = [Search(pool, self.heuristic, problem)] if problem.limits == NO_LIMITS else []
        return PortfolioNodeSolver(provers, heuristics)


@dataclass
class _Member:
    search: Search
    charged: float  # its seconds, of which those spent behind count more. The lowest goes next
    seconds: float = 0.0
    turns_behind: int = 0
    rate: float = 0.0  # the share of the gap that it has lately closed, per second

    def take_turn(self, budget: Budget) -> float:
        """Returns the seconds that it took."""
        search = self.search
        began, gap = time.monotonic(), search.value - search.bound
        search.run(budget.at_most(max(_FIRST_TURN, self.seconds / 2)))
        seconds = time.monotonic() - began + 1e-9
        closed = 1 - (search.value - search.bound) / gap if 0 < gap < math.inf else 0.0
        self.seconds, self.rate = self.seconds + seconds, (self.rate + 3 * closed / seconds) / 4
        return seconds


class PortfolioNodeSolver:
    """It never splits, so its one node is the whole problem."""

    def __init__(self, provers: list[Search], heuristics: list[Search]) -> None:
        self._provers, searches = provers, [provers[0], *heuristics, *provers[1:]]
        self._members = [_Member(search, charged=2 * place * _FIRST_TURN) for place, search in enumerate(searches)]

    def solve(self, node: Node, incumbent: Candidate | None, budget: Budget) -> Answer:
        members = [member for member in self._members if not member.search.finished]
        if all(search.finished for search in self._provers):
            return Answer(bound=self._provers[0].bound, gave_up=True)
        member = min(members, key=lambda one: one.charged)
        for other in self._provers:
            member.search.learn_from(other)
        seconds = member.take_turn(budget)
        member.turns_behind = 0 if member is max(members, key=lambda one: one.rate) else member.turns_behind + 1
        member.charged += seconds * (1 + _HANDICAP * member.turns_behind)
        return Answer(bound=member.search.bound)
