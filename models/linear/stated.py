"""One linear objective for a goal, for a model that no loop of ours refines."""

import math
from dataclasses import replace

from spindleshop.instances import Goal, Instance

from ..bounds.noise import DECIBELS, Cell, NoiseBound, Ratio, cells_of
from .objective import linear_objective
from .query import Query

WANTED_ERROR = 1e-4  # of the noise bound, in the goal's own unit
_MOST_PIECES = 200


def stated_query(instance: Instance, goal: Goal, horizon: float) -> Query:
    """The goal itself or, where noise has a weight, a piecewise bound on it that holds for every choice of speeds."""
    noise = _fine_bound(instance, goal.slopes[2]) if goal.slopes[2] else None
    return Query(linear_objective(instance, goal, noise), noise, makespans=(0.0, horizon))


def _fine_bound(instance: Instance, cost_per_db: float) -> NoiseBound:
    # The solvers take one cell at a time. A single model has to span them all.
    cells = cells_of(instance)
    first, last = cells[0], cells[-1]
    whole = Cell((first.exposure[0], last.exposure[1]), (first.total_time[0], last.total_time[1]))
    bound = NoiseBound.of(instance, cost_per_db, whole, None)
    # Secants and tangents that stand h apart in the logarithm each lose less than h²/8.
    width = math.sqrt(4 * WANTED_ERROR / (cost_per_db * DECIBELS))
    return replace(bound, exposure=_marked(bound.exposure, width), total_time=_marked(bound.total_time, width))


def _marked(ratio: Ratio, width: float) -> Ratio:
    """Marks evenly spaced in the logarithm, from the centre to each end."""
    marks = {1.0}
    for end in (ratio.marks[0], ratio.marks[-1]):
        count = min(math.ceil(abs(math.log(end)) / width), _MOST_PIECES // 2)
        marks |= {end ** (step / count) for step in range(1, count + 1)}
    return replace(ratio, marks=sorted(marks))
