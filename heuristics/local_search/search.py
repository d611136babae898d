"""One thread's way to improve a schedule: tabu search for its makespan, then annealing of its modes."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from spindleshop.instances.solving.budget import Budget

from ..chromosome.decoder import decode_all, new_decoder
from ..chromosome.genes import pack
from ..chromosome.randomness import new_stream
from ..chromosome.shop import Aim, Floats, Indices, Integers, Point, Shop, tick_price
from ..chromosome.timetable import MODE, START, Snapshot, new_timetable, order_of, snapshot_of
from ..runs.slices import run_in_slices
from . import standby, sweeps, tabu
from .annealing import Annealing, mode_costs, usual_change
from .archive import new_finds
from .graph import link, new_graph

_HEAT, _HEAT_RANGE = 0.55, 2.0  # at first, as a share of what a change of mode usually costs
_FINE, _FINE_RANGE = 0.7, 3.5  # for passing the cap, as a share of what the goal charges for as much makespan
_SMALL_SHOP = 20  # operations; larger shops settle better with less of both, down to half
_TIE_BREAK = 1e-9  # what the whole makespan weighs in a goal that has no weight on it
_LOAD, _LOAD_RANGE = 0.2, 2.5  # what a tick of added work counts against a transfer
_WALK_HEAT, _WALK_HEAT_RANGE = 0.25, 4.0
_WAIT = 0.3  # of an operation's length: about how much one move changes a machine's waiting


@dataclass(frozen=True)
class Member:
    """A schedule with its objectives."""

    shop: Shop
    snapshot: Snapshot
    point: Point

    @cached_property
    def makespan(self) -> int:
        """In ticks."""
        return int((self.snapshot[START] + self.shop.ticks[self.modes]).max())

    @cached_property
    def order(self) -> Indices:
        return order_of(self.shop, self.snapshot)

    @cached_property
    def modes(self) -> Indices:
        return np.array(self.snapshot[MODE], np.uint32)

    @cached_property
    def ranks(self) -> Integers:
        """Each operation's place on its machine."""
        machines = self.shop.machine[self.modes]
        queue = self.order[np.argsort(machines[self.order], kind="stable")]
        return np.argsort(queue) - np.searchsorted(machines[queue], machines)


class LocalSearch:
    """`evaluations` counts every schedule that was timed in full: decodings, moves and sweeps."""

    def __init__(self, shop: Shop, budget: Budget) -> None:
        self.evaluations = 0
        self.seed()
        self.finds = new_finds(np.zeros((0, 3)), 0, len(shop.job))
        self._shop, self._budget = shop, budget
        self._decoder, self._tabu = new_decoder(shop), tabu.new_tabu(shop)
        self._table, self._saved = new_timetable(shop), new_timetable(shop)
        self.graph = new_graph(shop, self._table)
        self._vigour = max(0.5, min(1.0, (_SMALL_SHOP / len(shop.job)) ** 0.5))

    def seed(self, *key: object) -> None:
        """`stream` serves the kernels, and `random` the code around them."""
        self.stream = new_stream(*key)
        self.random = np.random.default_rng(self.stream[0])

    def decoded(self, order: Indices, modes: Indices) -> Member:
        shop, points = self._shop, np.zeros((1, 3))
        decode_all(shop, self._decoder, pack(shop.job, modes - shop.first_mode[:-1])[None, order], points)
        self.evaluations += 1
        return Member(shop, snapshot_of(self._decoder.table), tuple(points[0].tolist()))

    def shorten(self, member: Member, costs: Floats, steps: int, bound: int) -> Member:
        """The least makespan plus costs of the modes, in ticks, that tabu search finds. It stops at the `bound`."""
        shop, progress, best = self._shop, self._tabu.progress, member.snapshot.copy()
        tabu.restart(self._tabu, self._load(member), costs, self._drawn(_LOAD, _LOAD_RANGE))

        def advance(more: int) -> bool:
            last = min(steps, int(progress[tabu.STEP]) + more)
            return tabu.search(shop, self.graph, self._tabu, best, self.stream, bound, last) or last == steps

        run_in_slices(advance, len(shop.job), self._budget)
        self.evaluations += int(progress[tabu.STEP])
        return self.decoded(order_of(shop, best), best[MODE])

    def retune(self, member: Member, aim: Aim, cap: int, steps: int) -> Member:
        """The best schedule that sweeps find while they steer for a makespan of `cap` ticks."""
        shop, costs = self._shop, mode_costs(self._shop, aim, member.modes)
        fine = self._vigour * self._drawn(_FINE, _FINE_RANGE) * tick_price(shop, aim)
        heat = self._vigour * self._drawn(_HEAT, _HEAT_RANGE) * usual_change(shop, costs)
        prices = sweeps.Prices(costs, cap, fine, np.zeros(len(shop.standby), np.uint32))
        best = self._anneal(partial(sweeps.sweep, shop, self.graph, self._table, prices), member, aim, heat, steps)
        return best if shop.waiting_can_pay else self.decoded(best.order, best.modes)

    def save_standby(self, member: Member, aim: Aim, steps: int) -> Member:
        """The best schedule that moves with exact standby energy find."""
        shop = self._shop
        waiting = aim.energy * float(shop.standby.mean() * shop.ticks[member.modes].mean())
        usual = usual_change(shop, mode_costs(shop, aim, member.modes)) + waiting * _WAIT
        heat = self._drawn(_WALK_HEAT, _WALK_HEAT_RANGE) * usual * min(1, _SMALL_SHOP / len(shop.job))
        return self._anneal(partial(standby.walk, shop, self._table, self._saved), member, aim, heat, steps)

    def _drawn(self, least: float, times: float) -> float:
        """No one value suits every shop, so each search draws its own, up to so many times the least."""
        return float(least * times ** self.random.random())

    def _load(self, member: Member) -> int:
        self._table.order[:], self._table.mode[:], self._table.delay[:] = member.order, member.modes, 0
        return link(self._shop, self.graph)

    def _anneal(self, do_steps: Callable[..., None], member: Member, aim: Aim, heat: float, steps: int) -> Member:
        self._load(member)
        aim = aim._replace(makespan=aim.makespan or _TIE_BREAK / (member.point[0] or 1))
        plan = Annealing(aim, heat, steps, member.snapshot.copy(), np.array(member.point), self.finds)
        done = 0

        def advance(more: int) -> bool:
            nonlocal done
            first, done = done, min(steps, done + more)
            do_steps(plan, self.stream, first, done)
            return done == steps

        run_in_slices(advance, len(self._shop.job), self._budget)
        self.evaluations += done
        return Member(self._shop, plan.best, tuple(plan.best_point.tolist()))
