"""A back end made of several. Each has a search of its own, and the one that is gaining gets most of the time."""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass

from spindleshop.instances.solving.budget import Budget

from .search.backend import Answer, Backend, Node
from .search.candidate import Candidate
from .search.pool import Pool
from .search.problem import Problem
from .search.search import Search

_FIRST_TURN = 0.5  # seconds
_SHARE_WHEN_BEHIND = 0.2  # of the leader's time


@dataclass(frozen=True)
class Portfolio:
    backends: Sequence[Backend]  # the first leads until another gains faster

    def node_solver(self, pool: Pool, problem: Problem) -> "PortfolioNodeSolver":
        return PortfolioNodeSolver([_Member(Search(pool, backend, problem)) for backend in self.backends])


@dataclass
class _Member:
    search: Search
    seconds: float = 0.0
    charged: float = 0.0  # the seconds, of which those spent behind count more
    rate: float = 0.0  # the share of the gap that its last turn closed, per second


class PortfolioNodeSolver:
    """It never splits, so its one node is the whole problem."""

    def __init__(self, members: list[_Member]) -> None:
        self._members = members
        for member in members[1:]:
            member.charged = 2 * _FIRST_TURN

    def solve(self, node: Node, incumbent: Candidate | None, budget: Budget) -> Answer:
        members = [member for member in self._members if not member.search.finished]
        if members:
            member, leader = min(members, key=lambda one: one.charged), max(members, key=lambda one: one.rate)
            search = member.search
            for other in self._members:
                search.learn_from(other.search)
            began, gap = time.monotonic(), search.value - search.bound
            search.run(budget.at_most(max(_FIRST_TURN, member.seconds / 2)))
            seconds = time.monotonic() - began
            member.seconds += seconds
            member.charged += seconds if member is leader else seconds / _SHARE_WHEN_BEHIND
            member.rate = (1 - (search.value - search.bound) / gap) / seconds if 0 < gap < math.inf else 0.0
        return Answer(bound=self._members[0].search.bound, gave_up=not members)
