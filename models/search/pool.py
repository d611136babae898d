"""The schedules found and the bounds proved for one instance. All its searches share them, also across threads."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from threading import Lock

from spindleshop.instances import Goal, Instance, Schedule
from spindleshop.instances.box import energy_range, noise_range
from spindleshop.instances.grid import MOST_TICKS, Grid, grid_of, time_grid
from spindleshop.instances.tolerances import loosened, lowered

from ..bounds.quantities import Span, per_mode
from ..bounds.windows import Windows, serial_horizon
from .candidate import Candidate
from .dispatch import dispatch, extreme_modes
from .problem import MAKESPAN, Limits


class Pool:
    """For any schedule that ends after `horizon`, there is one as good in all objectives that does not."""

    def __init__(self, instance: Instance, horizon: float, grid: Grid | None = None) -> None:
        self.instance, self.horizon, self.time_grid = instance, horizon, grid or time_grid(instance)
        self.candidates: Sequence[Candidate] = []  # those that no other is as good as in all objectives
        self._bounds: dict[Goal, dict[Limits, float]] = {}
        self._lock = Lock()

    @classmethod
    def at_start(cls, instance: Instance, starts: Iterable[Schedule] = (), *, load_bound: bool = True) -> "Pool":
        """Dispatched schedules in the extreme modes, the caller's own, and the makespan bound of the loads."""
        slowest, *others = (dispatch(instance, modes) for modes in extreme_modes(instance))
        # On fixed routes, any speeds fit into the order of the slowest schedule. Only standby can favour a longer one.
        is_wider = instance.has_choice or instance.has_standby
        pool = cls(instance, serial_horizon(instance) if is_wider else slowest.objectives.makespan)
        pool.add([slowest, *others])
        pool.add_schedules(starts)
        if load_bound:
            grid = pool.time_grid
            ticks = Windows.of(instance, grid.ticks).makespan_bound(instance)
            pool.record(MAKESPAN, Limits(), pool.rounded_up(MAKESPAN, ticks * grid.unit - grid.excess))
        return pool

    def add(self, candidates: Iterable[Candidate]) -> None:
        with self._lock:
            for new in candidates:
                if not any(_as_good(known, new) for known in self.candidates):
                    self.candidates = [*(known for known in self.candidates if not _as_good(new, known)), new]

    def add_schedules(self, schedules: Iterable[Schedule]) -> None:
        """Valid schedules from elsewhere. They are rebuilt, as a front's sweep relies on makespans on the grid."""
        given = [Candidate.of(self.instance, schedule) for schedule in schedules]
        self.add([Candidate.rebuilt(self.instance, self.time_grid, one.modes, *one.times) for one in given])

    def best(self, goal: Goal, limits: Limits) -> Candidate | None:
        """The candidate of least value within the limits."""
        admitted = (one for one in self.candidates if limits.admit(one.objectives))
        return min(admitted, key=lambda one: (goal.value(one.objectives), one.objectives), default=None)

    def record(self, goal: Goal, limits: Limits, bound: float) -> None:
        """No schedule within the limits has a value below the bound."""
        with self._lock:
            known = self._bounds.setdefault(goal, {})
            known[limits] = max(bound, known.get(limits, -math.inf))

    def records(self) -> Iterator[tuple[Goal, Limits, float]]:
        return ((goal, *record) for goal, known in self._bounds.items() for record in known.items())

    def bound(self, goal: Goal, limits: Limits) -> float:
        """The best known bound: one proved under these limits or looser ones, or each objective at its least."""
        makespan = max(0.0, self._recorded(MAKESPAN, limits))
        return math.inf if makespan == math.inf else max(self._recorded(goal, limits), self.least_value(goal, makespan))

    def _recorded(self, goal: Goal, limits: Limits) -> float:
        with self._lock:
            known = self._bounds.get(goal, {})
            return max((bound for other, bound in known.items() if limits.within(other)), default=-math.inf)

    def least_value(self, goal: Goal, makespan: float) -> float:
        """A bound for schedules that take at least so long: the cheapest and the quietest modes, and no standby."""
        energy, noise = self._least_energy_and_noise
        return goal.value((makespan, energy + self.instance.base_power * makespan / 60, noise))

    def makespans_up_to(self, value: float, goal: Goal, limits: Limits) -> Span:
        """The makespans at which a schedule within the limits can have this value or less, with room for rounding."""
        shortest, at_once = self.bound(MAKESPAN, limits), self.least_value(goal, 0.0)
        per_minute = goal.slopes[0] + goal.slopes[1] * self.instance.base_power / 60
        longest = (value - at_once + 1e-12 * abs(at_once)) / per_minute if per_minute else math.inf
        return lowered(shortest), loosened(longest)

    def grid_of(self, goal: Goal) -> Grid | None:
        """The grid on which the goal's values lie, if they do."""
        grid = self.time_grid if goal == MAKESPAN else self._energy_grid if goal.objective == "energy" else None
        return grid if grid and grid.exact else None

    def rounded_up(self, goal: Goal, bound: float) -> float:
        """The least value that the goal can take from this bound on."""
        grid = self.grid_of(goal)
        if grid is None or math.isinf(bound):
            return bound
        return max(bound, math.ceil((bound - grid.shortfall) / grid.unit - 1e-3) * grid.unit - grid.excess)

    @cached_property
    def _least_energy_and_noise(self) -> list[float]:
        return [span[0] if span else 0.0 for span in (energy_range(self.instance), noise_range(self.instance))]

    @cached_property
    def _energy_grid(self) -> Grid:
        """It holds each mode's energy, and what the base power and each machine's standby use in one tick."""
        instance, times = self.instance, self.time_grid
        powers = [instance.base_power, *(instance.standby_power.values() if instance.has_standby else ())]
        per_tick = [power * times.unit / 60 for power in powers]
        grid = grid_of([*([kwh] for kwh in per_tick), *per_mode(instance, lambda speed: speed.kwh)], MOST_TICKS)
        if not any(powers):
            return grid
        # What one tick is off by adds up over the horizon.
        error = sum(abs(grid.ticks[row][0] * grid.unit - kwh) for row, kwh in enumerate(per_tick))
        error = error * self.horizon / times.unit + 2 * (times.excess + times.shortfall) * sum(powers) / 60
        exact = grid.exact and times.exact
        return replace(grid, exact=exact, excess=grid.excess + error, shortfall=grid.shortfall + error)


def _as_good(candidate: Candidate, other: Candidate) -> bool:
    (makespan, energy, noise), (other_makespan, other_energy, other_noise) = candidate.objectives, other.objectives
    return makespan <= other_makespan and (energy or 0) <= (other_energy or 0) and (noise or 0) <= (other_noise or 0)
