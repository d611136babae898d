"""How `memetic` makes one child: a start between two parents, improved by local search."""

import math
from collections.abc import Sequence

import numpy as np

from spindleshop.instances.solving.budget import Budget

from ..chromosome.shop import ENERGY, Aim, Floats, Indices, Shop, cheapest_modes, tick_price
from ..local_search.annealing import mode_costs
from ..local_search.archive import Archive, Finds, new_finds
from ..local_search.graph import makespan_bound
from ..local_search.search import LocalSearch, Member
from .pool import Pool

_TABU_SHARE = 0.25  # of a child's steps, where energy or noise matters too
_NEIGHBOUR_RATE = 0.45  # how often the father comes from another goal's pool
_CAP_SPREAD = 0.025  # of a child's cap around a parent's makespan, as a share of it
_ROOM_FOR_FINDS = 128
_WALK_SHARE = 0.5  # of the annealing, where it matters when machines are switched on and off
_MOVES_A_SWEEP = 2  # of that walk take as long as one sweep
_LUCK = 0.3  # the spread of the machines' prices in the first generation


class ChildMaker:
    """One thread's. A child depends on its key and its parents, and not on which thread makes it."""

    def __init__(self, shop: Shop, steps: int, budget: Budget) -> None:
        self.search = LocalSearch(shop, budget)
        self.bound = makespan_bound(shop)
        self._shop, self._steps = shop, steps
        has_amounts = shop.has_noise or shop.amounts[:, ENERGY].any()
        self.has_trade_offs = bool(shop.has_standby or (has_amounts and len(shop.ticks) > len(shop.job)))
        self._fastest = _fastest_on_its_machine(shop)

    def begin(self, key: tuple[object, ...], known: Floats | None) -> Finds:
        """Start on a new child. With the `known` points of a front, what it adds to them is collected."""
        self.search.seed(*key)
        if known is not None:
            self.search.finds = new_finds(known, _ROOM_FOR_FINDS, len(self._shop.job))
        return self.search.finds

    def only_makespan_matters(self, aim: Aim) -> bool:
        """Then the fastest speeds are best for the goal, and it is a classic job shop, or a flexible one."""
        return not (self.has_trade_offs and (aim.energy or aim.noise))

    def child_of(self, pool: Pool, place: int, neighbours: Sequence[Pool]) -> Member:
        """The mother is the pool's member at this place, and the father another, or one of a neighbouring pool."""
        random, aim, members = self.search.random, pool.aim, pool.members
        if not members:
            return self._improved(pool, self._random_order(), self._first_modes(aim), None)
        mother = members[place % len(members)]
        if neighbours and random.random() < _NEIGHBOUR_RATE:
            others = neighbours[int(random.integers(len(neighbours)))].members
        else:
            others = [member for member in members if member is not mother] or members
        father = others[int(random.integers(len(others)))]
        modes = np.where(random.random(len(mother.modes)) < 0.5, mother.modes, father.modes)
        cap = self._near((mother if random.random() < 0.5 else father).makespan)
        return self._improved(pool, self._order_between(mother, father), modes, cap)

    def explorer(self, front: Archive, slopes: Floats) -> Member:
        """A search from a point of the front, at about its makespan, towards a random mix of energy and noise."""
        random = self.search.random
        row = random.integers(len(front.points))
        start = Member(self._shop, front.snapshots[row], tuple(front.points[row]))
        mix, price = random.random(), math.exp(random.uniform(-1, 2))
        aim = Aim(slopes[0] * price, slopes[1] * mix, slopes[2] * (1 - mix), 0.0)
        return self._balanced(start, aim, self._near(start.makespan))

    def _improved(self, pool: Pool, order: Indices, modes: Indices, cap: int | None) -> Member:
        shop, search = self._shop, self.search
        if not self.only_makespan_matters(pool.aim):
            return self._balanced(search.decoded(order, modes), pool.aim, cap)
        costs = np.where(self._fastest == np.arange(len(shop.ticks)), 0, np.inf)
        child = search.shorten(search.decoded(order, self._fastest[modes]), costs, self._steps, self.bound)
        if not self.has_trade_offs or (pool.members and child.makespan > pool.members[0].makespan):
            return child
        # Energy, and then noise, decide between equal makespans: together they weigh less than a tick.
        thrifty = Aim(1 / shop.tick, 0.5 / (child.point[1] or 1), 1e-3, 0.0)
        return self._annealed(child, thrifty, child.makespan, self._steps // 5)

    def _balanced(self, start: Member, aim: Aim, cap: int | None) -> Member:
        """Tabu search for the makespan, and then annealing for the whole goal."""
        shop, price = self._shop, tick_price(self._shop, aim)
        # Without a price on time the modes are easy, and what is left is to break the tie by makespan.
        tabu_steps = round(self._steps * (_TABU_SHARE if price else 0.8))
        costs = mode_costs(shop, aim, start.modes) / price if price else np.full(len(shop.ticks), np.inf)
        child = self.search.shorten(start, costs, tabu_steps, self.bound)
        return self._annealed(child, aim, child.makespan if cap is None else cap, self._steps - tabu_steps)

    def _annealed(self, start: Member, aim: Aim, cap: int, steps: int) -> Member:
        shop, search = self._shop, self.search
        if not (aim.energy and shop.has_standby) or shop.on_until_makespan:
            return search.retune(start, aim, cap, steps)
        swept = search.retune(start, aim, cap, round(steps * (1 - _WALK_SHARE)))
        return search.save_standby(swept, aim, round(steps * _WALK_SHARE * _MOVES_A_SWEEP))

    def _random_order(self) -> Indices:
        places = np.argsort(self.search.random.permutation(self._shop.job), kind="stable")
        return np.argsort(places).astype(np.uint32)

    def _first_modes(self, aim: Aim) -> Indices:
        """Each operation's best mode if time had a price: the makespan's, shared among what runs side by side."""
        shop, random = self._shop, self.search.random
        side_by_side = min(len(shop.first_operation) - 1, len(shop.standby))
        price = tick_price(shop, aim) / side_by_side * math.exp(random.uniform(-0.7, 1.1))
        # Each machine is a little dearer or cheaper for each operation, which spreads the load.
        luck = np.exp(_LUCK * random.normal(size=len(shop.ticks)))[self._fastest] if shop.has_choice else 1
        any_modes = cheapest_modes(shop, random.random(len(shop.ticks)))
        return cheapest_modes(shop, mode_costs(shop, aim, any_modes) + price * luck * shop.ticks)

    def _order_between(self, mother: Member, father: Member) -> Indices:
        """A point on the path from one parent's order to the other's. Where they agree on a pair, so does the child."""
        share = self.search.random.uniform(0.3, 0.7)
        places = share * np.argsort(mother.order) + (1 - share) * np.argsort(father.order)
        return np.argsort(places, kind="stable").astype(np.uint32)

    def _near(self, makespan: int) -> int:
        return round(makespan + self.search.random.normal() * max(0.6, _CAP_SPREAD * makespan))


def _fastest_on_its_machine(shop: Shop) -> Indices:
    """For each mode, the fastest mode of the same operation on the same machine."""
    group = np.repeat(np.arange(len(shop.job)), np.diff(shop.first_mode)) * len(shop.standby) + shop.machine
    ranked = np.lexsort((shop.ticks, group))
    return ranked[np.searchsorted(group[ranked], group)].astype(np.uint32)
