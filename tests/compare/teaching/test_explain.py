import json
import re
import shutil
import subprocess
from dataclasses import replace

import numpy as np
import pyomo.environ as pyo
import pytest

from spindleshop.compare import explain, solve
from spindleshop.compare.cli import main
from spindleshop.compare.teaching.notation import Formula
from spindleshop.instances import Box, InputError, read
from spindleshop.models.mip.solver import Mip
from tests.compare.teaching.support import oddly_labelled
from tests.support import shop

# Dispatching gives the optimum, 6: M2 runs J2.1 from 0 to 4 and J1.2 from 4 to 6.
CROSSED = shop([("M1", 3), ("M2", 2)], [("M2", 4), ("M1", 1)])


def document(instance, **options):
    return json.loads(explain(instance, workers=1, **options).to_json())


def families(instance, **options):
    return {family["name"]: family for family in document(instance, **options)["model"]["constraints"]}


def test_a_box_of_numpys_numbers_gives_the_same_text():
    instance, spans = read("example-3x3"), [(13, 22), (2.1, 2.9), (79, 82)]
    texts = {str(explain(instance, weights=(1, 1, 1), box=Box(*one))) for one in (spans, map(tuple, np.array(spans)))}
    assert len(texts) == 1


class Seen(Exception):
    pass


@pytest.mark.parametrize(
    "options",
    [{}, {"formulation": "textbook"}, {"weights": (2, 1, 2), "box": Box((24, 39), (4.9, 6.4), (79, 82))}],
)
def test_it_shows_the_model_that_solve_gives_to_highs(monkeypatch, options):
    def stop_at_the_first_model(model, *_, **__):
        raise Seen(model)

    instance = read("example-4x5")
    shown = document(instance, **options)["model"]
    monkeypatch.setattr(Mip, "run", staticmethod(stop_at_the_first_model))
    with pytest.raises(Seen) as seen:
        solve(instance, "mip", workers=1, **options)
    model = seen.value.args[0]
    for part, kind in (("sets", pyo.Set), ("variables", pyo.Var), ("constraints", pyo.Constraint)):
        solved = {one.local_name: len(one) for one in model.component_objects(kind) if len(one) and one.doc}
        assert {entry["name"]: entry["count"] for entry in shown[part] if entry["count"]} == solved
    assert sum(family["count"] for family in shown["constraints"]) == model.nconstraints()
    [second] = [family for family in shown["constraints"] if family["name"] == "second_ends_before_first"]
    for example, row in zip(second["examples"], model.second_ends_before_first.values(), strict=False):
        assert float(re.search(r"(\S+)·y", example)[1]) == pytest.approx(
            float(re.search(r"(\S+)\*goes", str(row.expr))[1])
        )


def test_rows_have_the_instances_numbers():
    textbook, strong = families(CROSSED, formulation="textbook"), families(CROSSED)
    assert [family["count"] for family in textbook.values()] == [4, 2, 2, 2, 2]
    first = textbook["first_ends_before_second"]
    assert first["formula"] == "s[a] + p[a] <= s[b] + M[a,b]·(1 − y[a,b])"
    assert first["meaning"] == "If a goes first, b waits for it; if not, M frees the row."
    assert first["examples"][0] == "s[J1.1] + p[J1.1] <= s[J2.2] + 6·(1 − y[J1.1,J2.2])"
    # J2.1 ends by 6 − 1, and J1.2 starts at 3 or later.
    assert strong["second_ends_before_first"]["examples"][1] == "s[J2.1] + p[J2.1] <= s[J1.2] + 2·y[J1.2,J2.1]"
    assert strong["machine_load"]["examples"][1] == "p[J1.2] + p[J2.1] <= T"


def test_with_a_choice_a_row_binds_only_when_both_operations_are_on_its_machine():
    # J2 is quicker after J1 on M1 than alone on M2, so the horizon is 5 and the pair meets on M1.
    instance = shop([("M1", 3)], [[("M1", 2), ("M2", 9)]])
    shown = document(instance, formulation="textbook", solve=True)
    [first] = [family for family in shown["model"]["constraints"] if family["name"] == "first_ends_before_second"]
    assert first["examples"] == ["s[J1.1] + p[J1.1] <= s[J2.1] + 5·(3 − y[J1.1,J2.1] − w[J1.1,M1] − w[J2.1,M1])"]
    assert [row["slack"] for row in shown["pair"] if row["enforced"]] == [0]


@pytest.mark.parametrize(
    ("machines_on", "idle", "further_rows"),
    [
        ("while-working", None, []),
        ("until-makespan", "(T − load[m])", []),
        ("until-last", "d[m]", ["closes_after_work", "idle_time"]),
        ("first-to-last", "d[m]", ["opens_before_work", "closes_after_work", "idle_time"]),
    ],
)
def test_standby_adds_only_the_rows_that_it_needs(machines_on, idle, further_rows):
    plain = shop([("M1", (3, 2, 70)), ("M2", (2, 2, 70))], [("M2", (4, 2, 70))])
    instance = replace(plain, standby_power={"M1": 1, "M2": 1}, machines_on=machines_on)
    model = document(instance, minimize="energy")["model"]
    assert [family["name"] for family in model["constraints"]] == [*families(plain), *further_rows]
    assert model["objectives"][1]["formula"].partition(" + Σ_m r[m]/60·")[2] == (idle or "")


def test_a_shop_that_is_too_large_gets_advice_that_explain_can_follow():
    with pytest.raises(InputError, match=r"44,850 pairs .*; explain a smaller shop"):
        explain(shop(*[[("M1", 1)]] * 300))


def test_solve_shows_the_binding_row_and_the_others_slack():
    shown = document(CROSSED, formulation="textbook", solve=True)
    assert shown["solution"]["value"] == 6
    # J1.2 ends at 6, against J2.1's start, 0, plus M = 6. J2.1 ends at 4, where J1.2 starts.
    assert [(row["enforced"], row["left"], row["right"]) for row in shown["pair"]] == [(False, 6, 6), (True, 4, 4)]
    # With a third job, M grows to 9 and the pair on M2 stays as it is.
    longer = shop([("M1", 3), ("M2", 2)], [("M2", 4), ("M1", 1)], [("M3", 9)])
    text = str(explain(longer, formulation="textbook", solve=True))
    assert "On machine M2, J1.2 runs from 4 to 6 and J2.1 runs from 0 to 4, so their y is 0." in text
    assert re.search(r"Its slack is 3\.\s+6 <= 9\s+second_ends_before_first.*This row binds", text, re.DOTALL)


@pytest.mark.parametrize("instance", [shop([("M1", 2), ("M1", 3)]), shop([("M1", 0)])])
def test_a_shop_without_pairs_is_explained_too(instance):
    assert str(explain(instance, solve=True, big_m=True)).count("No two jobs share a machine") == 2


def test_the_rows_say_when_they_are_not_in_minutes():
    text = " ".join(str(explain(shop([("M1", 1)], [("M1", 900_000)]), solve=True)).split())
    assert "units of 1000 min" in text
    assert "counts as 0 here" in text


@pytest.mark.parametrize(
    ("formula", "latex"),
    [
        (Formula("Σ_k x[i,k] <= 1e-05·X0"), r"\sum_{k} x_{i,k} \le  1\times10^{-5}\cdot X_0"),
        (Formula("head[m] − ln v[j] ∈ {0, 1}"), r"\mathrm{head}_{m} - \ln v_{j} \in  \{0, 1\}"),
        (Formula("10^((v − L)/10)·log10(X/P)"), r"10^{(v - L)/10}\cdot \log_{10}(X/P)"),
        (Formula("y[@,@]", ("a_b@", "ln")), r"y_{\text{a\_b@},\text{ln}}"),
    ],
)
def test_notation_becomes_mathematics(formula, latex):
    assert formula.latex() == latex


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_latex_compiles_whatever_the_labels(tmp_path):
    box = Box((10, 20), (0.6, 0.9), (75, 80))
    (tmp_path / "odd.tex").write_text(explain(oddly_labelled(), weights=(1, 1, 1), box=box).to_latex())
    (tmp_path / "all.tex").write_text(explain(read("example-flexible"), solve=True, big_m=True, workers=1).to_latex())
    for name in ("odd", "all"):
        command = ["pdflatex", "-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error", name]
        run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
        assert run.returncode == 0, run.stdout[-2000:]
        assert (tmp_path / f"{name}.pdf").exists()
    assert "Overfull" not in run.stdout


def test_labels_stay_text_in_markdown():
    instance = shop([("```<b>\n$", 1)], [("```<b>\n$", 2)], name="<i>")
    page = explain(instance, solve=True).to_markdown()
    outside_code = re.sub(r"^(`{3,})text\n.*?\n\1$", "", page, flags=re.DOTALL | re.MULTILINE)
    assert "{```<b>\\n$}" in page
    assert "On machine \\`\\`\\`&lt;b&gt;" in outside_code
    assert "<" not in outside_code


@pytest.mark.parametrize(
    ("flags", "opening"),
    [
        ([], "The strong big-M model of example-3x3\n"),
        (["--format", "markdown", "--formulation", "textbook"], "# The textbook big-M model"),
        (["--format", "latex", "--input-format", "csv", "--minimize", "noise"], "\\documentclass"),
        (["--json"], '{"schema": 1, "command": "explain"'),
    ],
)
def test_the_command_prints_each_format(capsys, flags, opening):
    assert main(["explain", "example-3x3", *flags]) == 0
    assert capsys.readouterr().out.startswith(opening)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--json", "--format", "latex"], "not allowed with"),
        (["--big-m", "--minimize", "energy"], "minimises the makespan"),
        (["--time-limit", "-1"], "time limit is -1"),
    ],
)
def test_the_command_refuses_in_one_line(capsys, flags, message):
    assert main(["explain", "example-3x3", *flags]) == 2
    [line] = capsys.readouterr().err.splitlines()
    assert message in line
