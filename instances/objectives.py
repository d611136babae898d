"""Makespan, energy and noise, computed from the instance's own numbers."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from .errors import InputError
from .instance import Instance
from .operation import Speed
from .schedule import Schedule, exact_sum
from .standby import standby_spans
from .validator import violations


class Objectives(NamedTuple):
    """In min, kWh and dB(A). An objective that the instance has no data for is None."""

    makespan: float
    energy: float | None
    noise: float | None


class EnergyParts(NamedTuple):
    """In kWh. They add up to the energy."""

    working: float
    standby: float
    base: float


UNITS = {"makespan": "min", "energy": "kWh", "noise": "dB(A)"}


def evaluate(instance: Instance, schedule: Schedule) -> Objectives:
    """The objectives of a schedule. An invalid one has none, and raises InputError."""
    if faults := violations(instance, schedule):
        raise InputError(f"{instance.name}: the schedule is not valid: {faults[0].message}")
    return objectives_of(instance, schedule, chosen_speeds(instance, schedule))


def objectives_of(instance: Instance, schedule: Schedule, speeds: Sequence[Speed]) -> Objectives:
    """For a schedule that is known to be valid, and the speeds that it runs at."""
    return Objectives(
        float(schedule.makespan),
        math.fsum(energy_parts(instance, schedule, speeds)) if instance.has_energy else None,
        mean_noise(speeds) if instance.has_noise else None,
    )


def chosen_speeds(instance: Instance, schedule: Schedule) -> list[Speed]:
    """The speed of each row of a valid schedule."""
    operations = ((instance.operations[instance.index_of[row.job, row.operation]], row) for row in schedule)
    return [operation.speeds[operation.speed_index(row.speed, row.machine) or 0] for operation, row in operations]


def energy_parts(instance: Instance, schedule: Schedule, speeds: Sequence[Speed] = ()) -> EnergyParts:
    """E = [ Σ t·q + Σ standby · (time on − time busy) + base · T ] / 60, for a valid schedule."""
    waits = standby_spans(instance, schedule)
    return EnergyParts(
        total_energy(speeds or chosen_speeds(instance, schedule)),
        math.fsum(instance.standby_power[wait.machine] * exact_sum(wait.end, -wait.start) for wait in waits) / 60,
        instance.base_power * schedule.makespan / 60,
    )


def total_energy(speeds: Sequence[Speed]) -> float:
    """The working energy, Σ t·q / 60."""
    return math.fsum(speed.kwh or 0.0 for speed in speeds)


def mean_noise(speeds: Sequence[Speed]) -> float:
    """N = 10·log10(X / P), with exposure X = Σ t·10^(v/10) and total time P = Σ t."""
    exposure = math.fsum(speed.exposure or 0.0 for speed in speeds)
    return 10 * math.log10(exposure / math.fsum(speed.time for speed in speeds))


def require_objective(instance: Instance, objective: str) -> None:
    """Refuse a request for an objective that the instance has no data for."""
    if objective not in instance.objectives:
        raise InputError(
            f"{instance.name}: has no {objective} data in use, so {objective} cannot be minimised or weighted; "
            f"use {' or '.join(instance.objectives)}, or add the data and keep {objective} among the objectives"
        )
