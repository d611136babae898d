"""The summary, from runs whose numbers can be worked out by hand."""

import csv
import math
from dataclasses import replace

import pytest

from spindleshop.compare.results.summary_tables import summary_csv, summary_tables
from spindleshop.instances.solving.solution import checked_solution
from tests.compare.figures import handmade
from tests.compare.figures.handmade import FAST, SLOW, TWO_OBJECTIVES, exact_front
from tests.compare.results.samples import GOAL, SHOP, answer, comparison

RUNS = [answer("moga", speed, seed=seed, seconds=seed + 1.0) for seed, speed in enumerate((0, 1, 2, 1))]


def only_row(table, solver):
    (row,) = (row for row in table.rows if row[1] == solver)
    return dict(zip(table.header, row, strict=True))


def test_many_runs_give_one_row():
    exact, moga = comparison(answer("cpsat", 0, bound=0.25), *RUNS).summary
    assert (exact.solver, exact.runs, exact.sd, exact.hit_share) == ("cpsat", 1, None, 1)
    # The makespans are 20, 25, 30 and 25.
    assert moga[2:13] == pytest.approx((4, 20, 20, 20, 20, 25, math.sqrt(50 / 3), 25, 25, 0.25, 2.5))


def test_without_a_proof_there_is_a_bound_and_no_optimum():
    rows = comparison(answer("cpsat", 1, bound=0.125), *RUNS).summary
    assert (rows[1].optimum, rows[1].bound, rows[1].best_known) == (None, 15, 20)
    shown = only_row(summary_tables(rows)[0], "moga")
    assert "optimum" not in shown
    assert (shown["bound"], shown["mean gap %"], shown["mean gap % to bound"]) == ("15", "25.00", "66.67")


def test_a_run_without_a_schedule_is_no_hit_and_is_named():
    failed = checked_solution(SHOP, "moga", GOAL, None, seed=1)
    rows = comparison(answer("cpsat", 0, bound=0.25), RUNS[0], failed).summary
    assert (rows[1].runs, rows[1].mean, rows[1].hit_share) == (2, 20, 0.5)
    assert "1 run of moga found no schedule" in summary_tables(rows)[0].note


def test_a_time_that_is_not_known_is_blank():
    assert comparison(answer("yours", 0)).summary[0].seconds_mean is None


def test_one_miss_in_many_runs_is_not_rounded_to_all_hits():
    runs = [answer("moga", int(seed == 0), seed=seed) for seed in range(250)]
    assert only_row(summary_tables(comparison(*runs).summary)[0], "moga")["hits %"] == ">99"


def test_f_and_the_indicators_are_means_over_the_runs():
    result = handmade.comparison(TWO_OBJECTIVES, runs=((FAST,), (SLOW,), (SLOW,)), order=4)
    moga = replace(result, front=exact_front(TWO_OBJECTIVES)).summary[1]
    # Either schedule is optimal at three of the five weights, and misses the others by 0.5 and 1.
    assert (moga.f_gap_mean, moga.f_gap_sd, moga.f_hit_share, moga.open_weights) == pytest.approx((0.3, 0, 0.6, 0))
    # The front is (0, 1) and (1, 0), and each run has one of the two.
    assert (moga.gd_mean, moga.igd_mean, moga.hypervolume_mean) == pytest.approx((0, math.sqrt(2) / 2, 1.1 * 0.1))
    assert (moga.reference, result.summary[1].reference) == ("exact", "union")
    assert "not the exact front" in str(result)


def test_a_runs_whole_front_counts_for_its_indicators():
    result = handmade.comparison(TWO_OBJECTIVES, runs=((FAST,),), order=1)
    exact, first, *rest = result.solutions
    whole = tuple(point.objectives for point in exact_front(TWO_OBJECTIVES).solutions)
    assert replace(result, solutions=(exact, replace(first, front=whole), *rest)).summary[1].igd_mean == 0


def test_the_csv_holds_plain_numbers():
    rows = handmade.comparison(runs=((FAST,), (SLOW,))).summary
    _, moga = csv.DictReader(summary_csv(rows).splitlines())
    words = ("instance", "solver", "reference")
    numbers = {name: float(cell) for name, cell in moga.items() if cell and name not in words}
    assert (numbers["mean"], numbers["sd"], numbers["gap_percent_mean"]) == pytest.approx((5, math.sqrt(2), 25))


def test_a_column_of_means_says_so():
    one, two = (handmade.comparison(runs=((FAST,),) * runs).document().blocks[0].header for runs in (1, 2))
    assert (one[-2:], two[-2:]) == (["moga", "gap"], ["moga mean", "mean gap"])
