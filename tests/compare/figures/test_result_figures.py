"""The scatter, the triangle and the convergence, and the choice among them."""

import math
from dataclasses import replace

import numpy as np
import pytest

from spindleshop.compare.figures import convergence_plot, front_plot, gap_plot
from spindleshop.compare.figures.convergence import Curve, Panel, draw_convergence, on_one_axis
from spindleshop.compare.figures.triangle import Cell
from spindleshop.compare.results.plots.selection import result_figures
from spindleshop.instances import InputError, Objectives, Solution, Status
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
        assert sorted(axes.get_children(), key=lambda artist: artist.zorder)[-1].get_label() == "exact front"


def test_only_a_complete_front_is_called_exact():
    assert legend(front_plot(comparison())) == ["moga (1 point)", "lattice optima (2 points)"]
    assert legend(front_plot(exact_front())) == ["exact front (2 points)"]
    assert legend(front_plot(exact_front(complete=False))) == ["cpsat's front, not proven (2 points)"]


@pytest.mark.parametrize(("instance", "panels"), [(SHOP, 4), (TWO_OBJECTIVES, 1)])
def test_a_front_of_one_point(instance, panels):
    figure = front_plot(exact_front(instance, speeds=[FAST]))
    assert len(figure.axes) == panels
    assert "exact front (1 point)" in svg(figure)


def runs_with_fronts(*fronts):
    """A comparison on two objectives in which each run has these points, and no exact solver."""
    solutions = [
        Solution("ga", None, Status.FEASIBLE, objectives=Objectives(*point, None), seed=seed)
        for seed, points in enumerate(fronts)
        for point in points
    ]
    return replace(comparison(TWO_OBJECTIVES), solutions=tuple(solutions))


def test_many_runs_are_three_attainment_surfaces_and_the_median_run():
    figure = front_plot(
        runs_with_fronts([(2, 8), (8, 2)], [(1, 9), (4, 4), (9, 1)], [(7, 7)]), exact_front(TWO_OBJECTIVES)
    )
    (axes,) = figure.axes
    corners = {line.get_label(): line.get_xydata()[1::2].tolist() for line in axes.lines}
    assert corners["best"] == [[1, 9], [2, 8], [4, 4], [8, 2], [9, 1]]
    assert corners["median"] == [[2, 9], [4, 8], [7, 7], [8, 4], [9, 2]]
    assert corners["worst"] == [[7, 8], [8, 7]]
    # Up to (9.8, 9.8) the hypervolumes are 24.84, 38.44 and 7.84.
    assert shapes(axes, "ga").get_offsets().tolist() == [[2, 8], [8, 2]]
    assert legend(figure) == ["ga (3 runs)", "exact front (2 points)"]
    assert (
        max(line.zorder for line in axes.lines if line.get_label() in ("best", "median", "worst"))
        < shapes(axes, "exact front").zorder
    )


def test_many_equal_runs_in_three_objectives():
    figure = front_plot(comparison(runs=[[SLOW]] * 30))
    assert "moga (30 runs)" in svg(figure)


def test_a_runs_whole_front_is_drawn_beside_its_winners():
    result = runs_with_fronts([(4, 3)])
    whole = (Objectives(4, 3, None), Objectives(5, 2.5, None))
    figure = front_plot(replace(result, solutions=(replace(result.solutions[0], front=whole),)))
    assert shapes(figure.axes[0], "ga").get_offsets().tolist() == [[4, 3], [5, 2.5]]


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
    assert "for moga, mean of 4 runs" in axes.figure.get_label()


def test_with_two_objectives_the_gaps_are_bars():
    (axes,) = gap_plot(comparison(TWO_OBJECTIVES)).axes
    assert [(bar.get_center()[0], bar.get_height()) for bar in axes.patches] == [(0, 1), (0.5, 0), (1, 0)]
    assert axes.get_xlabel().startswith("weight on energy")
    (axes,) = gap_plot(comparison(TWO_OBJECTIVES, runs=[[SLOW], [FAST]])).axes
    assert [bar.get_height() for bar in axes.patches] == [0.5, 0, 0.5]
    assert [whisker[:, 1].tolist() for whisker in axes.collections[0].get_segments()] == [[0, 1], [0, 0], [0, 1]]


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
    assert Cell((1, 0, 0), [] if gap is None else [gap], proven).text == text


def test_convergence_is_the_mean_of_the_runs_and_ends_above_the_optimum():
    mean, makespan, energy, _ = convergence_plot(comparison(runs=[[SLOW, SLOW, FAST], [SLOW]])).axes
    assert makespan.get_ylabel() == "makespan (min)"
    assert makespan.lines[0].get_ydata().tolist() == pytest.approx([6, 6, 5])
    assert (makespan.lines[1].get_ydata()[0], energy.lines[1].get_ydata()[0]) == pytest.approx((4, 2))
    # Over the six weights, w_makespan adds up to 2, the other two to 4, and the optima to 1.
    assert mean.lines[0].get_ydata().tolist() == pytest.approx([2 / 6, 2 / 6, 3 / 6])
    assert mean.lines[1].get_ydata()[0] == pytest.approx(1 / 6)


def with_evaluations(result, **counts):
    return replace(result, solutions=tuple(replace(one, **counts) if one.history else one for one in result.solutions))


@pytest.mark.parametrize(("recorded", "expected"), [((20, 25, 30), [120, 150, 180]), ((), [60, 120, 180])])
def test_a_run_is_charged_with_the_evaluations_for_all_its_six_weights(recorded, expected):
    result = with_evaluations(comparison(runs=[[SLOW, SLOW, FAST]]), evaluations=30, history_evaluations=recorded)
    for axes in convergence_plot(result).axes:
        assert (axes.get_xlabel(), axes.lines[0].get_xdata().tolist()) == ("evaluations", expected)


@pytest.mark.parametrize("work", [[5.0], [1000.0, 1001.0], [1.0, 10.0, 100.0, 1000.0]])
def test_however_short_a_line_is_it_has_its_solvers_marker(work):
    curves = [Curve(np.array(work), np.zeros(len(work)))]
    figure = draw_convergence([Panel("", "F", dict.fromkeys("abc", curves))], "evaluations", "")
    for line in figure.axes[0].lines:
        assert set() < set(line.get_markevery()) <= set(range(len(work)))


def test_runs_are_averaged_at_equal_work_and_not_at_equal_generations():
    runs = [Curve(np.array([10, 40]), np.array([9, 5])), Curve(np.array([20, 30]), np.array([8, 6]))]
    work, values = on_one_axis(runs)
    assert (work.tolist(), values.tolist()) == ([20, 30, 40], [[9, 9, 5], [8, 6, 6]])


def test_a_long_history_is_thinned_but_keeps_its_end():
    (axes,) = convergence_plot(comparison(MAKESPAN_ONLY, runs=[[SLOW] * 9999 + [FAST]])).axes
    assert len(axes.lines[0].get_xdata()) <= 500
    assert axes.lines[0].get_xydata()[-1].tolist() == [10_000, 4]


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


def test_a_fixed_speed_is_named_in_every_caption():
    figures = result_figures(replace(comparison(MAKESPAN_ONLY), settings={"fixed_speed": "slowest"}))
    assert list(figures) == ["gantt", "convergence"]
    assert all("held to one speed (slowest)" in figure.get_label() for figure in figures.values())


@pytest.mark.parametrize("result", [comparison(), comparison(TWO_OBJECTIVES), comparison(MAKESPAN_ONLY, runs=[])])
def test_figures_are_one_or_two_columns_wide_and_have_their_title_in_the_caption(result):
    for figure in result_figures(result).values():
        assert figure.get_figwidth() in (3.5, 7)
        assert figure.get_label().startswith("shop: ")
        assert not any("shop" in text for text in texts(figure))
        assert len(figure.axes) > 1 or not figure.axes[0].get_title("left")


def test_a_caption_names_only_the_objectives_that_there_are():
    caption = result_figures(comparison(TWO_OBJECTIVES))["gantt-balanced"].get_label()
    assert caption.startswith("shop: weights 0.5 on makespan and 0.5 on energy.")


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
