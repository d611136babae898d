"""The interval model. CP-SAT counts in whole numbers, so its times are ticks of `unit` minutes."""

import math
from itertools import pairwise

from ortools.sat.python.cp_model import CpModel, Domain, IntVar, LinearExpr

from spindleshop.instances import Instance
from spindleshop.instances.grid import Grid

from ..bounds.windows import Windows
from ..search.limits import Cap, PerSpeed

CAP_TICKS = 10**9


class IntervalModel(CpModel):
    """A CP-SAT model whose variables are listed by the operations' indices.

    `runs_at[i][k]` is true when operation i runs at its speed k. `start[i]`, `duration[i]`, `end[i]` and `makespan` are
    in ticks.
    """

    def __init__(self, instance: Instance, grid: Grid) -> None:
        super().__init__()
        self.instance, self.grid = instance, grid
        self.runs_at = [
            [self.new_bool_var(f"runs_at[{i},{k}]") for k in range(len(operation.speeds))]
            for i, operation in enumerate(instance.operations)
        ]
        self.start: list[IntVar] = []
        self.duration: list[IntVar] = []
        self.end: list[IntVar] = []
        self.load: dict[str, IntVar] = {}
        for speeds in self.runs_at:
            self.add_exactly_one(speeds)

    def ticks(self, minutes: float) -> int:
        """The most ticks that fit into this time."""
        return self.grid.ticks_within(minutes)

    def speed_sum(self, numbers: PerSpeed, scale: float = 1) -> LinearExpr:
        """Σ numbers[i][k]·runs_at[i][k], with each number scaled and rounded down."""
        wholes = [math.floor(number * scale) for row in numbers for number in row]
        return LinearExpr.weighted_sum([literal for row in self.runs_at for literal in row], wholes)

    def add_cap(self, cap: Cap) -> None:
        self.add(self.speed_sum(cap.shares, CAP_TICKS) <= CAP_TICKS)

    def add_timing(self, least_makespan: int, horizon: int) -> None:
        """The operations in time. The horizon must hold the longest job at its fastest."""
        windows = Windows.of(self.instance, self.grid.ticks)
        self.makespan = self.new_int_var(least_makespan, horizon, "makespan")
        intervals = []
        for i, times in enumerate(self.grid.ticks):
            earliest, latest, shortest = int(windows.heads[i]), horizon - int(windows.tails[i]), min(times)
            self.start.append(self.new_int_var(earliest, latest - shortest, f"start[{i}]"))
            self.duration.append(self.new_int_var_from_domain(Domain.from_values(times), f"duration[{i}]"))
            self.end.append(self.new_int_var(earliest + shortest, latest, f"end[{i}]"))
            # duration[i] = Σ t[i,k]·runs_at[i,k], and start[i] + duration[i] = end[i]
            self.add(self.duration[i] == LinearExpr.weighted_sum(self.runs_at[i], times))
            intervals.append(self.new_interval_var(self.start[i], self.duration[i], self.end[i], f"operation[{i}]"))

        for route in self.instance.routes.values():
            # A job's operations run in route order, and the makespan covers the last.
            for a, b in pairwise(route):
                self.add(self.end[a] <= self.start[b])
            self.add(self.end[route[-1]] <= self.makespan)

        for machine, operations in self.instance.operations_on.items():
            # A machine does one operation at a time. One of zero time cannot sit inside another either.
            self.add_no_overlap([intervals[i] for i in operations])
            # least head + load + least tail <= makespan. It is implied, but it ties the speeds to the makespan.
            load = self.load[machine] = self.new_int_var(0, horizon, f"load[{len(self.load)}]")
            self.add(load == sum(self.duration[i] for i in operations))
            self.add(int(windows.idle(operations)) + load <= self.makespan)
