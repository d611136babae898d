"""The heuristics' histories as curves, with what the exact solvers know."""

from collections.abc import Sequence
from statistics import fmean

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

from spindleshop.instances import Goal, InputError, Solution
from spindleshop.instances.instance import OBJECTIVES

from ...figures.convergence import Curves, Panel, draw_convergence
from ...figures.style import axis_label
from ..gaps import Reference, grouped, is_heuristic, references
from ..result import Result
from ..result_tables import goal_label

_MOST_GENERATIONS_DRAWN = 500


def convergence_plot(result: Result, *, title: str = "") -> Figure:
    """A panel for the mean over all weights, and one for each objective alone."""
    traced = [solution for solution in result.solutions if solution.history and solution.goal]
    goals = list(dict.fromkeys(solution.goal for solution in traced if solution.goal))
    if not goals:
        raise InputError(f"{result.instance.name}: the result has no history to draw; run a heuristic such as moga")
    goals_of = {f"mean over {len(goals)} weight vectors": goals} if len(goals) > 1 else {}
    goals_of |= {_heading(goal): [goal] for goal in goals if len(goals) == 1 or 1 in (goal.weights or ())}
    reference_of = references(result.solutions)
    solvers = grouped(filter(is_heuristic, traced), lambda solution: solution.solver)
    panels = [
        _panel(heading, {goal: reference_of[goal] for goal in shown}, solvers) for heading, shown in goals_of.items()
    ]
    return draw_convergence(panels, title)


def _panel(heading: str, known: dict[Goal, Reference], solvers: dict[str, list[Solution]]) -> Panel:
    """A goal that counts only one objective is shown in that objective's own unit."""
    goal, label, slope, origin = next(iter(known)), "F", 1.0, 0.0
    counted = [place for place, slope in enumerate(goal.slopes) if slope]
    if len(known) == len(counted) == 1:
        label, slope, origin = axis_label(OBJECTIVES[counted[0]]), goal.slopes[counted[0]], goal.origin[counted[0]]
    curves_of = {}
    for solver, solutions in solvers.items():
        generations, runs = _curves(solutions, list(known))
        curves_of[solver] = Curves(generations, runs / slope + origin)
    values = [one.value / slope + origin for one in known.values() if one.value is not None]
    bounds = [one.bound / slope + origin for one in known.values() if one.bound is not None]
    if len(values) < len(known) or len(bounds) < len(known):
        return Panel(heading, label, curves_of)
    proven = all(reference.proven for reference in known.values())
    return Panel(heading, label, curves_of, fmean(values), None if proven else fmean(bounds))


def _curves(solutions: Sequence[Solution], goals: Sequence[Goal]) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
    """The generations, and for each run that reached all these goals a row with its mean over them.

    A search that ended early keeps its last value.
    """
    wanted = set(goals)
    by_seed = grouped((solution for solution in solutions if solution.goal in wanted), lambda solution: solution.seed)
    runs = [run for run in by_seed.values() if len(run) == len(goals)]
    length = max((len(solution.history) for run in runs for solution in run), default=1)
    generations = np.arange(length, dtype=np.int64)
    if length > _MOST_GENERATIONS_DRAWN:
        generations = np.unique(np.geomspace(1, length, _MOST_GENERATIONS_DRAWN).round().astype(np.int64)) - 1
    rows = [np.mean([np.take(one.history, generations, mode="clip") for one in run], axis=0) for run in runs]
    return generations, np.array(rows)


def _heading(goal: Goal) -> str:
    if goal.weights is None:
        return str(goal.objective)
    return f"{OBJECTIVES[goal.weights.index(1)]} alone" if 1 in goal.weights else f"weights {goal_label(goal)}"
