"""The few schedules that `memetic` keeps for one goal, and how they are kept apart."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from spindleshop.instances import Goal
from spindleshop.instances.solving.budget import Budget

from ..chromosome.shop import Integers, aim_of
from ..local_search.search import Member

_MODE_DISTANCE = 1
_NEIGHBOURS = 4
_FIRST_DISTANCE = 0.5  # as a share of the mean distance in the first generation


class Pool:
    """The best member comes first.

    Good members that are alike would soon breed nothing new, so each must keep a distance from the better ones. That
    distance shrinks to nothing as the run nears its end, whenever that is.
    """

    def __init__(self, goal: Goal, size: int) -> None:
        self.goal, self.aim = goal, aim_of(goal)
        self.members: list[Member] = []
        self._size = size
        self._first_distance = 0.0

    def admit(self, newcomers: Sequence[Member], share_done: float, budget: Budget) -> None:
        everyone = [*newcomers, *self.members]
        points = np.array([member.point for member in everyone])
        ranked = [everyone[index] for index in np.lexsort((*points.T[::-1], self.goal.values(points)))]
        ranks, modes = np.array([one.ranks for one in ranked]), np.array([one.modes for one in ranked])
        if not self.members and len(ranked) > 1:
            self._first_distance = _FIRST_DISTANCE * _distances(ranks[1:] - ranks[:-1], modes[1:] != modes[:-1]).mean()
        self.members = []
        nearest = np.full(len(ranked), np.inf)
        for _ in range(min(self._size, len(ranked))):
            apart = nearest > self._first_distance * (1 - share_done)
            chosen = apart.argmax() if apart.any() else nearest.argmax()
            self.members.append(ranked[chosen])
            if budget.expired:
                break
            nearest = np.minimum(nearest, _distances(ranks - ranks[chosen], modes != modes[chosen]))
            nearest[chosen] = -1


def _distances(moved: Integers, changed: NDArray[np.bool_]) -> Integers:
    """How many places the operations have moved on their machines, plus how many have changed their modes."""
    return np.asarray((np.abs(moved) + _MODE_DISTANCE * changed).sum(axis=1))


def neighbourhoods(pools: Sequence[Pool]) -> list[list[Pool]]:
    """For each pool, the others with the nearest weights."""
    weights = np.array([pool.goal.weights or pool.goal.slopes for pool in pools])
    by_distance = (np.argsort(np.abs(weights - own).sum(axis=1), kind="stable") for own in weights)
    return [[pools[index] for index in nearest[1 : _NEIGHBOURS + 1]] for nearest in by_distance]
