"""Exported files, read by solvers that know nothing else of the shop."""

import re
import shutil
import subprocess

import highspy
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spindleshop.compare import export, solve
from spindleshop.compare.cli import main
from spindleshop.instances import Goal, InputError, read
from spindleshop.models.bounds.noise import cells_of
from tests.compare.teaching.support import ODD_LABELS, oddly_labelled
from tests.support import enumerate_points, enumerated_box, shared_file, shop, tiny_instances, wider_instances

both_formats = pytest.mark.parametrize("suffix", ["lp", "mps"])


def loaded(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0.0)
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    return highs


def optimum(path):
    highs = loaded(path)
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getInfo().objective_function_value


def announced_error(path):
    header = " ".join(line[2:] for line in path.read_text().splitlines() if line[:2] in ("\\ ", "* "))
    return float(re.search(r"piecewise lower bound .* at most (\S+) below the true value", header)[1])


def test_ft06_solves_to_its_published_optimum(tmp_path):
    assert main(["export", str(shared_file("public/jsplib/ft06")), str(tmp_path / "ft06.lp")]) == 0
    assert optimum(tmp_path / "ft06.lp") == pytest.approx(55, abs=1e-5)


@pytest.mark.parametrize(("suffix", "formulation"), [("lp", "textbook"), ("MPS", "strong")])
def test_the_example_gives_the_makespan_of_solve(tmp_path, suffix, formulation):
    instance, path = read("example-4x5"), tmp_path / f"model.{suffix}"
    assert export(instance, path, formulation=formulation) == []
    assert optimum(path) == pytest.approx(solve(instance, minimize="makespan").solutions[0].value, abs=1e-5)
    assert ("machine_load(M1)" in path.read_text()) == (formulation == "strong")
    assert {"start(J1.2)", "runs_at(J1.2,800)", "makespan"} <= set(loaded(path).getLp().col_names_)


@both_formats
@settings(max_examples=10)
@given(instance=tiny_instances(), weights=st.sampled_from([(2, 1, 2), (1, 1, 0), (0, 1, 0), (0, 0, 1)]))
def test_the_objective_is_f_within_what_the_file_announces(tmp_path, suffix, instance, weights):
    points, path = enumerate_points(instance), tmp_path / f"model.{suffix}"
    goal = Goal.weighted(weights, enumerated_box(points))
    export(instance, path, weights=weights, box=goal.box)
    error = announced_error(path) if goal.slopes[2] else 0
    assert -1e-5 <= min(map(goal.value, points)) - optimum(path) <= error + 1e-5


@settings(max_examples=12)
@given(instance=wider_instances(), weights=st.sampled_from([(1, 0, 0), (1, 1, 0), (0, 1, 0), (2, 1, 2)]))
def test_a_choice_of_machines_and_standby_are_in_the_file(tmp_path, instance, weights):
    points, path = enumerate_points(instance), tmp_path / "model.lp"
    goal = Goal.weighted(weights, enumerated_box(points))
    export(instance, path, weights=weights, box=goal.box, formulation="strong" if weights[0] else "textbook")
    error = announced_error(path) if goal.slopes[2] else 0
    assert -1e-4 <= min(map(goal.value, points)) - optimum(path) <= error + 1e-4


@pytest.mark.skipif(not shutil.which("glpsol"), reason="needs GLPK")
@pytest.mark.parametrize(("suffix", "flag"), [("lp", "--lp"), ("mps", "--freemps")])
def test_glpk_reads_the_file(tmp_path, suffix, flag):
    # On M2, J1.2 costs 3·6 kW·min and M2's standby 1·3, against 5·6 on M1. J1.1 costs 6.
    steps = [("M1", (1, 6, 70)), [("M1", (5, 6, 70)), ("M2", (3, 6, 70))]]
    instance = shop(steps, standby_power={"M1": 3, "M2": 3}, machines_on="until-last")
    export(instance, tmp_path / f"model.{suffix}", minimize="energy")
    subprocess.run(["glpsol", flag, f"model.{suffix}", "-o", "answer"], cwd=tmp_path, check=True, capture_output=True)
    assert "the machines are on until-last" in (tmp_path / f"model.{suffix}").read_text()
    answer = (tmp_path / "answer").read_text()
    assert float(re.search(r"Objective: .* = (\S+)", answer)[1]) == pytest.approx((6 + 18 + 3) / 60)
    assert re.search(r"runs_at\(J1.2,M2.s1\)\s+\* +1 ", answer)


def test_one_file_bounds_the_noise_of_every_choice_across_several_cells(tmp_path):
    instance = shop([("M1", (1, 5, 70), (90, 1, 75), (30, 2, 90))], [("M1", (2, 4, 80), (50, 1, 72))])
    assert len(cells_of(instance)) > 2
    export(instance, tmp_path / "noise.lp", minimize="noise")
    error = announced_error(tmp_path / "noise.lp")
    assert error < 0.002
    choices = [(first, second) for first in "123" for second in "12"]
    for (first, second), (_, _, noise) in zip(choices, enumerate_points(instance), strict=True):
        highs = loaded(tmp_path / "noise.lp")
        for name in (f"runs_at(J1.1,s{first})", f"runs_at(J2.1,s{second})"):
            highs.changeColBounds(highs.getColByName(name)[1], 1, 1)
        highs.run()
        assert -1e-5 <= noise - highs.getInfo().objective_function_value <= error


@both_formats
def test_any_labels_give_legal_and_distinct_names(tmp_path, suffix):
    path, jobs = tmp_path / f"odd.{suffix}", len(ODD_LABELS)
    export(oddly_labelled(), path)
    model = loaded(path).getLp()
    pairs = jobs * (jobs - 1) // 2
    assert len({name.lower() for name in model.col_names_}) == model.num_col_ == 3 * jobs + pairs + 1
    assert len({name.lower() for name in model.row_names_}) == model.num_row_ == 2 * jobs + 2 * pairs + 1
    assert all(re.fullmatch(r"[a-z][\w(),.]{0,254}", name, re.ASCII) for name in (*model.col_names_, *model.row_names_))
    assert optimum(path) == pytest.approx(jobs, abs=1e-5)
    text = path.read_text()
    assert text.isascii()
    assert "Dreh_bank_3 is the job 'Dreh bank'" in text


def test_wide_times_are_announced(tmp_path, capsys):
    [caveat] = export(shop([("M1", 1)], [("M1", 900_000)]), tmp_path / "wide.lp")
    assert "beyond a MIP solver's precision" in caveat
    assert main(["export", "example-3x3", str(tmp_path / "noise.mps"), "--weights", "1,1,1"]) == 0
    output = capsys.readouterr()
    assert (output.out, "piecewise lower bound" in output.err) == ("", True)


@pytest.mark.parametrize(
    ("instance", "name", "options", "message"),
    [
        (shop([("M1", 1)]), "model.txt", {}, "must end in .lp or .mps"),
        (shop([("M1", 1)]), "model.lp", {"minimize": "noise"}, "no noise data"),
        (shop([("M1", 1)]), "old.lp/model.lp", {}, "cannot be written"),
        (shop(*[[("M1", 1)]] * 300), "old.lp", {}, "44,850 pairs .*; export a smaller shop"),
        (shop([("M1", (1, 1, 0), (1, 1, 200))]), "old.lp", {"minimize": "noise"}, r"a factor of 1e\+20"),
    ],
)
def test_a_refusal_leaves_the_old_file_alone(tmp_path, instance, name, options, message):
    (tmp_path / "old.lp").write_text("old")
    with pytest.raises(InputError, match=message):
        export(instance, tmp_path / name, **options)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("old.lp", "old")]
