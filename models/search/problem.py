"""What one search is asked: to minimise a goal within limits on the objectives."""

import math
from typing import NamedTuple

from spindleshop.instances import Goal, Instance, Objectives
from spindleshop.instances.tolerances import SEARCH_TOLERANCE, at_most

MAKESPAN = Goal.single("makespan")


class Limits(NamedTuple):
    """The most that each objective may be."""

    makespan: float = math.inf
    energy: float = math.inf
    noise: float = math.inf

    def admit(self, objectives: Objectives) -> bool:
        makespan, energy, noise = objectives
        return at_most(makespan, self[0]) and at_most(energy or 0.0, self[1]) and at_most(noise or 0.0, self[2])

    def within(self, other: "Limits") -> bool:
        return self[0] <= other[0] and self[1] <= other[1] and self[2] <= other[2]


NO_LIMITS = Limits()


class Problem(NamedTuple):
    goal: Goal
    limits: Limits = NO_LIMITS
    tolerance: float = SEARCH_TOLERANCE  # it is solved when the best value is this close to the bound

    def needs_times(self, instance: Instance) -> bool:
        """If not, the modes alone decide it, and any order of the operations will do."""
        makespan, energy, _ = (
            slope > 0 or limit < math.inf for slope, limit in zip(self.goal.slopes, self.limits, strict=True)
        )
        return makespan or (energy and instance.energy_depends_on_timing)
