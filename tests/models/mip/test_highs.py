"""HiGHS in a process of its own, as large models have it."""

import math
import pickle

import pyomo.environ as pyo
import pytest

from spindleshop.instances import generate
from spindleshop.instances.solving.budget import Budget
from spindleshop.models.bounds.quantities import mode_times
from spindleshop.models.mip import highs, highs_run
from spindleshop.models.mip.model import shop_model
from tests.support import shop


@pytest.fixture(autouse=True)
def always_apart(monkeypatch):
    monkeypatch.setattr(highs, "_MOST_ROWS_IN_PROCESS", 0)


def makespan_model(instance, horizon):
    model = shop_model(instance, mode_times(instance), horizon, "textbook")
    model.objective = pyo.Objective(expr=model.makespan)
    return model


@pytest.mark.parametrize(("horizon", "relax", "value"), [(9, False, 2 + 3), (9, True, 3), (4.5, False, math.inf)])
def test_the_answer_comes_back(horizon, relax, value):
    model = makespan_model(shop([("A", 2)], [("A", 3)]), horizon)
    outcome = highs.solve(model, Budget(), gap=1e-3, relax=relax)
    assert outcome.finished
    assert (outcome.value, outcome.bound) == pytest.approx((value, value), abs=2e-3)


def test_a_killed_run_keeps_its_solution_and_its_bound(monkeypatch):
    budget, load, seen = Budget.of(60), pickle.load, set()

    def load_until_both_are_known(stream):
        seen.update(state := load(stream))
        if {"solution", "bound"} <= seen:
            budget.stop.set()
        return state

    monkeypatch.setattr(highs_run.pickle, "load", load_until_both_are_known)
    model = makespan_model(generate(jobs=10, machines=3, speeds=1, seed=1), 1000)
    outcome = highs.solve(model, budget, gap=1e-3)
    assert "ending" not in seen
    assert (outcome.finished, outcome.failed) == (False, False)
    assert 0 <= outcome.bound < outcome.value == pytest.approx(model.makespan.value)


def test_a_process_that_dies_is_a_failure(monkeypatch, tmp_path):
    (script := tmp_path / "dies.py").write_text("raise SystemExit(1)")
    monkeypatch.setattr(highs_run, "__file__", str(script))
    assert highs.solve(makespan_model(shop([("A", 2)], [("A", 3)]), 9), Budget(), gap=1e-3).failed
