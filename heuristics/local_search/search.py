"""One thread's way to improve a schedule: tabu search on its order, then annealing of its speeds."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from spindleshop.instances.solving.budget import Budget

from ..chromosome.decoder import decode, decoded_order, new_decoder
from ..chromosome.genes import Genes
from ..chromosome.randomness import new_stream
from ..chromosome.shop import Aim, Indices, Integers, Point, Shop
from ..runs.slices import run_in_slices
from . import tabu
from .annealing import anneal, plan_annealing
from .archive import new_finds
from .graph import load, new_graph


@dataclass(frozen=True)
class Member:
    """A decoded chromosome."""

    genes: Genes
    point: Point
    makespan: int  # in ticks
    order: Indices  # the operations by start
    speeds: Indices  # by operation
    machines: Indices

    @cached_property
    def traits(self) -> Integers:
        """Each operation's place on its machine, and its speed. Their differences add up to a distance."""
        queue = self.order[np.argsort(self.machines[self.order], kind="stable")]
        return np.concatenate((np.argsort(queue), self.speeds))


class LocalSearch:
    """`evaluations` counts every schedule that was timed in full: decodings, tabu moves and sweeps."""

    def __init__(self, shop: Shop, budget: Budget) -> None:
        self.evaluations = 0
        self.seed()
        self.finds = new_finds(np.zeros((0, 3)), 0, len(shop.job))
        self._shop, self._budget = shop, budget
        self.graph = new_graph(shop)
        self._decoder, self._tabu = new_decoder(shop), tabu.new_tabu(shop)

    def seed(self, *key: object) -> None:
        """`stream` serves the kernels, and `random` the code around them."""
        self.stream = new_stream(*key)
        self.random = np.random.default_rng(self.stream[0])

    def decoded(self, genes: Genes) -> Member:
        shop, decoder = self._shop, self._decoder
        point = decode(shop, decoder, genes)
        self.evaluations += 1
        order, speeds = decoded_order(shop, decoder), decoder.speed % shop.speed_count
        return Member(genes, point, int(decoder.job_free.max()), order, speeds, shop.machine)

    def shorten(self, member: Member, steps: int, bound: int) -> Member:
        """The shortest schedule that tabu search finds at these speeds. It stops at a makespan of `bound` ticks."""
        shop, graph, progress, best = self._shop, self.graph, self._tabu.progress, member.genes.copy()
        tabu.restart(self._tabu, load(shop, graph, member.order, member.speeds))

        def advance(more: int) -> bool:
            last_step = min(steps, int(progress[tabu.STEP]) + more)
            return tabu.search(shop, graph, self._tabu, best, self.stream, bound, last_step) or last_step == steps

        run_in_slices(advance, len(shop.job), self._budget)
        self.evaluations += int(progress[tabu.STEP])
        return self.decoded(best) if progress[tabu.BEST] < member.makespan else member

    def retune(self, member: Member, aim: Aim, cap: int, sweeps: int) -> Member:
        """The best schedule that annealing finds while it steers for a makespan of `cap` ticks."""
        shop, graph, best = self._shop, self.graph, member.genes.copy()
        load(shop, graph, member.order, member.speeds)
        plan = plan_annealing(shop, aim, member.point, member.speeds, cap, sweeps, self.random)
        done = 0

        def advance(more: int) -> bool:
            nonlocal done
            first, done = done, min(sweeps, done + more)
            anneal(shop, graph, plan, self.finds, best, self.stream, first, done)
            return done == sweeps

        run_in_slices(advance, len(shop.job), self._budget)
        self.evaluations += done
        return self.decoded(best)
