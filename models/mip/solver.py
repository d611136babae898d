"""Answering a query with the MIP: keeping its numbers well scaled, and the way back to schedules."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import pyomo.environ as pyo

from spindleshop.instances import Instance
from spindleshop.instances.grid import time_grid
from spindleshop.instances.solving.budget import Budget
from spindleshop.instances.tolerances import at_most, loosened

from ..bounds.quantities import mode_times
from ..linear.query import GAVE_UP, INFEASIBLE, Query, Reply
from ..search.candidate import Candidate
from ..search.dispatch import dispatch
from ..size import pair_count
from . import highs
from .model import Model, add_idle_times, shop_model, speed_model
from .objective import cap_row, set_objective, time_cost
from .paths import Path, critical_path, without_path

_SECONDS_TO_BUILD_A_PAIR = 1e-4
_FEW_PAIRS = 60  # branching alone finds the optimum sooner than HiGHS's heuristics do
# Of the horizon. A shorter time drowns in M times HiGHS's tolerance, so the model takes it as 0, which only relaxes.
_SHORTEST_TIME = 1e-5
# Of the range of the objective: what HiGHS's arithmetic may be off by. It is taken off every bound.
_BOUND_MARGIN = 1e-9
_NEAR_MISS = 1e-4  # of a deadline: a path that misses it by more is ruled out by the rows of the times
_MOST_ATTEMPTS = 20
# Of the longest time to the shortest. On wider times HiGHS 1.16 has cut off optima, both with presolve and without.
_WIDE = 1e3


class Mip:
    run = staticmethod(highs.solve)

    def __init__(self, instance: Instance, formulation: str) -> None:
        self.instance, self.formulation = instance, formulation
        self.grid = time_grid(instance)
        self._pairs = pair_count(instance)
        self._paths: list[Path] = []  # that have slipped through before
        self._attempts = _MOST_ATTEMPTS
        times = [time for row in mode_times(instance) for time in row if time]
        self._is_wide = max(times, default=0) > _WIDE * min(times, default=0)

    def __call__(self, query: Query, budget: Budget) -> Reply:
        """An answer that ends too late, which HiGHS's tolerance lets pass, is ruled out and the query asked again."""
        horizon = self._horizon(query)
        too_long = [path for path in self._paths if loosened(horizon) < path.length < horizon * (1 + _NEAR_MISS)]
        for _ in range(self._attempts):
            reply = self._solve(query, too_long, budget)
            if not (query.makespans and reply.finished and reply.candidates):
                break
            path = critical_path(self.instance, reply.candidates[-1])
            if at_most(path.length, horizon):
                break
            too_long.append(path)
            self._paths = [*self._paths, path]
        else:
            self._attempts = 1  # on these numbers the paths are too many, and only cost time
        return reply

    def _solve(self, query: Query, too_long: list[Path], budget: Budget) -> Reply:
        if query.makespans and query.makespans[0] > self._horizon(query) * (1 + 1e-9):
            return INFEASIBLE
        if query.makespans and budget.remaining < self._pairs * _SECONDS_TO_BUILD_A_PAIR:
            return GAVE_UP
        instance, objective, lost = self.instance, query.objective, self._minutes_taken_as_zero(query)
        with highs.PYOMO_LOCK:
            if budget.expired:  # while another thread was building
                return Reply()
            model, unit = self.model_for(query)
            caps = [replace(cap, constant=cap.constant - cap.worst_error(0, lost)) for cap in query.caps]
            rows = [cap_row(model, instance, cap, unit) for cap in caps]
            rows += [without_path(model, instance, path) for path in too_long]
            model.caps = pyo.Constraint(range(len(rows)), rule=lambda _, row: rows[row])
            set_objective(model, instance, query, unit)
        least, most = query.makespans or (0.0, 0.0)
        spread = math.fsum(map(max, objective.per_mode)) + objective.worst_error(most - least, most)
        margin = _BOUND_MARGIN * (spread + (query.noise.weight if query.noise else 0.0))
        start = _start(model, query.start) if query.start and self.formulation == "strong" else ()
        heuristics = not query.is_probe and self._pairs > _FEW_PAIRS
        gap, idle_error = max(objective.step / 2, query.tolerance, margin, 1e-100), objective.worst_error(0, lost)
        cutoff = query.cutoff + idle_error + 2 * gap
        outcome = self.run(
            model, budget, gap=gap, start=start, cutoff=cutoff, heuristics=heuristics, second_opinion=self._is_wide
        )
        if outcome.failed:
            return GAVE_UP
        bound = outcome.bound - margin - idle_error
        if outcome.value == math.inf:
            return Reply(bound=bound, finished=outcome.finished)
        least_time_cost = pyo.value(time_cost(model, instance, objective, unit)) - (outcome.value - bound)
        return Reply(
            [self.candidate_from(model, unit)],
            bound,
            finished=outcome.finished,
            value=outcome.value - idle_error,
            least_time_cost=max(0.0, least_time_cost),
        )

    def model_for(self, query: Query) -> tuple[Model, float]:
        """The model without its objective, and the minutes in its unit of time."""
        if not query.makespans:
            return speed_model(self.instance), 1.0
        horizon = self._horizon(query)
        unit = 1.0 if 1 <= horizon <= 10_000 or not horizon else 10.0 ** (math.ceil(math.log10(horizon)) - 3)
        # A time beyond the horizon is as impossible at twice the horizon.
        times = [
            [min(time / unit, 2 * horizon / unit + 1) * (time >= _SHORTEST_TIME * horizon) for time in row]
            for row in mode_times(self.instance)
        ]
        model = shop_model(self.instance, times, horizon / unit, self.formulation)
        if query.counts_idle_time:
            add_idle_times(model, self.instance, times, horizon / unit)
        if self.formulation == "strong":
            model.makespan.setlb(min(query.makespans[0], horizon) / unit)
        return model, unit

    def candidate_from(self, model: Model, minutes_per_unit: float) -> Candidate:
        modes = chosen_modes(self.instance, model)
        if model.component("start") is None:
            return dispatch(self.instance, modes)
        starts = [model.start[i].value * minutes_per_unit for i in model.operations]
        ends = [starts[i] + pyo.value(model.duration[i]) * minutes_per_unit for i in model.operations]
        return Candidate.rebuilt(self.instance, self.grid, modes, starts, ends)

    def _horizon(self, query: Query) -> float:
        """The query's, lowered to the grid where the times lie on one."""
        most, grid = query.makespans[1] if query.makespans else 0.0, self.grid
        if not grid.exact:
            return most
        return grid.ticks_within(most) * grid.unit + grid.shortfall

    def _minutes_taken_as_zero(self, query: Query) -> float:
        """The model counts them as idle time."""
        shortest = _SHORTEST_TIME * self._horizon(query)
        return math.fsum(max(time * (time < shortest) for time in row) for row in mode_times(self.instance))


def chosen_modes(instance: Instance, model: Model) -> list[int]:
    """The mode of each operation whose binary is largest in the model's solution."""
    counts = (len(operation.speeds) for operation in instance.operations)
    shares = [[model.runs_at[i, k].value or 0.0 for k in range(count)] for i, count in enumerate(counts)]
    return [row.index(max(row)) for row in shares]


def _start(model: Model, candidate: Candidate) -> Iterator[tuple[Any, float]]:
    """The binaries of a schedule. HiGHS works out the rest."""
    for i, k in model.speeds:
        yield model.runs_at[i, k], float(candidate.modes[i] == k)
    if model.component("pairs") is not None:
        rows = candidate.schedule.operations
        for a, b in model.pairs:
            yield model.goes_first[a, b], float(rows[a].end <= rows[b].start)
