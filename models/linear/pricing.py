"""The priced bound of `dp`, for the children of a linear back end. It drops makespans before the solver sees them."""

import math

from spindleshop.instances.solving.budget import Budget
from spindleshop.instances.solving.jit import after_compiling

from ..bounds.priced_relaxation import PricedRelaxation, PricedShop
from ..bounds.quantities import linear_energy
from ..bounds.tick_shop import tick_shop
from ..search.backend import Node
from ..search.pool import Pool
from ..search.problem import Problem


class Pricing:
    def __init__(self, pool: Pool, problem: Problem) -> None:
        instance, self._grid, self._problem = pool.instance, pool.time_grid, problem
        self._shop = PricedShop(tick_shop(instance, self._grid), linear_energy(instance).per_minute)
        self._relaxations: dict[Node, PricedRelaxation] = {}
        self._cutoffs: dict[Node, float] = {}

    def is_due(self, node: Node, cutoff: float) -> bool:
        """A node is priced once, and again whenever a better schedule has lowered the cutoff."""
        return node not in self._cutoffs or cutoff < self._cutoffs[node]

    def bound(self, node: Node, cutoff: float, budget: Budget) -> float:
        goal, limits, _ = self._problem
        self._cutoffs[node] = cutoff
        first, last = self._grid.ticks_between(*node.makespans)
        if first > last:
            return cutoff
        new = PricedRelaxation(self._shop, goal, limits.energy, limits.noise)
        relaxation = self._relaxations.setdefault(node, new)
        relaxation.makespan, relaxation.deadline = self._grid.least_sum(first), last
        # The first call may compile the kernel. If Ctrl-C abandons that, there is no bound.
        bounds: list[float] = []
        after_compiling(lambda: bounds.append(relaxation.bound(cutoff, budget)), budget)
        return min(cutoff, max(bounds, default=-math.inf))
