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

from .style import MOST_SHAPES, add_legend, axis_label, finished, new_figure, quiet


class Series(NamedTuple):
    name: str
    points: NDArray[np.float64]  # a column for each objective that the instance has
    style: dict[str, Any]


def draw_front(names: Sequence[str], series: Sequence[Series], title: str) -> Figure:
    """In 3-D and in three projections, or in one panel for two objectives."""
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
