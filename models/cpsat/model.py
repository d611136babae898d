"""The interval model. CP-SAT counts in whole numbers, so its times are ticks of `unit` minutes."""

import math
from collections.abc import Sequence
from itertools import pairwise

from ortools.sat.python.cp_model import CpModel, Domain, IntervalVar, IntVar, LinearExpr

from spindleshop.instances import Instance
from spindleshop.instances.grid import Grid

from ..bounds.quantities import PerMode
from ..bounds.windows import Windows


class IntervalModel(CpModel):
    """A CP-SAT model whose variables are listed by the operations' indices.

    `runs_at[i][k]` is true when operation i runs in its mode k. Where it has a choice, `runs_on[i, machine]` says
    where. `start[i]`, `duration[i]`, `end[i]`, `makespan`, `load[machine]` and `idle[machine]` are in ticks.
    """

    def __init__(self, instance: Instance, grid: Grid) -> None:
        super().__init__()
        self.instance, self.grid = instance, grid
        self.runs_at = [
            [self.new_bool_var(f"runs_at[{i},{k}]") for k in range(len(operation.speeds))]
            for i, operation in enumerate(instance.operations)
        ]
        self.runs_on: dict[tuple[int, str], IntVar] = {}
        self.start: list[IntVar] = []
        self.duration: list[IntVar] = []
        self.end: list[IntVar] = []
        self.load: dict[str, IntVar] = {}
        self.idle: dict[str, IntVar] = {}
        for modes in self.runs_at:
            self.add_exactly_one(modes)

    def ticks(self, minutes: float) -> int:
        """The most ticks that fit into this time."""
        return self.grid.ticks_within(minutes)

    def mode_sum(self, numbers: PerMode, scale: float = 1) -> LinearExpr:
        """Σ numbers[i][k]·runs_at[i][k], with each number scaled and rounded down."""
        wholes = [math.floor(number * scale) for row in numbers for number in row]
        return LinearExpr.weighted_sum([literal for row in self.runs_at for literal in row], wholes)

    def if_on(self, machine: str, *operations: int) -> list[IntVar]:
        """The literals that put these operations on the machine. One without a choice needs none."""
        return [self.runs_on[i, machine] for i in operations if (i, machine) in self.runs_on]

    def add_timing(self, least_makespan: int, horizon: int) -> None:
        """The operations in time. The horizon must hold the longest job at its fastest."""
        windows = Windows.of(self.instance, self.grid.ticks)
        self.horizon, self.makespan = horizon, self.new_int_var(least_makespan, horizon, "makespan")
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
            visits = [self._visit(i, machine, intervals) for i in operations]
            # A machine does one operation at a time. One of zero time cannot sit inside another either.
            self.add_no_overlap([interval for interval, _ in visits])
            # least head + load + least tail <= makespan. It is implied, but it ties the modes to the makespan.
            load = self.load[machine] = self.new_int_var(0, horizon, f"load[{len(self.load)}]")
            self.add(load == sum(work for _, work in visits))
            self.add(int(windows.idle(operations)) + load <= self.makespan)

    def _visit(self, i: int, machine: str, intervals: Sequence[IntervalVar]) -> tuple[IntervalVar, LinearExpr]:
        """Operation i on this machine, and its work there. With a choice, the interval is optional."""
        operation = self.instance.operations[i]
        if operation.machine:
            return intervals[i], self.duration[i]
        here = [k for k, mode in enumerate(operation.modes) if mode.machine == machine]
        literals, times = [self.runs_at[i][k] for k in here], [self.grid.ticks[i][k] for k in here]
        name = f"[{i},{self.instance.machines.index(machine)}]"
        present = self.runs_on[i, machine] = self.new_bool_var(f"runs_on{name}")
        self.add(present == sum(literals))
        size = self.new_int_var_from_domain(Domain.from_values(times), f"duration{name}")
        self.add(size == self.duration[i]).only_enforce_if(present)
        interval = self.new_optional_interval_var(self.start[i], size, self.end[i], present, f"operation{name}")
        return interval, LinearExpr.weighted_sum(literals, times)

    def add_idle_times(self) -> None:
        """For machines that are on from `opens` to `closes`. One that is not used can close as it opens."""
        latest_opening = self.horizon if self.instance.machines_on == "first-to-last" else 0
        for m, (machine, operations) in enumerate(self.instance.operations_on.items()):
            opens = self.new_int_var(0, latest_opening, f"opens[{m}]")
            closes = self.new_int_var(0, self.horizon, f"closes[{m}]")
            for i in operations:
                self.add(opens <= self.start[i]).only_enforce_if(self.if_on(machine, i))
                self.add(self.end[i] <= closes).only_enforce_if(self.if_on(machine, i))
            self.idle[machine] = self.new_int_var(0, self.horizon, f"idle[{m}]")
            self.add(self.idle[machine] == closes - opens - self.load[machine])
