"""A schedule together with what a search needs to know about it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from spindleshop.instances import Instance, Objectives, Schedule, build_schedule
from spindleshop.instances.grid import Grid
from spindleshop.instances.objectives import objectives_of

from ..bounds.noise import Totals


@dataclass(frozen=True, eq=False)
class Candidate:
    """Row i of `schedule` is operation i, in its mode number `modes[i]`."""

    modes: tuple[int, ...]
    schedule: Schedule
    objectives: Objectives
    totals: Totals  # the exposure X and the total time P

    @classmethod
    def of(cls, instance: Instance, schedule: Schedule) -> "Candidate":
        """From a valid schedule as it is, with its rows in any order."""
        rows = sorted(schedule, key=lambda row: instance.index_of[row.job, row.operation])
        operations = instance.operations
        modes = tuple(op.speed_index(row.speed, row.machine) or 0 for op, row in zip(operations, rows, strict=True))
        chosen = [operation.speeds[mode] for operation, mode in zip(operations, modes, strict=True)]
        totals = math.fsum(speed.exposure or 0.0 for speed in chosen), math.fsum(speed.time for speed in chosen)
        return cls(modes, Schedule(tuple(rows)), objectives_of(instance, schedule, chosen), totals)

    @classmethod
    def in_order(cls, instance: Instance, order: Iterable[int], modes: Sequence[int]) -> "Candidate":
        """Each operation as early as this order allows."""
        return cls.of(instance, build_schedule(instance, order, modes))

    @classmethod
    def rebuilt(
        cls, instance: Instance, grid: Grid, modes: Sequence[int], starts: Sequence[float], ends: Sequence[float]
    ) -> "Candidate":
        """In the order of these times, without needless waiting, and on the grid.

        The only wait that can save energy is that for a machine's first operation, so only that one is kept.
        """
        order = machine_order(starts, ends, instance.routes.values())
        not_before = [0.0] * len(order)
        if instance.waiting_can_pay:
            opening = min(starts)
            for index in {instance.operations[i].machine_in(modes[i]): i for i in reversed(order)}.values():
                not_before[index] = grid.nearest(starts[index] - opening)
        return cls.of(instance, build_schedule(instance, order, modes, not_before=not_before))

    @property
    def times(self) -> tuple[list[float], list[float]]:
        """The operations' starts, and their ends."""
        return [row.start for row in self.schedule], [row.end for row in self.schedule]


def machine_order(starts: Sequence[float], ends: Sequence[float], routes: Iterable[Sequence[int]]) -> list[int]:
    """The order in which a solver's answer runs the operations.

    A solver's times may overlap within its tolerance, which a large M magnifies. Midpoints are not upset by such
    overlaps, and they put an operation of zero time on the right side of the next.
    """
    middle = [start + end for start, end in zip(starts, ends, strict=True)]
    for route in routes:
        for index in route[1:]:
            middle[index] = max(middle[index], middle[index - 1])
    return sorted(range(len(middle)), key=middle.__getitem__)
