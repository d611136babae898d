import math

import pytest

from spindleshop.instances import InputError, Schedule, build_schedule, evaluate, violations
from tests.support import shop

SHOP = shop([("M1", (3, 2, 70)), ("M2", (2, 6, 80), (1, 9, 90))], [("M1", (4, 3, 70))])
VALID = build_schedule(SHOP, [0, 2, 1], [0, 0, 0])


def changed(index, **fields):
    return Schedule(tuple(row._replace(**fields) if i == index else row for i, row in enumerate(VALID)))


def test_operations_start_as_soon_as_job_and_machine_are_free():
    assert [(row.start, row.end) for row in VALID] == [(0, 3), (3, 5), (3, 7)]
    assert violations(SHOP, VALID) == []


def test_the_objectives_follow_their_definitions():
    makespan, energy, noise = evaluate(SHOP, VALID)
    assert makespan == 7
    assert energy == pytest.approx((3 * 2 + 2 * 6 + 4 * 3) / 60)
    assert noise == pytest.approx(10 * math.log10((7 * 1e7 + 2 * 1e8) / 9))


@pytest.mark.parametrize(
    ("schedule", "kinds"),
    [
        (changed(2, start=2, end=6), ["overlap"]),
        (changed(1, start=2, end=4), ["route"]),
        (changed(1, end=6), ["duration"]),
        (changed(1, speed="s9"), ["speed"]),
        (changed(1, machine="M1"), ["machine"]),
        (changed(0, start=-1, end=2), ["start"]),
        (changed(2, start=math.nan), ["start"]),
        (changed(2, job="J7"), ["unknown", "missing"]),
        (Schedule((*VALID, VALID.operations[0])), ["repeated"]),
    ],
)
def test_each_fault_is_found(schedule, kinds):
    assert [fault.kind for fault in violations(SHOP, schedule)] == kinds
    with pytest.raises(InputError, match="not valid"):
        evaluate(SHOP, schedule)


@pytest.mark.parametrize(("start", "valid"), [(0, True), (1, False), (4, True)])
def test_an_operation_of_zero_time_cannot_sit_inside_another(start, valid):
    instance = shop([("M1", 4)], [("M1", 0)])
    long, instant = build_schedule(instance, [0, 1], [0, 0])
    assert (violations(instance, Schedule((long, instant._replace(start=start, end=start)))) == []) is valid


def test_decimal_times_add_up_as_written():
    assert build_schedule(shop([("M1", 0.1), ("M1", 0.2)]), [0, 1], [0, 0]).makespan == 0.3


def test_a_small_overlap_is_found_beside_long_times():
    instance = shop([("M1", 900_000)], [("M1", 1)])
    long, short = build_schedule(instance, [0, 1], [0, 0])
    early = short._replace(start=short.start - 0.001, end=short.end - 0.001)
    assert [fault.kind for fault in violations(instance, Schedule((long, early)))] == ["overlap"]
