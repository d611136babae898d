"""A script written against the release's flags and JSON keys keeps working."""

import json

import pytest

from .surface import COMMANDS, STORED, flags_of, key_paths, load, run

FLAGS = load("flags.json")


def proven_values(document):
    documents = document if isinstance(document, list) else [document]
    solutions = [solution for one in documents for solution in one.get("solutions", [])]
    exact = [solution for solution in solutions if solution["solver"] in ("cpsat", "mip")]
    return [one["objectives"]["energy"] if one["value"] is None else one["value"] for one in exact]


@pytest.mark.parametrize("command", FLAGS)
def test_a_command_keeps_its_flags(command):
    assert set(FLAGS[command]) <= set(flags_of(command))


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_keeps_its_json_keys_and_its_optima(name):
    status, printed = run(f"{COMMANDS[name]} --json")
    document, released = json.loads(printed), load(f"results/{name}.json")
    assert status == (name == "grade")  # the graded file has an overlap
    assert key_paths(released) - key_paths(document) == set()
    assert proven_values(document) == pytest.approx(proven_values(released), abs=1e-6)


def test_the_commands_that_write_a_file(tmp_path):
    assert run("generate made.csv --jobs 3 --machines 2 --speeds 2 --seed 1", tmp_path)[0] == 0
    assert run("convert made.csv made.json --to json", tmp_path)[0] == 0
    assert json.loads((tmp_path / "made.json").read_text())["operations"] == load("studied.json")["operations"]
    assert run(f"export '{STORED / 'shop.csv'}' shop.lp", tmp_path)[0] == 0
    text = (tmp_path / "shop.lp").read_text()
    assert all(name in text for name in ("start(gear.2)", "runs_at(gear.1,800)", "goes_first(gear.2,shaft.1)"))


def test_bad_input_has_the_exit_status_2():
    assert run("solve absent.csv") == (2, "")
