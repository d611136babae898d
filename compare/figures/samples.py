"""Box plots and effect plots of a study's runs."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cbook import boxplot_stats
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from numpy.typing import NDArray

from spindleshop.instances import InputError

from .lettering import legible
from .style import INK, Legend, add_legend, colour, finished, marker, panels, set_heading

Sample = float | Sequence[float]


def box_plots(
    samples: Mapping[str, Mapping[str, Sequence[float]]], *, title: str = "", y_label: str = "", columns: int = 3
) -> Figure:
    """`samples[panel][group]` holds one number for each run. A group has the same colour in every panel."""
    figure, grid = _panels_for(samples, y_label, columns)
    groups = list(dict.fromkeys(group for panel in samples.values() for group in panel))
    for axes, panel in zip(grid, samples.values(), strict=True):
        for place, (group, sample) in enumerate(panel.items()):
            _draw_box(axes, place, _finite(sample), colour(groups.index(group)))
        _name_places(axes, list(panel))
    caption = "Each dot is a run. A box spans the quartiles, with a line at the median and whiskers of up to 1.5 boxes."
    return finished(figure, title, caption)


def effect_plots(
    samples: Mapping[str, Mapping[str, Mapping[str, Sample]]],
    *,
    title: str = "",
    x_label: str = "",
    y_label: str = "",
    columns: int = 3,
) -> Figure:
    """`samples[panel][line][level]` holds a mean, or the runs, whose mean then gets a 95% confidence interval."""
    figure, grid = _panels_for(samples, y_label, columns)
    names = list(dict.fromkeys(line for panel in samples.values() for line in panel))
    entries: Legend = {}
    for axes, panel in zip(grid, samples.values(), strict=True):
        levels = list(dict.fromkeys(level for line in panel.values() for level in line))
        for place, (name, line) in enumerate(panel.items()):
            # The lines stand a little apart, so that their intervals do not hide each other.
            shift = 0.2 * (place - (len(panel) - 1) / 2) / len(panel)
            estimates = np.array([mean_and_margin(line.get(level, ())) for level in levels]).reshape(-1, 2)
            entries[name] = axes.errorbar(
                np.arange(len(levels)) + shift,
                estimates[:, 0],
                estimates[:, 1],
                color=colour(names.index(name)),
                marker=marker(names.index(name)),
                markersize=4,
                capsize=2,
                linewidth=1,
            ).lines[0]
        _name_places(axes, levels)
        axes.set_xlabel(legible(x_label, 40))
    add_legend(figure, {name: line for name, line in entries.items() if name})
    caption = "Each mark is a mean, and a bar its 95% confidence interval. Lines that are parallel show no interaction."
    return finished(figure, title, caption)


def mean_and_margin(sample: Sample) -> tuple[float, float]:
    """The mean, and half the width of its 95% interval by Student's t. NaN, which is not drawn, where there is none."""
    from scipy.special import stdtrit  # slow to import, and no other figure needs it

    values = _finite(sample)
    count = len(values)
    if count < 2:
        return float(values[0]) if count else math.nan, math.nan
    return float(values.mean()), float(stdtrit(count - 1, 0.975) * values.std(ddof=1) / math.sqrt(count))


def _panels_for(samples: Mapping[str, object], y_label: str, columns: int) -> tuple[Figure, list[Axes]]:
    if not samples:
        raise InputError("samples is empty; give a mapping with one entry for each panel")
    if columns < 1:
        raise InputError(f"columns is {columns!r} but must be 1 or more")
    figure, grid = panels(len(samples), 2.1, columns)
    for axes, heading in zip(grid, samples, strict=True):
        set_heading(axes, heading, 32)
        axes.set_ylabel(legible(y_label, 40))
        axes.grid(False, axis="x")
    return figure, grid


def _draw_box(axes: Axes, place: int, values: NDArray[np.float64], shade: str) -> None:
    if not len(values):
        return
    # Drawn piece by piece, since Axes.boxplot imports pyplot and has it choose a backend.
    stats = boxplot_stats(values)[0]
    left, right = place - 0.275, place + 0.275
    axes.add_patch(
        Rectangle((left, stats["q1"]), right - left, stats["iqr"], facecolor=to_rgba(shade, 0.2), edgecolor=shade)
    )
    axes.vlines([place] * 2, [stats["whislo"], stats["q3"]], [stats["q1"], stats["whishi"]], color=shade, linewidth=1)
    axes.hlines([stats["whislo"], stats["whishi"]], place - 0.14, place + 0.14, color=shade, linewidth=1)
    axes.hlines(stats["med"], left, right, color=INK, linewidth=1.5)
    spread = np.linspace(-0.18, 0.18, len(values) + 2)[1:-1]
    axes.scatter(place + spread, values, s=6, color=shade, alpha=0.75, linewidths=0, zorder=3)


def _name_places(axes: Axes, names: Sequence[str]) -> None:
    labels = [legible(name, 20) for name in names]
    crowded = len(labels) * max(map(len, labels), default=0) > (24 if len(axes.figure.axes) > 2 else 40)
    axes.set_xticks(range(len(labels)), labels, rotation=30 * crowded, ha="right" if crowded else "center")
    axes.set_xlim(-0.5, max(1, len(labels)) - 0.5)


def _finite(sample: Sample) -> NDArray[np.float64]:
    values = np.asarray(sample, dtype=np.float64).ravel()
    return values[np.isfinite(values)]
