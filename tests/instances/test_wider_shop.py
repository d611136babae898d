"""A choice of machines, and standby and base power, in the instance, the validator and the objectives."""

import pickle

import pytest

from spindleshop.instances import InputError, Mode, Operation, Schedule, Speed, build_schedule, evaluate, violations
from spindleshop.instances.objectives import energy_parts
from tests.support import shop

ROUTES = (
    [("M1", (2, 6, 80)), [("M2", (3, 2, 80), (1, 9, 85)), ("M3", (4, 1, 70))]],
    [("M2", (1, 3, 80)), ("M1", (1, 6, 80))],
)
STANDBY = {"M1": 1, "M2": 10, "M3": 100}


def waiting_schedule(instance):
    """M1 works 0–2 and 4–5, M2 works 1–2 and 3–6, and M3 not at all."""
    return build_schedule(instance, [0, 2, 1, 3], [0, 0, 0, 0], not_before=[0, 3, 1, 4])


@pytest.mark.parametrize(
    ("machines_on", "kw_min"),
    [
        ("until-makespan", 1 * 3 + 10 * 2 + 100 * 6),
        ("until-last", 1 * 2 + 10 * 2),
        ("first-to-last", 1 * 2 + 10 * 1),
        ("while-working", 0),
    ],
)
def test_the_energy_of_each_way_of_running(machines_on, kw_min):
    instance = shop(*ROUTES, standby_power=STANDBY, machines_on=machines_on, base_power=5)
    schedule, working = waiting_schedule(instance), 12 + 6 + 3 + 6
    assert energy_parts(instance, schedule) == pytest.approx((working / 60, kw_min / 60, 5 * 6 / 60))
    assert evaluate(instance, schedule).energy == pytest.approx((working + kw_min + 30) / 60)
    assert evaluate(instance, schedule).noise == pytest.approx(80)


def test_what_an_instance_says_of_a_choice():
    instance = shop(*ROUTES)
    assert [operation.machine for operation in instance.operations] == ["M1", None, "M2", "M1"]
    assert instance.operations_on == {"M1": (0, 3), "M2": (1, 2), "M3": (1,)}
    fastest = instance.with_fixed_speed("fastest").operations[1]
    assert [(mode.machine, mode.time) for mode in fastest.modes] == [("M2", 1), ("M3", 4)]
    assert Operation("J", 1, None, [Mode("a", 1, machine="M")]) == Operation("J", 1, "M", [Speed("a", 1)])


def test_the_way_of_running_is_part_of_the_instance():
    instance = shop(*ROUTES, standby_power=STANDBY, machines_on="until-last")
    assert instance != shop(*ROUTES, standby_power=STANDBY, machines_on="first-to-last")
    assert len({instance, pickle.loads(pickle.dumps(instance)), instance.with_objectives(instance.objectives)}) == 1
    assert instance.with_fixed_speed("slowest").standby_power == STANDBY
    assert instance.with_objectives(["energy"]).has_standby
    assert instance.with_objectives(["noise"]).objectives == ("makespan", "noise")


@pytest.mark.parametrize(
    ("change", "kinds"),
    [
        ({"machine": "M1"}, ["machine"]),
        ({"machine": "M3"}, ["duration"]),
        ({"machine": "M3", "speed": "s2"}, ["speed"]),
        ({"machine": "M3", "end": 7}, []),
    ],
)
def test_a_row_is_checked_against_the_machine_that_it_names(change, kinds):
    instance = shop(*ROUTES)
    rows = list(waiting_schedule(instance))
    rows[1] = rows[1]._replace(**change)
    assert [fault.kind for fault in violations(instance, Schedule(rows))] == kinds


def test_operations_overlap_only_on_the_machine_that_they_chose():
    instance = shop([[("A", 2), ("B", 2)]], [[("A", 2), ("B", 2)]])
    first, second = build_schedule(instance, [0, 1], [0, 1])
    assert violations(instance, Schedule([first, second])) == []
    assert [fault.kind for fault in violations(instance, Schedule([first, second._replace(machine="A")]))] == [
        "overlap"
    ]


@pytest.mark.parametrize(
    ("running", "message"),
    [
        ({"standby_power": STANDBY}, "--machines-on.*until-makespan.*until-last.*first-to-last.*while-working"),
        ({"standby_power": {**STANDBY, "M2": -1}, "machines_on": "until-last"}, "machine 'M2' is -1"),
        ({"standby_power": {"M1": 1}, "machines_on": "until-last"}, "'M2' has no standby power"),
        ({"standby_power": {**STANDBY, "M9": 1}, "machines_on": "until-last"}, "'M9' has standby power but no op"),
        ({"machines_on": "always"}, "'always' but must be one of"),
        ({"base_power": float("nan")}, "base power is nan"),
    ],
)
def test_a_bad_way_of_running_is_refused(running, message):
    with pytest.raises(InputError, match=message):
        shop(*ROUTES, **running)


def test_base_power_needs_working_power():
    with pytest.raises(InputError, match="base power but no working power"):
        shop([("M1", 1)], base_power=2)
