"""What all figures share. They are made without pyplot, so they need no screen and leave no state behind."""

import math
import textwrap
from collections.abc import Mapping

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text

from spindleshop.instances.objectives import UNITS

from .lettering import legible, set_literally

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


def add_legend(figure: Figure, entries: Mapping[str, Artist], title: str = "") -> None:
    """One legend under all panels, in as many columns as fit."""
    if not entries:
        return
    labels = [legible(label, 60) for label in entries]
    inches_each = 0.55 + 0.075 * max(map(len, labels))
    rows = math.ceil(len(labels) / max(1, int(figure.get_figwidth() / inches_each)))
    figure.legend(
        list(entries.values()),
        labels,
        loc="outside lower center",
        ncols=math.ceil(len(labels) / rows),
        title=legible(title, 60) or None,
        frameon=False,
        fontsize=9,
        title_fontsize=9,
        handlelength=1.6,
        handletextpad=0.5,
        columnspacing=1.2,
    )


def finished(figure: Figure, title: str, caption: str) -> Figure:
    """The last step of every figure. The caption is kept as its label, where the report finds it."""
    if title:
        figure.suptitle(textwrap.fill(legible(title, 200), int(10 * figure.get_figwidth())), fontsize=12)
    figure.set_label(caption)
    set_literally(figure.findobj(Text))
    return figure
