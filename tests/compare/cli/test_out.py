"""`--out` as a user meets it."""

import json
import signal
from dataclasses import replace

import pytest

from spindleshop.compare import Interrupted
from spindleshop.compare.cli import main, out_folder
from spindleshop.compare.results.plots import selection
from spindleshop.compare.running import commands, reach
from spindleshop.instances import InputError
from tests.compare.figures.handmade import FAST, MAKESPAN_ONLY, comparison, exact_front

OVERVIEW = {"report.html", "result.json", "summary.csv", "summary.md", "summary.tex"}
ONE_OBJECTIVE = "job,operation,machine,speed,time\nJ1,1,M1,s1,2\nJ1,1,M1,s2,4\nJ1,2,M2,s1,2\n"
TWO_OBJECTIVES = "job,operation,machine,speed,time,power\nJ1,1,M1,s1,2,60\nJ1,1,M1,s2,4,15\nJ1,2,M2,s1,2,30\n"


@pytest.fixture
def drawing():
    """Figures take most of the time, so only a test that asks for this gets them."""


@pytest.fixture
def here(tmp_path, monkeypatch, request):
    monkeypatch.chdir(tmp_path)
    if "drawing" not in request.fixturenames:
        monkeypatch.setattr(selection, "result_figures", lambda *_: {})
    for name in "ab":
        (tmp_path / f"{name}.csv").write_text(ONE_OBJECTIVE)
    (tmp_path / "other").mkdir()
    (tmp_path / "other/a.csv").write_text(TWO_OBJECTIVES)
    return tmp_path


def run(line):
    return main(line.split())


def names(folder):
    return {path.name for path in folder.glob("[!.]*")}


def test_the_file_holds_what_json_prints(here, drawing, capsys):
    assert run("solve a.csv --json --out new/out") == 0
    printed = capsys.readouterr()
    assert json.loads(printed.out) == json.loads((here / "new/out/result.json").read_text())
    assert "report.html" in printed.err
    assert {"gantt.svg", "gantt.png", "table-schedule.tex", "report.html"} <= names(here / "new/out")


def test_a_comparison_is_drawn_over_the_exact_front(here, drawing):
    assert run("compare other/a.csv --solvers cpsat --order 1 --out out") == 0
    front = json.loads((here / "out/front.json").read_text())
    points = [(one["objectives"]["makespan"], one["objectives"]["energy"]) for one in front["solutions"]]
    assert points == [(4, 3), (6, 2)]
    assert "exact front (2 points)" in (here / "out/front.svg").read_text()


def test_grade_reads_the_schedules_back(here, capsys):
    assert run("lattice a.csv --out out") == 0
    capsys.readouterr()
    assert run("grade a.csv out/schedules.csv --json") == 0
    assert [gap["makespan"] for gap in json.loads(capsys.readouterr().out)["makespan_gaps"]] == [4]


def test_several_instances_get_a_folder_each_and_a_later_run_clears_them(here):
    assert run("compare a.csv b.csv a.csv --solvers cpsat --out out") == 0
    assert names(here / "out") == {"a", "b", "a-2", *OVERVIEW}
    assert 'href="a-2/report.html"' in (here / "out/report.html").read_text()
    assert [one["instance"] for one in json.loads((here / "out/result.json").read_text())] == ["a", "b", "a"]
    (here / "out/b/notes.txt").write_text("mine")
    assert run("lattice a.csv --out out") == 0
    assert [path.name for path in (here / "out").iterdir() if path.is_dir()] == ["b"]
    assert names(here / "out/b") == {"notes.txt"}


@pytest.mark.parametrize("line", ["compare a.csv --out b.csv", "compare a.csv b.csv --out other"])
def test_an_unusable_folder_is_refused_before_any_solver_runs(here, monkeypatch, capsys, line):
    (here / "other/b").write_text("mine")
    monkeypatch.setattr(commands, "compare", lambda *_, **__: pytest.fail("a solver ran"))
    assert run(line) == 2
    assert "a file is in the way" in capsys.readouterr().err


def test_the_user_is_told_where_a_file_in_the_way_went(here, capsys):
    (here / "solutions.csv").write_text("mine")
    assert run("front a.csv --out .") == 0
    assert "is now solutions.kept-1.csv" in capsys.readouterr().err
    assert (here / "solutions.kept-1.csv").read_text() == "mine"


def test_an_interrupted_result_is_written_and_the_overview_says_what_is_missing(here, monkeypatch):
    def interrupted(*_, **__):
        raise Interrupted(replace(comparison(MAKESPAN_ONLY, runs=[]), interrupted=True))

    monkeypatch.setattr(commands, "compare", interrupted)
    assert run("compare a.csv b.csv --out out") == 0
    assert "Interrupted: this is what had been found" in (here / "out/a/report.html").read_text()
    assert "only 1 of the 2 instances" in (here / "out/report.html").read_text()
    assert not (here / "out/b").exists()
    assert not (here / "out/a/request.json").exists()  # so the same command does not take it for finished


def test_ctrl_c_while_writing_finishes_the_folder_and_stops_there(here, monkeypatch):
    write = out_folder.write_result

    def write_after_ctrl_c(*arguments, **keywords):
        signal.raise_signal(signal.SIGINT)
        return write(*arguments, **keywords)

    monkeypatch.setattr(out_folder, "write_result", write_after_ctrl_c)
    assert run("compare a.csv b.csv --solvers cpsat --out out") == 0
    assert names(here / "out") == {"a", *OVERVIEW}


def test_the_result_is_still_printed_when_the_disk_fills_up(here, monkeypatch, capsys):
    def full(*_, **__):
        raise InputError("out: cannot be written to")

    monkeypatch.setattr(out_folder, "write_result", full)
    assert run("solve a.csv --json --out out") == 2
    assert json.loads(capsys.readouterr().out)["solutions"][0]["value"] == 4


def taking(seconds, result):
    solutions = tuple(replace(solution, seconds=seconds) for solution in result.solutions)
    return replace(result, solutions=solutions, settings={"time_limit": 40})


@pytest.mark.parametrize(
    "result",
    [comparison(slack=0.01), taking(2, comparison()), replace(comparison(), interrupted=True)],
    ids=["unproven", "slow", "interrupted"],
)
def test_no_time_goes_into_a_front_that_is_out_of_reach(monkeypatch, result):
    monkeypatch.setattr(reach, "front", lambda *_, **__: pytest.fail("the front was tried"))
    assert reach.front_in_reach(result) is None


@pytest.mark.parametrize("complete", [True, False])
def test_the_front_gets_a_quarter_of_the_time_limit_and_counts_only_if_complete(monkeypatch, complete):
    limits = []

    def front(*_, time_limit, **__):
        limits.append(time_limit)
        return exact_front(complete=complete)

    monkeypatch.setattr(reach, "front", front)
    assert (reach.front_in_reach(taking(1, comparison())) is not None) == complete
    assert limits == [10]


def test_a_front_that_a_valid_schedule_contradicts_is_withdrawn(monkeypatch):
    monkeypatch.setattr(reach, "front", lambda *_, **__: exact_front(speeds=[FAST]))
    with pytest.warns(UserWarning, match="that front is withdrawn"):
        result = reach.with_front_in_reach(comparison())
    assert result.front is None
    assert "that front is withdrawn" in str(result)


def test_the_report_explains_its_terms_and_keeps_notes_out_of_the_verdict(here):
    (here / "a.csv").write_text(ONE_OBJECTIVE.replace("\n", ",x\n").replace("time,x", "time,remark"))
    assert run("compare a.csv --solvers cpsat --out out") == 0
    verdict, rest = (here / "out/report.html").read_text().split("</section>")
    assert "remark" not in verdict
    assert all(words in rest for words in ("remark", "F is the", "The box is", "The gap is"))
