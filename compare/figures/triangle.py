"""Each heuristic's gap at each weight vector."""

import math
from collections.abc import Mapping, Sequence
from itertools import islice
from statistics import fmean
from typing import NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from matplotlib.ticker import FormatStrFormatter, MaxNLocator

from spindleshop.instances.instance import OBJECTIVES
from spindleshop.instances.solving.goal import Weights
from spindleshop.instances.tolerances import OPTIMALITY_TOLERANCE

from .style import GREY, INK, MOST_SOLVERS, SMALL_TEXT, TEXT, finished, panels, set_heading

# Where all the weight is on makespan, on energy and on noise.
_CORNERS = np.array([(0.5, math.sqrt(3) / 2), (0.0, 0.0), (1.0, 0.0)])
_HEXAGON = np.array([(math.sin(turn * math.pi / 3), math.cos(turn * math.pi / 3)) for turn in range(6)]) / math.sqrt(3)
_FINEST_WITH_NUMBERS = 8  # the order of the lattice


class Cell(NamedTuple):
    weights: Weights
    gaps: Sequence[float]  # of the runs that found a schedule
    proven: bool

    @property
    def gap(self) -> float | None:
        return fmean(self.gaps) if self.gaps else None

    @property
    def text(self) -> str:
        """Against a best value that is not proven, the true gap can only be larger."""
        if self.gap is None:
            return "none"
        if self.gap <= OPTIMALITY_TOLERANCE:
            return "0" if self.proven else "≥0"
        if not self.proven:
            return f"≥{math.floor(self.gap * 1000 + 1e-9) / 1000:.3f}" if self.gap >= 1e-3 else ">0"
        return f"{self.gap:.3f}" if self.gap >= 5e-4 else f"{self.gap:.0e}"


def draw_gaps(names: Sequence[str], cells_of: Mapping[str, Sequence[Cell]], title: str) -> Figure:
    """A panel for each heading and its cells, all on one scale. `names` are the two or three objectives."""
    shown = dict(islice(cells_of.items(), MOST_SOLVERS))
    cells = [cell for group in shown.values() for cell in group]
    largest = max(cell.gap or 0.0 for cell in cells)
    scale = ScalarMappable(Normalize(0, largest if largest > OPTIMALITY_TOLERANCE else 0.01), colormaps["OrRd"])
    proven = all(cell.proven for cell in cells)
    measure = f"gap in F to the {'optimum' if proven else 'best value found'}"
    caption = f"The {measure} at each weight vector"
    caption += f", for {next(iter(shown))}." if len(shown) == 1 else "."
    figure, grid = panels(len(shown), 3.1 if len(names) == 3 else 2.1, columns=2)
    for axes, (heading, group) in zip(grid, shown.items(), strict=True):
        set_heading(axes, heading if len(shown) > 1 else "")
        if len(names) == 3:
            _draw_triangle(axes, group, scale)
        else:
            _draw_bars(axes, group, scale, names[-1])
            axes.set_ylabel(measure)
            axes.set_ylim(0, 1.12 * max(scale.get_clim()[1], *(gap for cell in cells for gap in cell.gaps)))
    if len(names) == 3:
        _add_colour_bar(figure, grid, scale, measure)
        caption += " The nearer a cell is to a corner, the more weight is on that objective. White is no gap."
    elif any(len(cell.gaps) > 1 for cell in cells):
        caption += " A bar and its number are the mean of the runs, and a whisker goes from the best to the worst."
    if len(cells_of) > len(shown):
        caption += f" These are the first {len(shown)} of {len(cells_of)} solvers."
    if not proven:
        caption += " A dashed outline or ≥ marks a best value that is not proven, so the true gap may be larger."
    return finished(figure, title, caption)


def _add_colour_bar(figure: Figure, grid: list[Axes], scale: ScalarMappable, measure: str) -> None:
    inches = 2.6
    bar = figure.colorbar(scale, ax=grid, location="bottom", shrink=inches / figure.get_figwidth(), aspect=30, pad=0.01)
    bar.set_label(measure, fontsize=TEXT)
    bar.locator, bar.formatter = MaxNLocator(4), FormatStrFormatter("%.3g")
    bar.ax.tick_params(labelsize=SMALL_TEXT)


def _step(cells: Sequence[Cell]) -> float:
    """The lattice's spacing, which is its smallest positive weight."""
    return min(0.5, *(weight for cell in cells for weight in cell.weights if weight > 0))


def _draw_triangle(axes: Axes, cells: Sequence[Cell], scale: ScalarMappable) -> None:
    step = _step(cells)
    centres = np.array([cell.weights for cell in cells]) @ _CORNERS
    with_numbers = round(1 / step) <= _FINEST_WITH_NUMBERS
    shapes = PolyCollection(
        [centre + 0.94 * step * _HEXAGON for centre in centres],
        facecolors=[_shade(cell, scale) for cell in cells],
        edgecolors=[GREY if cell.proven else INK for cell in cells],
        linestyles=["-" if cell.proven else "--" for cell in cells],
        linewidths=min(0.8, 6 * step),
    )
    axes.add_collection(shapes)
    for cell, (x, y) in zip(cells if with_numbers else (), centres, strict=False):
        is_dark = sum(_shade(cell, scale)[:3]) < 1.6
        axes.text(
            x, y, cell.text, ha="center", va="center", size=min(SMALL_TEXT, 42 * step), c="white" if is_dark else INK
        )
    for name, (x, y) in zip(OBJECTIVES, _CORNERS, strict=True):
        axes.text(x, y + (0.6 * step + 0.04) * (1 if y else -1), name, ha="center", va="center", size=TEXT)
    beside, above = max(0.08, 0.5 * step), 0.6 * step + 0.07
    axes.set(xlim=(-beside, 1 + beside), ylim=(-above, _CORNERS[0, 1] + above), aspect="equal")
    axes.set_axis_off()


def _draw_bars(axes: Axes, cells: Sequence[Cell], scale: ScalarMappable, other: str) -> None:
    step = _step(cells)
    places = [1 - cell.weights[0] for cell in cells]
    lows, highs = ([pick(cell.gaps, default=0.0) for cell in cells] for pick in (min, max))
    shades = [_shade(cell, scale) for cell in cells]
    bars = axes.bar(places, [cell.gap or 0.0 for cell in cells], 0.8 * step, color=shades, edgecolor=INK, linewidth=0.6)
    halo = [withStroke(linewidth=2, foreground="white")]  # a dark bar would hide its whisker
    axes.vlines(places, lows, highs, color=INK, linewidth=0.8, path_effects=halo if lows != highs else [])
    for bar, cell in zip(bars, cells, strict=True):
        bar.set_linestyle("-" if cell.proven else "--")
    if round(1 / step) <= _FINEST_WITH_NUMBERS:
        over_whisker = {"facecolor": "white", "linewidth": 0, "pad": 1}
        axes.bar_label(
            bars, [cell.text for cell in cells], padding=2, size=min(SMALL_TEXT, 42 * step), bbox=over_whisker
        )
    axes.set_xlabel(f"weight on {other}; the rest is on makespan")
    axes.grid(False, axis="x")


def _shade(cell: Cell, scale: ScalarMappable) -> tuple[float, ...]:
    """White is kept for a hit, so that the smallest miss differs from it, and grey for no schedule."""
    if cell.gap is None:
        return (0.85, 0.85, 0.85, 1.0)
    return (1.0, 1.0, 1.0, 1.0) if cell.gap <= OPTIMALITY_TOLERANCE else tuple(scale.to_rgba(np.array([cell.gap]))[0])
