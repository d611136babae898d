"""Numbers on which a false proof has been seen, or is to be feared."""

from dataclasses import replace
from pathlib import Path

import pytest

from spindleshop.instances import Goal, Schedule, build_schedule, read
from tests.models.support import both_solvers, check_front, check_optima, solve_goals
from tests.support import enumerate_points, enumerated_box, shop

FAULTS = Path(__file__).with_name("faults")


@both_solvers
@pytest.mark.parametrize("name", ["missing-point", "dominated", "gives-up", "thirds"])
def test_shops_that_once_had_a_wrong_answer(solver, name):
    instance = read(FAULTS / f"{name}.csv")
    check_optima(solver, instance, must_prove=solver.name == "cpsat")
    check_front(solver, instance)


@both_solvers
@pytest.mark.parametrize("name", ["wide-false-infeasible", "wide-false-optimum", "wide-close-noise"])
@pytest.mark.filterwarnings("error::UserWarning")  # as when a proof is withdrawn
def test_fronts_where_times_are_far_apart(solver, name):
    check_front(solver, read(FAULTS / f"{name}.csv"))


@both_solvers
@pytest.mark.parametrize("least_power", [0, 1])
def test_a_cap_on_energy_that_leaves_no_room_for_standby(solver, least_power):
    instance = shop(
        [("A", (3.4767117874050877, least_power)), ("A", (2.766585390278042, 2), (8.00885783264511, 0))],
        [("A", (2.027641588807833, least_power), (1.804271720395294, 3))],
        standby_power={"A": 3},
        machines_on="until-last",
    )
    check_optima(solver, instance, must_prove=False)


@both_solvers
@pytest.mark.parametrize("machines_on", ["while-working", "first-to-last"])
def test_a_start_with_needless_waiting_hides_no_point(solver, machines_on):
    routes = [("A", (2, 1), (1, 3)), ("B", (3, 1), (1, 5))], [("B", (2, 1), (1, 4)), ("A", (1, 1))]
    instance = shop(*routes, standby_power={"A": 1, "B": 2}, machines_on=machines_on)
    for modes in ([0, 0, 0, 0], [1, 0, 1, 0], [0, 1, 0, 0]):
        rows = build_schedule(instance, [0, 2, 1, 3], modes)
        late = Schedule(row._replace(start=row.start + 0.25, end=row.end + 0.25) for row in rows)
        check_front(replace(solver, starts=[late]), instance)


@both_solvers
def test_a_front_is_completed_where_times_have_six_decimals(solver):
    instance = shop(
        [("A", (31.000001, 1), (30.999999, 2), (31, 1.5)), ("B", (20.123457, 1), (17.5, 3))],
        [("B", (25.654321, 1), (19.000003, 2)), ("A", (12.000002, 1), (12.000001, 2))],
    )
    check_front(solver, instance)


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


@both_solvers
def test_a_small_saving_beside_a_wide_range_of_energy_is_not_lost_in_the_tolerance(solver):
    instance = shop([("M1", (10, 1500), (20, 300))], [("M2", (1, 60.03), (1, 60))])
    [solution] = solve_goals(solver, instance, [Goal.weighted((4, 1, 0), enumerated_box(enumerate_points(instance)))])
    assert solution.objectives[:2] == pytest.approx((10, 251), abs=1e-9)
