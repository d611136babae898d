"""Makespan, energy and noise, computed from the instance's own numbers."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from .errors import InputError
from .instance import Instance, Speed
from .schedule import Schedule
from .validator import violations


class Objectives(NamedTuple):
    """In min, kWh and dB(A). An objective that the instance has no data for is None."""

    makespan: float
    energy: float | None
    noise: float | None


OBJECTIVES: tuple[str, ...] = Objectives._fields
UNITS = {"makespan": "min", "energy": "kWh", "noise": "dB(A)"}


def evaluate(instance: Instance, schedule: Schedule) -> Objectives:
    """The objectives of a schedule. An invalid one has none, and raises InputError."""
    if faults := violations(instance, schedule):
        raise InputError(f"{instance.name}: the schedule is not valid: {faults[0].message}")
    chosen = [
        speed
        for row in schedule
        for speed in instance.operations[instance.index_of[row.job, row.operation]].speeds
        if speed.label == row.speed
    ]
    return Objectives(
        float(schedule.makespan),
        total_energy(chosen) if instance.has_energy else None,
        mean_noise(chosen) if instance.has_noise else None,
    )


def total_energy(speeds: Sequence[Speed]) -> float:
    """E = Σ t·q / 60."""
    return math.fsum(speed.kwh or 0.0 for speed in speeds)


def mean_noise(speeds: Sequence[Speed]) -> float:
    """N = 10·log10(X / P), with exposure X = Σ t·10^(v/10) and total time P = Σ t."""
    exposure = math.fsum(speed.exposure or 0.0 for speed in speeds)
    return 10 * math.log10(exposure / math.fsum(speed.time for speed in speeds))


def require_objective(instance: Instance, objective: str) -> None:
    """Refuse a request for an objective that the instance has no data for."""
    if objective not in instance.objectives:
        raise InputError(
            f"{instance.name}: has no {objective} data, so {objective} cannot be minimised or weighted; "
            f"use {' or '.join(instance.objectives)}, or add the data"
        )
