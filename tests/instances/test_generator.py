import pytest

from spindleshop.instances import InputError, add_speeds, generate, read
from spindleshop.instances.examples import example_names
from tests.support import shop


def test_the_seed_alone_decides():
    assert generate(4, 5, seed=7) == generate(4, 5, seed=7) != generate(4, 5, seed=8)


@pytest.mark.parametrize("speeds", [1, 2, 3, 5, 6, 100])
def test_each_job_visits_each_machine_and_faster_is_shorter(speeds):
    instance = generate(3, 4, speeds=speeds)
    for route in instance.routes.values():
        assert sorted(instance.operations[index].machine for index in route) == ["M1", "M2", "M3", "M4"]
    for operation in instance.operations:
        times = [speed.time for speed in operation.speeds]
        assert len(times) == speeds
        assert times == sorted(set(times), reverse=True)


def test_power_and_noise_belong_to_the_machine_and_speed():
    rows = {(op.machine, s.label, s.power, s.noise) for op in generate(6, 4).operations for s in op.speeds}
    assert len(rows) == 4 * 3


def test_a_classic_instance_keeps_its_routes_and_its_times_as_the_slowest():
    classic = shop([("A", 10), ("B", 0)], [("B", 2.5), ("A", 1)])
    fuller = add_speeds(classic)
    assert fuller.objectives == ("makespan", "energy", "noise")
    assert [(op.job, op.machine) for op in fuller.operations] == [(op.job, op.machine) for op in classic.operations]
    # The shares of the time are 1, √0.6 and 0.6.
    times = [[speed.time for speed in operation.speeds] for operation in fuller.operations]
    assert times == [[10, 8, 6], [0, 0, 0], [2.5, 1.94, 1.5], [1, 1, 1]]


def test_a_choice_adds_machines_to_the_same_shop():
    fixed, flexible = generate(4, 5, seed=2), generate(4, 5, seed=2, choice=3)
    for plain, wider in zip(fixed.operations, flexible.operations, strict=True):
        assert len(wider.machines) == 3
        assert wider.modes_on(plain.machine) == plain.modes


def test_standby_power_is_a_part_of_the_slowest_speeds():
    instance = generate(3, 4, machines_on="first-to-last", base_power=2)
    assert (instance.operations, instance.base_power) == (generate(3, 4).operations, 2)
    for operation in instance.operations:
        assert 0.19 < instance.standby_power[operation.machine] / operation.speeds[0].power < 0.51


def test_a_flexible_instance_keeps_its_machines():
    (operation,) = add_speeds(shop([[("A", 10), ("B", 5)]]), speeds=2).operations
    assert [(mode.machine, mode.time) for mode in operation.modes] == [("A", 10), ("A", 6), ("B", 5), ("B", 3)]


def test_real_data_is_not_replaced():
    with pytest.raises(InputError, match="already has speeds"):
        add_speeds(generate(2, 2))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"jobs": 0}, "jobs is 0"),
        ({"machines": 2.5}, r"machines is 2\.5"),
        ({"speeds": 101}, "speeds is 101"),
        ({"choice": 3}, "choice is 3 but must be a whole number from 1 to 2"),
        ({"machines_on": "always"}, "must be one of until-makespan"),
        ({"seed": -1}, "seed is -1"),
        ({"jobs": 1000, "machines": 1000}, "too many"),
    ],
)
def test_a_bad_size_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        generate(**{"jobs": 2, "machines": 2} | options)


def test_the_examples_have_the_sizes_in_their_names():
    assert example_names() == ["example-3x3", "example-4x5", "example-10x6", "example-20x5", "example-flexible"]
    for name in example_names()[:-1]:
        instance = read(name)
        assert name == instance.name == f"example-{len(instance.jobs)}x{len(instance.machines)}"
        assert {len(operation.speeds) for operation in instance.operations} == {3}
