"""pymoo's NSGA-II on a population that is a few arrays.

pymoo keeps an object for each individual, which costs many times more than breeding and decoding it. The tests hold
the tournament and the survival here to the very choices that pymoo's own make.
"""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.operators.survival.rank_and_crowding import RankAndCrowding
from pymoo.util.randomized_argsort import randomized_argsort

from ..chromosome.shop import Integers


@dataclass
class Batch:
    """As much of pymoo's Population as its NSGA-II uses. Each column has a row for each individual."""

    columns: dict[str, NDArray[Any]] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.columns["F"])

    def __getitem__(self, rows: Any) -> "Batch":
        return Batch({name: column[rows] for name, column in self.columns.items()})

    def get(self, name: str) -> NDArray[Any]:
        return self.columns[name]

    def joined(self, other: "Batch") -> "Batch":
        return Batch({name: np.concatenate((self.get(name), column)) for name, column in other.columns.items()})


def binary_tournament(pop: Batch, pairs: Integers, random_state: np.random.Generator, **_: Any) -> Integers:
    """The one that dominates wins; failing that the less crowded; failing that a coin decides."""
    one, other = pairs.T
    lead = pop.get("F").T[:, other] - pop.get("F").T[:, one]
    better, worse = (lead > 0).any(axis=0), (lead < 0).any(axis=0)
    room, others_room = pop.get("crowding")[one], pop.get("crowding")[other]
    wins = np.where(better != worse, better, room > others_room)
    tied = (better == worse) & (room == others_room)
    wins[tied] = random_state.integers(2, size=tied.sum()) == 0
    return np.asarray(np.where(wins, one, other))


class BatchSurvival(RankAndCrowding):  # type: ignore[misc]
    """Whole fronts for as long as they fit, then the least crowded of the next."""

    def _do(self, problem: Any, pop: Batch, *_: Any, n_survive: int, random_state: Any, **__: Any) -> Batch:
        objectives = pop.get("F")
        rank, crowding = np.zeros(len(pop), int), np.zeros(len(pop))
        survivors, places = [], n_survive
        for number, front in enumerate(self.nds.do(objectives, n_stop_if_ranked=n_survive)):
            rank[front] = number
            crowding[front] = self.crowding_func.do(objectives[front], n_remove=max(0, len(front) - places))
            if len(front) > places:
                front = front[randomized_argsort(crowding[front], order="descending", random_state=random_state)]
            survivors.append(front[:places])
            places -= len(front)
        return Batch({**pop.columns, "rank": rank, "crowding": crowding})[np.concatenate(survivors)]


class BatchNsga2(NSGA2):  # type: ignore[misc]
    """Driven through `tell`, with batches that are already evaluated."""

    pop: Batch

    def _advance(self, infills: Batch, **_: Any) -> None:
        everyone = self.pop.joined(infills)
        self.pop = self.survival.do(self.problem, everyone, n_survive=self.pop_size, random_state=self.random_state)

    def _set_optimum(self) -> None:
        self.opt = self.pop[self.pop.get("rank") == 0]
