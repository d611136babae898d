"""A goal as the linear objective of a query."""

from spindleshop.instances import Goal, Instance

from ..bounds.noise import NoiseBound
from ..search.limits import above_least, per_speed
from .query import Query


def linear_query(instance: Instance, goal: Goal, noise: NoiseBound | None) -> Query:
    """`noise` stands in for the noise term, and is needed if that has a weight."""
    makespan_cost, energy_cost, _ = goal.slopes
    costs = per_speed(instance, lambda speed: energy_cost * (speed.kwh or 0.0))
    constant = goal.value((0.0, 0.0, 0.0))
    if noise:
        rows = zip(costs, noise.speed_costs, strict=True)
        costs = [[energy + loudness for energy, loudness in zip(*row, strict=True)] for row in rows]
        constant += noise.constant
    least, extras = above_least(costs)
    # A narrow box makes these terms huge, and their sum then has fewer good digits.
    rounding = 4e-16 * (abs(goal.value((0.0, 0.0, 0.0))) + abs(least)) if goal.weights else 0.0
    return Query(constant + least - rounding, makespan_cost, extras, noise)
