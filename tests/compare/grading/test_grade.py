"""Grades against optima, which are known here by enumeration."""

import csv
import json
import signal
from copy import deepcopy

import pytest

from spindleshop.compare import Interrupted, front, grade
from spindleshop.compare.cli import main
from spindleshop.instances import Goal, build_schedule, write
from spindleshop.instances.solving.solution import checked_solution
from spindleshop.models import size
from tests.compare.grading.samples import HEADER, OBJECTIVES, ROWS, SHOP, VALID, kinds
from tests.compare.grading.test_checks import STORED
from tests.support import enumerate_points, enumerated_box, enumerated_front

POINTS = enumerate_points(SHOP)
BOX, FRONT = enumerated_box(POINTS), enumerated_front(POINTS)
BROKEN = [row.replace("500,4,6", "500,3,5") for row in ROWS]
MIXED = "\n".join([f"solution,{HEADER}", *(f"bad,{row}" for row in BROKEN), *(f"=1+1,{row}" for row in ROWS)])


def points_text(points):
    return "makespan,energy,noise\n" + "\n".join(points)


@pytest.mark.parametrize("solver", ["cpsat", "mip"])
def test_the_valid_schedule_is_graded_beside_the_invalid_one(graded, solver):
    result = graded(MIXED, solver=solver, order=2, front=False)
    assert [(fault.solution, fault.kind) for fault in result.violations] == [("bad", "overlap")]
    assert len(result.gaps) == 6
    for gap in result.gaps:
        goal = Goal.weighted(gap.weights, BOX)
        true = goal.value(OBJECTIVES) - min(map(goal.value, POINTS))
        assert (gap.gap, gap.gap_at_most) == pytest.approx((true, true), abs=2e-6)
    # M2 has 2 + 3 min of work at the least, and is never idle.
    assert [(gap.makespan, gap.percent) for gap in result.makespan_gaps] == [(6, pytest.approx(20))]
    assert result.indicators[0].igd is None


def test_a_solution_with_weights_answers_only_those(graded):
    text = VALID.replace("end", "end,w_makespan,w_energy").replace(ROWS[0], f"{ROWS[0]},3,1")
    result = graded(text, solver="cpsat", front=False)
    assert [gap.weights for gap in result.gaps] == [(0.75, 0.25, 0)]
    assert result.makespan_gaps[0].percent_at_most == pytest.approx(20)


def test_the_exact_front_scores_perfectly_and_is_possible_however_it_is_rounded(graded):
    exact = graded(points_text("{},{},{}".format(*point) for point in FRONT), solver="cpsat", order=1)
    (score,) = exact.indicators
    assert score.points == len(exact.front.solutions) == len(FRONT)
    assert (score.gd, score.igd, score.igd_plus) == pytest.approx((0, 0, 0), abs=1e-7)
    rounded = (f"{t:.0f},{e:.{digits}f},{n:.{digits}f}" for t, e, n in FRONT for digits in (0, 1, 2))
    assert not graded(points_text(rounded), solver="cpsat", order=2).violations


def test_a_point_that_beats_a_bound_is_impossible(graded):
    # The least energy is 14 min at 6 kW, 1.4 kWh, and that takes 8 min.
    t, e, n = FRONT[len(FRONT) // 2]
    reasons = {
        "4,3,80": "makespan 4 is below",
        "9,1.39,80": "energy 1.39 is below",
        "9,3,69.9": "noise 69.9 is below",
        "5.0,1.40,80": "at the weights",
        f"{t:.6f},{e:.6f},{n - 0.001:.6f}": "beyond the complete exact front|at the weights",
        "7.9,1.400,70.000": "beyond the complete exact front|at the weights",
    }
    result = graded(points_text([*reasons, "8,1,70", "99,9,99"]), solver="cpsat", order=2)
    assert [one.status for one in result.graded] == ["impossible"] * 6 + ["unverified"] * 2
    for fault, reason in zip(result.violations, reasons.values(), strict=True):
        assert any(words in fault.message for words in reason.split("|"))
    assert any("beyond the complete exact front" in fault.message for fault in result.violations)


def test_a_front_that_a_valid_schedule_contradicts_is_withdrawn(graded, monkeypatch):
    def slowest_only(instance, solver, **options):
        return front(instance.with_fixed_speed("500"), solver, **options)

    monkeypatch.setattr("spindleshop.compare.running.reach.front", slowest_only)
    result = graded(VALID, solver="cpsat", order=1)
    assert result.front is None
    assert "that front is withdrawn" in str(result)


def test_a_bare_point_cannot_prove_an_optimum(graded, monkeypatch):
    def unfinished(self, solver, goals):
        schedule = build_schedule(SHOP, [0, 2, 1, 3], [0, 1, 1, 0])
        return [checked_solution(SHOP, solver, goal, schedule, bound=0.0) for goal in goals]

    monkeypatch.setattr("spindleshop.compare.running.runner.Runner.solve_goals", unfinished)
    result = graded("makespan,energy,noise,w1\n5,2.4,80,1", solver="cpsat", box=BOX)
    assert not result.violations
    assert "0 of 1 optima proven" in str(result)
    assert "The optimal makespan lies from 5 to 6" in str(result)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({}, "is called optimal at 0.3333333333, but a schedule reaches 0"),
        ({"status": "feasible"}, "claims the bound 0.3, but a schedule reaches 0"),
        ({"status": "feasible", "bound": None, "value": 0.25}, "claims the value 0.25"),
        ({"status": "feasible", "bound": None, "objectives": {"makespan": 5}}, "claims the makespan 5"),
    ],
)
def test_nothing_stored_is_trusted(graded, change, words):
    document = deepcopy(STORED)
    document["solutions"][0] |= {"solver": "cpsat", **change}
    result = graded(json.dumps(document), solver="cpsat", front=False)
    assert kinds(result) == ["claim"]
    assert words in result.violations[0].message
    assert [(gap.solver, gap.gap) for gap in result.gaps] == [("cpsat (graded)", pytest.approx(1 / 3))]


def test_an_instance_too_large_to_solve_is_still_checked(graded, monkeypatch):
    monkeypatch.setitem(size.MOST_PAIRS, "cpsat", 0)
    result = graded(MIXED, solver="cpsat")
    assert (kinds(result), result.gaps) == (["overlap"], [])
    assert result.notes[0].startswith("Nothing is solved")


def test_ctrl_c_keeps_the_violations(graded):
    def press(step, done):
        if step == "cpsat" and signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
            signal.raise_signal(signal.SIGINT)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(Interrupted) as caught:
            graded(MIXED, solver="cpsat", progress=press)
    finally:
        signal.signal(signal.SIGINT, previous)
    assert kinds(caught.value.result) == ["overlap"]
    assert "Interrupted" in str(caught.value.result)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(SHOP, "shop.csv")
    return tmp_path


def test_our_own_results_pass_in_the_shape_of_compare(folder, capsys):
    assert main(["compare", "shop.csv", "--solvers", "cpsat", "--order", "2", "--json"]) == 0
    compared = capsys.readouterr().out
    (folder / "result.json").write_text(compared)
    assert main(["grade", "shop.csv", "result.json", "--json", "--no-front"]) == 0
    document = json.loads(capsys.readouterr().out)
    assert set(document) == {*json.loads(compared), "graded", "violations", "indicators", "front", "notes"}
    assert [gap["gap"] for gap in document["gaps"]] == pytest.approx([0] * 6, abs=1e-6)


def test_a_violation_exits_1_and_the_report_is_written(folder):
    (folder / "mixed.csv").write_text(MIXED)
    assert main(["grade", "shop.csv", "mixed.csv", "--order", "1", "--out", "out"]) == 1
    assert "overlap on machine" in (folder / "out/report.html").read_text()
    assert "\n'=1+1,yours,valid" in (folder / "out/table-your-solutions.csv").read_text()
    assert {"front.svg", "gantt.png", "table-indicators.tex"} <= {path.name for path in (folder / "out").iterdir()}
    for name in ("schedules.csv", "solutions.csv", "result.json"):
        assert not grade(SHOP, folder / "out" / name, solver=None).violations


def test_a_report_needs_no_valid_schedule(folder):
    (folder / "broken.csv").write_text("\n".join([HEADER, *BROKEN]))
    assert main(["grade", "shop.csv", "broken.csv", "--out", "out"]) == 1
    assert "overlap" in (folder / "out/table-violations.csv").read_text()


def test_the_summary_counts_every_run(folder, capsys):
    # The optimum is 5. Run 3 has an overlap, so the means are of 6 and 7.
    late = [row.replace("500,4,6", "500,5,7") for row in ROWS]
    for run, rows in enumerate([ROWS, late, BROKEN], 1):
        (folder / f"{run}.csv").write_text("\n".join([f"cpu_time,{HEADER}", *(f"{2 * run},{row}" for row in rows)]))
    assert main(["grade", "shop.csv", "1.csv", "2.csv", "3.csv", "--order", "1", "--no-front"]) == 1
    out, err = capsys.readouterr()
    assert out.startswith(
        "shop: 2 jobs, 2 machines, 4 operations, 2 speeds; makespan, energy and noise; 1 solver, 3 runs, 3 solutions\n"
    )
    assert "1 run of yours found no schedule" in out
    assert "note: The runs 1 to 3 of yours are 1.csv, 2.csv and 3.csv." in err
    result = grade(SHOP, ["1.csv", "2.csv", "3.csv"], order=1, front=False, workers=1)
    (row,) = [
        row for row in csv.DictReader(result.document().files()["summary.csv"].splitlines()) if row["solver"] == "yours"
    ]
    expected = {
        "runs": 3,
        "optimum": 5,
        "best": 6,
        "mean": 6.5,
        "sd": 0.5**0.5,
        "gap_percent_mean": 30,
        "hit_share": 0,
        "seconds_mean": 3,
        "runs_without_schedule": 1,
    }
    assert {name: float(row[name]) for name in expected} == pytest.approx(expected)
    assert result.violations[0].solution == "3.csv: schedule"
    assert result.document().appendix[-1].note.endswith("which --no-front skips.")


def test_options_of_the_command(folder, capsys):
    (folder / "bare.txt").write_text("7,1 1 2 2,1 2 2 1,11\n")
    command = (
        "grade shop.csv bare.txt --columns run,jobs,speeds,makespan --objectives makespan,energy --check-only --json"
    )
    assert main(command.split()) == 0
    document = json.loads(capsys.readouterr().out)
    # J2 waits for J1 on M2 until 6, and then takes 3 + 2 min.
    assert document["graded"][0]["objectives"] == {"makespan": 11, "energy": pytest.approx(2.1), "noise": None}
    assert "decoded by append" in " ".join(document["notes"])
    assert main([*command.split(), "--decoder", "insert"]) == 1


def test_points_on_two_objectives_are_measured_on_those(graded):
    points = enumerated_front([(t, e, None) for t, e, _ in POINTS])
    result = graded("makespan,energy\n" + "".join(f"{t},{e}\n" for t, e, _ in points), solver="cpsat", order=2)
    assert [gap.weights for gap in result.gaps] == [(1, 0, 0), (0.5, 0.5, 0), (0, 1, 0)]
    assert [result.indicators[0].igd, *(gap.gap for gap in result.gaps)] == pytest.approx([0] * 4, abs=1e-6)


def test_runs_for_other_weights_are_not_judged_by_their_makespan(graded):
    result = graded("seed,makespan,energy,weights\n1,5,2.4,1 0\n2,8,1.4,0 1", solver="cpsat", front=False)
    assert "1 of 2 runs did not minimise the makespan alone" in result.warnings[0]


def test_a_grade_in_a_notebook(graded):
    result = graded(MIXED.replace("bad", "<b>"))
    assert repr(result) == "<Grade of 'shop': 1 solver, 1 run, 2 solutions, 1 violation>"
    assert "&lt;b&gt;" in result._repr_html_()
    frame = result.to_frame()
    assert frame[["status", "violations"]].to_numpy().tolist() == [["invalid", 1], ["valid", 0]]
    assert tuple(frame.loc[1, ["makespan", "energy", "noise"]]) == pytest.approx(OBJECTIVES)
