"""pymoo's NSGA-II, with whole populations bred and decoded by the kernels that `moga` uses."""

import time
from collections.abc import Sequence

import numpy as np
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination
from pymoo.operators.selection.tournament import TournamentSelection

from spindleshop.instances import Goal, Instance, Solution
from spindleshop.instances.instance import OBJECTIVES
from spindleshop.instances.solving.budget import Budget
from spindleshop.instances.solving.jit import after_compiling, kernel

from .answers import Answers, with_totals
from .decoder import Decoder, decode, new_decoder
from .genes import Genes, blank_chromosomes, randomise
from .operators import Breeder, breed, new_breeder
from .pymoo_arrays import Batch, BatchNsga2, BatchSurvival, binary_tournament
from .randomness import Stream, new_stream
from .running import REHEARSAL, run_in_slices
from .selection import elite_count
from .settings import GaSettings
from .shop import Floats, Integers, Shop, aim_of, shop_of


def solve_goals(
    instance: Instance, goals: Sequence[Goal], settings: GaSettings, seed: int, budget: Budget
) -> list[Solution]:
    """The best point of the last front for each goal."""
    budget = after_compiling(rehearse, budget)
    run = _Run(instance, goals, settings, seed)
    front = run.evolve(run.answers.leaving_time_for(len(goals), budget))
    winners = [front.get("X")[goal.values(front.get("points")).argmin()] if len(front) else None for goal in goals]
    histories = np.array(run.history).reshape(len(run.history), len(goals))
    return with_totals(run.answers.for_goals(goals, winners, histories, budget), run.evaluations, run.began)


def solve_front(
    instance: Instance, goals: Sequence[Goal], settings: GaSettings, seed: int, budget: Budget
) -> list[Solution]:
    """The non-dominated points of the last population."""
    budget = after_compiling(rehearse, budget)
    run = _Run(instance, goals, settings, seed)
    front = run.evolve(run.answers.leaving_time_for(run.size, budget))
    solutions = run.answers.for_front(front.get("X"), front.get("points"), goals, budget)
    return with_totals(solutions, run.evaluations, run.began)


def evaluations_of_moga(settings: GaSettings, goals: int) -> int:
    """What `moga` decodes on average: neither its elite nor a child that no operator touched is decoded again."""
    size = settings.population or 0
    touched = 1 - (1 - (settings.crossover_rate or 0.0)) * (1 - (settings.mutation_rate or 0.0))
    return round(goals * (size + (settings.generations or 0) * (size - elite_count(settings)) * touched))


class _Run:
    def __init__(self, instance: Instance, goals: Sequence[Goal], settings: GaSettings, seed: int) -> None:
        self.began = time.monotonic()
        shop, settings = shop_of(instance), settings.for_instance(instance)
        self.answers = Answers(instance, shop, "nsga2", seed)
        self.size = settings.population or 0
        self.evaluations = 0
        self.history: list[Floats] = []
        self._shop, self._seed = shop, int(seed)
        self._tools = new_breeder(shop, settings), new_decoder(shop), new_stream(self._seed, "nsga2")
        self._axes = [OBJECTIVES.index(name) for name in instance.objectives]
        self._aims = np.array([aim_of(goal) for goal in goals]).reshape(-1, 4)
        self._allowed = evaluations_of_moga(settings, len(goals))
        # With low rates a generation has few new children, and with none it has none.
        self._most_generations = 2 * len(goals) * ((settings.generations or 0) + 1)

    def evolve(self, budget: Budget) -> Batch:
        """The first front of the last population."""
        selection = TournamentSelection(binary_tournament)
        algorithm = BatchNsga2(self.size, selection=selection, survival=BatchSurvival())
        algorithm.setup(Problem(n_obj=len(self._axes)), termination=NoTermination(), seed=self._seed)
        children = self._children(blank_chromosomes(self._shop, 0), np.zeros((self.size, 2), np.int64), budget)
        if not len(children):
            return children
        while True:
            front: Batch = algorithm.tell(children)
            self.history.append((self._aims[:, :3] @ front.get("points").T).min(axis=1) - self._aims[:, 3])
            budget.report(self.evaluations / max(1, self._allowed))
            count = min(self.size, self._allowed - self.evaluations)
            if count <= 0 or len(self.history) > self._most_generations or budget.expired:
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
        self.evaluations += born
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
        points[born, 0], points[born, 1], points[born, 2] = decode(shop, decoder, child)
        born += 1
    return born


def rehearse() -> None:
    """Have the kernels compiled, or loaded from the cache."""
    run = _Run(REHEARSAL, [Goal.single("makespan")], GaSettings(population=2, generations=0), 0)
    run.answers.solution(None, run.evolve(Budget()).get("X")[0])
