"""`compare --out` over several instances goes on where it was stopped."""

import csv
import json

import pytest

from spindleshop.compare.cli import main
from spindleshop.compare.results.plots import selection
from spindleshop.compare.running import commands

SHOP = "job,operation,machine,speed,time,power\nJ1,1,M1,s1,2,60\nJ1,1,M1,s2,4,15\nJ1,2,M2,s1,{},30\n"
LINE = "compare a.csv b.csv c.csv --solvers cpsat,moga --order 1 --population 4 --generations 2 --out out"


class Killed(BaseException):
    pass


@pytest.fixture
def solved(tmp_path, monkeypatch):
    """The names of the instances that were solved, after a run of LINE that was killed at the third."""
    monkeypatch.chdir(tmp_path)
    for time, name in enumerate("abc", 1):
        (tmp_path / f"{name}.csv").write_text(SHOP.format(time))
    compare, names, fatal = commands.compare, [], ["c"]

    def watched(instance, **keywords):
        if instance.name in fatal:
            fatal.clear()
            raise Killed
        names.append(instance.name)
        return compare(instance, **keywords)

    monkeypatch.setattr(commands, "compare", watched)
    monkeypatch.setattr(selection, "result_figures", lambda *_: {})
    with pytest.raises(Killed):
        main(LINE.split())
    names.clear()
    return names


def test_only_what_is_missing_is_made_and_the_table_is_whole(solved, tmp_path, capsys):
    earlier = json.loads((tmp_path / "out/result.json").read_text())
    summary = (tmp_path / "out/summary.csv").read_text()
    capsys.readouterr()
    assert main([*LINE.split(), "--json"]) == 0
    printed = capsys.readouterr()
    assert solved == ["c"]
    assert "a was finished earlier" in printed.err
    assert json.loads(printed.out)[:2] == earlier
    assert (tmp_path / "out/summary.csv").read_text().startswith(summary)
    rows = csv.DictReader((tmp_path / "out/summary.csv").read_text().splitlines())
    found = [(row["instance"], row["optimum"], row["reference"]) for row in rows if row["solver"] == "moga"]
    assert found == [("a", "3", "exact"), ("b", "4", "exact"), ("c", "5", "exact")]


@pytest.mark.parametrize("flag", ["--seed 1", "--runs 2", "--elite 0.5", "--base-power 1", "--objectives makespan"])
def test_results_of_other_settings_are_not_reused(solved, flag):
    assert main(f"{LINE} {flag}".split()) == 0
    assert solved == ["a", "b", "c"]


@pytest.mark.parametrize(
    ("path", "old", "new"),
    [("a.csv", "4,15", "4,16"), ("out/a/result.json", '"seed": 0', '"seed": 7'), ("out/a/front.json", "{", "")],
)
def test_a_changed_file_has_its_instance_run_again_and_no_other(solved, tmp_path, path, old, new):
    (tmp_path / path).write_text((tmp_path / path).read_text().replace(old, new))
    assert main(LINE.split()) == 0
    assert solved == ["a", "c"]
    assert (tmp_path / "out/b/report.html").exists()
