"""The range of each objective."""

import pytest
from hypothesis import given, settings

from spindleshop.instances.solving.budget import Budget
from spindleshop.models.box import compute_box
from tests.support import enumerate_points, enumerated_box, shop, tiny_instances


@settings(max_examples=40)
@given(tiny_instances())
def test_on_fixed_routes_it_holds_the_true_extremes(instance):
    box, expected = compute_box(instance, Budget.of(workers=2)), enumerated_box(enumerate_points(instance))
    assert box.proven
    assert (*box.makespan, *box.energy, *box.noise) == pytest.approx(
        (*expected.makespan, *expected.energy, *expected.noise)
    )


def test_a_choice_of_machines_stays_open_and_standby_raises_the_top():
    step = [("A", (4, 3), (2, 12)), ("B", (6, 3), (3, 12))]
    instance = shop([step], [step], standby_power={"A": 1, "B": 2}, machines_on="until-last", base_power=7)
    box = compute_box(instance, Budget())
    assert box.makespan == (3, 6)  # one job on each machine
    assert box.energy == pytest.approx((2 * 12 / 60, (2 * 36 + (1 + 2 + 7) * 6) / 60))


def test_base_power_gives_a_range_of_energy_even_at_one_speed():
    assert compute_box(shop([("A", (6, 10))], base_power=5), Budget()).energy == (1, 1.5)
