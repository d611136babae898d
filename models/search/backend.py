"""What the search needs from a solver. CP-SAT, HiGHS, the sweep of `dp` and a user's own model all fit it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from spindleshop.instances.solving.budget import Budget

from ..bounds.quantities import Span
from .candidate import Candidate
from .pool import Pool
from .problem import Problem


@dataclass(eq=False)
class Node:
    """The schedules whose makespan lies in a span. The search narrows the span and raises the bound as it learns more.

    None of them that keeps to the limits is better than both the bound and the incumbent.
    """

    makespans: Span
    bound: float = -math.inf


class Answer(NamedTuple):
    """What some work on a node has brought."""

    candidates: Sequence[Candidate] = ()  # any valid schedules, within the node and the limits or not
    bound: float = -math.inf  # for the node
    children: Sequence[Node] = ()  # if any, they take the node's place, so they must cover its makespans
    gave_up: bool = False  # more work on this node would bring nothing


class NodeSolver(Protocol):
    def solve(self, node: Node, incumbent: Candidate | None, budget: Budget) -> Answer:
        """Do one piece of work on the node. While the node stays open it is given again, so keep what was learnt."""
        ...


class Backend(Protocol):
    def node_solver(self, pool: Pool, problem: Problem) -> NodeSolver:
        """A solver for the nodes of one search. Several searches may run at once, each on a thread of its own."""
        ...
