"""The experiment on M as a table, and in sentences that follow from its numbers."""

import math
from collections.abc import Iterator

from spindleshop.instances import Schedule, Status
from spindleshop.instances.display import Table, fixed, plain

from ..report.document import Block, Heading
from .big_m import BOUNDED, HORIZON, HUGE, INTEGRALITY_TOLERANCE, LOADS, TIGHT, TOO_SMALL, Experiment, Trial

_WORD_FOR = {True: "yes", False: "no", None: "not known"}


def big_m_section(experiment: Experiment) -> list[Block]:
    header = ("M", "value of M", "LP bound", "nodes", "seconds", "solver says", "raw answer", "valid", "truly optimal")
    note = (
        "The raw answer is the solver's own, before any check. "
        f"HiGHS has its default integrality tolerance, {INTEGRALITY_TOLERANCE:g}. Each solver has one thread."
    )
    rows = [*map(_cells, experiment.trials)]
    table = Table("The least makespan, by the choice of M", header, rows, note, name="what-m-does")
    return [Heading("What M does"), table, *_findings(experiment)]


def charted_schedules(experiment: Experiment) -> dict[str, Schedule]:
    headings = {HORIZON: "LP relaxation, with the horizon as M", LOADS: "LP relaxation, with a tight M and load rows"}
    charts = {
        f"{headings[trial.name]}: T = {trial.lp_bound:.6g}": experiment.relaxations[trial.name]
        for trial in experiment.trials
        if trial.name in headings and trial.name in experiment.relaxations
    }
    if schedule := experiment.reference.schedule:
        charts[f"CP-SAT's schedule ({experiment.reference.status}): T = {plain(schedule.makespan)}"] = schedule
    return charts


def _cells(trial: Trial) -> list[str]:
    return [
        trial.name,
        " to ".join(dict.fromkeys(f"{value:.8g}" for value in trial.big_m)) if trial.big_m else "-",
        "-" if trial.lp_bound is None else f"{trial.lp_bound:.6g}",
        "-" if trial.nodes is None else f"{trial.nodes:,}",
        fixed(trial.seconds, 2),
        trial.claim.value,
        plain(trial.answer),
        "-" if trial.answer is None else _WORD_FOR[not trial.fault],
        _WORD_FOR[trial.truly_optimal],
    ]


def _findings(experiment: Experiment) -> Iterator[str]:
    reference, trial_of = experiment.reference, {trial.name: trial for trial in experiment.trials}
    horizon = f"The horizon is {plain(experiment.horizon)}, the makespan of a dispatched schedule."
    if reference.status is Status.OPTIMAL:
        yield f"CP-SAT proves that the least makespan is {plain(reference.value)}. {horizon}"
    else:
        yield f"CP-SAT proved no optimum in its time, so a valid answer may be optimal without our knowing. {horizon}"
    if trial_of[HORIZON].big_m is None:
        yield "No two jobs share a machine, so M appears in no row."
        return
    yield _on_small_m(trial_of[TOO_SMALL])
    bounds = [trial_of[name].lp_bound for name in (HORIZON, TIGHT, LOADS)]
    if len(known := [bound for bound in bounds if bound is not None]) == len(bounds):
        yield _on_lp_bounds(*known)
    leak = INTEGRALITY_TOLERANCE * 1e6 * experiment.horizon
    yield (
        f"With the huge M, a y that HiGHS takes for whole can still free a row by {leak:.6g} min. "
        f"Here {_outcome(trial_of[HUGE])}. If the times are bounded by the horizon, presolve can work out a smaller M. "
        f"With those bounds {_outcome(trial_of[BOUNDED])}."
    )
    for trial in experiment.trials:
        if trial.fault:
            yield f'The schedule of "{trial.name}" is not valid: {trial.fault}.'


def _on_small_m(trial: Trial) -> str:
    lead = "The small M is the least load of the busiest machine. A freed row still keeps its two operations within M, "
    if trial.claim is Status.INFEASIBLE:
        return lead + "and here that cuts off every schedule."
    if trial.claim is Status.OPTIMAL and trial.makespan is not None and trial.truly_optimal is False:
        return (
            lead
            + f"and here that cuts off every optimum: HiGHS calls {plain(trial.makespan)} optimal, which it is not."
        )
    if trial.truly_optimal:
        return lead + "which cuts off schedules. Here an optimum happens to survive, but HiGHS cannot know that."
    return lead + "which cuts off schedules. This run does not show whether an optimum survives."


def _on_lp_bounds(loose: float, tight: float, loaded: float) -> str:
    def effect(before: float, after: float) -> str:
        if math.isclose(before, after, rel_tol=1e-6):
            return f"leaves the LP bound at {before:.6g}"
        return f"moves the LP bound from {before:.6g} to {after:.6g}"

    return (
        f"Going from the horizon to a tight M {effect(loose, tight)}. Adding the load rows {effect(tight, loaded)}. "
        "In the LP a fractional y can free both rows of a pair, but no y frees a load row."
    )


def _outcome(trial: Trial) -> str:
    if trial.fault:
        return "the answer is no valid schedule"
    if trial.truly_optimal is False and trial.claim is not Status.FEASIBLE:
        return f"HiGHS wrongly says {trial.claim}"
    return "HiGHS gives no answer" if trial.makespan is None else "the answer is valid"
