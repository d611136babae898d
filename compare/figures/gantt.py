"""Gantt charts: a row for each machine, a colour for each job, and a strip that shows each operation's speed."""

import colorsys
import math
from collections.abc import Mapping, Sequence

from matplotlib import colormaps
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.typing import ColorType

from spindleshop.instances import InputError, Instance, Schedule

from .bars import Bar, Rectangle, bars_of, label_of, overlaps_of
from .lettering import legible
from .style import FAULT, INK, MOST_SHAPES, add_legend, finished, new_figure, quiet, set_heading

_MOST_JOBS_IN_LEGEND = 30
_MOST_LABELS = 500
_STRIP = 0.17  # of a bar's height
_SPEED_NAMES = {"slowest speed": 0.0, "in between": 0.5, "fastest speed": 1.0}


def gantt_chart(instance: Instance, schedules: Schedule | Mapping[str, Schedule], *, title: str = "") -> Figure:
    """One schedule, or several by their headings, one above the other on the same time axis.

    A schedule need not be valid: operations that overlap on a machine are stacked, and the overlap is hatched in red.
    """
    named = {"": schedules} if isinstance(schedules, Schedule) else schedules
    if not named or not all(isinstance(schedule, Schedule) for schedule in named.values()):
        raise InputError("there is no schedule to draw; give a Schedule, or a mapping from headings to schedules")
    rows = [row for schedule in named.values() for row in schedule]
    machines = list(dict.fromkeys([*instance.machines, *(row.machine for row in rows)]))
    colour_of = job_colours(list(dict.fromkeys([*instance.jobs, *(row.job for row in rows)])))
    charts = [bars_of(instance, schedule, machines) for schedule in named.values()]
    bars = [bar for chart in charts for bar in chart]

    width = min(13.0, max(8.0, 0.65 * len(instance.operations) / len(machines)))
    lanes = max((bar.lanes for bar in bars), default=1)
    row_inches = min((0.48 if width == 8 else 0.62) * max(1, lanes / 2), 9 / len(machines))
    figure = new_figure(width, len(charts) * (row_inches * len(machines) + 0.4) + 1.3)
    first, last = min([0.0, *(bar.start for bar in bars)]), max([0.0, *(bar.end for bar in bars)]) or 1.0
    inches_per_minute = (width - 1.2) / (last - first)
    grid = figure.subplots(len(charts), squeeze=False, sharex=True)[:, 0]
    for axes, heading, chart in zip(grid, named, charts, strict=True):
        set_heading(quiet(axes), heading, int(12 * width))
        _name_machines(axes, machines, row_inches)
        _draw_bars(axes, chart, colour_of)
        _label_bars(axes, chart, inches_per_minute, row_inches)
        axes.axvline(max((bar.end for bar in chart), default=0), color=INK, linewidth=1, linestyle="--")
    grid[-1].set_xlim(first, last + (last - first) / 100)
    grid[-1].set_xlabel("time (min)")
    add_legend(figure, _legend(colour_of, charts))
    caption = "Each bar is an operation, coloured by its job. The dashed line is the makespan."
    if any(bar.pace is not None for bar in bars):
        caption += " The darker the strip under a bar, the faster its speed, which is named where there is room."
    return finished(figure, title, caption)


def job_colours(jobs: Sequence[str]) -> dict[str, ColorType]:
    """Colours light enough for dark text. Past twenty, the golden angle keeps neighbouring jobs apart in hue."""
    if len(jobs) > 20:
        return {
            job: colorsys.hls_to_rgb(place * 0.381966 % 1, 0.62 + place % 3 / 10, 0.65)
            for place, job in enumerate(jobs)
        }
    strong_then_pale = [*range(0, 20, 2), *range(1, 20, 2)]
    shades = (colormaps["tab20"](index) for index in strong_then_pale)
    return {
        job: (0.28 + 0.72 * red, 0.28 + 0.72 * green, 0.28 + 0.72 * blue)
        for job, (red, green, blue, _) in zip(jobs, shades, strict=False)
    }


def _name_machines(axes: Axes, machines: Sequence[str], row_inches: float) -> None:
    named = range(0, len(machines), math.ceil(0.16 / row_inches))
    axes.set_yticks(named, [legible(machines[place], 20) for place in named])
    axes.set_ylim(len(machines) - 0.5, -0.5)
    axes.grid(False, axis="y")
    axes.tick_params(axis="y", length=0)


def _draw_bars(axes: Axes, bars: Sequence[Bar], colour_of: Mapping[str, ColorType]) -> None:
    many = len(bars) > MOST_SHAPES

    def add(name: str, rectangles: Sequence[Rectangle], **style: object) -> None:
        corners = [[(x0, y0), (x1, y0), (x1, y1), (x0, y1)] for x0, x1, y0, y1 in rectangles]
        shapes = PolyCollection(corners, label=name, rasterized=many, linewidth=0.0 if many else 0.4)
        shapes.update({"edgecolor": INK, **style})
        axes.add_collection(shapes, autolim=False)

    add(
        "operations",
        [(bar.start, bar.end, bar.top, bar.bottom) for bar in bars],
        facecolor=[colour_of[bar.row.job] for bar in bars],
    )
    add(
        "speeds",
        [(bar.start, bar.end, _floor(bar), bar.bottom) for bar in bars if bar.pace is not None],
        facecolor=[_speed_shade(bar.pace) for bar in bars if bar.pace is not None],
    )
    add(
        "overlaps",
        overlaps_of(bars),
        facecolor="none",
        edgecolor=FAULT,
        hatch="//",
        hatchcolor=(FAULT, 0.4),
        linewidth=1,
    )
    if instants := [bar for bar in bars if bar.start == bar.end]:
        axes.scatter(
            [bar.start for bar in instants],
            [bar.top for bar in instants],
            c=[colour_of[bar.row.job] for bar in instants],
            marker="v",
            edgecolors=INK,
            linewidths=0.6,
            zorder=4,
            clip_on=False,
            rasterized=many,
            label="instants",
        )


def _label_bars(axes: Axes, bars: Sequence[Bar], inches_per_minute: float, row_inches: float) -> None:
    for bar in sorted(bars, key=lambda bar: bar.start - bar.end)[:_MOST_LABELS]:
        label = label_of(bar, (bar.end - bar.start) * inches_per_minute, (_floor(bar) - bar.top) * row_inches)
        if label:
            middle = (bar.start + bar.end) / 2, (bar.top + _floor(bar)) / 2
            text = axes.text(*middle, label.text, size=label.points, rotation=label.angle, ha="center", va="center")
            text.set(color="black", in_layout=False)


def _floor(bar: Bar) -> float:
    """Where the job's colour ends and the speed's strip begins."""
    return bar.bottom if bar.pace is None else bar.bottom - _STRIP * (bar.bottom - bar.top)


def _speed_shade(pace: float) -> ColorType:
    return (1 - 0.87 * pace,) * 3


def _legend(colour_of: Mapping[str, ColorType], charts: Sequence[Sequence[Bar]]) -> list[tuple[str, Artist]]:
    shades = list(colour_of.items()) if len(colour_of) <= _MOST_JOBS_IN_LEGEND else []
    paces = {bar.pace for chart in charts for bar in chart if bar.pace is not None}
    if paces:
        has_middle = bool(paces - {0.0, 1.0})
        shades += [(name, _speed_shade(pace)) for name, pace in _SPEED_NAMES.items() if has_middle or pace != 0.5]
    entries: list[tuple[str, Artist]] = [
        (name, Patch(facecolor=shade, edgecolor=INK, linewidth=0.4)) for name, shade in shades
    ]
    if any(bar.start == bar.end for chart in charts for bar in chart):
        entries.append(("zero time", Line2D([], [], marker="v", color=INK, markerfacecolor="white", linestyle="")))
    if any(map(overlaps_of, charts)):
        entries.append(("overlap", Patch(facecolor="none", edgecolor=FAULT, hatch="//")))
    return entries
