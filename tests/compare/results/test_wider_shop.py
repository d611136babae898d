"""Results of a shop with standby and base power, whose energy can be worked out by hand."""

import json
from dataclasses import replace

import pytest

from spindleshop.compare import Result, read_result
from spindleshop.compare.results.record import shop_settings
from spindleshop.instances import Goal, InputError, build_schedule
from spindleshop.instances.solving.solution import checked_solution
from tests.support import shop

# Working: (1.5·40 + 3·20) / 60 = 2. M2 waits 1.5 min at 20 kW: 0.5. The shop draws 4 kW for 4.5 min: 0.3.
SHOP = replace(
    shop([("M1", (1.5, 40)), ("M2", (3, 20))]),
    standby_power={"M1": 0, "M2": 20},
    machines_on="until-last",
    base_power=4,
)


def result_of(instance, command="solve", complete=None):
    goal = Goal.single("energy") if command == "solve" else None
    solution = checked_solution(instance, "cpsat", goal, build_schedule(instance, [0, 1], [0, 0]))
    return Result(command, instance, None, (solution,), complete, shop_settings(instance))


@pytest.mark.parametrize("command", ["solve", "front"])
def test_the_energy_is_split_in_tables_json_and_frames(command):
    result = result_of(SHOP, command)
    table = result.document().blocks[0]
    assert list(table.header[-4:]) == ["energy", "working", "standby", "base"]
    assert list(table.rows[0][-4:]) == ["2.8000", "2.0000", "0.5000", "0.3000"]
    parts = json.loads(result.to_json())["solutions"][0]["energy_parts"]
    assert parts == pytest.approx({"working": 2, "standby": 0.5, "base": 0.3})
    assert result.to_frame().loc[0, "standby_energy"] == pytest.approx(0.5)


def test_a_shop_with_working_energy_alone_shows_no_parts():
    assert "standby" not in str(result_of(shop([("M1", (1.5, 40)), ("M2", (3, 20))])))


@pytest.mark.parametrize(
    ("change", "message"),
    [({"machines_on": "until-makespan"}, "machines_on='until-last'"), ({"base_power": 0}, "base_power=4")],
)
def test_a_result_opens_only_for_the_shop_as_it_was_run(tmp_path, change, message):
    """M1 draws nothing, so under until-makespan the schedule's own energy would not give the difference away."""
    result_of(SHOP).save(tmp_path / "result.json")
    assert read_result(tmp_path / "result.json", SHOP).solutions[0].value == pytest.approx(2.8)
    with pytest.raises(InputError, match=f"was made with {message}"):
        read_result(tmp_path / "result.json", replace(SHOP, **change))


def test_under_first_to_last_complete_speaks_of_the_grid():
    waiting = replace(SHOP, machines_on="first-to-last")
    assert "multiples of 1.5 min" in str(result_of(waiting, "front", complete=True))
    assert "multiples of 1.5 min" in result_of(waiting, "front", complete=True).json_document()["notes"][0]
    assert "multiples" not in str(result_of(SHOP, "front", complete=True)) + str(result_of(waiting, "front"))
