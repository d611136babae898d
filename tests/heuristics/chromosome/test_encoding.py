import math

import numpy as np
import pytest

from spindleshop.heuristics import Encoding
from spindleshop.instances import InputError
from tests.support import shop

SHOP = shop([("M1", 4, 2), ("M2", 3)], [("M2", 2, 5, 1)])


def test_a_later_gene_fills_an_earlier_gap_only_if_it_fits():
    # M2 is free until 4, and then busy until 7.
    assert [row.start for row in Encoding(SHOP).decode([0, 0, 1], [0, 0, 0])] == [0, 4, 0]
    assert [row.start for row in Encoding(SHOP).decode([0, 0, 1], [0, 0, 1])] == [0, 4, 7]


def test_a_speed_that_the_operation_lacks_wraps_around():
    assert [row.speed for row in Encoding(SHOP).decode([0, 0, 1], [2, 1, 2])] == ["s1", "s1", "s3"]


def test_decimal_times_fit_a_gap_exactly():
    instance = shop([("M1", 0.3), ("M2", 1)], [("M2", 0.1), ("M2", 0.2)])
    assert Encoding(instance).decode([0, 0, 1, 1], [0] * 4).makespan == 1.3


def test_with_a_choice_the_second_string_names_the_machine_too():
    instance = shop([[("M1", 4, 2), ("M2", 3)]], [("M1", 1)])
    assert [(row.machine, row.speed, row.start) for row in Encoding(instance).decode([0, 1], [2, 2])] == [
        ("M2", "s1", 0),
        ("M1", "s1", 0),
    ]


@pytest.mark.parametrize(
    ("machines_on", "start", "kw_min"),
    [
        ("until-makespan", 0, 1 * 0.1 + 2 * 0.3 + 4 * 0.5),
        ("until-last", 0, 2 * 0.3),
        ("first-to-last", 0.3, 0),
        ("while-working", 0, 0),
    ],
)
def test_standby_and_base_energy_and_the_shift_right(machines_on, start, kw_min):
    """M1 works until 0.4. M2 works for 0.1 before that and 0.1 after it. M3 is not used."""
    routes = [("M1", (0.4, 10)), ("M2", (0.1, 10))], [[("M2", (0.1, 10)), ("M3", (9, 10))]]
    encoding = Encoding(shop(*routes, standby_power={"M1": 1, "M2": 2, "M3": 4}, machines_on=machines_on, base_power=3))
    assert [row.start for row in encoding.decode([0, 0, 1], [0, 0, 0])] == [0, 0.4, start]
    assert encoding.evaluate([[0, 0, 1]], [[0, 0, 0]])[0, 1] == pytest.approx((0.6 * 10 + 3 * 0.5 + kw_min) / 60)


def test_an_absent_objective_is_nan():
    [(makespan, energy, noise)] = Encoding(SHOP).evaluate([[0, 0, 1]], [[1, 0, 0]])
    assert makespan == 5
    assert math.isnan(energy)
    assert math.isnan(noise)


def test_random_chromosomes_follow_the_seed_and_cover_every_choice():
    encoding = Encoding(SHOP)
    drawn = np.hstack(encoding.random(1000, seed=1))
    assert len(np.unique(drawn, axis=0)) == 3 * 2 * 3  # job strings, and the speeds of two operations
    assert (drawn == np.hstack(encoding.random(1000, seed=1))).all()
    assert (drawn != np.hstack(encoding.random(1000, seed=2))).any()
    assert encoding.evaluate(*encoding.random(0)).shape == (0, 3)


@pytest.mark.parametrize(
    ("jobs", "speeds", "message"),
    [
        ([[0, 1, 1]], [[0, 0, 0]], "row 0 has job 'J1' .index 0. 1 times but must have it 2 times"),
        ([[0, 0, 2]], [[0, 0, 0]], "has 2 at position 2 but must have a whole number from 0 to 1"),
        ([[0, 0, 1]], [[0, -1, 0]], "speed string in row 0 has -1 at position 1"),
        ([[0, 0, 1]], [[0, 0.5, 0]], "has 0.5 at position 1"),
        ([[0, 0, 1]], [[0, math.nan, 0]], "has nan at position 1"),
        ([0, 0, 1], [0, 0, 0], r"shape \(3,\) but must have \(chromosomes, 3\)"),
        ([[0, 0, 1], [0]], [[0, 0, 0]], "rows of different lengths"),
        ([["J1", "J1", "J2"]], [[0, 0, 0]], "must hold indices"),
        ([[0, 0, 1]] * 2, [[0, 0, 0]], "2 job strings and 1 speed strings"),
    ],
)
def test_a_bad_chromosome_never_reaches_a_kernel(jobs, speeds, message):
    with pytest.raises(InputError, match=message):
        Encoding(SHOP).evaluate(jobs, speeds)
