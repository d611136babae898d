"""A lattice GA with local search: a small pool for each goal, whose children are improved before they compete."""

import time
from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from spindleshop.instances import Goal, Instance, Solution
from spindleshop.instances.solving.budget import Budget
from spindleshop.instances.solving.jit import after_compiling

from .answers import Answers, with_totals
from .archive import Front
from .effort import plan_effort
from .genes import blank_chromosomes
from .local_search.search import LocalSearch, Member
from .nursery import Nursery
from .pool import Pool, neighbourhoods
from .running import REHEARSAL
from .settings import GaSettings
from .shop import Aim, shop_of

_MOST_POINTS = 5000  # on a front
_MOST_ROWS = 500_000  # of all a front's schedules together
_EASY_GENERATIONS = 5  # without a weight on the makespan, the speeds can be chosen almost one by one


def solve_goals(
    instance: Instance, goals: Sequence[Goal], settings: GaSettings, seed: int, budget: Budget
) -> list[Solution]:
    """The best schedule for each goal."""
    budget = after_compiling(rehearse, budget)
    run = _Run(instance, goals, settings, seed, budget, most_points=0)
    run.evolve()
    winners = [pool.members[0].genes if pool.members else None for pool in run.pools]
    histories = np.array(run.history).reshape(len(run.history), len(goals))
    return with_totals(run.answers.for_goals(goals, winners, histories, budget), run.evaluations, run.began)


def solve_front(
    instance: Instance, goals: Sequence[Goal], settings: GaSettings, seed: int, budget: Budget
) -> list[Solution]:
    """The non-dominated points among all that the search met, which go beyond those that a weighted sum reaches."""
    budget = after_compiling(rehearse, budget)
    most_points = min(_MOST_POINTS, _MOST_ROWS // len(instance.operations))
    run = _Run(instance, goals, settings, seed, budget, most_points)
    run.evolve()
    front = run.front.merged([_as_front([pool.members[0]]) for pool in run.pools if pool.members])
    return with_totals(run.answers.for_front(front.genes, front.points, goals, budget), run.evaluations, run.began)


class _Birth(NamedTuple):
    pool: int | None  # None explores the front
    child: Member
    finds: Front


class _Run:
    """A generation's children are made side by side, and admitted in a fixed order, so threads change nothing."""

    def __init__(
        self,
        instance: Instance,
        goals: Sequence[Goal],
        settings: GaSettings,
        seed: int,
        budget: Budget,
        most_points: int,
    ) -> None:
        self.began = time.monotonic()
        shop = shop_of(instance)
        self.answers = Answers(instance, shop, "memetic", seed)
        self._seed, self._most_points = int(seed), most_points and self.answers.affordable(most_points, budget)
        self._budget = self.answers.leaving_time_for(self._most_points + len(goals), budget)
        self._effort = plan_effort(len(shop.job), max(1, len(goals)), settings, self._budget)
        blank_chromosomes(shop, self._effort.population)  # refuses a population that cannot fit in memory
        self.pools = [Pool(goal, self._effort.population) for goal in goals]
        self.front = Front(np.zeros((0, 3)), blank_chromosomes(shop, 0))
        self.history: list[list[float]] = []
        threads = min(budget.workers, max(1, len(goals)) * self._effort.population)
        self._nurseries = [Nursery(shop, self._effort.steps, self._budget) for _ in range(threads)]
        self._explores = bool(most_points and len(instance.objectives) > 1 and shop.speed_count.max() > 1)
        self._slopes = np.array([goal.slopes for goal in goals]).reshape(-1, 3).max(axis=0, initial=0)
        self._neighbours = neighbourhoods(self.pools)

    @property
    def evaluations(self) -> int:
        return sum(nursery.search.evaluations for nursery in self._nurseries)

    def evolve(self) -> None:
        for generation in count():
            if generation > self._effort.generations or not (births := self._breed(generation)):
                break
            self._admit(births, self._share_done(generation + 1))
            self.history.append([pool.goal.value(pool.members[0].point) for pool in self.pools])
        self._budget.report(1.0)

    def _breed(self, generation: int) -> list[_Birth]:
        parents: list[int | None] = [index for index, pool in enumerate(self.pools) if self._is_open(pool, generation)]
        if self._explores and generation:
            parents += [None] * len(self.pools)
        total, tickets = len(parents) * self._effort.population, count()
        births: dict[int, _Birth] = {}

        def work(nursery: Nursery) -> None:
            while (ticket := next(tickets)) < total and not self._budget.expired:
                place, turn = divmod(ticket, len(parents))
                finds = nursery.begin((self._seed, generation, ticket), self.front.points if self._explores else None)
                if (index := parents[turn]) is None:
                    child = nursery.explorer(self.front, self._slopes)
                else:
                    child = nursery.child_of(self.pools[index], place, self._neighbours[index])
                births[ticket] = _Birth(index, child, finds.as_front())
                self._budget.report(self._share_done(generation + len(births) / total))

        self._budget.map(work, self._nurseries)
        return [births[ticket] for ticket in sorted(births)]

    def _is_open(self, pool: Pool, generation: int) -> bool:
        """Whether more children can still be of use to this pool."""
        nursery = self._nurseries[0]
        if pool.members and nursery.only_order_matters(pool.aim) and pool.members[0].makespan <= nursery.bound:
            return False
        return bool(pool.aim.makespan) or generation <= _EASY_GENERATIONS

    def _admit(self, births: list[_Birth], share_done: float) -> None:
        """Each pool is offered its own children, and the one of all the children that is best for its goal."""
        everyone = _as_front([birth.child for birth in births])
        own: dict[int | None, list[Member]] = {}
        for birth in births:
            own.setdefault(birth.pool, []).append(birth.child)
        for index, pool in enumerate(self.pools):
            best = births[pool.goal.values(everyone.points).argmin()].child
            pool.admit([*own.get(index, []), best], share_done, self._budget)
        if self._most_points:
            self.front = self.front.merged([everyone, *(birth.finds for birth in births)]).thinned(self._most_points)

    def _share_done(self, generations: float) -> float:
        spent = max(1e-9, time.monotonic() - self.began)
        return min(1.0, max(generations / (self._effort.generations + 1), spent / (spent + self._budget.remaining)))


def _as_front(members: Sequence[Member]) -> Front:
    return Front(np.array([member.point for member in members]), np.array([member.genes for member in members]))


def rehearse() -> None:
    """Have the kernels compiled, or loaded from the cache."""
    shop = shop_of(REHEARSAL)
    search = LocalSearch(shop, Budget())
    member = search.decoded(blank_chromosomes(shop, 1)[0])
    search.retune(search.shorten(member, 1, 0), Aim(1.0, 1.0, 1.0, 0.0), 1, 1)
