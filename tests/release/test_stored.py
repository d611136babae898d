"""What the release stored opens whole and gives the same numbers."""

import json
import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest

from spindleshop.compare import read_result, read_study, study
from spindleshop.instances import read

from .surface import STORED, key_paths, load, study_options

STUDIES = load("studies.json")
FIELDS = {
    "rows": "instance variant seed status scores points evaluations seconds error",
    "summaries": "instance variant measure runs mean sd",
    "comparisons": "instance measure first second a12 p p_holm winner",
    "effects": "instance term df sum_of_squares f p partial_eta_squared p_holm significant",
    "scales": "instance box reference reference_points",
}


def assert_holds(present, released, path=""):
    """Keys may have been added, but every released one has its value."""
    if isinstance(released, dict):
        for key, value in released.items():
            assert_holds(present[key], value, f"{path}.{key}")
    elif isinstance(released, list):
        for place, values in enumerate(zip(present, released, strict=True)):
            assert_holds(*values, f"{path}[{place}]")
    else:
        assert present == (pytest.approx(released, rel=1e-9) if isinstance(released, float) else released), path


def without(document, *keys):
    return {key: value for key, value in document.items() if key not in keys}


@pytest.mark.parametrize("file", ["shop.json", "shop.csv"])
def test_an_instance_opens(file):
    opened = [
        {
            "job": one.job,
            "operation": one.number,
            "machine": one.machine,
            "speeds": [{"speed": k.label, "time": k.time, "power": k.power, "noise": k.noise} for k in one.speeds],
        }
        for one in read(STORED / file).operations
    ]
    assert opened == load("shop.json")["operations"]


@pytest.mark.parametrize("name", ["solve", "solve-weighted", "solve-fixed", "lattice", "front", "compare"])
def test_a_result_opens(name):
    result = read_result(STORED / f"results/{name}.json", read(STORED / "shop.json"))
    assert_holds(json.loads(result.to_json()), without(load(f"results/{name}.json"), "schema"))


def test_a_result_opens_from_a_list_of_several():
    result = read_result(STORED / "results/compare-several.json", read(STORED / "classic.txt"))
    assert_holds(json.loads(result.to_json()), without(load("results/compare-several.json")[1], "schema"))


def test_a_grade_opens_as_its_comparison():
    result = read_result(STORED / "results/grade.json", read(STORED / "shop.json"))
    released = without(load("results/grade.json"), "schema", "graded", "violations", "indicators", "front", "notes")
    assert_holds(json.loads(result.to_json()), released)


@pytest.mark.parametrize("kind", STUDIES)
def test_a_study_opens(kind):
    result = read_study(STORED / "studies" / kind)
    assert_holds(json.loads(result.to_json()), without(STUDIES[kind]["opened"], "schema", "verdict"))
    assert result.folder == STORED / "studies" / kind
    assert "numpy" in result.versions
    for name, fields in FIELDS.items():
        assert all(hasattr(one, field) for one in getattr(result, name) for field in fields.split())


@pytest.mark.parametrize("kind", ["algorithms", "crossover"])
def test_a_half_finished_study_resumes(kind, tmp_path):
    folder = shutil.copytree(STORED / "studies" / kind, tmp_path / kind)
    finished = [row for row in read_study(folder).rows if row.status == "finished"]
    with ThreadPoolExecutor(1) as executor:
        result = study(kind, read(STORED / "studied.json"), folder, scheduler=executor, **study_options(kind))
    assert [[row.variant, row.seed] for row in result.rows] == STUDIES[kind]["all_runs"]
    assert (len(finished), {row.status for row in result.rows}) == (6, {"finished"})
    assert [row for row in finished if row not in result.rows] == []  # a run made again would have other seconds
    assert set(STUDIES[kind]["keys"]) - key_paths(json.loads(result.to_json())) == set()
    files = {"report.html", "runs.csv", "summary.md", "summary.tex", "summary.json", "study.json"}
    assert files <= {path.name for path in folder.iterdir()}
