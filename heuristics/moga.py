"""The paper's lattice GA: one independent GA for each weight vector."""

import math
import time
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from spindleshop.instances import Goal, Instance, Solution
from spindleshop.instances.solving.budget import Budget
from spindleshop.instances.solving.jit import kernel
from spindleshop.instances.solving.solver import Front

from .chromosome.decoder import Decoder, decode, decoded, new_decoder
from .chromosome.genes import Genes, blank_chromosomes, randomise
from .chromosome.operators import Breeder, breed, new_breeder
from .chromosome.randomness import Stream, new_stream
from .chromosome.shop import Aim, Floats, Indices, Integers, Shop, aim_of, value_of
from .chromosome.timetable import copy
from .population.selection import Wheel, build_wheel, choose_elite, elite_count, new_wheel, spin
from .runs.heuristic import Heuristic
from .runs.run import Run
from .runs.slices import run_in_slices
from .settings import GaSettings

GENERATION, BORN = range(2)


class Moga(Heuristic):
    name = "moga"

    def solve_goals(self, instance: Instance, goals: Sequence[Goal], budget: Budget) -> list[Solution]:
        """The best schedule of one GA for each goal."""
        return self._winners(self._start(instance, goals, budget))

    def solve_front(self, instance: Instance, goals: Sequence[Goal], budget: Budget) -> Front:
        """The winners of the goals that no other winner dominates."""
        run = self._start(instance, goals, budget)
        return run.front_of(self._winners(run))

    def _winners(self, run: Run) -> list[Solution]:
        """Under a time limit, each GA gets an equal share of it."""
        shop, goals, budget, settings = run.shop, run.goals, run.budget, self.settings.for_instance(run.instance)
        done = np.zeros(len(goals))
        building = 0.0

        def solve(index: int) -> Solution:
            nonlocal building
            goal, started = goals[index], time.monotonic()
            if budget.expired:
                return run.solution(goal, None)
            population = new_population(shop, settings)
            # The stream follows the goal and not its place, so a weight vector alone repeats its row of the lattice.
            stream = new_stream(run.seed, goal.weights or goal.objective)
            decoder = new_decoder(shop)
            arguments = shop, aim_of(goal), population, new_breeder(shop, settings), decoder, stream

            def advance(births: int) -> bool:
                finished = evolve(*arguments, births)
                done[index] = population.progress[GENERATION] / len(population.history)
                budget.report(float(done.mean()))
                return finished

            turns_left = math.ceil((len(goals) - index) / budget.workers)
            if not advance(1):
                run_in_slices(advance, len(shop.job), budget.at_most(budget.remaining / turns_left - building))
            done[index], searched = 1, time.monotonic()
            solution, reached = run.solution(goal, decoded(shop, decoder, population.best)), population.decoded > 0
            building = time.monotonic() - searched
            return replace(
                solution,
                seconds=searched - started,
                evaluations=int(population.decoded.max()),
                history=tuple(population.history[reached].tolist()),
                history_evaluations=tuple(population.decoded[reached].tolist()),
            )

        solutions = budget.map(solve, range(len(goals)))
        budget.report(1.0)
        run.evaluations = sum(solution.evaluations or 0 for solution in solutions)
        # The GAs overlap in time, so their own seconds are scaled to add up to the run's.
        scale = (time.monotonic() - run.began) / (sum(solution.seconds for solution in solutions) or 1.0)
        return [replace(solution, seconds=solution.seconds * scale) for solution in solutions]

    def _call_kernels(self, shop: Shop) -> None:
        settings = GaSettings(population=2, generations=0)
        population, decoder = new_population(shop, settings), new_decoder(shop)
        evolve(shop, Aim(1.0, 0.0, 0.0, 0.0), population, new_breeder(shop, settings), decoder, new_stream(), 1)
        decoded(shop, decoder, population.best)


class Population(NamedTuple):
    """Parents and children take turns in the two halves of `genes` and `values`."""

    genes: Genes
    values: Floats
    elite: Indices
    wheel: Wheel
    best: Genes
    history: Floats  # the best value so far, for the first population and each generation after it
    decoded: Integers  # likewise, how many chromosomes were decoded so far
    progress: Integers  # the GENERATION under way, and how many of it are BORN


def new_population(shop: Shop, settings: GaSettings) -> Population:
    size = settings.population or 0
    return Population(
        genes=np.zeros((2, *blank_chromosomes(shop, size).shape), np.uint32),
        values=np.zeros((2, size)),
        elite=np.zeros(elite_count(settings), np.uint32),
        wheel=new_wheel(size),
        best=np.zeros(len(shop.job), np.uint32),
        history=np.full((settings.generations or 0) + 1, math.inf),
        decoded=np.zeros((settings.generations or 0) + 1, np.int64),
        progress=np.zeros(2, np.int64),
    )


@kernel
def evolve(
    shop: Shop, aim: Aim, population: Population, breeder: Breeder, decoder: Decoder, stream: Stream, births: int
) -> bool:
    """Carry on for this many individuals. Return whether the last generation is complete."""
    progress, history, elite, wheel = population.progress, population.history, population.elite, population.wheel
    generation, born = progress[GENERATION], progress[BORN]
    timed = aim.makespan > 0 or (aim.energy > 0 and (shop.has_standby or shop.base > 0))
    while births and generation < len(history):
        children, values = population.genes[generation & 1], population.values[generation & 1]
        parents, parent_values = population.genes[~generation & 1], population.values[~generation & 1]
        if generation and not born:
            history[generation] = history[generation - 1]
            population.decoded[generation] = population.decoded[generation - 1]
            choose_elite(parent_values, elite)
            build_wheel(parent_values, wheel)
        while births and born < len(values):
            child, mother, is_new = children[born], 0, True
            if not generation:
                randomise(shop, child, decoder.next_operation, stream)
            elif born < len(elite):
                mother, is_new = elite[born], False
                copy(parents[mother], child)
            else:
                mother, father = spin(wheel, stream), spin(wheel, stream)
                is_new = breed(shop, breeder, parents[mother], parents[father], child, stream)
            values[born] = value_of(aim, decode(shop, decoder, child, timed)) if is_new else parent_values[mother]
            population.decoded[generation] += is_new
            if values[born] < history[generation]:
                history[generation] = values[born]
                copy(child, population.best)
            born, births = born + 1, births - 1
        if born == len(values):
            generation, born = generation + 1, 0
    progress[GENERATION], progress[BORN] = generation, born
    return bool(generation == len(history))
