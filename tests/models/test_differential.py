"""Every exact solver against enumeration, on seeded random shops. `make soak` goes on where this stops."""

import pytest

from spindleshop.instances import InputError
from spindleshop.models.linear import backend
from spindleshop.models.search import turns
from tests.models.random_shops import random_shop
from tests.models.support import AMPLE, CPSAT, SOLVERS, TEXTBOOK, both_solvers, check_front, check_optima, each_of
from tests.support import enumerate_points

# With these a solver may leave a claim open. It may never make a false one.
HARD_NUMBERS = ("wide", "no grid", "mixed magnitudes", "full digits")


def is_easy(instance):
    return not any(kind in instance.name for kind in HARD_NUMBERS)


def check(solver, seed, **budget):
    instance = random_shop(seed)
    try:
        solver.check(instance)
    except InputError as refusal:
        pytest.skip(str(refusal))
    points = enumerate_points(instance)
    check_optima(solver, instance, must_prove=is_easy(instance), points=points, **budget)
    check_front(solver, instance, must_complete=is_easy(instance), points=points, **budget)


@each_of(SOLVERS)
@pytest.mark.parametrize("seed", range(40))
def test_optima_and_fronts(solver, seed):
    check(solver, seed, workers=1 + (seed % 3 == 0))


@pytest.mark.parametrize("seed", [100021, 100022, 100043])
def test_cpsat_proves_optima_where_times_have_no_common_divisor(seed):
    instance = random_shop(seed)
    assert "no grid" in instance.name
    check_optima(CPSAT, instance)


@pytest.mark.parametrize("seed", range(40, 48))
def test_the_textbook_model(seed):
    check(TEXTBOOK, seed)


@both_solvers
@pytest.mark.parametrize("seed", range(48, 60))
def test_nodes_that_are_split_at_once_and_often_stop_to_improve(solver, seed, monkeypatch):
    monkeypatch.setattr(backend, "_SECONDS_BEFORE_SPLITTING", 0)
    monkeypatch.setattr(backend, "_SHORTEST_IMPROVING", 0.02)
    # Forced splits take hundreds of steps, and the outcome must not hang on the machine's speed.
    monkeypatch.setattr(turns, "_SECONDS_FOR_TIES", AMPLE)
    check_optima(solver, random_shop(seed), must_prove=is_easy(random_shop(seed)))
