import math
from dataclasses import astuple

import pytest

from spindleshop.heuristics import GaSettings
from spindleshop.instances import InputError, generate


@pytest.mark.parametrize(
    ("jobs", "machines", "row"),
    [(3, 3, (100, 200, 0.1, 0.8, 0.6)), (10, 5, (300, 200, 0.1, 0.9, 0.8)), (30, 10, (500, 200, 0.1, 0.9, 0.8))],
)
def test_the_default_is_the_papers_nearest_row(jobs, machines, row):
    assert astuple(GaSettings().for_instance(generate(jobs, machines))) == (*row, "single-point")


def test_a_given_zero_is_not_taken_for_the_default():
    assert GaSettings(elite=0).for_instance(generate(3, 3)).elite == 0


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("population", 1),
        ("population", 2.5),
        ("generations", -1),
        ("generations", True),
        ("elite", 1.5),
        ("mutation_rate", math.nan),
        ("crossover", "uniform"),
    ],
)
def test_a_bad_setting_is_named_with_its_value(name, value):
    with pytest.raises(InputError, match=f"{name.replace('_', ' ')} is {value!r} but must be"):
        GaSettings(**{name: value})
