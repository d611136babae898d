import csv
import json
import shutil
import subprocess
from dataclasses import replace
from statistics import fmean, stdev

import pytest
from pytest import approx  # noqa: PT013

from spindleshop.compare import front, indicators, lattice, read_study, solve, study
from spindleshop.compare.cli import main
from spindleshop.heuristics import GaSettings
from spindleshop.instances import DefectError, InputError, Schedule, build_schedule, read
from tests.compare.studies.support import BOX, RUNS, SHOP, guess, plodder, small_study
from tests.support import enumerate_points, enumerated_front, shop

SMALL_GA = GaSettings(population=6, generations=2)
ONE_CHOICE = shop([("M1", 1, 2)], name="one choice")


def points_of(solver, seed):
    return [solution.objectives for solution in front(SHOP, solver, order=2, seed=seed, box=BOX).solutions]


def read_runs(folder):
    with (folder / "runs.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def fast(task):
    return build_schedule(task.instance, [0], [0])


def slow(task):
    return build_schedule(task.instance, [0], [1])


def test_runs_are_scored_against_the_front_that_exact_proves(tmp_path, thread, usual_prover):
    steps = set()
    options = {"box": None, "front_time_limit": 300, "seed": 7, "progress": lambda step, _: steps.add(step)}
    result = small_study(tmp_path, scheduler=thread, **options)
    assert "exact" in steps
    exact = enumerated_front(enumerate_points(SHOP))
    assert result.scales[0][2:] == ("exact", len(exact))
    expected = [indicators(points_of(guess, seed), exact, BOX) for seed in range(7, 7 + RUNS)]
    for run, score in zip(read_runs(tmp_path), expected, strict=False):
        assert [float(run[name]) for name in score._fields] == approx(score, abs=1e-7)
    igds = [score.igd for score in expected]
    assert result.summaries[1] == approx(("shop", "guess", "igd", RUNS, fmean(igds), stdev(igds)))
    assert str(result).count("Reference: the exact front") == 2


@pytest.mark.parametrize("seconds", [0, 1e-9])
def test_without_a_complete_front_the_reference_is_the_union(tmp_path, thread, seconds):
    result = small_study(tmp_path, front_time_limit=seconds, scheduler=thread)
    fronts = [points_of(solver, seed) for solver in (guess, plodder) for seed in range(RUNS)]
    union = enumerated_front([point for points in fronts for point in points])
    assert [row.scores["igd"] for row in result.rows] == approx(
        [indicators(one, union, BOX).igd for one in fronts], abs=1e-7
    )
    assert str(result).count(f"Reference: the non-dominated union of all runs ({len(union)} points)") == 2
    assert {run["reference"] for run in read_runs(tmp_path)} == {"union"}


def test_a_run_that_beats_the_complete_front_is_a_defect(tmp_path, thread):
    small_study(tmp_path, scheduler=thread)
    path = tmp_path / "runs/1-shop/yardstick.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | {"exact_front": [[99, 9, 99]]}))
    with pytest.raises(DefectError, match="which the front that was proven complete lacks"):
        read_study(tmp_path)


def test_the_better_solver_wins_on_every_instance(tmp_path, thread):
    instances = [ONE_CHOICE, replace(ONE_CHOICE, name="again")]
    result = small_study(tmp_path, [slow, fast], instances, box=None, runs=8, scheduler=thread)
    assert [(test.winner, test.a12) for test in result.comparisons] == [("fast", 0)] * 10
    assert result.comparisons[0].p_holm == approx(10 * result.comparisons[0].p)
    assert str(result).endswith("again: fast beats slow on GD, IGD, IGD+, hypervolume and Spread.")


@pytest.mark.parametrize("runs", [1, 4])
def test_with_too_few_runs_the_verdict_says_so(tmp_path, thread, runs):
    """At best p = 2 / C(2n, n). Times 5 tests, that is 0.14 for four runs and 0.04 for five."""
    result = small_study(tmp_path, [slow, fast], ONE_CHOICE, box=None, runs=runs, scheduler=thread)
    first, second = json.loads(result.to_json())["verdict"]
    assert first == "There are too few runs for any test to succeed."
    assert "5 tests needs at least 5 finished runs" in second


def test_equal_solvers_with_enough_runs_do_not_differ_and_a_failing_one_has_too_few(tmp_path, thread):
    def also_fast(task):
        return fast(task)

    def rare(task):
        return slow(task) if task.seed == 0 else None

    result = small_study(tmp_path, [fast, also_fast, rare], ONE_CHOICE, box=None, runs=7, scheduler=thread)
    assert "fast and also_fast do not differ significantly on GD, IGD, IGD+, hypervolume and Spread" in str(result)
    assert "there are too few runs to tell fast from rare on GD" in str(result)


def test_one_run_of_each_setting_is_too_few_for_the_anova(tmp_path, thread):
    result = small_study(tmp_path, None, kind="parameters", runs=1, ga=SMALL_GA, scheduler=thread)
    assert "too few runs for any test to succeed" in str(result)


def test_a_study_shows_itself_in_a_notebook_and_its_means_are_named_and_plain(tmp_path, thread):
    result = small_study(tmp_path, [slow, fast], replace(ONE_CHOICE, name="<b>"), box=None, scheduler=thread)
    assert repr(result) == "<StudyResult: algorithms on 1 instance, 8 of 8 runs finished>"
    assert "<th>mean slow</th>" in result._repr_html_()
    assert "<b>" not in result._repr_html_()
    # In the box from 1 to 2, the makespans 2 and 1 lie at 1 and 0.
    assert result.to_frame().groupby("solver")["igd"].mean().to_dict() == {"slow": 1, "fast": 0}
    assert "<b>,slow,igd,4,1,0" in (tmp_path / "summary.csv").read_text(encoding="utf-8-sig").splitlines()
    assert "mean slow ± SD" in (tmp_path / "summary.md").read_text(encoding="utf-8")
    assert not any("±" in path.read_text(encoding="utf-8") for path in tmp_path.glob("*.csv"))


@pytest.mark.parametrize("machines_on", ["until-makespan", "first-to-last"])
def test_a_shop_with_a_choice_and_standby_power_on_two_objectives(tmp_path, thread, machines_on):
    wide = shop(
        [[("M1", (2, 3.0, 80), (1, 8.0, 85)), ("M2", (3, 1.0, 78))], ("M2", (2, 2.0, 81))],
        [("M2", (1, 4.0, 82), (2, 1.5, 79)), [("M1", (2, 2.0, 80)), ("M2", (1, 6.0, 84))]],
        standby_power={"M1": 1.0, "M2": 0.5},
        machines_on=machines_on,
        base_power=0.25,
    )
    options = {"objectives": "makespan,energy", "box": None, "front_time_limit": 300, "ga": SMALL_GA}
    small_study(tmp_path, ["moga", guess], wide, scheduler=thread, **options)
    result, narrowed = read_study(tmp_path), wide.with_objectives(["energy"])
    assert result.design.instances == [narrowed]
    assert {row.status for row in result.rows} == {"finished"}
    assert result.scales[0][2:] == ("exact", len(enumerated_front(enumerate_points(narrowed))))
    assert json.loads(result.to_json())["instances"] == [
        {"instance": "shop", "objectives": ["makespan", "energy"], "machines_on": machines_on, "base_power": 0.25}
    ]
    assert json.loads((tmp_path / "study.json").read_text())["schema"] == 2
    assert ("multiples of 1 min" in str(result)) == (machines_on == "first-to-last")


def test_by_default_the_three_heuristics_are_compared(tmp_path, thread):
    result = small_study(tmp_path, None, ONE_CHOICE, box=None, runs=1, ga=SMALL_GA, scheduler=thread)
    assert [(row.variant, row.scores["igd"]) for row in result.rows] == [("moga", 0), ("nsga2", 0), ("memetic", 0)]


def test_moga_and_nsga2_get_the_same_evaluations(tmp_path, thread):
    ga = GaSettings(population=20, generations=10)
    result = small_study(tmp_path, ["moga", "nsga2"], runs=2, order=5, ga=ga, scheduler=thread)
    mean = {one.variant: one.mean for one in result.summaries if one.measure == "evaluations"}
    expected = 21 * (20 + 10 * 18 * (1 - 0.2 * 0.4))  # 21 GAs; neither the elite nor an untouched child is decoded
    assert (mean["moga"], mean["nsga2"]) == approx((expected, expected), rel=0.02)
    assert all(row.seconds > 0 for row in result.rows)


def test_parameters(tmp_path, thread, figures):
    result = small_study(tmp_path, None, kind="parameters", runs=2, ga=SMALL_GA, scheduler=thread)
    runs = read_runs(tmp_path)
    cells = [(crossing, mutating) for crossing in ("0.7", "0.8", "0.9") for mutating in ("0.4", "0.6", "0.8")]
    assert [(run["crossover_rate"], run["mutation_rate"]) for run in runs[::2]] == cells
    assert [int(run["seed"]) for run in runs] == list(range(18))
    ga = replace(SMALL_GA, crossover_rate=0.9, mutation_rate=0.4)
    alone = lattice(SHOP, "moga", order=2, box=BOX, seed=13, ga=ga).solutions
    assert float(runs[13]["f"]) == approx(fmean(solution.value for solution in alone))
    assert int(runs[13]["evaluations"]) == sum(solution.evaluations for solution in alone)
    values = [float(run["f"]) for run in runs]
    between = 6 * sum((fmean(values[first : first + 6]) - fmean(values)) ** 2 for first in (0, 6, 12))
    assert result.effects[0][1:4] == ("XOVR", 2, approx(between, rel=1e-4))
    assert [effect.df for effect in result.effects] == [2, 2, 4, 9]
    assert (tmp_path / "parameters-shop.svg").exists()


def test_crossover_at_one_weight_vector(tmp_path, thread, figures):
    result = small_study(tmp_path, None, kind="crossover", weights=(1, 1, 1), ga=SMALL_GA, scheduler=thread)
    for row in result.rows:
        ga = replace(SMALL_GA, crossover=row.variant)
        alone = solve(SHOP, "moga", weights=(1, 1, 1), box=BOX, seed=row.seed, ga=ga).solutions[0]
        assert (row.scores["f"], row.evaluations) == (alone.value, alone.evaluations)
    assert [test[1:4] for test in result.comparisons] == [("f", "single-point", "pmx")]
    assert "weights 0.333 on makespan, 0.333 on energy and 0.333 on noise" in str(result)
    assert (tmp_path / "crossover-shop.png").exists()


def test_failed_runs_are_reported_and_made_again(tmp_path, thread):
    answers = {0: lambda: 1 / 0, 1: lambda: None, 2: lambda: Schedule(())}

    def moody(task):
        return answers[task.seed]() if task.seed in answers else guess(task)

    result = small_study(tmp_path, [moody, plodder], scheduler=thread)
    assert [row.status for row in result.rows] == ["failed"] * 3 + ["finished"] * 5
    errors = [run["error"] for run in read_runs(tmp_path)]
    assert errors[:2] == ["ZeroDivisionError: division by zero", "no schedule was found"]
    assert "the schedule is not valid" in errors[2]
    assert "3 of 8 runs failed" in str(result)
    assert {one.runs for one in result.summaries if one.variant == "moody"} == {1}
    answers.clear()
    assert {row.status for row in small_study(tmp_path, [moody, plodder], scheduler=thread).rows} == {"finished"}
    assert not list(tmp_path.glob("failed-runs.*"))


def test_a_study_in_which_every_run_fails_still_reports(tmp_path, thread, figures):
    result = small_study(tmp_path, lambda task: None, runs=2, scheduler=thread)
    assert not result.summaries
    assert "2 of 2 runs failed" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_labels_stay_text(tmp_path, thread, figures):
    out = tmp_path / "out"
    small_study(out, instances=replace(SHOP, name="../<b>$x$ a_b & 车床1"), scheduler=thread)
    assert [path.name for path in tmp_path.iterdir()] == ["out"]
    assert read_runs(out)[0]["instance"] == "../<b>$x$ a_b & 车床1"
    for name in ("report.html", "summary.md"):
        assert "<b>" not in (out / name).read_text(encoding="utf-8")
    if not shutil.which("pdflatex"):
        pytest.skip("needs pdflatex")
    (out / "paper.tex").write_text(r"\documentclass{article}\begin{document}\input{summary}\end{document}")
    compiled = subprocess.run(["pdflatex", "-halt-on-error", "paper"], cwd=out, capture_output=True, check=False)
    assert compiled.returncode == 0, compiled.stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"kind": "speed"}, "study is 'speed'"),
        ({"instances": []}, "no instance"),
        ({"instances": "shop.csv"}, "instance is 'shop.csv' but must be an Instance"),
        ({"instances": [SHOP, SHOP]}, "2 instances are named 'shop'"),
        ({"instances": [SHOP, ONE_CHOICE], "box": BOX}, "one box is given for 2 instances"),
        ({"box": replace(BOX, noise=None)}, "has no noise range"),
        ({"runs": 0}, "runs is 0"),
        ({"order": 0}, "order is 0"),
        ({"seed": 2**32 - 5}, "use a smaller seed"),
        ({"front_time_limit": -1}, "time limit is -1"),
        ({"solvers": []}, "no solver"),
        ({"solvers": ["moga", "cpsat"]}, "'cpsat' gives the reference"),
        ({"solvers": "ga"}, "'ga' is unknown"),
        ({"solvers": ["moga", "moga"]}, "given twice"),
        ({"weights": (1, 0, 0)}, "compares whole fronts"),
        ({"kind": "crossover", "instances": ONE_CHOICE, "weights": (1, 1, 0)}, "energy"),
        ({"kind": "crossover", "solvers": guess}, "varies one GA"),
        ({"kind": "parameters", "solvers": "memetic"}, "name moga or nsga2"),
        ({"kind": "crossover", "ga": GaSettings(crossover="pmx")}, "crossover is pmx, but this study varies it"),
        ({"kind": "parameters", "ga": GaSettings(mutation_rate=0.5)}, "mutation rate is 0.5"),
        ({"scheduler": ""}, "scheduler is ''"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(tmp_path, arguments, message):
    with pytest.raises(InputError, match=message):
        study(**{"kind": "algorithms", "instances": SHOP, "out": tmp_path / "out"} | arguments)
    assert not (tmp_path / "out").exists()


def test_the_command_in_processes_equals_the_function_in_a_thread(tmp_path, thread, capsys):
    flags = "--runs 3 --seed 4 --order 2 --population 6 --generations 2 --workers 2 --json"
    assert main(["study", "crossover", "example-3x3", "--out", str(tmp_path / "a"), *flags.split()]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert printed == json.loads((tmp_path / "a/summary.json").read_text())
    result = study(
        "crossover", read("example-3x3"), tmp_path / "b", runs=3, seed=4, order=2, ga=SMALL_GA, scheduler=thread
    )
    assert [(run["seed"], run["f"]) for run in printed["runs"]] == [(row.seed, row.scores["f"]) for row in result.rows]
    assert (printed["schema"], printed["settings"]["population"]) == (1, 6)
    assert "numba" in printed["versions"]


def test_the_command_fails_if_no_run_finishes(tmp_path, capsys):
    flags = "--runs 1 --time-limit 0 --workers 1"
    assert main(["study", "crossover", "example-3x3", "--out", str(tmp_path), *flags.split()]) == 1
    assert "2 of 2 runs failed, the first with: no schedule was found" in capsys.readouterr().err
