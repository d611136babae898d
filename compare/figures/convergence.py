"""The heuristics' best values, generation by generation, against what the exact solvers know."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from .style import GREY, INK, add_legend, colour, finished, panels, set_heading

_LONGEST_ON_A_LINEAR_AXIS = 300


class Curves(NamedTuple):
    generations: NDArray[np.int64]
    runs: NDArray[np.float64]  # a row for each run


class Panel(NamedTuple):
    """`best` is the optimum, unless there is a `bound` below it."""

    heading: str
    y_label: str
    curves_of: Mapping[str, Curves]
    best: float | None = None
    bound: float | None = None


def draw_convergence(shown: Sequence[Panel], title: str) -> Figure:
    figure, grid = panels(len(shown), 4.5, 3.0, columns=2)
    entries: dict[str, Artist] = {}
    length = 1 + max(int(curves.generations[-1]) for panel in shown for curves in panel.curves_of.values())
    for axes, panel in zip(grid, shown, strict=True):
        set_heading(axes, panel.heading)
        for place, (solver, curves) in enumerate(panel.curves_of.items()):
            if len(curves.runs):
                entries[solver] = _draw_runs(axes, *curves, colour(place))
        entries |= _draw_reference(axes, panel.best, panel.bound)
        axes.set(xlabel="generation", ylabel=panel.y_label)
        _scale_generations(axes, length)
    add_legend(figure, list(entries.items()))
    caption = "The best value so far. With several runs, the line is their mean and the band spans the best and worst."
    several = len(shown[0].curves_of) > 1
    return finished(figure, title, caption + " The work in one generation differs between solvers." * several)


def _scale_generations(axes: Axes, length: int) -> None:
    """Most of the progress comes early, where a long linear axis would crush it."""
    if length > _LONGEST_ON_A_LINEAR_AXIS:
        axes.set_xscale("symlog", linthresh=1, linscale=0.3)
        axes.set(xlim=(0, length), xlabel="generation (logarithmic)")
        axes.xaxis.set_major_formatter("{x:,.0f}")
    else:
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))


def _draw_runs(axes: Axes, generations: NDArray[np.int64], runs: NDArray[np.float64], shade: str) -> Artist:
    if len(runs) > 1:
        axes.fill_between(generations, runs.min(axis=0), runs.max(axis=0), color=shade, alpha=0.18, lw=0, step="post")
    dot = "o" if len(generations) == 1 else ""
    return axes.step(generations, runs.mean(axis=0), where="post", color=shade, linewidth=1.6, marker=dot)[0]


def _draw_reference(axes: Axes, best: float | None, bound: float | None) -> dict[str, Artist]:
    if best is None:
        return {}
    if bound is None:
        return {"optimum": axes.axhline(best, color=INK, linewidth=1, linestyle="--")}
    return {
        "best found, not proven": axes.axhline(best, color=INK, linewidth=1, linestyle=":"),
        "lower bound": axes.axhline(bound, color=GREY, linewidth=1, linestyle="-."),
    }
