"""The heuristics' best values, generation by generation, against what the exact solvers know."""

from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple, TypeVar

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from spindleshop.instances import Goal, InputError, Solution
from spindleshop.instances.instance import OBJECTIVES

from ..results.gaps import Reference, grouped, is_heuristic, references
from ..results.result import Result
from ..results.result_tables import goal_label
from .style import GREY, INK, add_legend, axis_label, colour, finished, panels, set_heading

_MOST_GENERATIONS_DRAWN = 500
_LONGEST_ON_A_LINEAR_AXIS = 300

Values = TypeVar("Values", float, NDArray[np.float64])


class _Unit(NamedTuple):
    label: str = "F"
    slope: float = 1.0
    origin: float = 0.0

    def convert(self, values: Values) -> Values:
        return values / self.slope + self.origin


def convergence_plot(result: Result, *, title: str = "") -> Figure:
    """A panel for the mean over all weights, and one for each objective alone."""
    traced = [solution for solution in result.solutions if solution.history and solution.goal]
    goals = list(dict.fromkeys(solution.goal for solution in traced if solution.goal))
    if not goals:
        raise InputError(f"{result.instance.name}: the result has no history to draw; run a heuristic such as moga")
    goals_of = {f"mean over {len(goals)} weight vectors": goals} if len(goals) > 1 else {}
    goals_of |= {_heading(goal): [goal] for goal in goals if len(goals) == 1 or 1 in (goal.weights or ())}
    reference_of = references(result.solutions)
    solvers = list(grouped(filter(is_heuristic, result.solutions), lambda solution: solution.solver))
    figure, grid = panels(len(goals_of), 4.5, 3.0, columns=2)
    entries: dict[str, Artist] = {}
    for axes, (heading, shown) in zip(grid, goals_of.items(), strict=True):
        set_heading(axes, heading)
        unit = _unit_of(shown)
        for solver, solutions in grouped(traced, lambda solution: solution.solver).items():
            generations, runs = curves(solutions, shown)
            if len(runs):
                entries[solver] = _draw_runs(axes, generations, unit.convert(runs), colour(solvers.index(solver)))
        entries |= _draw_reference(axes, [reference_of[goal] for goal in shown], unit)
        axes.set(xlabel="generation", ylabel=unit.label)
        _scale_generations(axes, max(len(solution.history) for solution in traced))
    add_legend(figure, list(entries.items()))
    caption = "The best value so far. With several runs, the line is their mean and the band spans the best and worst."
    return finished(
        figure, title, caption + " The work in one generation differs between solvers." * (len(solvers) > 1)
    )


def curves(solutions: Sequence[Solution], goals: Sequence[Goal]) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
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


def _scale_generations(axes: Axes, length: int) -> None:
    """Most of the progress comes early, where a long linear axis would crush it."""
    if length > _LONGEST_ON_A_LINEAR_AXIS:
        axes.set_xscale("symlog", linthresh=1, linscale=0.3)
        axes.set(xlim=(0, length), xlabel="generation (logarithmic)")
        axes.xaxis.set_major_formatter("{x:,.0f}")
    else:
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))


def _unit_of(goals: Sequence[Goal]) -> _Unit:
    """A goal that counts only one objective is shown in that objective's own unit."""
    counted = [place for place, slope in enumerate(goals[0].slopes) if slope]
    if len(goals) > 1 or len(counted) != 1:
        return _Unit()
    return _Unit(axis_label(OBJECTIVES[counted[0]]), goals[0].slopes[counted[0]], goals[0].origin[counted[0]])


def _heading(goal: Goal) -> str:
    if goal.weights is None:
        return str(goal.objective)
    return f"{OBJECTIVES[goal.weights.index(1)]} alone" if 1 in goal.weights else f"weights {goal_label(goal)}"


def _draw_runs(axes: Axes, generations: NDArray[np.int64], runs: NDArray[np.float64], shade: str) -> Artist:
    if len(runs) > 1:
        axes.fill_between(generations, runs.min(axis=0), runs.max(axis=0), color=shade, alpha=0.18, lw=0, step="post")
    dot = "o" if len(generations) == 1 else ""
    return axes.step(generations, runs.mean(axis=0), where="post", color=shade, linewidth=1.6, marker=dot)[0]


def _draw_reference(axes: Axes, known: Sequence[Reference], unit: _Unit) -> dict[str, Artist]:
    values = [unit.convert(reference.value) for reference in known if reference.value is not None]
    bounds = [unit.convert(reference.bound) for reference in known if reference.bound is not None]
    if len(values) < len(known) or len(bounds) < len(known):
        return {}
    if all(reference.proven for reference in known):
        return {"optimum": axes.axhline(fmean(values), color=INK, linewidth=1, linestyle="--")}
    return {
        "best found, not proven": axes.axhline(fmean(values), color=INK, linewidth=1, linestyle=":"),
        "lower bound": axes.axhline(fmean(bounds), color=GREY, linewidth=1, linestyle="-."),
    }
