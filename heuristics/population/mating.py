"""How `memetic` makes one child: a start between two parents, improved by local search."""

import math
from collections.abc import Sequence

import numpy as np

from spindleshop.instances.solving.budget import Budget

from ..chromosome.genes import pack
from ..chromosome.shop import ENERGY, Aim, Floats, Indices, Shop
from ..local_search.annealing import speed_costs
from ..local_search.archive import Archive, Finds, new_finds
from ..local_search.graph import makespan_bound
from ..local_search.search import LocalSearch, Member
from .pool import Pool

_TABU_SHARE = 0.25  # of a child's steps, where speeds matter too
_NEIGHBOUR_RATE = 0.45  # how often the father comes from another goal's pool
_CAP_SPREAD = 0.025  # of a child's cap around a parent's makespan, as a share of it
_ROOM_FOR_FINDS = 128


class ChildMaker:
    """One thread's. A child depends on its key and its parents, and not on which maker makes it."""

    def __init__(self, shop: Shop, steps: int, budget: Budget) -> None:
        self.search = LocalSearch(shop, budget)
        self.bound = makespan_bound(shop)
        self._shop, self._steps = shop, steps
        self._fastest = shop.ticks.argmin(axis=1).astype(np.uint32)
        self._has_speeds = bool(shop.speed_count.max() > 1)
        # Energy, and then noise, decide between equal makespans: together they weigh less than a tick.
        self._thrifty = Aim(1 / shop.tick, 0.5 / (shop.amounts[:, :, ENERGY].max(axis=1).sum() or 1), 1e-3, 0.0)

    def begin(self, key: tuple[object, ...], known: Floats | None) -> Finds:
        """Start on a new child. With the `known` points of a front, what it adds to them is collected."""
        self.search.seed(*key)
        if known is not None:
            self.search.finds = new_finds(known, _ROOM_FOR_FINDS, len(self._shop.job))
        return self.search.finds

    def only_order_matters(self, aim: Aim) -> bool:
        """Then the fastest speeds are best for the goal, and it is a classic job shop."""
        return not (self._has_speeds and (aim.energy or aim.noise))

    def child_of(self, pool: Pool, place: int, neighbours: Sequence[Pool]) -> Member:
        """The mother is the pool's member at this place, and the father another, or one of a neighbouring pool."""
        random, aim, members = self.search.random, pool.aim, pool.members
        if not members:
            return self._improved(pool, self._random_order(), self._priced_speeds(aim), None)
        mother = members[place % len(members)]
        if neighbours and random.random() < _NEIGHBOUR_RATE:
            others = neighbours[int(random.integers(len(neighbours)))].members
        else:
            others = [member for member in members if member is not mother] or members
        father = others[int(random.integers(len(others)))]
        speeds = np.where(random.random(len(mother.speeds)) < 0.5, mother.speeds, father.speeds)
        cap = self._near((mother if random.random() < 0.5 else father).makespan)
        return self._improved(pool, self._order_between(mother, father), speeds, cap)

    def explorer(self, front: Archive, slopes: Floats) -> Member:
        """A search from a point of the front, at about its makespan, towards a random mix of energy and noise."""
        random, search = self.search.random, self.search
        start = search.decoded(front.genes[random.integers(len(front.genes))])
        mix, price = random.random(), math.exp(random.uniform(-1, 2))
        aim = Aim(slopes[0] * price, slopes[1] * mix, slopes[2] * (1 - mix), 0.0)
        tabu_steps = round(self._steps * _TABU_SHARE)
        shortened = search.shorten(start, tabu_steps, self.bound)
        return search.retune(shortened, aim, self._near(start.makespan), self._steps - tabu_steps)

    def _improved(self, pool: Pool, order: Indices, speeds: Indices, cap: int | None) -> Member:
        search, aim, order_only = self.search, pool.aim, self.only_order_matters(pool.aim)
        start = search.decoded(pack(self._shop.job[order], (self._fastest if order_only else speeds)[order]))
        if order_only:
            child = search.shorten(start, self._steps, self.bound)
            if self._has_speeds and (not pool.members or child.makespan <= pool.members[0].makespan):
                return search.retune(child, self._thrifty, child.makespan, self._steps // 5)
            return child
        # Without a weight on the makespan the speeds are easy, and what is left is to break the tie by makespan.
        tabu_steps = round(self._steps * (_TABU_SHARE if aim.makespan else 0.8))
        child = search.shorten(start, tabu_steps, self.bound)
        return search.retune(child, aim, child.makespan if cap is None else cap, self._steps - tabu_steps)

    def _random_order(self) -> Indices:
        places = np.argsort(self.search.random.permutation(self._shop.job), kind="stable")
        return np.argsort(places).astype(np.uint32)

    def _priced_speeds(self, aim: Aim) -> Indices:
        """Each operation's best speed if time had a price: the makespan's, shared among what runs side by side."""
        shop = self._shop
        side_by_side = min(len(shop.first_operation), len(shop.first_slot)) - 1
        price = aim.makespan * shop.tick / side_by_side * math.exp(self.search.random.uniform(-0.7, 1.1))
        speeds = (self.search.random.random(len(shop.job)) * shop.speed_count).astype(np.uint32)
        return np.asarray((speed_costs(shop, aim, speeds) + price * shop.ticks).argmin(axis=1), np.uint32)

    def _order_between(self, mother: Member, father: Member) -> Indices:
        """A point on the path from one parent's order to the other's. Where they agree on a pair, so does the child."""
        share = self.search.random.uniform(0.3, 0.7)
        places = share * np.argsort(mother.order) + (1 - share) * np.argsort(father.order)
        return np.argsort(places, kind="stable").astype(np.uint32)

    def _near(self, makespan: int) -> int:
        return round(makespan + self.search.random.normal() * max(0.6, _CAP_SPREAD * makespan))
