"""What all figures share. They are made without pyplot, so they need no screen and leave no state behind."""

import io
import math
import textwrap
from collections.abc import Sequence
from typing import Any

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text

from spindleshop.instances.objectives import UNITS

from .lettering import ems, legible, set_literally

ONE_COLUMN, TWO_COLUMNS = 3.5, 7.0  # of a journal's page, in inches
TEXT, SMALL_TEXT = 8, 7  # points
MOST_SOLVERS = 12  # in one figure; a graded file can name any number
MOST_SHAPES = 2000  # more go into a PDF or an SVG as pixels, which keeps it small

INK = "#222222"
GREY = "#8a8f98"
FAULT = "#b00000"
# Okabe and Ito's colours, which colour-blind readers can tell apart. Markers and dashes differ too, for print in grey.
_COLOURS = ("#d55e00", "#0072b2", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
_MARKERS = "o^sDvP<"
_DASHES = ("-", (0, (3, 1)), (0, (1, 0.8)), (0, (4, 1, 1, 1)), (0, (6, 1, 1, 1, 1, 1)))
_DOTS_PER_INCH = 300
_PIXELS_PER_INCH_IN_A_NOTEBOOK = 120

Legend = dict[str, Artist | tuple[Artist, ...]]  # the artists of a tuple are drawn over each other


class JournalFigure(Figure):
    """It is saved as journals ask, and shows in a notebook, whatever matplotlib's own settings are."""

    def savefig(self, fname: Any, **options: Any) -> None:
        """With TrueType fonts embedded, where matplotlib would use Type 3, and at 300 dpi unless `dpi` is given."""
        with matplotlib.rc_context({"pdf.fonttype": 42, "ps.fonttype": 42, "savefig.dpi": _DOTS_PER_INCH}):
            super().savefig(fname, **options)

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        png = io.BytesIO()
        self.savefig(png, format="png", dpi=2 * _PIXELS_PER_INCH_IN_A_NOTEBOOK)  # sharp on a dense screen too
        return png.getvalue(), {"width": round(self.get_figwidth() * _PIXELS_PER_INCH_IN_A_NOTEBOOK)}


def colour(place: int) -> str:
    return _COLOURS[place % len(_COLOURS)]


def marker(place: int) -> str:
    return _MARKERS[place % len(_MARKERS)]


def dashes(place: int) -> Any:
    return _DASHES[place % len(_DASHES)]


def axis_label(objective: str) -> str:
    return f"{objective} ({UNITS[objective]})"


def new_figure(width: float, height: float) -> Figure:
    return JournalFigure(figsize=(width, height), layout="constrained")


def panels(count: int, height: float, columns: int = 3) -> tuple[Figure, list[Axes]]:
    """So many panels, each this high in inches. One beneath the other they take one column of a page, else two."""
    rows = math.ceil(count / columns)
    columns = math.ceil(count / rows)
    figure = new_figure(ONE_COLUMN if columns == 1 else TWO_COLUMNS, height * rows + 0.4)
    return figure, [quiet(figure.add_subplot(rows, columns, place + 1)) for place in range(count)]


def quiet(axes: Axes) -> Axes:
    """A faint grid behind the data, and numbers written out in full."""
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="#e6e6e6", linewidth=0.5)
    axes.set_axisbelow(True)
    axes.tick_params(labelsize=SMALL_TEXT)
    axes.ticklabel_format(useOffset=False, useMathText=False)
    for axis in axes.xaxis, axes.yaxis:
        axis.label.set_fontsize(TEXT)
    return axes


def set_heading(axes: Axes, heading: str, longest: int = 44) -> None:
    """What sets this panel apart from the others."""
    axes.set_title(textwrap.fill(legible(heading, 3 * longest), longest), fontsize=TEXT, loc="left", pad=4)


def add_legend(figure: Figure, entries: Legend) -> None:
    """One legend under all panels, in as many columns as fit. The figure grows by its height."""
    if not entries:
        return
    width, height = figure.get_size_inches()
    labels = [legible(label, int(15 * width)) for label in entries]
    rows = next((rows for rows in range(1, len(labels)) if _legend_inches(labels, rows) < width), len(labels))
    figure.set_figheight(height + rows * 1.5 * SMALL_TEXT / 72)
    handles: list[Any] = list(entries.values())  # matplotlib's annotations do not know that it takes tuples
    figure.legend(
        handles,
        labels,
        loc="outside lower center",
        ncols=math.ceil(len(labels) / rows),
        frameon=False,
        fontsize=SMALL_TEXT,
        handlelength=2.2,
        handletextpad=0.5,
        columnspacing=1.1,
    )


def _legend_inches(labels: Sequence[str], rows: int) -> float:
    columns = np.array_split([ems(label) for label in labels], math.ceil(len(labels) / rows))
    return sum(3.8 + float(column.max()) for column in columns) * SMALL_TEXT / 72


def finished(figure: Figure, title: str, caption: str) -> Figure:
    """The last step of every figure. The caption is kept as its label, where the report finds it."""
    if title:
        figure.suptitle(textwrap.fill(legible(title, 200), int(13 * figure.get_figwidth())), fontsize=TEXT + 1)
    figure.set_label(caption)
    set_literally(figure.findobj(Text))
    return figure


def captioned(figure: Figure, title: str) -> Figure:
    """Put the title where a journal wants it: at the start of the caption, and not into the picture."""
    figure.set_label(f"{title}. {figure.get_label()}")
    return figure
