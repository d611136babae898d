"""Schedules as points in the space of the objectives."""

from collections.abc import Sequence
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from spindleshop.instances import InputError, Solution

from ..results.gaps import grouped, is_heuristic, references
from ..results.result import Result
from .style import (
    GREY,
    INK,
    MOST_SHAPES,
    MOST_SOLVERS,
    add_legend,
    axis_label,
    colour,
    finished,
    marker,
    new_figure,
    quiet,
)


class Series(NamedTuple):
    name: str
    points: NDArray[np.float64]  # a column for each objective that the instance has
    style: dict[str, Any]


def front_plot(result: Result, front: Result | None = None, *, title: str = "") -> Figure:
    """The result's schedules in 3-D and in three projections, or in one panel for two objectives.

    `front` is an exact solver's front of the same instance, and is drawn beneath.
    """
    names = result.instance.objectives
    if len(names) < 2:
        raise InputError(f"{result.instance.name}: has only a makespan, and a front needs energy or noise data too")
    if front is not None and (front.command != "front" or front.instance != result.instance):
        raise InputError(f"front is a {front.command} of {front.instance.name}; give a front of the result's instance")
    series = series_of(result, front)
    if not series:
        raise InputError(f"{result.instance.name}: the result has no schedule to draw; give a longer time limit")
    figure = new_figure(9, 7.8) if len(names) == 3 else new_figure(6.5, 4.8)
    if len(names) == 3:
        space = figure.add_subplot(2, 2, 1, projection="3d", computed_zorder=False)
        space.view_init(elev=22, azim=40)
        space.set_box_aspect(None, zoom=0.98)
        _draw(space, series, names, (0, 1, 2))
    for place, pair in enumerate(combinations(range(len(names)), 2), 2):
        axes = figure.add_subplot(2, 2, place) if len(names) == 3 else figure.add_subplot()
        entries = _draw(quiet(axes), series, names, pair)
    add_legend(figure, entries)
    caption = "Each point is a schedule, and lower is better on every axis."
    if len(names) == 3:
        caption += " A point that looks dominated in one projection may be better in the objective left out."
    return finished(figure, title, caption)


def series_of(result: Result, front: Result | None) -> list[Series]:
    """From the bottom layer to the top. Only what is proven is named exact or optimal."""
    groups: list[tuple[str, Sequence[Solution], dict[str, Any]]] = []
    for one in front, result:
        if one and one.command == "front" and one.solutions and not is_heuristic(one.solutions[0]):
            name = "exact front" if one.complete else f"{one.solutions[0].solver}'s front, not proven"
            size = 22 if len(one.solutions) < 200 else 9
            groups.append((name, one.solutions, {"color": INK if one is result else GREY, "s": size, "linewidths": 0}))
    known = [one for one in references(result.solutions).values() if one.bound is not None]
    known = [one for one in known if one.best and one.best.schedule]  # a graded point alone is only a claim
    proven = [one.best for one in known if one.best and one.proven]
    unproven = [one.best for one in known if one.best and not one.proven]
    groups.append(
        ("optimum" if result.command == "solve" else "lattice optima", proven, {"color": INK, "s": 18, "linewidths": 0})
    )
    groups.append(("best found, not proven", unproven, {"color": INK, "s": 24, "marker": "x", "linewidths": 1}))
    heuristics = list(grouped(filter(is_heuristic, result.solutions), lambda solution: solution.solver).items())
    if len(heuristics) > MOST_SOLVERS:
        rest = heuristics[MOST_SOLVERS - 1 :]
        heuristics[MOST_SOLVERS - 1 :] = [(f"{len(rest)} other solvers", [one for _, group in rest for one in group])]
    for place, (solver, solutions) in enumerate(heuristics):
        hollow = {"edgecolors": colour(place), "facecolors": "none", "marker": marker(place), "linewidths": 1.2}
        groups.append((solver, solutions, {**hollow, "s": 60 if len(solutions) < 100 else 25}))
    return [Series(name, points, style) for name, solutions, style in groups if len(points := _points(solutions))]


def _points(solutions: Sequence[Solution]) -> NDArray[np.float64]:
    distinct = dict.fromkeys(solution.objectives for solution in solutions)
    return np.array([[value for value in point if value is not None] for point in distinct if point])


def _draw(
    axes: Axes, series: Sequence[Series], names: Sequence[str], columns: Sequence[int]
) -> list[tuple[str, Artist]]:
    entries: list[tuple[str, Artist]] = []
    for name, points, style in series:
        style = style | {"label": name, "rasterized": len(points) > MOST_SHAPES}
        if len(columns) == 3:
            style["depthshade"] = False  # a faded point would look like one of another series
        shapes = axes.scatter(*points[:, columns].T, **style)
        entries.append((f"{name} ({len(points):,} point{'s' * (len(points) != 1)})", shapes))
    for letter, column in zip("xyz", columns, strict=False):
        axis = getattr(axes, f"{letter}axis")
        axis.set_label_text(axis_label(names[column]), fontsize=9)
        axis.set_major_locator(MaxNLocator(4 if len(columns) == 3 else 6, steps=[1, 2, 5, 10]))
        axis.get_major_formatter().set_useOffset(False)
    axes.tick_params(labelsize=8 if len(columns) == 3 else 9)
    return entries
