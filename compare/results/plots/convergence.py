"""The heuristics' histories as curves, with what the exact solvers know."""

from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

from spindleshop.instances import Goal, InputError, Solution
from spindleshop.instances.instance import OBJECTIVES

from ...figures.convergence import Curve, Panel, draw_convergence
from ...figures.style import axis_label
from ..gaps import Reference, grouped, is_heuristic, references
from ..record import Record
from ..result_tables import weights_in_words


def convergence_plot(result: Record, *, title: str = "") -> Figure:
    """A panel for the mean over all weights, and one for each objective alone.

    A run is charged with its evaluations for all the weights, as a population for each does that much more work.
    """
    traced = [solution for solution in result.solutions if solution.history and solution.goal]
    goals = list(dict.fromkeys(solution.goal for solution in traced if solution.goal))
    if not goals:
        raise InputError(f"{result.instance.name}: the result has no history to draw; run a heuristic such as moga")
    goals_of = {f"mean over {len(goals)} weight vectors": goals} if len(goals) > 1 else {}
    goals_of |= {_heading(goal): [goal] for goal in goals if len(goals) == 1 or 1 in (goal.weights or ())}
    counted = all(solution.evaluations for solution in traced)
    # A heuristic without a history keeps its place, and so has the same colour in every figure.
    runs_of: dict[str, list[_Run]] = {one.solver: [] for one in result.solutions if is_heuristic(one)}
    for (solver, _), run in grouped(traced, lambda one: (one.solver, one.seed)).items():
        runs_of.setdefault(solver, []).append(_run(run, counted))
    reference_of = references(result.solutions)
    panels = [_panel(name, {goal: reference_of[goal] for goal in shown}, runs_of) for name, shown in goals_of.items()]
    return draw_convergence(panels, "evaluations" if counted else "generations", title)


class _Run(NamedTuple):
    work: NDArray[np.float64]  # up to each generation
    history_of: dict[Goal | None, NDArray[np.float64]]


def _run(solutions: Sequence[Solution], counted: bool) -> _Run:
    """The goals' searches side by side, generation by generation. One that ended early keeps its last value."""
    generations = np.arange(max(len(solution.history) for solution in solutions))
    work = generations.astype(np.float64) + 1
    if counted:
        work = np.sum([np.take(_evaluations(one), generations, mode="clip") for one in solutions], axis=0)
    return _Run(work, {one.goal: np.take(one.history, generations, mode="clip") for one in solutions})


def _evaluations(solution: Solution) -> NDArray[np.float64]:
    """Up to each generation. A result of schema 1 has only the total, which is then spread evenly."""
    if solution.history_evaluations:
        return np.array(solution.history_evaluations, dtype=float)
    return np.linspace(0, solution.evaluations or 0, len(solution.history) + 1)[1:]


def _panel(heading: str, known: dict[Goal, Reference], runs_of: dict[str, list[_Run]]) -> Panel:
    """A goal that counts only one objective is shown in that objective's own unit."""
    first, label, slope, origin = next(iter(known)), "F", 1.0, 0.0
    counted = [place for place, slope in enumerate(first.slopes) if slope]
    if len(known) == len(counted) == 1:
        label, slope, origin = axis_label(OBJECTIVES[counted[0]]), first.slopes[counted[0]], first.origin[counted[0]]

    def curve(run: _Run) -> Curve:
        return Curve(run.work, np.mean([run.history_of[goal] for goal in known], axis=0) / slope + origin)

    curves_of = {
        name: [curve(run) for run in runs if known.keys() <= run.history_of.keys()] for name, runs in runs_of.items()
    }
    values = [one.value / slope + origin for one in known.values() if one.value is not None]
    bounds = [one.bound / slope + origin for one in known.values() if one.bound is not None]
    if len(values) < len(known) or len(bounds) < len(known):
        return Panel(heading, label, curves_of)
    proven = all(reference.proven for reference in known.values())
    return Panel(heading, label, curves_of, fmean(values), None if proven else fmean(bounds))


def _heading(goal: Goal) -> str:
    if goal.weights is None:
        return str(goal.objective)
    return f"{OBJECTIVES[goal.weights.index(1)]} alone" if 1 in goal.weights else weights_in_words(goal.weights)
