"""How `memetic` divides its work among pools, generations and single searches."""

import math
from typing import NamedTuple

from spindleshop.instances.solving.budget import Budget

from ..settings import GaSettings

# Work is counted in visits: a step of local search visits each operation once.
_VISITS_A_SECOND = 8e7  # on one core; a guess that sizes the pools, while the clock ends the run
_MOST_VISITS = 2e9  # without a time limit
_WORTH_A_SEARCH = 700  # steps; a shorter search takes less time than setting it up


class Effort(NamedTuple):
    population: int  # of each goal's pool, and as many children are born to it in each generation
    generations: float  # after the first; infinite if only the clock ends the run
    steps: int  # of local search, for each child


def plan_effort(operations: int, goals: int, settings: GaSettings, budget: Budget) -> Effort:
    """More work buys longer searches, larger pools and more generations alike."""
    if budget.timed:
        steps = min(budget.remaining, 1e6) * budget.workers * _VISITS_A_SECOND / operations / goals
    else:
        wanted = max(1000 * operations, min(4000 * operations, 80_000)) * max(1, 10 / goals)
        steps = min(wanted, _MOST_VISITS / operations / goals)
    children = max(4.0, min(6 * math.sqrt(steps / operations), steps / _WORTH_A_SEARCH))
    population = 2 * min(16, max(1, round(math.sqrt(children / 4) / 2)))
    if budget.timed and goals < budget.workers * 4:  # so that no core idles at the end of a generation
        population = math.ceil(math.ceil(population * goals / budget.workers) * budget.workers / goals)
    generations = math.inf if budget.timed else math.ceil(children / population)
    return Effort(
        population=settings.population or population,
        generations=generations if settings.generations is None else settings.generations,
        steps=max(50, round(steps / children)),
    )
