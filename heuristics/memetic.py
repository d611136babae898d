"""A lattice GA with local search: a small pool for each goal, whose children are improved before they compete."""

import time
from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from spindleshop.instances import Goal, Instance, Solution
from spindleshop.instances.solving.budget import Budget
from spindleshop.instances.solving.solver import Front

from .chromosome.shop import Aim, Shop, tick_price
from .local_search.archive import Archive
from .local_search.search import LocalSearch, Member
from .population.effort import plan_effort
from .population.mating import ChildMaker
from .population.pool import Pool, neighbourhoods
from .runs.heuristic import Heuristic
from .runs.run import Run
from .settings import GaSettings

_MOST_POINTS = 5000  # on a front
_MOST_ROWS = 500_000  # of all a front's schedules together
_EASY_GENERATIONS = 5  # where time has no price, the modes can be chosen almost one by one


class Memetic(Heuristic):
    name = "memetic"

    def solve_goals(self, instance: Instance, goals: Sequence[Goal], budget: Budget) -> list[Solution]:
        """The best schedule for each goal."""
        run = self._start(instance, goals, budget)
        evolution = _Evolution(run, self.settings, most_points=0)
        evolution.evolve()
        return run.solutions([pool.members[0].snapshot if pool.members else None for pool in evolution.pools])

    def solve_front(self, instance: Instance, goals: Sequence[Goal], budget: Budget) -> Front:
        """The non-dominated points among all that the search met, also those that no weighted sum reaches."""
        run = self._start(instance, goals, budget)
        most_points = run.affordable(min(_MOST_POINTS, _MOST_ROWS // len(instance.operations)))
        evolution = _Evolution(run, self.settings, most_points)
        evolution.evolve()
        front = evolution.front.merged([_as_archive([pool.members[0]]) for pool in evolution.pools if pool.members])
        return run.front(front.points, front.snapshots.__getitem__)

    def _call_kernels(self, shop: Shop) -> None:
        search, aim = LocalSearch(shop, Budget()), Aim(1.0, 1.0, 1.0, 0.0)
        member = search.shorten(search.decoded(shop.job, shop.first_mode[:-1]), np.zeros(len(shop.ticks)), 1, 0)
        search.retune(member, aim, 1, 1)
        if shop.has_standby:
            search.save_standby(member, aim, 1)


class _Birth(NamedTuple):
    pool: int | None  # None explores the front
    child: Member
    finds: Archive


class _Evolution:
    """A generation's children are made side by side, and admitted in a fixed order, so threads change nothing."""

    def __init__(self, run: Run, settings: GaSettings, most_points: int) -> None:
        shop, goals = run.shop, run.goals
        self._run, self._most_points = run, most_points
        self._budget = run.leaving_time_for(most_points + len(goals))
        self._effort = plan_effort(len(shop.job), max(1, len(goals)), settings, self._budget)
        self.pools = [Pool(goal, self._effort.population) for goal in goals]
        self.front = Archive(np.zeros((0, 3)), np.zeros((0, 2, len(shop.job)), np.int64))
        threads = min(self._budget.workers, max(1, len(goals)) * self._effort.population)
        self._makers = [ChildMaker(shop, self._effort.steps, self._budget) for _ in range(threads)]
        self._explores = bool(most_points) and self._makers[0].has_trade_offs
        self._slopes = np.array([goal.slopes for goal in goals]).reshape(-1, 3).max(axis=0, initial=0)
        self._neighbours = neighbourhoods(self.pools)

    def evolve(self) -> None:
        for generation in count():
            if generation > self._effort.generations or not (births := self._breed(generation)):
                break
            self._admit(births, self._share_done(generation + 1))
            self._run.evaluations = sum(maker.search.evaluations for maker in self._makers)
            self._run.end_generation(np.array([pool.goal.value(pool.members[0].point) for pool in self.pools]))
        self._budget.report(1.0)

    def _breed(self, generation: int) -> list[_Birth]:
        parents: list[int | None] = [index for index, pool in enumerate(self.pools) if self._is_open(pool, generation)]
        if self._explores and generation:
            parents += [None] * len(self.pools)
        total, tickets = len(parents) * self._effort.population, count()
        births: dict[int, _Birth] = {}

        def work(maker: ChildMaker) -> None:
            while (ticket := next(tickets)) < total and not self._budget.expired:
                place, turn = divmod(ticket, len(parents))
                finds = maker.begin((self._run.seed, generation, ticket), self.front.points if self._explores else None)
                if (index := parents[turn]) is None:
                    child = maker.explorer(self.front, self._slopes)
                else:
                    child = maker.child_of(self.pools[index], place, self._neighbours[index])
                births[ticket] = _Birth(index, child, finds.as_archive())
                self._budget.report(self._share_done(generation + len(births) / total))

        self._budget.map(work, self._makers)
        return [births[ticket] for ticket in sorted(births)]

    def _is_open(self, pool: Pool, generation: int) -> bool:
        """Whether more children can still be of use to this pool."""
        maker = self._makers[0]
        if pool.members and maker.only_makespan_matters(pool.aim) and pool.members[0].makespan <= maker.bound:
            return False
        return tick_price(self._run.shop, pool.aim) > 0 or generation <= _EASY_GENERATIONS

    def _admit(self, births: list[_Birth], share_done: float) -> None:
        """Each pool is offered its own children, and the one of all the children that is best for its goal."""
        everyone = _as_archive([birth.child for birth in births])
        own: dict[int | None, list[Member]] = {}
        for birth in births:
            own.setdefault(birth.pool, []).append(birth.child)
        for index, pool in enumerate(self.pools):
            best = births[pool.goal.values(everyone.points).argmin()].child
            pool.admit([*own.get(index, []), best], share_done, self._budget)
        if self._most_points:
            self.front = self.front.merged([everyone, *(birth.finds for birth in births)]).thinned(self._most_points)

    def _share_done(self, generations: float) -> float:
        spent = max(1e-9, time.monotonic() - self._run.began)
        return min(1.0, max(generations / (self._effort.generations + 1), spent / (spent + self._budget.remaining)))


def _as_archive(members: Sequence[Member]) -> Archive:
    return Archive(np.array([member.point for member in members]), np.array([member.snapshot for member in members]))
