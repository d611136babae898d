"""The back end that bounds a node with a linear solver, which is CP-SAT or HiGHS.

The root is first tried whole. If that takes long, it is split by makespan. Each child is priced, and then probed from
its bound upwards: "is there anything below this cutoff?" is far easier to answer than "what is best?", and each "no"
raises the bound. Between probes, some time goes to better schedules.
"""

import math
import time
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

from spindleshop.instances.solving.budget import Budget

from ..bounds.loads import Band, bounded_bands, makespan_spans
from ..bounds.noise import Cell, cells_of
from ..bounds.tick_shop import why_unsuited
from ..search.backend import Answer, Node
from ..search.candidate import Candidate
from ..search.pool import Pool
from ..search.problem import Problem
from .query import LinearSolver, Query, Reply
from .relaxation import Relaxation

if TYPE_CHECKING:
    from .pricing import Pricing

_SECONDS_BEFORE_SPLITTING = 2.0  # for each hundred operations
_STRIDES = 8  # probes from the bound to the incumbent, at first
_QUICK_PROBE = 0.3  # seconds; after one, the stride grows
_SHARE_FOR_IMPROVING = 0.2
_SHORTEST_IMPROVING = 1.0  # seconds


@dataclass(frozen=True)
class LinearBackend:
    solver: LinearSolver
    uses_loads: bool = True  # if not, the solver gets no bounds from us, and nodes are never split
    uses_prices: bool = True  # on the children of a split
    always_timed: bool = False  # a user's constraints can rule out modes through their times
    patience: float = 1.0  # a factor on the time before a node is split

    def node_solver(self, pool: Pool, problem: Problem) -> "LinearNodeSolver":
        return LinearNodeSolver(self, pool, problem)


class LinearNodeSolver:
    def __init__(self, backend: LinearBackend, pool: Pool, problem: Problem) -> None:
        self._solver, self._pool, self._problem = backend.solver, pool, problem
        self._timed = backend.always_timed or problem.needs_times(pool.instance)
        # Load bounds, and the children that they are for, pay only where the makespan trades against the modes.
        self._can_split = backend.uses_loads and self._timed and any(problem.goal.slopes[1:])
        self._relaxations: dict[Node, list[Relaxation]] = {}  # one for each cell of the noise
        self._strides: dict[Node, float] = {}  # how far above its bound a child's next cutoff lies
        self._first_seconds = _SECONDS_BEFORE_SPLITTING * backend.patience * max(1, len(pool.instance.operations) / 100)
        self._seconds_probing = self._seconds_for_improving = 0.0
        self._attempts = 0
        self._uses_prices = backend.uses_prices

    def solve(self, node: Node, incumbent: Candidate | None, budget: Budget) -> Answer:
        goal, _, tolerance = self._problem
        value = goal.value(incumbent.objectives) if incumbent else math.inf
        relaxations = self.relaxations(node)
        workable = [one for one in relaxations if one.bound < value - tolerance and not one.exhausted]
        if not workable:
            return Answer(bound=_least_bound(relaxations), gave_up=True)
        lowest, children = min(workable, key=lambda one: one.bound), []
        is_root = not self._strides
        if not is_root and self._pricing and self._pricing.is_due(node, value - tolerance / 2):
            return Answer(bound=self._pricing.bound(node, value - tolerance / 2, budget))
        if is_root:
            query = lowest.query(value + tolerance, incumbent, timed=self._timed)
            reply = self._ask(lowest, query, budget.at_most(self._first_seconds) if self._can_split else budget)
            if self._can_split and not reply.finished:
                children = self._split(node, stride=max(tolerance, (value - lowest.bound) / _STRIDES))
        elif incumbent and self._seconds_for_improving >= _SHORTEST_IMPROVING:
            reply = self._improve(lowest.cell, incumbent, budget)
        else:
            cutoff = min(max(node.bound, lowest.bound) + self._strides[node], value + tolerance)
            reply = self._probe(node, lowest, lowest.query(cutoff, incumbent, timed=True, is_probe=True), budget)
        return Answer(reply.candidates, _least_bound(relaxations), children)

    def relaxations(self, node: Node) -> list[Relaxation]:
        """Those of the node, cut down to the makespans that it has now."""
        pool, goal = self._pool, self._problem.goal
        if node not in self._relaxations:
            cells = cells_of(pool.instance) if goal.slopes[2] else [None]
            self._relaxations[node] = [Relaxation(pool, self._problem, cell, self._bands(node, cell)) for cell in cells]
        for relaxation in self._relaxations[node]:
            relaxation.bands = [part for band in relaxation.bands if (part := band.within(node.makespans))]
        return self._relaxations[node]

    @cached_property
    def _pricing(self) -> "Pricing | None":
        pool = self._pool
        if not self._uses_prices or why_unsuited(pool.instance, pool.time_grid, pool.horizon):
            return None
        from .pricing import Pricing  # it loads numba, which a quick proof should not wait for

        return Pricing(pool, self._problem)

    def _bands(self, node: Node, cell: Cell | None) -> list[Band]:
        instance, goal = self._pool.instance, self._problem.goal
        if not self._can_split:
            return [Band(node.makespans)]
        time_costs = goal.slopes[0] or (goal.slopes[1] and instance.energy_depends_on_timing)
        spans = makespan_spans(self._pool.time_grid, *node.makespans) if time_costs else [node.makespans]
        return bounded_bands(instance, goal, cell, spans)

    def _ask(self, relaxation: Relaxation, query: Query, budget: Budget) -> Reply:
        reply = self._solver(replace(query, attempt=self._attempts), budget)
        self._attempts += not reply.finished
        self._pool.add(reply.candidates)
        relaxation.learn(query, reply)
        return reply

    def _split(self, node: Node, stride: float) -> list[Node]:
        """A child for each band. It inherits what has been learnt."""
        relaxations, children = self._relaxations.pop(node), []
        for bands in zip(*(relaxation.bands for relaxation in relaxations), strict=True):
            parts = [replace(one, bands=[band], exhausted=False) for one, band in zip(relaxations, bands, strict=True)]
            children.append(child := Node(bands[0].makespans, _least_bound(parts)))
            self._relaxations[child], self._strides[child] = parts, stride
        return children

    def _probe(self, node: Node, relaxation: Relaxation, query: Query, budget: Budget) -> Reply:
        # A probe that takes longer than all before it may never end, and the time is better spent on schedules.
        began, allowed = time.monotonic(), 2 * (1 + self._first_seconds + self._seconds_probing)
        reply = self._ask(relaxation, query, budget.at_most(allowed))
        seconds = time.monotonic() - began
        self._seconds_probing += seconds
        self._seconds_for_improving += seconds * (_SHARE_FOR_IMPROVING if reply.finished else 1)
        self._strides[node] *= 1.5 if seconds < _QUICK_PROBE else 1
        return reply

    def _improve(self, cell: Cell | None, incumbent: Candidate, budget: Budget) -> Reply:
        """Look for better schedules at any makespan, in case the time runs out before the cutoffs reach them."""
        goal, _, tolerance = self._problem
        parts = (one for relaxations in self._relaxations.values() for one in relaxations if one.cell == cell)
        bands = sorted((band for one in parts for band in one.bands), key=lambda band: band.makespans)
        whole = Relaxation(self._pool, self._problem, cell, bands)
        query = whole.query(goal.value(incumbent.objectives) + tolerance, incumbent, timed=True)
        budget, self._seconds_for_improving = budget.at_most(self._seconds_for_improving), 0.0
        self._attempts += 1
        return self._solver(replace(query, improve_only=True, attempt=self._attempts), budget)


def _least_bound(relaxations: list[Relaxation]) -> float:
    return min(relaxation.bound for relaxation in relaxations)
