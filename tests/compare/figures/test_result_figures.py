"""The scatter, the triangle and the convergence, and the choice among them."""

import math
from dataclasses import replace

import pytest

from spindleshop.compare.figures import convergence_plot, front_plot, gap_plot
from spindleshop.compare.figures.triangle import Cell
from spindleshop.compare.results.plots.selection import result_figures
from spindleshop.instances import InputError
from tests.compare.figures.handmade import (
    FAST,
    MAKESPAN_ONLY,
    SHOP,
    SLOW,
    TWO_OBJECTIVES,
    comparison,
    exact_front,
    legend,
    shapes,
    svg,
    texts,
    without_schedules,
)

LOUD = 10 * math.log10(2.2e9 / 4)


def test_each_projection_shows_its_own_two_objectives():
    space, *flat = front_plot(comparison(), exact_front()).axes
    assert space.name == "3d"
    assert [(axes.get_xlabel(), axes.get_ylabel()) for axes in flat] == [
        ("makespan (min)", "energy (kWh)"),
        ("makespan (min)", "noise (dB(A))"),
        ("energy (kWh)", "noise (dB(A))"),
    ]
    for axes, fast, slow in zip(flat, [(4, 3), (4, LOUD), (3, LOUD)], [(6, 2), (6, 80), (2, 80)], strict=True):
        assert shapes(axes, "exact front").get_offsets().ravel().tolist() == pytest.approx([*fast, *slow])
        assert shapes(axes, "moga").get_offsets().ravel().tolist() == pytest.approx(slow)
        assert axes.collections[-1].get_label() == "moga"


def test_only_a_complete_front_is_called_exact():
    assert legend(front_plot(comparison())) == ["lattice optima (2 points)", "moga (1 point)"]
    assert legend(front_plot(exact_front())) == ["exact front (2 points)"]
    assert legend(front_plot(exact_front(complete=False))) == ["cpsat's front, not proven (2 points)"]


@pytest.mark.parametrize(("instance", "panels"), [(SHOP, 4), (TWO_OBJECTIVES, 1)])
def test_a_front_of_one_point(instance, panels):
    figure = front_plot(exact_front(instance, speeds=[FAST]))
    assert len(figure.axes) == panels
    assert "exact front (1 point)" in svg(figure)


def test_the_front_of_another_instance_is_refused():
    with pytest.raises(InputError, match="give a front of the result's instance"):
        front_plot(comparison(), exact_front(TWO_OBJECTIVES))


def test_each_gap_stands_at_its_weights_in_the_triangle():
    # Always slow has F = w_makespan against the optimum min(w_makespan, 1 - w_makespan); always fast the reverse.
    axes = gap_plot(comparison(runs=[[SLOW], [SLOW], [SLOW], [FAST]])).axes[0]
    at = {tuple(round(float(x), 2) for x in text.get_position()): text.get_text() for text in axes.texts}
    assert (at[0.5, 0.87], at[0.25, 0.43], at[0.75, 0.43]) == ("0.750", "0", "0")
    assert (at[0, 0], at[0.5, 0], at[1, 0]) == ("0.250",) * 3
    corners = {text.get_text(): text.get_position() for text in axes.texts}
    assert (corners["energy"][0], corners["makespan"][0], corners["noise"][0]) == (0, 0.5, 1)
    assert axes.get_title("left") == "moga, mean of 4 runs"


def test_with_two_objectives_the_gaps_are_bars():
    (axes,) = gap_plot(comparison(TWO_OBJECTIVES)).axes
    assert [(bar.get_center()[0], bar.get_height()) for bar in axes.patches] == [(0, 1), (0.5, 0), (1, 0)]
    assert axes.get_xlabel().startswith("weight on energy")


@pytest.mark.parametrize(
    ("gap", "proven", "text"),
    [
        (None, True, "none"),
        (1e-7, True, "0"),
        (2e-5, True, "2e-05"),
        (0.0, False, "≥0"),
        (5e-4, False, ">0"),
        (0.0669, False, "≥0.066"),
    ],
)
def test_a_cell_never_shows_a_miss_as_a_hit_nor_rounds_a_floor_up(gap, proven, text):
    assert Cell((1, 0, 0), gap, proven).text == text


def test_convergence_is_the_mean_of_the_runs_and_ends_above_the_optimum():
    mean, makespan, energy, _ = convergence_plot(comparison(runs=[[SLOW, SLOW, FAST], [SLOW]])).axes
    assert makespan.get_ylabel() == "makespan (min)"
    assert makespan.lines[0].get_ydata().tolist() == pytest.approx([6, 6, 5])
    assert (makespan.lines[1].get_ydata()[0], energy.lines[1].get_ydata()[0]) == pytest.approx((4, 2))
    # Over the six weights, w_makespan adds up to 2, the other two to 4, and the optima to 1.
    assert mean.lines[0].get_ydata().tolist() == pytest.approx([2 / 6, 2 / 6, 3 / 6])
    assert mean.lines[1].get_ydata()[0] == pytest.approx(1 / 6)


def test_a_long_history_is_thinned_but_keeps_its_end():
    (axes,) = convergence_plot(comparison(MAKESPAN_ONLY, runs=[[SLOW] * 9999 + [FAST]])).axes
    assert len(axes.lines[0].get_xdata()) <= 500
    assert axes.lines[0].get_xydata()[-1].tolist() == [9999, 4]


def test_the_word_optimum_stands_in_every_figure_with_a_proof_and_in_none_without():
    for slack, claimed in (0, True), (0.01, False):
        figures = result_figures(comparison(slack=slack))
        assert list(figures) == ["gaps", "front", "gantt", "gantt-balanced", "convergence"]
        for figure in figures.values():
            words = " ".join([*texts(figure), figure.get_label()]).replace("not proven optimal", "")
            assert ("optim" in words) == claimed


def test_the_heuristics_best_run_stands_above_the_optimum():
    upper, lower = result_figures(comparison(MAKESPAN_ONLY, runs=[[SLOW], [FAST]]))["gantt"].axes
    assert upper.get_title("left") == "moga, best of 2 runs: makespan 4 min"
    assert lower.get_title("left") == "optimum (cpsat): makespan 4 min"


def test_a_hundred_solvers_do_not_burst_a_figure():
    solutions = [one for number in range(100) for one in comparison(solver=f"ga{number}", order=1).solutions[1::2]]
    result = replace(comparison(), solutions=tuple(solutions))
    assert legend(front_plot(result))[10:] == ["ga10 (1 point)", "89 other solvers (1 point)"]
    assert "the first 12 of 100 solvers" in gap_plot(result).get_label()


def test_a_claimed_point_without_a_schedule_is_not_drawn_as_an_optimum():
    result = comparison(runs=[[FAST]], order=1)
    bound, claim = (
        replace(without_schedules(result).solutions[0], bound=0.0),
        replace(result.solutions[1], schedule=None),
    )
    assert legend(front_plot(replace(result, solutions=(bound, claim)))) == ["moga (1 point)"]


def test_a_fixed_speed_is_named_in_every_title():
    figures = result_figures(replace(comparison(MAKESPAN_ONLY), settings={"fixed_speed": "slowest"}))
    assert list(figures) == ["gantt", "convergence"]
    assert all("held to one speed (slowest)" in figure.get_suptitle() for figure in figures.values())


@pytest.mark.parametrize(
    ("draw", "result", "message"),
    [
        (front_plot, comparison(MAKESPAN_ONLY), "has only a makespan"),
        (front_plot, without_schedules(comparison()), "no schedule"),
        (gap_plot, exact_front(), "no gaps"),
        (convergence_plot, exact_front(), "no history"),
    ],
)
def test_a_figure_without_data_is_refused(draw, result, message):
    with pytest.raises(InputError, match=message):
        draw(result)
