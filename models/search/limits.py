"""Limits on the objectives, and the linear rows over the speed binaries that express them."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from spindleshop.instances import Instance, Speed

from .candidate import Plan

PerSpeed = Sequence[Sequence[float]]  # a number for operation i at its speed k


def per_speed(instance: Instance, quantity: Callable[[Speed], float | None]) -> list[list[float]]:
    return [[quantity(speed) or 0.0 for speed in operation.speeds] for operation in instance.operations]


def above_least(numbers: PerSpeed, ceiling: float = math.inf) -> tuple[float, list[list[float]]]:
    """Each operation takes one speed, so a sum splits into its least value and an extra for each speed."""
    leasts = [min(row) for row in numbers]
    extras = [[min(number - least, ceiling) for number in row] for row, least in zip(numbers, leasts, strict=True)]
    return math.fsum(leasts), extras


class Cap(NamedTuple):
    """Σ shares[i][k]·x[i,k] <= 1. Shares lie from 0 to 2, whatever the scale of the data."""

    shares: PerSpeed

    @classmethod
    def of(cls, coefficients: PerSpeed, limit: float) -> "Cap":
        """Σ coefficients[i][k]·x[i,k] <= limit, loosened by what floating point may have lost."""
        least, extras = above_least(coefficients)
        room = limit - least + 1e-14 * (abs(limit) + math.fsum(abs(min(row)) for row in coefficients)) + 1e-300
        if room < 0:
            return cls([[2.0] * len(row) for row in extras])
        return cls([[min(extra, 2 * room) / room for extra in row] for row in extras])

    @classmethod
    def excluding(cls, instance: Instance, speeds: Sequence[int]) -> "Cap":
        """Any choice of speeds but this one."""
        operations = zip(instance.operations, speeds, strict=True)
        chosen = [[float(k == speed) for k in range(len(operation.speeds))] for operation, speed in operations]
        return cls.of(chosen, len(speeds) - 0.5)


class Limits(NamedTuple):
    """The most that each objective may be."""

    makespan: float = math.inf
    energy: float = math.inf
    noise: float = math.inf

    def admit(self, plan: Plan) -> bool:
        return plan.objectives.makespan <= _loosened(self.makespan) and self.admit_speeds(plan)

    def admit_speeds(self, plan: Plan) -> bool:
        _, energy, noise = plan.objectives
        return (energy or 0.0) <= _loosened(self.energy) and (noise or 0.0) <= _loosened(self.noise)

    def within(self, other: "Limits") -> bool:
        return self.makespan <= other.makespan and self.energy <= other.energy and self.noise <= other.noise

    def caps(self, instance: Instance) -> list[Cap]:
        """The rows for energy and noise. N <= L means X <= 10^(L/10)·P, which is linear."""
        rows = []
        if self.energy < math.inf:
            rows.append(Cap.of(per_speed(instance, lambda speed: speed.kwh), _loosened(self.energy)))
        if self.noise < math.inf:
            ratio = 10 ** (_loosened(self.noise) / 10)
            rows.append(Cap.of(per_speed(instance, lambda speed: (speed.exposure or 0.0) / ratio - speed.time), 0.0))
        return rows


def _loosened(limit: float) -> float:
    """Sums that are equal on paper can differ in their last digits."""
    return limit + 1e-11 * abs(limit)
