"""What all figures share. They are made without pyplot, so they need no screen and leave no state behind."""

import math
import textwrap
from collections.abc import Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text

from spindleshop.instances.objectives import UNITS

from .lettering import ems, legible, set_literally

MOST_SOLVERS = 12  # in one figure; a graded file can name any number
MOST_SHAPES = 2000  # more go into an SVG as pixels, which keeps it small

INK = "#222222"
GREY = "#8a8f98"
FAULT = "#d00000"
# Okabe and Ito's colours, which colour-blind readers can tell apart. Markers differ too, for print in grey.
_COLOURS = ("#d55e00", "#0072b2", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
_MARKERS = "o^sDvP*"


def colour(place: int) -> str:
    return _COLOURS[place % len(_COLOURS)]


def marker(place: int) -> str:
    return _MARKERS[place % len(_MARKERS)]


def axis_label(objective: str) -> str:
    return f"{objective} ({UNITS[objective]})"


def new_figure(width: float, height: float) -> Figure:
    return Figure(figsize=(width, height), layout="constrained")


def panels(count: int, width: float, height: float, columns: int = 3) -> tuple[Figure, list[Axes]]:
    """A figure of so many panels, each of this size in inches."""
    rows = math.ceil(count / columns)
    columns = math.ceil(count / rows)
    figure = new_figure(max(5.5, width * columns), height * rows + 0.6)
    return figure, [quiet(figure.add_subplot(rows, columns, place + 1)) for place in range(count)]


def quiet(axes: Axes) -> Axes:
    """A faint grid behind the data, and numbers written out in full."""
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="#e6e6e6", linewidth=0.6)
    axes.set_axisbelow(True)
    axes.tick_params(labelsize=9)
    axes.ticklabel_format(useOffset=False, useMathText=False)
    return axes


def set_heading(axes: Axes, heading: str, longest: int = 40) -> None:
    axes.set_title(textwrap.fill(legible(heading, 3 * longest), longest), fontsize=10, loc="left")


def add_legend(figure: Figure, entries: Sequence[tuple[str, Artist]]) -> None:
    """One legend under all panels, in as many columns as fit."""
    if not entries:
        return
    labels = [legible(label, 60) for label, _ in entries]
    rows = next(
        (rows for rows in range(1, len(labels)) if _legend_inches(labels, rows) < figure.get_figwidth()), len(labels)
    )
    figure.legend(
        [handle for _, handle in entries],
        labels,
        loc="outside lower center",
        ncols=math.ceil(len(labels) / rows),
        frameon=False,
        fontsize=9,
        handlelength=1.6,
        handletextpad=0.5,
        columnspacing=1.2,
    )


def _legend_inches(labels: Sequence[str], rows: int) -> float:
    columns = np.array_split([ems(label) for label in labels], math.ceil(len(labels) / rows))
    return sum(3.4 + float(column.max()) for column in columns) * 9 / 72


def finished(figure: Figure, title: str, caption: str) -> Figure:
    """The last step of every figure. The caption is kept as its label, where the report finds it."""
    if title:
        figure.suptitle(textwrap.fill(legible(title, 200), int(10 * figure.get_figwidth())), fontsize=12)
    figure.set_label(caption)
    set_literally(figure.findobj(Text))
    return figure
