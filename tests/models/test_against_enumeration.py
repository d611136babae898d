"""Enumeration = MIP = CP-SAT, on tiny random instances."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spindleshop.instances import Goal
from spindleshop.instances.solving.budget import Budget
from spindleshop.models.box import compute_box
from spindleshop.models.search import search
from tests.models.support import both_solvers, check_front, check_optima, solve_goals
from tests.support import enumerate_points, enumerated_box, shop, tiny_instances

TIMES_ON_NO_GRID = st.floats(0.5, 9).map(lambda time: time * 2**0.5)
WIDE_TIMES = st.one_of(st.integers(1, 3), st.integers(100_000, 900_000))


@both_solvers
@settings(max_examples=25)
@given(tiny_instances())
def test_optima(solver, instance):
    check_optima(solver, instance)


@settings(max_examples=10)
@given(tiny_instances())
def test_optima_of_the_textbook_model(instance):
    check_optima("mip", instance, formulation="textbook")


@both_solvers
@settings(max_examples=15)
@given(tiny_instances())
def test_optima_when_the_search_splits_at_once(solver, instance):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(search, "_SECONDS_BEFORE_SPLITTING", 0)
        check_optima(solver, instance)


@both_solvers
@settings(max_examples=5)
@given(tiny_instances())
def test_optima_when_the_search_often_stops_to_improve(solver, instance):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(search, "_SECONDS_BEFORE_SPLITTING", 0)
        patch.setattr(search, "_SHORTEST_IMPROVING", 0.01)
        check_optima(solver, instance)


@both_solvers
@settings(max_examples=15)
@given(tiny_instances(), st.sampled_from([1, 2]))
def test_fronts(solver, instance, workers):
    check_front(solver, instance, workers=workers)


@both_solvers
@settings(max_examples=8)
@given(tiny_instances(TIMES_ON_NO_GRID))
def test_times_on_no_grid(solver, instance):
    check_optima(solver, instance)


@both_solvers
@settings(max_examples=8)
@given(tiny_instances(WIDE_TIMES))
def test_wide_times_never_give_a_false_claim(solver, instance):
    check_optima(solver, instance, must_prove=False)
    check_front(solver, instance, must_complete=False)


@both_solvers
@pytest.mark.parametrize(("first", "second"), [(0.1, 0.2), (0.1 + 0.2, 0.4), (0.333333333333, 0.666666666667)])
def test_times_as_programs_and_spreadsheets_write_them(solver, first, second):
    instance = shop(
        [("M1", (first, 4, 80), (second, 1, 74)), ("M2", (second, 3, 85), (1, 1, 77))],
        [("M2", (first, 5, 82), (first + second, 1, 70)), ("M1", (second, 2, 79))],
    )
    check_optima(solver, instance)
    check_front(solver, instance)


@both_solvers
@pytest.mark.parametrize("columns", [(0,), (0, 1), (0, 2)])
def test_instances_without_power_or_noise(solver, columns):
    def speed(*numbers):
        return tuple(number if place in columns else None for place, number in enumerate(numbers))

    instance = shop(
        [("M1", speed(3, 2, 72), speed(2, 5, 80)), ("M2", speed(4, 1, 75), speed(1, 6, 88))],
        [("M2", speed(5, 2, 70), speed(3, 4, 77)), ("M1", speed(2, 3, 81))],
    )
    check_optima(solver, instance)
    check_front(solver, instance)


@both_solvers
def test_energies_that_differ_by_less_than_a_default_gap(solver):
    # Beside 1000 kWh, HiGHS's default relative gap of 1e-4 could not tell these speeds apart.
    fine = [("M1", (2, 1 + step / 1000, 80 - step), (1, 2.01 + step / 500, 83)) for step in range(4)]
    instance = shop([("M2", (1, 60_000, 80)), *fine[:2]], fine[2:])
    check_optima(solver, instance)
    check_front(solver, instance)


EXTREMES = {
    "half the time at twice the power of sound": shop(
        [("A", (9, 3.16, 74)), ("A", (4, 1.25, 88), (2, 0.92, 91.0103)), ("A", (8, 2.9, 78), (4, 4.23, 87))]
    ),
    "close makespans under a far horizon": shop([("A", *((1 + k / 100, 9 - k, 80) for k in range(5)), (1e9, 9, 80))]),
    "close energies beside a huge one": shop([("A", (1, 1e9, 90), (2, 0.0324, 70), (3, 0.0208, 75), (4, 0.015, 80))]),
    "a short operation beside a very long one": shop([("A", (1e9, 1, 80), (0.001, 1, 80)), ("A", (0.001, 1, 79.999))]),
}


@both_solvers
@pytest.mark.parametrize("name", EXTREMES)
def test_extreme_numbers_never_give_a_false_claim(solver, name):
    check_optima(solver, EXTREMES[name], must_prove=False)
    check_front(solver, EXTREMES[name], must_complete=False)


@both_solvers
def test_energies_that_are_equal_but_for_their_last_bit_count_as_equal(solver):
    check_optima(solver, shop([("A", (3, 6000.4), (1, 18001.2), (1, 18001.8))]))


@both_solvers
def test_a_tiny_weight_does_not_give_a_dominated_answer(solver):
    instance = shop(
        [("M1", (1, 1)), ("M2", (5, 1)), ("M3", (1, 1))],
        [("M1", (4, 1)), ("M3", (4, 1), (1, 9))],
        [("M1", (2, 1)), ("M2", (6, 1))],
    )
    points = enumerate_points(instance)
    [solution] = solve_goals(solver, instance, [Goal.weighted((1e-8, 1, 0), enumerated_box(points))])
    assert solution.objectives.makespan == min(points, key=lambda point: point[1])[0] == 12


@settings(max_examples=40)
@given(tiny_instances())
def test_the_box(instance):
    box, expected = compute_box(instance, Budget.of(workers=2)), enumerated_box(enumerate_points(instance))
    assert box.proven
    assert (*box.makespan, *box.energy, *box.noise) == pytest.approx(
        (*expected.makespan, *expected.energy, *expected.noise)
    )
