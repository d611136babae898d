import math
from dataclasses import FrozenInstanceError

import pytest

from spindleshop.instances import InputError, Instance, Operation, Speed
from tests.support import shop

FAST = Speed("fast", 1)


def test_operations_are_kept_job_by_job_in_route_order():
    given = [("B", 20, "M10"), ("A", 10, "M2"), ("B", 3, "M2")]
    instance = Instance("shop", tuple(Operation(*row, (FAST,)) for row in given))
    assert [(op.job, op.number) for op in instance.operations] == [("B", 3), ("B", 20), ("A", 10)]
    assert instance.routes == {"B": (0, 1), "A": (2,)}
    assert instance.machines == ("M2", "M10")
    assert instance.operations_on["M2"] == (0, 2)


def test_an_instance_cannot_be_changed():
    with pytest.raises(FrozenInstanceError):
        shop([("M1", 1)]).name = "other"


def test_objectives_follow_the_data():
    assert shop([("M1", 1)]).objectives == ("makespan",)
    assert shop([("M1", (1, 2))]).objectives == ("makespan", "energy")
    assert shop([("M1", (1, None, 80))]).objectives == ("makespan", "noise")


@pytest.mark.parametrize("time", [-1, math.nan, math.inf, "3", None])
def test_a_bad_time_is_named(time):
    with pytest.raises(InputError, match=f"speed 'slow': time is {time!r}"):
        Speed("slow", time)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Speed("s", 1, power=1, energy=1), "both a power and an energy"),
        (lambda: Operation("J", 1, "M", ()), "has 0 speeds"),
        (lambda: Operation("J", 1, "M", (FAST, FAST)), "a label of its own"),
        (lambda: Operation("J", 1.5, "M", (FAST,)), "whole number"),
        (lambda: Operation(1, 1, "M", (FAST,)), "job is 1 but must be a label"),
        (lambda: Instance("empty", ()), "has 0 operations"),
        (lambda: Instance("twice", (Operation("J", 1, "M", (FAST,)),) * 2), "appears twice"),
        (lambda: shop([("M1", (1, 2, 80), (1, 2))]), "has no noise at speed 's2'"),
        (lambda: shop([("M1", (0, 2, 80), (1, 2, 80))]), "noise would be undefined"),
    ],
)
def test_what_the_model_cannot_hold_is_refused(make, message):
    with pytest.raises(InputError, match=message):
        make()


def test_fixed_speed_goes_by_time_or_by_label():
    instance = shop([("M1", 2, 5, 3), ("M2", 9, 4)])
    for wanted, times in (("slowest", [5, 9]), ("fastest", [2, 4]), ("s1", [2, 9])):
        assert [speed.time for op in instance.with_fixed_speed(wanted).operations for speed in op.speeds] == times
    with pytest.raises(InputError, match="job 'J1' operation 2 lacks"):
        instance.with_fixed_speed("s3")
