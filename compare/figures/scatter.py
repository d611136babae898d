"""Fronts in the space of the objectives: the heuristics' runs, with the exact solvers' points on top."""

from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import Any, NamedTuple

import moocore
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from spindleshop.instances.display import counted

from . import style
from .style import INK, MOST_SHAPES, Legend, colour

Points = NDArray[np.float64]  # a column for each objective that the instance has

_FEWEST_RUNS_FOR_SURFACES = 3
_EXACT_LAYER = 5  # above all lines and marks of the heuristics


class Exact(NamedTuple):
    """Points of the exact solvers. `kind` is "front", "optimum" or "unproven"."""

    name: str
    kind: str
    points: Points


def draw_front(
    names: Sequence[str], runs_of: Mapping[str, Sequence[Points]], exact: Sequence[Exact], title: str
) -> Figure:
    """Three objectives in 3-D and in three projections, or two in one panel. The last of `exact` lies on top."""
    is_space = len(names) == 3
    figure = style.new_figure(style.TWO_COLUMNS, 5.8) if is_space else style.new_figure(style.ONE_COLUMN, 2.9)
    caption = "Each point is a schedule, and lower is better on every axis."
    if is_space:
        space = figure.add_subplot(2, 2, 1, projection="3d", computed_zorder=False)
        space.view_init(elev=22, azim=40)
        space.set_box_aspect(None, zoom=0.98)
        space.zaxis.set_rotate_label(False)
        space.zaxis.label.set_rotation(90)
        _draw_panel(space, names, (0, 1, 2), runs_of, exact)
        caption += " A point that looks dominated in one projection may be better in the objective left out."
    for place, pair in enumerate(combinations(range(len(names)), 2), 2):
        axes = figure.add_subplot(2, 2, place) if is_space else figure.add_subplot()
        entries = _draw_panel(style.quiet(axes), names, pair, runs_of, exact)
    if any(len(runs) >= _FEWEST_RUNS_FOR_SURFACES for runs in runs_of.values()):
        caption += (
            " Of many runs, the points are those of the run with the median hypervolume. The band lies between the best"
            " and the worst attainment surface, which are what any run and what every run reached. Its thick line is"
            " the median surface, which half of the runs reached."
        )
    style.add_legend(figure, entries)
    return style.finished(figure, title, caption)


def attainment_surfaces(runs: Sequence[Points]) -> list[Points]:
    """The corners of what any run, half of the runs and every run reached or bettered, in two objectives."""
    run_of_point = np.repeat(np.arange(len(runs)), [len(run) for run in runs])
    corners = moocore.eaf(np.concatenate(runs), run_of_point, percentiles=[0, 50, 100])
    return [np.unique(corners[corners[:, 2] == percent, :2], axis=0) for percent in (0, 50, 100)]


def median_run(runs: Sequence[Points]) -> Points:
    """By hypervolume, up to a corner a tenth beyond all their points."""
    points = np.concatenate(runs)
    corner = points.max(axis=0) + np.where(np.ptp(points, axis=0) > 0, np.ptp(points, axis=0) / 10, 1)
    return sorted(runs, key=lambda run: moocore.hypervolume(run, ref=corner))[len(runs) // 2]


def _draw_panel(
    axes: Axes,
    names: Sequence[str],
    columns: Sequence[int],
    runs_of: Mapping[str, Sequence[Points]],
    exact: Sequence[Exact],
) -> Legend:
    entries: dict[str, Any] = {}
    surfaces_of = {}
    for place, (solver, runs) in enumerate(runs_of.items()):
        if runs:
            many = len(runs) >= _FEWEST_RUNS_FOR_SURFACES
            points = median_run(runs) if many else np.unique(np.concatenate(runs), axis=0)
            ring = {"edgecolors": colour(place), "facecolors": "none", "marker": style.marker(place), "linewidths": 0.8}
            label = f"{solver} ({len(runs)} runs)" if many else _counted(solver, points)
            entries[label] = _scatter(axes, solver, points[:, columns], s=36 if len(points) < 60 else 16, **ring)
            if many and len(columns) == 2:
                surfaces_of[place, label] = attainment_surfaces([run[:, columns] for run in runs])
                axes.update_datalim(np.concatenate(surfaces_of[place, label]))
    for name, kind, points in exact:
        if kind == "front" and len(names) == 2:
            axes.step(*np.unique(points, axis=0).T, where="post", color=INK, linewidth=0.5, zorder=_EXACT_LAYER)
        look = {"color": INK, "zorder": _EXACT_LAYER, **_mark(kind, len(points))}
        entries[_counted(name, points)] = _scatter(axes, name, points[:, columns], **look)
    for (place, label), surfaces in surfaces_of.items():  # last, as they run to the panel's edges
        entries[label] = (*_draw_surfaces(axes, surfaces, place), entries[label])
    _name_axes(axes, [names[column] for column in columns])
    return entries


def _counted(name: str, points: Points) -> str:
    return f"{name} ({counted(len(points), 'point')})"


def _mark(kind: str, count: int) -> dict[str, Any]:
    if kind == "front":
        return {"s": 7 if count < 200 else 3, "linewidths": 0}
    return (
        {"s": 40, "marker": "*", "linewidths": 0} if kind == "optimum" else {"s": 14, "marker": "x", "linewidths": 0.8}
    )


def _scatter(axes: Axes, name: str, points: Points, **look: Any) -> Artist:
    if points.shape[1] == 3:
        look["depthshade"] = False  # a faded point would look like one of another series
    return axes.scatter(*points.T, label=name, rasterized=len(points) > MOST_SHAPES, **look)


def _draw_surfaces(axes: Axes, surfaces: Sequence[Points], place: int) -> tuple[Artist, Artist]:
    right, top = axes.get_xlim()[1], axes.get_ylim()[1]
    axes.set_autoscale_on(False)
    best, median, worst = (_staircase(corners, right, top) for corners in surfaces)
    (band,) = axes.fill(
        *np.concatenate([best, worst[::-1]]).T, facecolor=(colour(place), 0.14), linewidth=0, zorder=0.6
    )
    look = {"color": colour(place), "linestyle": style.dashes(place)}
    axes.plot(*best.T, linewidth=0.5, label="best", **look)
    axes.plot(*worst.T, linewidth=0.5, label="worst", **look)
    return band, axes.plot(*median.T, linewidth=1.3, label="median", **look)[0]


def _staircase(corners: Points, right: float, top: float) -> Points:
    """The edge of all that the corners dominate, from the top of the panel to its right side."""
    xs, ys = np.repeat(corners, 2, axis=0).T
    return np.column_stack([[*xs, right], [top, *ys]])


def _name_axes(axes: Axes, names: Sequence[str]) -> None:
    for letter, name in zip("xyz", names, strict=False):
        axis = getattr(axes, f"{letter}axis")
        axis.set_label_text(style.axis_label(name), fontsize=style.TEXT)
        axis.set_major_locator(MaxNLocator(4 if len(names) == 3 else 7, steps=[1, 2, 5, 10]))
        axis.get_major_formatter().set_useOffset(False)
        if len(names) == 3:
            axis.labelpad = -2
            axis.set_tick_params(labelsize=style.SMALL_TEXT, pad=-1)
