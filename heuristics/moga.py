"""The paper's lattice GA: one independent GA for each weight vector."""

import math
import time
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from spindleshop.instances import Goal, Instance, Solution
from spindleshop.instances.solving.budget import Budget
from spindleshop.instances.solving.jit import after_compiling, kernel

from .answers import Answers, front_of, with_totals
from .decoder import Decoder, decode, new_decoder
from .genes import Genes, blank_chromosomes, copy, randomise
from .operators import Breeder, breed, new_breeder
from .randomness import Stream, new_stream
from .running import REHEARSAL, run_in_slices
from .selection import Wheel, build_wheel, choose_elite, elite_count, new_wheel, spin
from .settings import GaSettings
from .shop import Aim, Floats, Indices, Integers, Shop, aim_of, shop_of, value_of

GENERATION, BORN, DECODED = range(3)


class Population(NamedTuple):
    """Parents and children take turns in the two halves of `genes` and `values`."""

    genes: Genes
    values: Floats
    elite: Indices
    wheel: Wheel
    best: Genes
    history: Floats  # the best value so far, for the first population and each generation after it
    progress: Integers  # the GENERATION under way, how many of it are BORN, and all that were DECODED


def new_population(shop: Shop, settings: GaSettings) -> Population:
    size = settings.population or 0
    return Population(
        genes=np.zeros((2, *blank_chromosomes(shop, size).shape), np.uint32),
        values=np.zeros((2, size)),
        elite=np.zeros(elite_count(settings), np.uint32),
        wheel=new_wheel(size),
        best=np.zeros(len(shop.job), np.uint32),
        history=np.full((settings.generations or 0) + 1, math.inf),
        progress=np.zeros(3, np.int64),
    )


@kernel
def evolve(
    shop: Shop, aim: Aim, population: Population, breeder: Breeder, decoder: Decoder, stream: Stream, births: int
) -> bool:
    """Carry on for this many individuals. Return whether the last generation is complete."""
    progress, history, elite, wheel = population.progress, population.history, population.elite, population.wheel
    generation, born = progress[GENERATION], progress[BORN]
    while births and generation < len(history):
        children, values = population.genes[generation & 1], population.values[generation & 1]
        parents, parent_values = population.genes[~generation & 1], population.values[~generation & 1]
        if generation and not born:
            history[generation] = history[generation - 1]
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
            values[born] = value_of(aim, decode(shop, decoder, child)) if is_new else parent_values[mother]
            progress[DECODED] += is_new
            if values[born] < history[generation]:
                history[generation] = values[born]
                copy(child, population.best)
            born, births = born + 1, births - 1
        if born == len(values):
            generation, born = generation + 1, 0
    progress[GENERATION], progress[BORN] = generation, born
    return bool(generation == len(history))


def solve_goals(
    instance: Instance, goals: Sequence[Goal], settings: GaSettings, seed: int, budget: Budget
) -> list[Solution]:
    """The best schedule of one GA for each goal. Under a time limit, each GA gets an equal share of it."""
    budget = after_compiling(rehearse, budget)
    began = time.monotonic()
    shop, settings = shop_of(instance), settings.for_instance(instance)
    answers = Answers(instance, shop, "moga", seed)
    done = np.zeros(len(goals))
    building = 0.0

    def solve(index: int) -> Solution:
        nonlocal building
        goal, started = goals[index], time.monotonic()
        if budget.expired:
            return answers.solution(goal, None)
        population = new_population(shop, settings)
        # The stream follows the goal and not its place in the list, so a weight vector alone repeats its lattice row.
        stream = new_stream(int(seed), goal.weights or goal.objective)
        arguments = shop, aim_of(goal), population, new_breeder(shop, settings), new_decoder(shop), stream

        def advance(births: int) -> bool:
            finished = evolve(*arguments, births)
            done[index] = population.progress[GENERATION] / len(population.history)
            budget.report(float(done.mean()))
            return finished

        turns_left = math.ceil((len(goals) - index) / budget.workers)
        if not advance(1):
            run_in_slices(advance, len(shop.job), budget.at_most(budget.remaining / turns_left - building))
        done[index], searched = 1, time.monotonic()
        solution = answers.solution(goal, population.best, population.history[np.isfinite(population.history)].tolist())
        building = time.monotonic() - searched
        return replace(solution, seconds=searched - started, evaluations=int(population.progress[DECODED]))

    solutions = budget.map(solve, range(len(goals)))
    budget.report(1.0)
    # The GAs overlap in time, so their own seconds are scaled to add up to the run's.
    scale = (time.monotonic() - began) / (sum(solution.seconds for solution in solutions) or 1.0)
    return [replace(solution, seconds=solution.seconds * scale) for solution in solutions]


def solve_front(
    instance: Instance, goals: Sequence[Goal], settings: GaSettings, seed: int, budget: Budget
) -> list[Solution]:
    """The winners of the goals that no other winner dominates."""
    winners = solve_goals(instance, goals, settings, seed, budget)
    began = time.monotonic() - sum(winner.seconds for winner in winners)
    return with_totals(front_of(winners), sum(winner.evaluations or 0 for winner in winners), began)


def rehearse() -> None:
    """Have the kernels compiled, or loaded from the cache."""
    shop, settings = shop_of(REHEARSAL), GaSettings(population=2, generations=0)
    population, decoder = new_population(shop, settings), new_decoder(shop)
    evolve(shop, Aim(1.0, 0.0, 0.0, 0.0), population, new_breeder(shop, settings), decoder, new_stream(), 1)
    decode(shop, decoder, population.best)
