"""A goal as the linear objective of a query."""

from dataclasses import replace

from spindleshop.instances import Goal, Instance

from ..bounds.noise import NoiseBound
from ..bounds.quantities import Linear, above_least, linear_energy


def linear_objective(instance: Instance, goal: Goal, noise: NoiseBound | None) -> Linear:
    """No mode's cost in it is negative. `noise` stands in for the noise term, and is needed if that has a weight."""
    energy = linear_energy(instance).scaled(goal.slopes[1])
    costs, constant = energy.per_mode, goal.value((0.0, 0.0, 0.0))
    if noise:
        rows = zip(costs, noise.mode_costs, strict=True)
        costs = [[energy + loudness for energy, loudness in zip(*row, strict=True)] for row in rows]
        constant += noise.constant
    least, extras = above_least(costs)
    # A narrow box makes these terms huge, and their sum then has fewer good digits.
    rounding = 4e-16 * (abs(goal.value((0.0, 0.0, 0.0))) + abs(least)) if goal.weights else 0.0
    per_minute = goal.slopes[0] + energy.per_minute
    return replace(energy, per_mode=extras, per_minute=per_minute, constant=constant + least - rounding)
