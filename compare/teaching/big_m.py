"""An experiment on M: the same instance with several values of it, each answer checked and held against CP-SAT."""

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import pyomo.environ as pyo

from spindleshop.instances import Instance, Schedule, Solution, Status, violations
from spindleshop.instances.grid import time_grid
from spindleshop.instances.solving.budget import Budget
from spindleshop.instances.tolerances import OPTIMALITY_TOLERANCE
from spindleshop.models import cpsat_model, solve_model
from spindleshop.models.bounds.quantities import mode_times
from spindleshop.models.bounds.windows import Windows, fixed_operations
from spindleshop.models.custom.mip import schedule_in
from spindleshop.models.mip import highs
from spindleshop.models.mip.model import BigM, add_machine_loads, add_timing, speed_model, tight_big_m

from .export import short_horizon

INTEGRALITY_TOLERANCE = 1e-6  # HiGHS's default, which is what a student meets; `solve` uses a tenth of it
TOO_SMALL, TIGHT, HORIZON, HUGE = "too small", "tight for each pair", "the horizon", "a million horizons"
BOUNDED, LOADS, CPSAT = "the same, with bounds", "tight, with load rows", "CP-SAT, without M"


@dataclass(frozen=True)
class Trial:
    """`claim` and `answer` are the solver's, unchecked. `fault` is the validator's word on its schedule."""

    name: str
    big_m: tuple[float, float] | None  # the least and the most over all pairs
    lp_bound: float | None  # None if the LP has no solution, or was not solved in time
    nodes: int | None
    seconds: float
    claim: Status
    answer: float | None
    makespan: float | None  # of the schedule, if that is valid
    fault: str = ""
    truly_optimal: bool | None = None  # None if no optimum is proven


class Experiment(NamedTuple):
    horizon: float
    trials: list[Trial]
    relaxations: dict[str, Schedule]  # by the trial's name
    reference: Solution


class _Variant(NamedTuple):
    name: str
    big_m: BigM
    load_rows: bool = False
    latest: float = math.inf  # as in a textbook, M alone limits the times


def run_experiment(instance: Instance, budget: Budget) -> Experiment:
    """Each solver has one thread, and an even part of the time that is left when its turn comes."""
    horizon = short_horizon(instance)
    variants = list(_variants(instance, horizon))
    model = cpsat_model(instance.with_objectives([]), horizon=horizon)
    reference = solve_model(model, time_limit=budget.remaining / (len(variants) + 1), workers=1)
    found = reference.value
    trials = [Trial(CPSAT, None, None, None, reference.seconds, reference.status, found, found)]
    relaxations: dict[str, Schedule] = {}

    def run(place: int) -> None:
        budget.report((place + 1) / (len(variants) + 1))
        share = budget.at_most(budget.remaining / (len(variants) - place))
        trial, relaxed = _trial(instance, variants[place], share)
        trials.insert(place, trial)
        if relaxed:
            relaxations[trial.name] = relaxed

    replace(budget, workers=1).map(run, range(len(variants)))
    best = min((trial.makespan for trial in trials if trial.makespan is not None), default=math.inf)
    return Experiment(horizon, [_judged(trial, best, reference.bound) for trial in trials], relaxations, reference)


def _variants(instance: Instance, horizon: float) -> Iterator[_Variant]:
    windows = Windows.of(instance, mode_times(instance))
    # From its first start to its last end, no machine can take longer than M. This M leaves the busiest no idle time.
    loads = (math.fsum(windows.shortest[i] for i in group) for group in fixed_operations(instance).values())
    load = max(math.fsum(windows.shortest) / len(instance.machines), *loads, 0.0)
    yield _Variant(TOO_SMALL, lambda a, b: load)
    yield _Variant(TIGHT, tight_big_m(windows, horizon))
    yield _Variant(HORIZON, lambda a, b: horizon)
    yield _Variant(HUGE, lambda a, b: 1e6 * horizon)
    yield _Variant(BOUNDED, lambda a, b: 1e6 * horizon, latest=horizon)
    yield _Variant(LOADS, tight_big_m(windows, horizon), load_rows=True)


def _trial(instance: Instance, variant: _Variant, budget: Budget) -> tuple[Trial, Schedule | None]:
    with highs.PYOMO_LOCK:
        model = speed_model(instance)
        add_timing(model, instance, mode_times(instance), variant.latest, variant.big_m)
        if variant.load_rows:
            add_machine_loads(model, instance, mode_times(instance))
        model.objective = pyo.Objective(expr=model.makespan)
    values = [variant.big_m(*order) for a, b in model.pairs for order in ((a, b), (b, a))]
    lp, grid = highs.solve(model, budget, gap=1e-3, relax=True), time_grid(instance)
    lp_bound = lp.bound if math.isfinite(lp.bound) else None
    relaxed = None if lp_bound is None else schedule_in(model, instance, grid)

    began = time.monotonic()
    gap = min(1e-3, grid.unit / 10) if grid.exact else OPTIMALITY_TOLERANCE
    mip = highs.solve(model, budget, gap=gap, integrality=INTEGRALITY_TOLERANCE)
    span = (min(values), max(values)) if values else None
    claim = Status.INFEASIBLE if mip.finished else Status.UNKNOWN
    trial = Trial(variant.name, span, lp_bound, mip.nodes, time.monotonic() - began, claim, None, None)
    if mip.value == math.inf:
        return trial, relaxed
    schedule = schedule_in(model, instance, grid)
    faults = violations(instance, schedule)
    trial = replace(trial, claim=Status.OPTIMAL if mip.finished else Status.FEASIBLE, answer=mip.value)
    return replace(trial, fault=faults[0].message) if faults else replace(trial, makespan=schedule.makespan), relaxed


def _judged(trial: Trial, best: float, bound: float | None) -> Trial:
    if trial.claim is Status.UNKNOWN:
        return trial
    if trial.makespan is None or trial.makespan > best + OPTIMALITY_TOLERANCE:
        return replace(trial, truly_optimal=False)
    proven = bound is not None and trial.makespan <= bound + OPTIMALITY_TOLERANCE
    return replace(trial, truly_optimal=True if proven else None)
