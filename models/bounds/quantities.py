"""The objectives' ingredients as linear functions of the modes and the times."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from spindleshop.instances import Instance, Speed

PerMode = Sequence[Sequence[float]]  # a number for operation i in its mode k
Span = tuple[float, float]


def per_mode(instance: Instance, quantity: Callable[[Speed], float | None]) -> list[list[float]]:
    return [[quantity(speed) or 0.0 for speed in operation.speeds] for operation in instance.operations]


def mode_times(instance: Instance) -> list[list[float]]:
    return per_mode(instance, lambda speed: speed.time)


def mode_exposures(instance: Instance) -> list[list[float]]:
    return per_mode(instance, lambda speed: speed.exposure)


def chosen_sum(numbers: PerMode, modes: Sequence[int]) -> float:
    return math.fsum(row[mode] for row, mode in zip(numbers, modes, strict=True))


def above_least(numbers: PerMode, ceiling: float = math.inf) -> tuple[float, list[list[float]]]:
    """Each operation takes one mode, so a sum splits into its least value and an extra for each mode."""
    leasts = [min(row) for row in numbers]
    extras = [[min(number - least, ceiling) for number in row] for row, least in zip(numbers, leasts, strict=True)]
    return math.fsum(leasts), extras


@dataclass(frozen=True)
class Linear:
    """constant + Σ per_mode[i][k]·x[i,k] + per_minute·T + Σ per_idle_minute[m]·idle[m].

    x[i,k] is 1 if operation i runs in mode k. T is the makespan, and idle[m] the time for which machine m is on without
    working. Neither has a negative factor.
    """

    per_mode: PerMode
    per_minute: float = 0.0
    per_idle_minute: Mapping[str, float] = field(default_factory=dict)
    constant: float = 0.0
    step: float = 0.0  # if not 0, its values differ by multiples of this

    @property
    def needs_times(self) -> bool:
        return self.per_minute > 0 or any(self.per_idle_minute.values())

    def scaled(self, factor: float) -> "Linear":
        return Linear(
            [[factor * number for number in row] for row in self.per_mode],
            factor * self.per_minute,
            {machine: factor * rate for machine, rate in self.per_idle_minute.items() if factor},
            factor * self.constant,
            factor * self.step,
        )

    def worst_error(self, makespan_error: float, idle_error: float) -> float:
        """By how much it is too high in a model whose makespan and idle times are too long by so many minutes."""
        return self.per_minute * makespan_error + math.fsum(self.per_idle_minute.values()) * idle_error


def linear_energy(instance: Instance) -> Linear:
    """In kWh. A machine that is on until the makespan idles for T less its load, so it needs no idle[m]."""
    working = per_mode(instance, lambda speed: speed.kwh)
    standby = {machine: power / 60 for machine, power in instance.standby_power.items() if instance.has_standby}
    if not standby or instance.machines_on != "until-makespan":
        return Linear(working, instance.base_power / 60, {machine: rate for machine, rate in standby.items() if rate})
    beyond_standby = [
        [kwh - standby[mode.machine] * mode.time for kwh, mode in zip(row, operation.modes, strict=True)]
        for row, operation in zip(working, instance.operations, strict=True)
    ]
    return Linear(beyond_standby, instance.base_power / 60 + math.fsum(standby.values()))
