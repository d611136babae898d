import math

import pytest
from hypothesis import given

from spindleshop.instances import Box, DefectError, Goal, InputError, Schedule, Status, build_schedule, weight_lattice
from spindleshop.instances.box import energy_range, noise_range
from spindleshop.instances.solving.solution import checked_solution
from tests.support import enumerate_points, enumerated_box, shop, tiny_instances

BOX = Box((10, 20), (1, 5), (70, 80))


def test_weights_are_scaled_and_objectives_normalised():
    assert Goal.weighted((2, 1, 1), BOX).value((15, 2, 79)) == pytest.approx(0.5 * 0.5 + 0.25 * 0.25 + 0.25 * 0.9)


def test_a_flat_range_drops_its_term_but_a_flat_makespan_divides_by_its_minimum():
    goal = Goal.weighted((1, 1, 2), Box((10, 10), (3, 3), (70, 70)))
    assert goal.value((12, 3, 70)) == pytest.approx(0.25 * 2 / 10)


@pytest.mark.parametrize("weights", [(1, 1), (1, -1, 1), (0, 0, 0), (math.nan, 1, 1), (math.inf, 1, 1), "abc"])
def test_bad_weights_are_refused(weights):
    with pytest.raises(InputError, match="three numbers"):
        Goal.weighted(weights, BOX)


def test_a_weight_on_missing_data_is_refused():
    with pytest.raises(InputError, match="no noise data"):
        Goal.weighted((1, 1, 1), Box((10, 20), (1, 5)))


def test_a_reversed_range_is_refused():
    with pytest.raises(InputError, match=r"energy range is \(5, 1\)"):
        Box((10, 20), (5, 1))


@pytest.mark.parametrize(("speed", "count"), [((1, 1, 70), 21), ((1, 1), 6), ((1, None, 70), 6), ((1,), 1)])
def test_the_lattice_ranges_over_the_objectives_that_are_there(speed, count):
    lattice = weight_lattice(shop([("M1", speed)]))
    assert len(set(lattice)) == count
    assert all(sum(weights) == pytest.approx(1) for weights in lattice)


@given(tiny_instances())
def test_the_ranges_of_energy_and_noise_are_the_true_extremes(instance):
    box = enumerated_box(enumerate_points(instance))
    assert energy_range(instance) == pytest.approx(box.energy)
    assert noise_range(instance) == pytest.approx(box.noise)


def test_the_least_noise_is_not_at_each_quietest_speed():
    # Fifty minutes at 71 dB dilute the loud operation more than one minute at 70 dB does.
    instance = shop([("M1", (1, 1, 90)), ("M1", (1, 1, 70), (50, 1, 71))])
    assert noise_range(instance)[0] == pytest.approx(10 * math.log10((1e9 + 50 * 10**7.1) / 51))


@pytest.mark.parametrize(("bound", "status"), [(None, "feasible"), (5 - 2e-6, "feasible"), (5 - 5e-7, "optimal")])
def test_optimal_takes_a_bound_within_a_millionth(bound, status):
    instance = shop([("M1", 5)])
    solution = checked_solution(instance, "x", Goal.single("makespan"), build_schedule(instance, [0], [0]), bound=bound)
    assert solution.status is Status(status)


def test_an_invalid_schedule_or_a_value_below_the_bound_is_a_defect():
    instance, goal = shop([("M1", 5)]), Goal.single("makespan")
    with pytest.raises(DefectError, match="not scheduled"):
        checked_solution(instance, "x", goal, Schedule(()))
    with pytest.raises(DefectError, match="below its own bound"):
        checked_solution(instance, "x", goal, build_schedule(instance, [0], [0]), bound=5.001)
