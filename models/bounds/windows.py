"""What the routes alone say about when each operation can run."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from spindleshop.instances import Instance

from .quantities import PerMode


@dataclass(frozen=True)
class Windows:
    """The least time that each operation's job needs before it (its head), for it, and after it (its tail)."""

    heads: Sequence[float]
    shortest: Sequence[float]
    tails: Sequence[float]

    @classmethod
    def of(cls, instance: Instance, times: PerMode) -> "Windows":
        shortest = [min(row) for row in times]
        heads: list[float] = [0] * len(times)
        tails: list[float] = [0] * len(times)
        for route in instance.routes.values():
            for index in route[1:]:
                heads[index] = heads[index - 1] + shortest[index - 1]
            for index in reversed(route[:-1]):
                tails[index] = tails[index + 1] + shortest[index + 1]
        return cls(heads, shortest, tails)

    def idle(self, operations: Sequence[int]) -> float:
        """The time that a machine must wait for the first of these operations, plus what must follow the last."""
        return min(self.heads[index] for index in operations) + min(self.tails[index] for index in operations)

    def makespan_bound(self, instance: Instance) -> float:
        """No schedule is shorter than its longest job, a machine's load and idle time, or the machines' mean load."""
        groups = (*instance.routes.values(), *fixed_operations(instance).values())
        longest = max(self.idle(group) + sum(self.shortest[index] for index in group) for group in groups)
        return max(longest, math.fsum(self.shortest) / len(instance.machines))


def fixed_operations(instance: Instance) -> dict[str, list[int]]:
    """Machine -> the operations that no other machine can do. A machine without any is left out."""
    groups = {
        machine: [index for index in eligible if instance.operations[index].machine]
        for machine, eligible in instance.operations_on.items()
    }
    return {machine: group for machine, group in groups.items() if group}


def serial_horizon(instance: Instance) -> float:
    """One operation at a time, each in its longest mode. A longer schedule has a moment when all machines wait."""
    return math.fsum(max(speed.time for speed in operation.speeds) for operation in instance.operations)
