"""A schedule together with what the exact solvers' loops need to know about it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from spindleshop.instances import Instance, Objectives, Schedule, build_schedule
from spindleshop.instances.objectives import mean_noise, total_energy


@dataclass(frozen=True, eq=False)
class Plan:
    """Row i of `schedule` is operation i, at its speed number `speeds[i]`."""

    speeds: tuple[int, ...]
    schedule: Schedule
    objectives: Objectives
    exposure: float  # X
    total_time: float  # P

    @classmethod
    def of(cls, instance: Instance, schedule: Schedule) -> "Plan":
        """From a valid schedule, with its rows in any order."""
        rows = sorted(schedule, key=lambda row: instance.index_of[row.job, row.operation])
        speeds = tuple(op.speed_index(row.speed) or 0 for op, row in zip(instance.operations, rows, strict=True))
        chosen = [operation.speeds[speed] for operation, speed in zip(instance.operations, speeds, strict=True)]
        objectives = Objectives(
            schedule.makespan,
            total_energy(chosen) if instance.has_energy else None,
            mean_noise(chosen) if instance.has_noise else None,
        )
        exposure = math.fsum(speed.exposure or 0.0 for speed in chosen)
        return cls(speeds, Schedule(tuple(rows)), objectives, exposure, math.fsum(speed.time for speed in chosen))

    @classmethod
    def in_order(cls, instance: Instance, order: Iterable[int], speeds: Sequence[int]) -> "Plan":
        return cls.of(instance, build_schedule(instance, order, speeds))


def machine_order(instance: Instance, starts: Sequence[float], ends: Sequence[float]) -> list[int]:
    """The order in which a solver's answer runs the operations.

    Only this order is taken from a solver: its times may overlap within its tolerance, which a large M magnifies.
    Midpoints are not upset by such overlaps, and they put an operation of zero time on the right side of the next.
    """
    middle = [start + end for start, end in zip(starts, ends, strict=True)]
    for route in instance.routes.values():
        for index in route[1:]:
            middle[index] = max(middle[index], middle[index - 1])
    return sorted(range(len(middle)), key=middle.__getitem__)
