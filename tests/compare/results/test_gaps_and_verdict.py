"""Gaps, and the words for them, from solutions whose values and bounds are set by hand."""

from dataclasses import replace

import pytest

from spindleshop.compare import Result
from spindleshop.compare.results.verdict import verdict
from spindleshop.instances import DefectError
from tests.compare.results.samples import BOX, SHOP, answer, comparison


def test_gaps_to_a_proven_optimum():
    result = comparison(answer("cpsat", 0, bound=0.25), answer("moga", 1, seed=0))
    assert result.gaps == [("moga", 0, (1, 0, 0), pytest.approx(0.125), pytest.approx(0.125))]
    assert result.makespan_gaps == [("moga", 0, 25, 25, 25)]
    assert verdict(result) == [
        "1 of 1 optima proven; moga hit 0, with a mean gap of 0.1250 (worst 0.1250).",
        "The optimal makespan is 20; moga reached 25, a gap of 25.00%.",
    ]


def test_without_a_proof_the_gap_is_a_range_and_nothing_is_called_the_optimum():
    result = comparison(answer("cpsat", 1, bound=0.125), answer("moga", 2, seed=0), answer("memetic", 0, seed=0))
    assert [gap[3:] for gap in result.gaps] == [pytest.approx((0.25, 0.375)), pytest.approx((0, 0.125))]
    assert [gap[3:] for gap in result.makespan_gaps] == [pytest.approx((50, 100)), pytest.approx((0, 100 / 3))]
    assert "optimum" not in str(result)
    assert verdict(result)[1].startswith("The optimal makespan lies from 15 to 20;")


def test_a_heuristic_that_meets_a_bound_completes_the_proof():
    result = comparison(answer("mip", 2, bound=0.25), answer("moga", 0, seed=0))
    assert verdict(result)[0].startswith("1 of 1 optima proven; moga hit 1,")


def test_heuristics_alone_prove_nothing():
    result = comparison(answer("moga", 1, seed=0))
    assert result.gaps[0].gap_at_most is None
    assert "not proven" in verdict(result)[1]


def test_a_value_below_another_solvers_bound_is_a_defect():
    with pytest.raises(DefectError, match=r"moga found 0\.25, below the bound 0\.375"):
        comparison(answer("cpsat", 1, bound=0.375), answer("moga", 0, seed=0))


@pytest.mark.parametrize("command", ["solve", "lattice", "compare"])
def test_where_another_solver_leaves_a_weight_open_the_verdict_names_exact(command):
    def said(solver, bound):
        return " ".join(verdict(Result(command, SHOP, BOX, (answer(solver, 0, bound=bound),))))

    assert "solver exact" in said("cpsat", 0.125)
    assert "solver exact" not in said("cpsat", 0.25) + said("exact", 0.125)


def test_ties_that_were_not_broken_are_said_and_stored():
    def result(ties_broken):
        return Result("solve", SHOP, BOX, (replace(answer("mip", 0, bound=0.25), ties_broken=ties_broken),))

    assert "mip did not finish breaking ties" in str(result(False))
    assert "ties" not in str(result(True))
    assert result(False).json_document()["solutions"][0]["ties_broken"] is False
