"""What one exact solver has learnt about an instance. Its searches share it, also across threads."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from threading import Lock

from spindleshop.instances import Goal, Instance, Schedule
from spindleshop.instances.box import energy_range, extreme_noise_speeds, noise_range
from spindleshop.instances.grid import MOST_TICKS, Grid, grid_of, time_grid

from ..bounds.windows import Windows
from .candidate import Plan
from .dispatch import dispatch, speeds_by
from .limits import Limits, per_speed

MAKESPAN = Goal.single("makespan")


class Knowledge:
    """The schedules found and the bounds proved. No search needs a makespan above `horizon`.

    `speeds_come_first` says that any choice of speeds has a schedule, which constraints of a user's own can undo.
    """

    def __init__(self, instance: Instance, horizon: float, *, speeds_come_first: bool) -> None:
        self.instance = instance
        self.horizon = horizon
        self.speeds_come_first = speeds_come_first
        self.uses_loads = False  # whether bounds from the machines' loads may help the solver
        self._plans: list[Plan] = []
        self._bounds: dict[Goal, dict[Limits, float]] = {}
        self._lock = Lock()

    @classmethod
    def at_start(cls, instance: Instance, starts: Sequence[Schedule] = (), *, load_bound: bool = True) -> "Knowledge":
        """Dispatched schedules at the extreme speeds, the caller's own, and the makespan bound of the loads."""
        slowest = tuple(speeds_by(instance, lambda speed: -speed.time))
        choices = [slowest, tuple(speeds_by(instance, lambda speed: speed.time))]
        if instance.has_energy:
            choices.append(tuple(speeds_by(instance, lambda speed: speed.kwh or 0.0)))
        if instance.has_noise:
            quietest = zip(instance.operations, extreme_noise_speeds(instance, min), strict=True)
            choices.append(tuple(operation.speeds.index(speed) for operation, speed in quietest))
        plans = [dispatch(instance, speeds) for speeds in dict.fromkeys(choices)]
        # Any choice of speeds fits into the order of the slowest schedule, and ends no later.
        knowledge = cls(instance, plans[0].objectives.makespan, speeds_come_first=True)
        knowledge.add([*plans, *(Plan.of(instance, schedule) for schedule in starts)])
        if load_bound:
            knowledge.uses_loads = True
            grid = knowledge.time_grid
            ticks = Windows.of(instance, grid.ticks).makespan_bound(instance)
            knowledge.record(MAKESPAN, Limits(), ticks * grid.unit - grid.excess)
        return knowledge

    @cached_property
    def time_grid(self) -> Grid:
        return time_grid(self.instance)

    @cached_property
    def energy_grid(self) -> Grid:
        return grid_of(per_speed(self.instance, lambda speed: speed.kwh), MOST_TICKS)

    @property
    def plans(self) -> Sequence[Plan]:
        """Those that no other is as good as in all objectives."""
        return self._plans

    def add(self, plans: Iterable[Plan]) -> None:
        with self._lock:
            for plan in plans:
                if not any(_as_good(known, plan) for known in self._plans):
                    self._plans = [known for known in self._plans if not _as_good(plan, known)] + [plan]

    def best(self, goal: Goal, limits: Limits) -> Plan | None:
        """The plan of least value within the limits. Of equals, the least in makespan, then energy, then noise."""
        valued = [(goal.value(plan.objectives), plan) for plan in self._plans if limits.admit(plan)]
        if not valued:
            return None
        least, plan = min(valued, key=lambda pair: pair[0])
        rounding = 1e-14 * sum(slope * (x or 0.0) for slope, x in zip(goal.slopes, plan.objectives, strict=True))
        equals = [plan for value, plan in valued if value <= least + min(rounding, 1e-7)]
        return min(equals, key=lambda plan: [float(f"{x or 0:.11e}") for x in plan.objectives])

    def record(self, goal: Goal, limits: Limits, bound: float) -> None:
        """No schedule within the limits has a value below the bound."""
        with self._lock:
            known = self._bounds.setdefault(goal, {})
            known[limits] = max(bound, known.get(limits, -math.inf))

    def bound(self, goal: Goal, limits: Limits) -> float:
        """The best known bound: one proved under these limits or looser ones, or each objective at its least."""
        makespan = max(0.0, self._recorded(MAKESPAN, limits))
        if makespan == math.inf:
            return math.inf
        return max(self._recorded(goal, limits), goal.value((makespan, *self._least_energy_and_noise)))

    def _recorded(self, goal: Goal, limits: Limits) -> float:
        with self._lock:
            known = self._bounds.get(goal, {})
            return max((bound for other, bound in known.items() if limits.within(other)), default=-math.inf)

    @cached_property
    def _least_energy_and_noise(self) -> list[float | None]:
        return [span[0] if span else None for span in (energy_range(self.instance), noise_range(self.instance))]


def _as_good(plan: Plan, other: Plan) -> bool:
    return all((x or 0.0) <= (y or 0.0) for x, y in zip(plan.objectives, other.objectives, strict=True))
