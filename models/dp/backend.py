"""The back end that bounds a node with prices, and closes it with sweeps.

A node is priced first, and most end there. One whose relaxation is too loose is split. On the others two kinds of
sweep take turns: a narrow one under the incumbent looks for schedules, and a wide one under a lower cutoff raises the
bound. Each takes a few times the work of the last, until one covers all that could beat the incumbent.
"""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from threading import Lock
from weakref import WeakKeyDictionary, WeakSet

import numpy as np

from spindleshop.instances import Instance
from spindleshop.instances.grid import Grid, time_grid
from spindleshop.instances.solving.budget import Budget

from ..bounds.priced_relaxation import PricedRelaxation, PricedShop
from ..bounds.prices import Prices
from ..bounds.quantities import linear_energy
from ..bounds.tick_shop import Ints, Table, TickShop, tick_shop, untimed_shop
from ..search.backend import Answer, Node
from ..search.candidate import Candidate
from ..search.dispatch import dispatch
from ..search.pool import Pool
from ..search.problem import Problem
from .labels import Rules
from .pacing import History, Pacing, Plan, Scale
from .sweep import Sweep

MOST_BYTES = 2_000_000_000  # for the labels of all sweeps together


@dataclass
class _Shops:
    """An instance, with all modes or with some, as the kernels read it."""

    instance: Instance
    grid: Grid
    timed: bool
    modes: Table | None = None

    @cached_property
    def forwards(self) -> PricedShop:
        if not self.timed:
            return PricedShop(untimed_shop(self.instance, self.modes), 0.0)
        return PricedShop(tick_shop(self.instance, self.grid, self.modes), linear_energy(self.instance).per_minute)

    @cached_property
    def backwards(self) -> TickShop:
        return tick_shop(self.instance, self.grid, self.modes, backwards=True)


class DpBackend:
    def __init__(self, instance: Instance, most_bytes: int = MOST_BYTES) -> None:
        grid, self._most_bytes = time_grid(instance), most_bytes
        self._shops = {timed: _Shops(instance, grid, timed) for timed in (False, True)}
        self._scales = {timed: Scale() for timed in (False, True)}
        self._sweeps: WeakSet[Sweep] = WeakSet()
        self._lock = Lock()

    def node_solver(self, pool: Pool, problem: Problem) -> "DpNodeSolver":
        timed, (goal, limits, _) = problem.needs_times(pool.instance), problem
        shops = self._shops[timed]
        question, _ = PricedRelaxation(shops.forwards, goal, limits.energy, limits.noise).question()
        if modes := shops.forwards.usable_modes(question):
            shops = replace(shops, modes=modes)
        return DpNodeSolver(self, shops, Pacing(self._scales[timed]), pool, problem)

    def new_sweep(self, shop: TickShop, rules: Rules, prices: Prices) -> Sweep:
        sweep = Sweep(shop, rules, prices, self._may_take)
        with self._lock:
            self._sweeps.add(sweep)
        return sweep

    def _may_take(self, more_bytes: int) -> bool:
        with self._lock:
            return sum(sweep.nbytes for sweep in self._sweeps) + more_bytes <= self._most_bytes


@dataclass
class _Progress:
    """What is kept about a node between two pieces of work."""

    relaxation: PricedRelaxation
    history: History = field(default_factory=History)
    priced_under: float | None = None  # the cutoff
    paused: tuple[Plan, Sweep] | None = None


class DpNodeSolver:
    def __init__(self, backend: DpBackend, shops: _Shops, pacing: Pacing, pool: Pool, problem: Problem) -> None:
        self._backend, self._shops, self._pacing, self._pool, self._problem = backend, shops, pacing, pool, problem
        self._progress: WeakKeyDictionary[Node, _Progress] = WeakKeyDictionary()

    def solve(self, node: Node, incumbent: Candidate | None, budget: Budget) -> Answer:
        cutoff, progress = self._cutoff(incumbent), self._progress_of(node)
        if progress.paused:
            return self._sweep(node, *progress.paused, cutoff, budget)
        relaxation, history, (first, last) = progress.relaxation, progress.history, self._ticks(node, cutoff)
        if first > last:
            return Answer(bound=cutoff)
        if progress.priced_under != cutoff:
            progress.priced_under = cutoff
            relaxation.makespan = self._pool.time_grid.least_sum(first)
            relaxation.deadline = last if self._shops.timed else len(self._pool.instance.operations)
            history.floor = max(history.floor, min(cutoff, relaxation.bound(cutoff, budget)))
            return Answer(bound=history.floor)

        question, ceiling = relaxation.question()
        top = min(cutoff, ceiling)
        span_gap = self._cost_per_minute * (last - first) * self._pool.time_grid.unit
        if max(span_gap, relaxation.secant_gap) <= self._pacing.slack(history, top, question):
            plan = self._pacing.plan(history, top, question)
            return self._sweep(node, plan, self._new_sweep(relaxation, plan), cutoff, budget)
        if span_gap >= relaxation.secant_gap:
            return Answer(children=self._split_makespans(node, (first + last + 1) // 2))
        return Answer(children=[self._child(node.makespans, half) for half in relaxation.halves()])

    def _sweep(self, node: Node, plan: Plan, sweep: Sweep, cutoff: float, budget: Budget) -> Answer:
        progress = self._progress[node]
        sweep.rules = sweep.rules._replace(cutoff=min(sweep.rules.cutoff, cutoff))
        sweep.run(budget, plan.most_work)
        if not (sweep.finished or sweep.out_of_memory or sweep.work >= plan.most_work):
            progress.paused = plan, sweep
            return Answer()
        progress.paused = None
        answer = self._outcome(node, sweep, cutoff) if sweep.finished else Answer(gave_up=sweep.out_of_memory)
        improved = any(self._value(candidate) < cutoff for candidate in answer.candidates)
        self._pacing.learn(progress.history, plan, sweep, improved=improved)
        return answer

    def _value(self, candidate: Candidate) -> float:
        goal, limits, _ = self._problem
        return goal.value(candidate.objectives) if limits.admit(candidate.objectives) else math.inf

    def _cutoff(self, incumbent: Candidate | None) -> float:
        """A bound that is enough to close a node. Where values lie on a grid, it is half a step below the incumbent."""
        goal, _, tolerance = self._problem
        if incumbent is None:
            return math.inf
        value, grid = goal.value(incumbent.objectives), self._pool.grid_of(goal)
        if grid and self._pool.rounded_up(goal, value - 0.6 * grid.unit) >= value - tolerance:
            return value - max(grid.unit, tolerance) / 2
        return value - tolerance / 2

    def _progress_of(self, node: Node) -> _Progress:
        if node not in self._progress:
            goal, limits, _ = self._problem
            self._progress[node] = _Progress(PricedRelaxation(self._shops.forwards, goal, limits.energy, limits.noise))
        return self._progress[node]

    def _ticks(self, node: Node, cutoff: float) -> tuple[int, int]:
        """The first and the last of the node's makespans at which a value can be below the cutoff."""
        grid, (goal, limits, _) = self._pool.time_grid, self._problem
        longest = min(node.makespans[1], self._pool.makespans_up_to(cutoff, goal, limits)[1])
        return grid.ticks_between(node.makespans[0], longest)

    @cached_property
    def _cost_per_minute(self) -> float:
        slopes = self._problem.goal.slopes
        return slopes[0] + slopes[1] * self._shops.forwards.energy_per_minute

    def _split_makespans(self, node: Node, middle: int) -> list[Node]:
        """One child for the ticks before the middle one, and one for the rest."""
        (low, high), grid, relaxation = node.makespans, self._pool.time_grid, self._progress[node].relaxation
        spans = (low, min(high, (middle - 0.5) * grid.unit)), (max(low, grid.least_sum(middle)), high)
        return [self._child(span, replace(relaxation)) for span in spans]

    def _child(self, makespans: tuple[float, float], relaxation: PricedRelaxation) -> Node:
        child = Node(makespans)
        self._progress[child] = _Progress(relaxation)
        return child

    def _new_sweep(self, relaxation: PricedRelaxation, plan: Plan) -> Sweep:
        shop, criteria = relaxation.priced.shop, relaxation.criteria()
        question, _ = relaxation.question()
        prices = relaxation.prices_for(question)
        if plan.backwards and self._shops.timed:
            shop = self._shops.backwards
            prices.tick[:] = prices.tick[:, ::-1].copy()
        return self._backend.new_sweep(shop, Rules(question, criteria, plan.cutoff, plan.width, plan.most_gain), prices)

    def _outcome(self, node: Node, sweep: Sweep, cutoff: float) -> Answer:
        """A schedule is matched by one that the sweep found, or is no better than its cutoff or a dropped label."""
        relaxation = self._progress[node].relaxation
        _, ceiling = relaxation.question()
        covered = min(sweep.rules.cutoff if sweep.rules.cutoff < ceiling else math.inf, cutoff)
        covered = -math.inf if sweep.dropped_any else covered
        found = [(relaxation.value(sums) - relaxation.error, modes) for sums, modes in sweep.schedules()]
        if not found:
            return Answer(bound=covered)
        least, modes = min(found, key=lambda pair: pair[0])
        candidate = self._candidate(sweep.shop, modes)
        if least >= min(covered, self._value(candidate) - self._problem.tolerance):
            return Answer([candidate], min(covered, least))
        # It is worse than the relaxation thought, so it ends after the node's least makespan, or precision has ended.
        ends = candidate.objectives.makespan
        can_split = self._shops.timed and ends > relaxation.makespan + self._pool.time_grid.unit / 2
        children = self._split_makespans(node, self._pool.time_grid.ticks_within(ends)) if can_split else []
        return Answer([candidate], least, children, gave_up=not children)

    def _candidate(self, shop: TickShop, started: Ints) -> Candidate:
        instance, is_forwards = self._pool.instance, shop is self._shops.forwards.shop
        origins = shop.origin[started if is_forwards else started[::-1]]
        modes = origins[np.argsort(origins[:, 0]), 1].tolist()
        if not self._shops.timed:
            return dispatch(instance, modes)
        return Candidate.in_order(instance, origins[:, 0].tolist(), modes)
