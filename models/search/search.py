"""Best-first branch and bound for one problem. A node is a span of makespans.

The search keeps the incumbent and the open nodes, and always works on the node of lowest bound. How a node is bounded,
and when it is split, is up to the back end.
"""

import math
from functools import cached_property

from spindleshop.instances.solving.budget import Budget
from spindleshop.instances.tolerances import loosened

from .backend import Backend, Node, NodeSolver
from .candidate import Candidate
from .pool import Pool
from .problem import Problem


class Search:
    """It can be paused after any step. Its schedules and its bound are kept in the pool, where others can use them."""

    def __init__(self, pool: Pool, backend: Backend, problem: Problem) -> None:
        self.pool, self.backend, self.problem = pool, backend, problem
        self._open = [Node((0.0, loosened(min(pool.horizon, problem.limits.makespan))))]
        self._bound_of_closed = math.inf  # it lies below the incumbent's value only if a node was given up

    def run(self, budget: Budget) -> None:
        while not budget.expired and not self.finished:
            self.step(budget)

    def step(self, budget: Budget) -> None:
        """Let the back end work on the node of lowest bound."""
        self._prune()
        if not self._open:
            return
        node = min(self._open, key=lambda node: node.bound)
        answer = self._solver.solve(node, self.incumbent, budget)
        self.pool.add(answer.candidates)
        for one in (node, *answer.children):
            one.bound = max(one.bound, node.bound, answer.bound)
        if answer.children:
            self._open.remove(node)
            self._open.extend(answer.children)
        elif answer.gave_up:
            self._close(node)
        self._prune()

    def learn_from(self, other: "Search") -> None:
        """Take over what another search of the same problem has proved about each makespan."""
        if other._bound_of_closed < self.value - self.problem.tolerance:
            return  # it has given up on some makespans
        self._bound_of_closed = min(self._bound_of_closed, other._bound_of_closed)
        for node in self._open:
            low, high = node.makespans
            sharing = [one for one in other._open if one.makespans[0] <= high and low <= one.makespans[1]]
            node.bound = max(node.bound, min((one.bound for one in sharing), default=math.inf))
            if sharing:
                lows, highs = zip(*(one.makespans for one in sharing), strict=True)
                node.makespans = max(low, min(lows)), min(high, max(highs))
        self._prune()

    def _prune(self) -> None:
        """Close the nodes that cannot beat the incumbent, and record the least bound of all nodes."""
        pool, (goal, limits, tolerance), value = self.pool, self.problem, self.value
        shortest, longest = pool.makespans_up_to(value, goal, limits)
        for node in list(self._open):
            low, high = max(node.makespans[0], shortest), min(node.makespans[1], longest)
            node.makespans = low, high
            at_least = pool.least_value(goal, low) if low <= high else math.inf
            node.bound = pool.rounded_up(goal, max(node.bound, at_least))
            if node.bound >= value - tolerance:
                self._close(node)
        pool.record(goal, limits, min(value, self._bound_of_closed, *(node.bound for node in self._open)))

    def _close(self, node: Node) -> None:
        self._open.remove(node)
        self._bound_of_closed = min(self._bound_of_closed, node.bound)

    @cached_property
    def _solver(self) -> NodeSolver:
        return self.backend.node_solver(self.pool, self.problem)

    @property
    def incumbent(self) -> Candidate | None:
        return self.pool.best(self.problem.goal, self.problem.limits)

    @property
    def value(self) -> float:
        incumbent = self.incumbent
        return self.problem.goal.value(incumbent.objectives) if incumbent else math.inf

    @property
    def bound(self) -> float:
        return self.pool.bound(self.problem.goal, self.problem.limits)

    @property
    def proven(self) -> bool:
        """The incumbent is optimal or, if there is none, the limits cannot be met."""
        return self.bound >= self.value - self.problem.tolerance

    @property
    def finished(self) -> bool:
        """Proven, or given up by the back end."""
        return not self._open or self.proven
