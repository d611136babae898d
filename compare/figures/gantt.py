"""Gantt charts: a row for each machine, a colour for each job, and a strip that shows each operation's speed."""

import colorsys
import math
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.typing import ColorType

from spindleshop.instances import InputError, Instance, Schedule, Solution
from spindleshop.instances.instance import MACHINES_ON, check_instance

from .bars import Bar, Rectangle, bars_of, job_tags, label_of, overlaps_of, standby_of
from .lettering import ems, legible
from .style import (
    FAULT,
    INK,
    MOST_SHAPES,
    SMALL_TEXT,
    TWO_COLUMNS,
    Legend,
    add_legend,
    finished,
    new_figure,
    quiet,
    set_heading,
)

_MOST_JOBS_IN_LEGEND = 30
_MOST_LABELS = 500
_STRIP = 0.15  # of a bar's height
_INCHES_FOR_ROWS = 6.4  # what a page has left, beside headings, legend and caption
_SPEED_NAMES = {"slowest speed": 0.0, "in between": 0.5, "fastest speed": 1.0}
_STANDBY: dict[str, Any] = {"facecolor": "#eeeeee", "edgecolor": "#555555", "hatch": "......", "hatch_linewidth": 0.2}
_OVERLAP: dict[str, Any] = {"facecolor": "none", "edgecolor": FAULT, "hatch": "////", "hatch_linewidth": 0.7}
# Beneath the red lines lie wider white ones. One of the two shows on any colour, and on any grey.
_UNDER_OVERLAP = _OVERLAP | {"edgecolor": "white", "hatch_linewidth": 1.7}

Chart = Schedule | Solution


def gantt_chart(instance: Instance, schedules: Chart | Mapping[str, Chart], *, title: str = "") -> Figure:
    """A schedule or a solution; or several by their headings, one above the other on the same time axis.

    A schedule need not be valid: operations that overlap on a machine are stacked, and the overlap is hatched.
    """
    check_instance(instance)
    named = _by_heading(schedules)
    rows = [row for schedule in named.values() for row in schedule]
    machines = list(dict.fromkeys([*instance.machines, *(row.machine for row in rows)]))
    jobs = list(dict.fromkeys([*instance.jobs, *(row.job for row in rows)]))
    colour_of, tag_of = job_colours(jobs), job_tags(jobs)
    charts = [bars_of(instance, schedule, machines) for schedule in named.values()]
    bars = [bar for chart in charts for bar in chart]

    row_inches = _row_inches(len(machines), len(charts), max((bar.lanes for bar in bars), default=1))
    figure = new_figure(TWO_COLUMNS, sum(row_inches * len(machines) + 0.12 + 0.2 * bool(one) for one in named) + 0.5)
    first, last = min([0.0, *(bar.start for bar in bars)]), max([0.0, *(bar.end for bar in bars)]) or 1.0
    names = [legible(machine, 20) for machine in machines]
    inches_per_minute = (TWO_COLUMNS - 0.3 - max(map(ems, names)) * SMALL_TEXT / 72) / (last - first)
    grid = figure.subplots(len(charts), squeeze=False, sharex=True)[:, 0]
    for axes, heading, chart in zip(grid, named, charts, strict=True):
        set_heading(quiet(axes), heading, 110)
        _name_machines(axes, names, row_inches)
        _draw_bars(axes, chart, standby_of(instance, chart, machines), colour_of)
        _label_bars(axes, chart, (inches_per_minute, row_inches), tag_of, colour_of)
        axes.axvline(max((bar.end for bar in chart), default=0), color=INK, linewidth=0.8, linestyle="--")
    grid[-1].set_xlim(first, last + (last - first) / 100)
    grid[-1].set_xlabel("time (min)")
    drawn = {shapes.get_label() for axes in grid for shapes in axes.collections}
    add_legend(figure, _legend(tag_of, colour_of, {bar.pace for bar in bars}, drawn))
    return finished(figure, title, _caption(instance, tag_of, drawn))


def _by_heading(given: object) -> dict[str, Schedule]:
    named = {}
    for heading, one in (given if isinstance(given, Mapping) and given else {"": given}).items():
        if isinstance(one, Solution) and one.schedule is None:
            raise InputError(f"there is no schedule to draw: the solution of {one.solver} is {one.status}")
        schedule = one.schedule if isinstance(one, Solution) else one
        if not isinstance(schedule, Schedule):
            raise InputError(
                f"there is no schedule to draw in a {type(one).__name__}; give a Schedule, a Solution such as "
                "result.solutions[0], or a mapping from headings to those"
            )
        named[heading] = schedule
    return named


def _row_inches(machines: int, charts: int, lanes: int) -> float:
    """All the charts fit one page if their rows can still hold labels, and each chart always does."""
    roomy, tight = (inches * max(1, lanes / 2) for inches in (0.42, 0.3))
    return min(roomy, max(tight, _INCHES_FOR_ROWS / (machines * charts)), _INCHES_FOR_ROWS / machines)


def job_colours(jobs: Sequence[str]) -> dict[str, ColorType]:
    """Colours light enough for dark text. Past twenty, the golden angle keeps neighbouring jobs apart in hue."""
    if len(jobs) > 20:
        return {
            job: colorsys.hls_to_rgb(place * 0.381966 % 1, 0.62 + place % 3 / 10, 0.65)
            for place, job in enumerate(jobs)
        }
    # The map has a strong and a pale form of ten hues. They take turns, so that neighbouring jobs differ in grey too.
    shades = (colormaps["tab20"](2 * (place % 10) + (place + place // 10) % 2) for place in range(len(jobs)))
    return {
        job: (0.36 + 0.64 * red, 0.36 + 0.64 * green, 0.36 + 0.64 * blue)
        for job, (red, green, blue, _) in zip(jobs, shades, strict=True)
    }


def _name_machines(axes: Axes, names: Sequence[str], row_inches: float) -> None:
    every = math.ceil(0.12 / row_inches)
    axes.set_yticks(range(0, len(names), every), names[::every])
    axes.set_ylim(len(names) - 0.5, -0.5)
    axes.grid(False, axis="y")
    axes.tick_params(axis="y", length=0)


def _draw_bars(
    axes: Axes, bars: Sequence[Bar], standby: Sequence[Rectangle], colour_of: Mapping[str, ColorType]
) -> None:
    many = len(bars) > MOST_SHAPES

    def add(name: str, rectangles: Sequence[Rectangle], **style: object) -> None:
        if rectangles:
            corners = [[(x0, y0), (x1, y0), (x1, y1), (x0, y1)] for x0, x1, y0, y1 in rectangles]
            shapes = PolyCollection(corners, label=name, rasterized=many, linewidth=0.0 if many else 0.4)
            shapes.update({"edgecolor": INK, **style})
            axes.add_collection(shapes, autolim=False)

    add("standby", standby, **_STANDBY)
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
    overlaps = overlaps_of(bars)
    add("under overlaps", overlaps, **_UNDER_OVERLAP, linewidth=2.4)
    add("overlaps", overlaps, **_OVERLAP, linewidth=1.2)
    if instants := [bar for bar in bars if bar.start == bar.end]:
        axes.scatter(
            [bar.start for bar in instants],
            [bar.top for bar in instants],
            c=[colour_of[bar.row.job] for bar in instants],
            s=20,
            marker="v",
            edgecolors=INK,
            linewidths=0.6,
            zorder=4,
            clip_on=False,
            rasterized=many,
            label="instants",
        )


def _label_bars(
    axes: Axes,
    bars: Sequence[Bar],
    inches: tuple[float, float],
    tag_of: Mapping[str, str],
    colour_of: Mapping[str, ColorType],
) -> None:
    """`inches` are those of a minute and of a machine's row."""
    for bar in sorted(bars, key=lambda bar: bar.start - bar.end)[:_MOST_LABELS]:
        width, height = (bar.end - bar.start) * inches[0], (_floor(bar) - bar.top) * inches[1]
        if label := label_of(bar, tag_of[bar.row.job], width, height):
            middle = (bar.start + bar.end) / 2, (bar.top + _floor(bar)) / 2
            text = axes.text(*middle, label.text, size=label.points, rotation=label.angle, ha="center", va="center")
            text.set(color="black", in_layout=False)
            if bar.lanes > 1:  # kept clear of the hatching
                text.set_bbox({"facecolor": colour_of[bar.row.job], "linewidth": 0, "pad": 0.5})


def _floor(bar: Bar) -> float:
    """Where the job's colour ends and the speed's strip begins."""
    return bar.bottom if bar.pace is None else bar.bottom - _STRIP * (bar.bottom - bar.top)


def _speed_shade(pace: float) -> ColorType:
    return (1 - 0.87 * pace,) * 3


def _legend(
    tag_of: Mapping[str, str], colour_of: Mapping[str, ColorType], paces: set[float | None], drawn: Collection[object]
) -> Legend:
    shades = {job if tag == legible(job) else f"{tag} {job}": colour_of[job] for job, tag in tag_of.items()}
    if len(shades) > _MOST_JOBS_IN_LEGEND:
        shades = {}
    if "speeds" in drawn:
        has_middle = bool(paces - {None, 0.0, 1.0})
        shades |= {name: _speed_shade(pace) for name, pace in _SPEED_NAMES.items() if has_middle or pace != 0.5}
    entries: Legend = {name: Patch(facecolor=shade, edgecolor=INK, linewidth=0.4) for name, shade in shades.items()}
    if "standby" in drawn:
        entries["on standby"] = Patch(**_STANDBY, linewidth=0.4)
    if "instants" in drawn:
        entries["zero time"] = Line2D([], [], marker="v", color=INK, markerfacecolor="white", linestyle="")
    if "overlaps" in drawn:
        entries["overlap"] = Patch(**_OVERLAP)
    return entries


def _caption(instance: Instance, tag_of: Mapping[str, str], drawn: Collection[object]) -> str:
    machine = "the machine chosen for it" if instance.has_choice else "its machine"
    caption = f"Each bar is an operation on {machine}, named job.operation. The dashed line is the makespan."
    if any(tag != legible(job) for job, tag in tag_of.items()):
        caption += " A job with a long name goes by its place in the instance, as in #1."
    if "speeds" in drawn:
        caption += " The darker the strip under a bar, the faster its speed, which is named where there is room."
    if instance.has_standby:
        caption += f" A machine is on {MACHINES_ON[str(instance.machines_on)]}, and its waits on standby are dotted."
    return caption + " Where a machine has several operations at once, they are hatched." * ("overlaps" in drawn)
