"""pymoo's NSGA-II, with whole populations bred and decoded by the kernels that `moga` uses."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination
from pymoo.operators.selection.tournament import TournamentSelection

from spindleshop.instances import Goal, Instance, Objectives, Solution
from spindleshop.instances.instance import OBJECTIVES
from spindleshop.instances.pareto import non_dominated
from spindleshop.instances.solving.budget import Budget
from spindleshop.instances.solving.jit import kernel
from spindleshop.instances.solving.solver import Front

from .chromosome.decoder import Decoder, decode, decoded, new_decoder
from .chromosome.genes import Genes, blank_chromosomes, randomise
from .chromosome.operators import Breeder, breed, new_breeder
from .chromosome.randomness import Stream, new_stream
from .chromosome.shop import Floats, Integers, Shop, aim_of
from .population.pymoo_arrays import Batch, BatchNsga2, BatchSurvival, binary_tournament
from .population.selection import elite_count
from .runs.heuristic import Heuristic
from .runs.run import Run
from .runs.slices import run_in_slices
from .settings import GaSettings


class Nsga2(Heuristic):
    name = "nsga2"

    def solve_goals(self, instance: Instance, goals: Sequence[Goal], budget: Budget) -> list[Solution]:
        """The best point of the last front for each goal. The first solution also holds that whole front."""
        run = self._start(instance, goals, budget)
        front = _Evolution(run, self.settings.for_instance(instance)).last_front(run.leaving_time_for(len(goals)))
        if not len(front):
            return run.solutions([None] * len(goals))
        genes, points, decoder = front.get("X"), front.get("points"), new_decoder(run.shop)
        solutions = run.solutions(decoded(run.shop, decoder, genes[goal.values(points).argmin()]) for goal in goals)
        whole = tuple(_objectives(instance, points[row].tolist()) for row in non_dominated(points.tolist()))
        return [replace(solution, front=() if index else whole) for index, solution in enumerate(solutions)]

    def solve_front(self, instance: Instance, goals: Sequence[Goal], budget: Budget) -> Front:
        """The non-dominated points of the last population."""
        run, settings = self._start(instance, goals, budget), self.settings.for_instance(instance)
        front = _Evolution(run, settings).last_front(run.leaving_time_for(settings.population or 0))
        decoder = new_decoder(run.shop)
        return run.front(front.get("points"), lambda row: decoded(run.shop, decoder, front.get("X")[row]))

    def _call_kernels(self, shop: Shop) -> None:
        genes, couples, decoder = blank_chromosomes(shop, 1), np.zeros((1, 2), np.int64), new_decoder(shop)
        breeder = new_breeder(shop, self.settings)
        give_birth(shop, breeder, decoder, new_stream(), genes[:0], couples, genes, np.zeros((1, 3)))
        decoded(shop, decoder, genes[0])


def _objectives(instance: Instance, point: list[float]) -> Objectives:
    return Objectives(point[0], point[1] if instance.has_energy else None, point[2] if instance.has_noise else None)


def evaluations_of_moga(settings: GaSettings, goals: int) -> int:
    """What `moga` decodes on average: neither its elite nor a child that no operator touched is decoded again."""
    size = settings.population or 0
    touched = 1 - (1 - (settings.crossover_rate or 0.0)) * (1 - (settings.mutation_rate or 0.0))
    return round(goals * (size + (settings.generations or 0) * (size - elite_count(settings)) * touched))


class _Evolution:
    def __init__(self, run: Run, settings: GaSettings) -> None:
        self._run, self._shop, self._size = run, run.shop, settings.population or 0
        self._tools = new_breeder(run.shop, settings), new_decoder(run.shop), new_stream(run.seed, "nsga2")
        self._axes = [OBJECTIVES.index(name) for name in run.instance.objectives]
        self._aims = np.array([aim_of(goal) for goal in run.goals]).reshape(-1, 4)
        self._allowed = evaluations_of_moga(settings, len(run.goals))
        # With low rates a generation has few new children, and with none it has none.
        self._most_generations = 2 * len(run.goals) * ((settings.generations or 0) + 1)

    def last_front(self, budget: Budget) -> Batch:
        """The non-dominated members of the last population."""
        run, selection = self._run, TournamentSelection(binary_tournament)
        algorithm = BatchNsga2(self._size, selection=selection, survival=BatchSurvival())
        algorithm.setup(Problem(n_obj=len(self._axes)), termination=NoTermination(), seed=run.seed)
        children = self._children(blank_chromosomes(self._shop, 0), np.zeros((self._size, 2), np.int64), budget)
        if not len(children):
            return children
        while True:
            front: Batch = algorithm.tell(children)
            run.end_generation((self._aims[:, :3] @ front.get("points").T).min(axis=1) - self._aims[:, 3])
            budget.report(run.evaluations / max(1, self._allowed))
            count = min(self._size, self._allowed - run.evaluations)
            if count <= 0 or len(run.history) > self._most_generations or budget.expired:
                budget.report(1.0)
                return front
            couples = selection.do(None, algorithm.pop, count, 2, to_pop=False, random_state=algorithm.random_state)
            children = self._children(algorithm.pop.get("X"), couples, budget)

    def _children(self, parents: Genes, couples: Integers, budget: Budget) -> Batch:
        genes, points = blank_chromosomes(self._shop, len(couples)), np.zeros((len(couples), 3))
        tried = born = 0

        def advance(steps: int) -> bool:
            nonlocal tried, born
            born += give_birth(self._shop, *self._tools, parents, couples[tried:][:steps], genes[born:], points[born:])
            tried += steps
            return tried >= len(couples)

        run_in_slices(advance, len(self._shop.job), budget)
        self._run.evaluations += born
        return Batch({"X": genes, "points": points, "F": points[:, self._axes]})[:born]


@kernel
def give_birth(
    shop: Shop,
    breeder: Breeder,
    decoder: Decoder,
    stream: Stream,
    parents: Genes,
    couples: Integers,
    children: Genes,
    points: Floats,
) -> int:
    """Breed and decode a child for each couple, or a random one if there are no parents. Return how many there are.

    A child that no operator touched is dropped, as it would only double its mother.
    """
    born = 0
    for couple in range(len(couples)):
        child = children[born]
        if not len(parents):
            randomise(shop, child, decoder.next_operation, stream)
        elif not breed(shop, breeder, parents[couples[couple, 0]], parents[couples[couple, 1]], child, stream):
            continue
        points[born, 0], points[born, 1], points[born, 2] = decode(shop, decoder, child, True)
        born += 1
    return born
