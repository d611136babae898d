import io
import math
from itertools import combinations

import pytest
from matplotlib.image import imread

from spindleshop.compare.figures import gantt_chart
from spindleshop.compare.figures.gantt import job_colours
from spindleshop.instances import (
    InputError,
    Instance,
    Operation,
    Schedule,
    ScheduledOperation,
    Speed,
    build_schedule,
    read,
)
from tests.compare.figures.handmade import (
    FAST,
    SHOP,
    SLOW,
    comparison,
    legend,
    schedule,
    shapes,
    svg,
    texts,
    without_schedules,
)
from tests.support import shop


def spans(axes, label):
    boxes = [path.get_extents() for path in shapes(axes, label).get_paths()]
    return [(box.x0, box.x1, round((box.y0 + box.y1) / 2)) for box in boxes]


def on_one_machine(*times):
    rows = (ScheduledOperation(f"J{job}", 1, "M1", "s1", start, end) for job, (start, end) in enumerate(times, 1))
    return gantt_chart(shop(*([("M1", 1)] for _ in times)), Schedule(tuple(rows)))


def step_by_step(instance):
    """A valid schedule that takes every job's first operation, then every second one, at speeds in rotation."""
    operations = instance.operations
    order = sorted(range(len(operations)), key=lambda index: operations[index].number)
    return build_schedule(instance, order, [index % len(one.speeds) for index, one in enumerate(operations)])


def test_schedules_stand_above_each_other_on_one_time_axis():
    upper, lower = gantt_chart(SHOP, {"slow": schedule(SHOP, SLOW), "fast": schedule(SHOP, FAST)}).axes
    assert (upper.get_title("left"), lower.get_title("left")) == ("slow", "fast")
    assert upper.get_position().y0 > lower.get_position().y1
    assert upper.get_xlim() == lower.get_xlim() == (0, 6.06)
    assert spans(upper, "operations") == [(0, 4, 0), (4, 6, 1)]
    assert spans(lower, "operations") == [(0, 2, 0), (2, 4, 1)]
    assert [label.get_text() for label in upper.get_yticklabels()] == ["M1", "M2"]


def test_a_faster_speed_is_darker_and_an_only_speed_is_not_shown():
    slow, fast = gantt_chart(SHOP, {"slow": schedule(SHOP, SLOW), "fast": schedule(SHOP, FAST)}).axes
    assert spans(slow, "speeds") == [(0, 4, 0)]
    assert shapes(fast, "speeds").get_facecolor()[0, 0] < 0.2 < 0.9 < shapes(slow, "speeds").get_facecolor()[0, 0]
    assert [text.get_text() for text in slow.texts] == ["J1.1\ns2", "J1.2"]


def test_with_a_choice_a_speed_is_ranked_on_the_chosen_machine():
    instance = shop([[("M1", 1, 2), ("M2", 8, 9), ("M3", 5)]])
    # The modes 2 and 4 are the faster speed of M2, although slow beside those of M1, and the only speed of M3.
    on_m2, on_m3 = gantt_chart(instance, {str(mode): build_schedule(instance, [0], [mode]) for mode in (2, 4)}).axes
    assert (spans(on_m2, "operations"), spans(on_m3, "operations")) == ([(0, 8, 1)], [(0, 5, 2)])
    assert shapes(on_m2, "speeds").get_facecolor()[0, 0] < 0.2
    assert [one.get_label() for one in on_m3.collections] == ["operations"]


@pytest.mark.parametrize(
    ("machines_on", "waits"),
    [
        ("until-makespan", [(0, 2, 1), (2, 5, 0), (5, 6, 1)]),
        ("until-last", [(0, 2, 1), (2, 5, 0)]),
        ("first-to-last", [(2, 5, 0)]),
    ],
)
def test_standby_time_is_drawn_while_a_machine_is_on(machines_on, waits):
    route = [("M1", (2, 1)), ("M2", (3, 1)), ("M1", (1, 1))]
    instance = shop(route, standby_power={"M1": 1, "M2": 1}, machines_on=machines_on)
    figure = gantt_chart(instance, step_by_step(instance))
    assert sorted(spans(figure.axes[0], "standby")) == waits
    assert "on standby" in legend(figure)
    assert "on standby" not in legend(gantt_chart(shop(route), step_by_step(instance)))


def test_a_solution_is_drawn_as_its_schedule():
    solution = comparison().solutions[0]
    for given in solution, {"optimum": solution}:
        assert spans(gantt_chart(SHOP, given).axes[0], "operations") == [(0, 2, 0), (2, 4, 1)]


@pytest.mark.parametrize("shade", ["black", "#b00000", "0.5", "white"])
def test_an_overlap_shows_in_grey_on_any_colour(shade):
    figure = on_one_machine((0, 4), (0, 4), (4, 8))
    (axes,) = figure.axes
    shapes(axes, "operations").set_facecolor(shade)
    png = io.BytesIO()
    figure.savefig(png, format="png", dpi=200)
    grey = imread(io.BytesIO(png.getvalue()))[::-1, :, :3] @ (0.3, 0.59, 0.11)
    (left, y), (right, _) = (axes.transData.transform([(0.2, -0.2), (1.2, -0.2)]) * 200 / figure.dpi).astype(int)
    assert grey[y, left:right].max() - grey[y, left:right].min() > 0.4


@pytest.mark.parametrize("count", [3, 20, 200])
def test_each_job_has_a_colour_of_its_own(count):
    assert len(set(job_colours([str(job) for job in range(count)]).values())) == count


def test_at_twenty_jobs_every_bar_names_its_operation_within_its_edges():
    instance = read("example-20x5")
    rows = step_by_step(instance)
    figure = gantt_chart(instance, rows)
    figure.draw_without_rendering()
    (axes,) = figure.axes
    bars = [path.get_extents().transformed(axes.transData) for path in shapes(axes, "operations").get_paths()]
    assert sorted(text.get_text().split()[0] for text in axes.texts) == sorted(
        f"{row.job}.{row.operation}" for row in rows
    )
    for text in axes.texts:
        extent = text.get_window_extent()
        assert any(bar.padded(1).containsx(extent.x0) and bar.padded(1).contains(*extent.p1) for bar in bars)
    assert legend(figure)[:20] == list(instance.jobs)


def test_jobs_with_long_names_are_numbered_so_that_a_short_bar_is_named_too():
    names = ["crankshaft housing, left", "crankshaft housing, right"]
    instance = Instance(
        "long", [Operation(job, 1, "M", [Speed("1", time)]) for job, time in zip(names, (1, 20), strict=True)]
    )
    figure = gantt_chart(instance, step_by_step(instance))
    assert sorted(text.get_text() for text in figure.axes[0].texts) == ["#1.1", "#2.1"]
    assert legend(figure) == ["#1 crankshaft housing, left", "#2 crankshaft housing, right"]


def test_overlapping_operations_are_stacked_and_marked():
    figure = on_one_machine((0, 4), (1, 3), (2, 6), (6, 8), (7, 9))
    (axes,) = figure.axes
    assert spans(axes, "overlaps") == [(1, 4, 0), (7, 8, 0)]
    bars = [path.get_extents().padded(-1e-9) for path in shapes(axes, "operations").get_paths()]
    assert len(bars) == 5
    assert not any(one.overlaps(other) for one, other in combinations(bars, 2))
    assert "overlap" in legend(figure)


def test_operations_that_only_touch_do_not_overlap():
    assert "overlap" not in legend(on_one_machine((0, 0.1 + 0.2), (0.3, 1), (1, 1), (1, 2)))


def test_zero_times_get_a_mark():
    figure = on_one_machine((0, 0), (0, 0))
    assert len(shapes(figure.axes[0], "instants").get_offsets()) == 2
    assert "zero time" in legend(figure)
    assert "<svg" in svg(figure)


def test_rows_that_the_instance_does_not_know_are_drawn_too():
    rows = ScheduledOperation("X", 9, "M9", "?", 3, -1), ScheduledOperation("J1", 1, "M1", "s1", math.nan, 2)
    figure = gantt_chart(SHOP, Schedule(rows))
    assert spans(figure.axes[0], "operations") == [(-1, 3, 2)]
    assert {"X", "M9"} <= set(texts(figure))


def test_thousands_of_operations_make_a_small_file():
    instance = shop(*([(f"M{(job + step) % 100}", 1 + job % 7) for step in range(50)] for job in range(100)))
    figure = gantt_chart(instance, step_by_step(instance))
    assert len(shapes(figure.axes[0], "operations").get_paths()) == 5000
    assert figure.get_figheight() < 12
    assert len(svg(figure)) < 500_000


@pytest.mark.parametrize(
    "schedules", [None, {}, {"moga": None}, comparison(), without_schedules(comparison()).solutions[0]]
)
def test_no_schedule_is_refused(schedules):
    with pytest.raises(InputError, match="no schedule to draw"):
        gantt_chart(SHOP, schedules)
