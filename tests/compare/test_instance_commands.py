import json

import pytest

from spindleshop.compare import examples, generate
from spindleshop.compare.cli import main
from spindleshop.instances import read

CLASSIC = "2 2\n0 3 1 2\n1 4 0 1\n"


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "classic").write_text(CLASSIC)


def test_convert_goes_round(capsys):
    assert main(["convert", "classic", "a.json"]) == main(["convert", "a.json", "a.csv"]) == 0
    assert main(["convert", "a.csv", "--to", "standard"]) == 0
    assert capsys.readouterr().out == f"# standard layout\n{CLASSIC}"


def test_convert_fills_in_a_machine_table(tmp_path):
    (tmp_path / "machines.csv").write_text("machine,power\n0,6\n1,12\n")
    assert main(["convert", "classic", "a.csv", "--machines", "machines.csv"]) == 0
    assert [operation.speeds[0].power for operation in read("a.csv").operations] == [6, 12, 12, 6]


def test_generate_is_its_function():
    assert main(["generate", "a.csv", "--jobs", "3", "--machines", "2", "--speeds", "4", "--seed", "5"]) == 0
    assert read("a.csv") == generate(3, 2, speeds=4, seed=5)
    assert main(["generate", "b.json", "--from", "classic"]) == 0
    assert read("b.json") == generate(base=read("classic"))


def test_generate_makes_the_wider_shop(tmp_path):
    running = ["--machines-on", "until-last", "--base-power", "2", "--objectives", "makespan,energy"]
    (tmp_path / "flexible.fjs").write_text("1 2 2\n1 2 1 3 2 4\n")
    for start in (["--jobs", "2", "--machines", "3", "--choice", "2"], ["--from", "flexible.fjs"]):
        assert main(["generate", "a.json", *start, *running]) == 0
        made = read("a.json")
        assert (made.has_choice, made.has_standby, made.base_power, made.has_noise) == (True, True, 2, False)


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("generate --jobs 3", "give either"),
        ("generate --jobs 3 --machines 2 --from classic", "give either"),
        ("generate --from classic --choice 1", "keeps its own machines"),
        ("generate --jobs 3 --machines 2 --instance la01", "--instance says how to read the file of --from"),
        ("generate --from classic --objectives makespan --base-power 2", "are about the energy"),
        ("generate classic --from classic --to csv", "is being read"),
        ("convert classic ./classic --to csv", "is being read"),
        ("convert example-3x3 a.txt", "would lose"),
        ("convert classic --encoding klingon", "must name a code page"),
    ],
)
def test_bad_usage_is_one_line(capsys, tmp_path, command, message):
    assert main(command.split()) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
    assert (tmp_path / "classic").read_text() == CLASSIC


def test_examples_are_listed_as_synthetic(capsys):
    assert main(["examples", "--json"]) == 0
    listed = json.loads(capsys.readouterr().out)
    assert [entry["name"] for entry in listed] == [instance.name for instance in examples()]
    assert listed[1] == {"name": "example-4x5", "jobs": 4, "machines": 5, "operations": 20, "speeds": 3}
    assert main(["examples"]) == 0
    assert "synthetic" in capsys.readouterr().out
