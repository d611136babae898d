"""What a complete front promises: for every schedule, it has a point that is as good."""

import math
from collections.abc import Iterable, Sequence

from spindleshop.instances import DefectError, Instance, Objectives
from spindleshop.instances.grid import time_grid
from spindleshop.instances.tolerances import NOISE_TOLERANCE, beats_bound

Point = Sequence[float | None]  # makespan, energy and noise, with None for one that is absent


def beyond_front(instance: Instance, front: Sequence[Objectives], points: Iterable[Point]) -> list[bool]:
    """For each point, whether a complete front shows that no schedule reaches it.

    Where waiting can pay, the front holds only the schedules on the time grid. One off the grid is matched by the
    next makespan on it, since the least energy within a deadline on the grid is reached on the grid.
    """
    tick = time_grid(instance).unit if instance.waiting_can_pay else 0.0

    def is_beyond(point: Point) -> bool:
        makespan, energy, noise = (math.inf if x is None else x for x in point)
        on_grid = math.ceil(makespan / tick - 1e-6) * tick if tick else makespan
        limits = (max(makespan, on_grid), energy, noise + NOISE_TOLERANCE)
        return not any(_as_good(one, limits) for one in front)

    return list(map(is_beyond, points))


def check_covered(instance: Instance, front: Sequence[Objectives], found: Sequence[Objectives]) -> None:
    """If a valid schedule lies beyond a front that was called complete, no score may be published."""
    for point, is_beyond in zip(found, beyond_front(instance, front, found), strict=True):
        if is_beyond:
            raise DefectError(
                f"on {instance.name}, a schedule reaches {tuple(point)}, which the front that was proven complete "
                "lacks; this is a defect in spindleshop, so please report it with the instance"
            )


def _as_good(point: Objectives, limits: Sequence[float]) -> bool:
    return not any(x is not None and beats_bound(limit, x) for x, limit in zip(point, limits, strict=True))
