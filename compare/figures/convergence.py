"""The heuristics' best values as their work goes on, against what the exact solvers know."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, LogLocator, NullFormatter
from numpy.typing import NDArray

from .style import GREY, INK, Legend, add_legend, colour, finished, marker, panels, set_heading

_MOST_STEPS_DRAWN = 400
_MARKERS_ON_A_LINE = 4


class Curve(NamedTuple):
    """One run: its best value so far, after so much work."""

    work: NDArray[np.float64]
    values: NDArray[np.float64]


class Panel(NamedTuple):
    """`best` is the optimum, unless there is a `bound` below it."""

    heading: str
    y_label: str
    runs_of: Mapping[str, Sequence[Curve]]
    best: float | None = None
    bound: float | None = None


def draw_convergence(shown: Sequence[Panel], work: str, title: str) -> Figure:
    """`work` names what the x axis counts. The axis is logarithmic, as most of the progress comes early."""
    figure, grid = panels(len(shown), 2.2, columns=3 if len(shown) == 3 else 2)
    entries: Legend = {}
    for axes, panel in zip(grid, shown, strict=True):
        set_heading(axes, panel.heading if len(shown) > 1 else "")
        axes.set(xscale="log", xlabel=work, ylabel=panel.y_label)
        for place, (solver, runs) in enumerate(panel.runs_of.items()):
            if runs:
                entries[solver] = _draw_runs(axes, runs, place)
        entries |= _draw_reference(axes, panel.best, panel.bound)
        _plain_ticks(axes)
    add_legend(figure, entries)
    caption = f"The best value so far{f', for {shown[0].heading}' if len(shown) == 1 else ''}, by the run's {work}."
    if any(len(runs) > 1 for runs in shown[0].runs_of.values()):
        caption += " A line is the mean of the runs, and its band spans the best and the worst."
    return finished(figure, title, caption)


def on_one_axis(runs: Sequence[Curve]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The amounts of work from which every run has a value, and a row of values for each run.

    A run that ended early keeps its last value.
    """
    work = np.unique(np.concatenate([run.work for run in runs]))
    work = work[work >= max(run.work[0] for run in runs)]
    if len(work) > _MOST_STEPS_DRAWN:
        work = np.geomspace(work[0], work[-1], _MOST_STEPS_DRAWN)
    return work, np.array([run.values[np.searchsorted(run.work, work, side="right") - 1] for run in runs])


def _draw_runs(axes: Axes, runs: Sequence[Curve], place: int) -> Artist:
    work, values = on_one_axis(runs)
    if len(runs) > 1:
        axes.fill_between(work, values.min(0), values.max(0), color=colour(place), alpha=0.16, lw=0, step="post")
    # Each solver's markers start a little further along its line, so that none is hidden.
    shares = (np.arange(_MARKERS_ON_A_LINE) + place / 3 % 1) / _MARKERS_ON_A_LINE
    marked = np.unique(np.searchsorted(work, work[0] * (work[-1] / work[0]) ** shares)).tolist()
    marks = {"marker": marker(place), "markevery": marked, "markersize": 4, "markerfacecolor": "white"}
    return axes.step(work, values.mean(0), where="post", color=colour(place), linewidth=1.2, **marks)[0]


def _draw_reference(axes: Axes, best: float | None, bound: float | None) -> Legend:
    if best is None:
        return {}
    if bound is None:
        return {"optimum": axes.axhline(best, color=INK, linewidth=0.8, linestyle="--")}
    return {
        "best found, not proven": axes.axhline(best, color=INK, linewidth=0.8, linestyle=":"),
        "lower bound": axes.axhline(bound, color=GREY, linewidth=0.8, linestyle="-."),
    }


def _plain_ticks(axes: Axes) -> None:
    """Written 10k and 1M, as nothing is set as mathematics in a figure with users' labels."""
    first, last = axes.dataLim.intervalx
    axes.xaxis.set_major_locator(LogLocator(subs=(1,) if last > 100 * first else (1, 2, 5)))
    axes.xaxis.set_major_formatter(EngFormatter(sep="", usetex=False, useMathText=False))
    axes.xaxis.set_minor_formatter(NullFormatter())
