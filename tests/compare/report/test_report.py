import csv
import json
import os
import shutil
import subprocess
from dataclasses import replace
from html.parser import HTMLParser
from urllib.parse import unquote

import pytest
from matplotlib.image import imread

from spindleshop.compare import read_result
from spindleshop.compare.figures import box_plots, write_report, write_result
from spindleshop.compare.results.result_csv import solutions_csv
from spindleshop.instances import InputError
from spindleshop.instances.display import Table
from tests.compare.figures.handmade import LABELS, MAKESPAN_ONLY, SHOP, comparison, exact_front, without_schedules

EVERYTHING = " ".join([*LABELS, '"><script>alert(1)</script>'])


class Page(HTMLParser):
    def __init__(self, source):
        super().__init__()
        self.tags, self.addresses, self.lines = [], [], []
        self.feed(source[source.index("<body") :])

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.addresses += [value for name, value in attributes if name in ("href", "src")]

    def handle_data(self, data):
        self.lines += filter(None, [data.strip()])


def page_of(folder):
    return Page((folder / "report.html").read_text(encoding="utf-8"))


def rows_of(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folder = tmp_path_factory.mktemp("out")
    result = comparison(replace(SHOP, name=EVERYTHING))
    labels = Table(EVERYTHING, ["label"], [[label] for label in LABELS], EVERYTHING)
    write_result(result, folder, front=exact_front(), extra_tables={"labels": labels})
    return result, folder


def test_every_table_and_figure_is_written_in_each_form_and_linked(written):
    _, folder = written
    tables = "labels", "table-weighted-sum-f", "table-makespan-gap", "summary", "summary-indicators"
    figures = "gaps", "front", "gantt", "gantt-balanced", "convergence"
    expected = {"result.json", "front.json", "solutions.csv", "schedules.csv"}
    expected |= {f"{name}.{ending}" for name in tables for ending in ("csv", "md", "tex")}
    expected |= {f"{name}.{ending}" for name in figures for ending in ("pdf", "svg", "png")}
    assert {path.name for path in folder.glob("[!.]*")} == expected | {"report.html"}
    assert {unquote(one) for one in page_of(folder).addresses if not one.startswith("data:")} == expected
    assert imread(folder / "gaps.png").std() > 0.05


def test_the_data_files_hold_the_whole_result(written):
    result, folder = written
    assert read_result(folder / "result.json", SHOP).solutions == result.solutions
    solutions = rows_of(folder / "solutions.csv")
    assert [float(row["noise"]) for row in solutions] == [one.objectives.noise for one in result.solutions]
    assert [(row["solution"], row["gap"] and float(row["gap"])) for row in solutions[:4]] == [
        ("cpsat-1", ""),
        ("moga-1", 1),
        ("cpsat-2", ""),
        ("moga-2", 0),
    ]
    schedules = rows_of(folder / "schedules.csv")
    assert ",".join(schedules[0]) == (
        "solution,job,operation,machine,speed,start,end,solver,seed,weight_makespan,weight_energy,weight_noise"
    )
    assert [(row["speed"], float(row["end"])) for row in schedules if row["solution"] == "moga-1"] == [
        ("s2", 4),
        ("s1", 6),
    ]


def test_a_heuristic_alone_is_given_no_gap_to_itself():
    result = comparison()
    alone = replace(result, command="lattice", solutions=result.solutions[1::2])
    assert {row["gap"] for row in csv.DictReader(solutions_csv(alone).splitlines())} == {""}


def test_chromium_shows_the_verdict_first_every_picture_and_labels_as_text(written, tmp_path):
    browser = shutil.which("chromium") or shutil.which("chromium-browser")
    if not browser:
        pytest.skip("needs chromium on PATH")
    # The report allows no script, so a page around it does the looking. Copied alone, it shows that it needs no file.
    shutil.copy(written[1] / "report.html", tmp_path)
    (tmp_path / "look.html").write_text(
        """<!DOCTYPE html><meta charset="utf-8"><body><iframe src="report.html" width="1000" height="600" onload="
            const page = this.contentDocument;
            document.body.textContent = JSON.stringify({
                lines: page.body.innerText.split('\\n').filter(Boolean),
                widths: [...page.images].map(image => image.naturalWidth),
                verdictEnds: page.getElementById('verdict').getBoundingClientRect().bottom,
                markup: page.querySelectorAll('b, script').length,
            })"></iframe>"""
    )
    flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-sync"
    flags += " --disable-component-update --allow-file-access-from-files --dump-dom"
    flags += " --no-sandbox" * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = [browser, *flags.split(), f"--user-data-dir={tmp_path / 'profile'}", (tmp_path / "look.html").as_uri()]
    run = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120, check=True)
    seen = json.loads("".join(Page(run.stdout).lines))
    assert seen["lines"][0] == f"spindleshop compare: {EVERYTHING}"
    assert seen["lines"][1].startswith("6 of 6 optima proven; moga hit 5")
    assert seen["verdictEnds"] < 600
    assert set(LABELS) <= set(seen["lines"])
    assert seen["markup"] == 0
    assert len(seen["widths"]) == 5
    assert min(seen["widths"]) > 300


def test_labels_stay_text_in_every_part_of_the_page(tmp_path):
    figure = box_plots({"a": {"b": [1]}})
    figure.set_label(EVERYTHING)
    table = Table(EVERYTHING, [EVERYTHING], [[EVERYTHING]])
    write_report(
        tmp_path,
        EVERYTHING,
        [EVERYTHING],
        [table],
        {EVERYTHING: figure},
        notes=[EVERYTHING],
        settings={"a": EVERYTHING},
    )
    page = page_of(tmp_path)
    assert page.lines.count(EVERYTHING) == 8
    assert not {"b", "script"} & set(page.tags)


def test_the_same_content_gives_the_same_bytes(tmp_path):
    for name in "ab":
        write_report(tmp_path / name, "title", [], figures={"box": box_plots({"a": {"b": [1, 2]}})})
    for name in "box.pdf", "box.svg", "box.png", "report.html":
        assert (tmp_path / "a" / name).read_bytes() == (tmp_path / "b" / name).read_bytes()


def test_a_long_table_is_cut_on_the_page_and_whole_in_its_file(tmp_path):
    write_report(tmp_path, "title", [], [Table("Runs", ["n"], [[str(number)] for number in range(1000)])])
    assert page_of(tmp_path).tags.count("td") == 300
    assert any("first 300 of 1,000 rows" in line for line in page_of(tmp_path).lines)
    assert len(rows_of(tmp_path / "runs.csv")) == 1000


def test_a_table_does_not_take_a_data_files_name(tmp_path):
    write_report(tmp_path, "title", [], [Table("Runs", ["n"], [["1"]])], files={"runs.csv": "data"})
    assert (tmp_path / "runs.csv").read_text() == "data"
    assert rows_of(tmp_path / "runs-2.csv") == [{"n": "1"}]


@pytest.mark.parametrize("name", ["../a.csv", "a/b.csv", "report.html", ".hidden", ""])
def test_a_data_file_needs_a_plain_name(tmp_path, name):
    with pytest.raises(InputError, match="needs a plain name"):
        write_report(tmp_path, "title", [], files={name: ""})


def test_without_a_schedule_the_report_says_so_and_no_old_figure_remains(tmp_path):
    write_result(comparison(MAKESPAN_ONLY, runs=[]), tmp_path)
    assert (tmp_path / "gantt.png").exists()
    write_result(without_schedules(comparison()), tmp_path)
    assert page_of(tmp_path).lines[1].startswith("No schedule was found")
    assert not list(tmp_path.glob("*.png"))
    assert rows_of(tmp_path / "schedules.csv") == []


def test_grade_can_give_its_own_verdict_and_tables_without_any_solution(tmp_path):
    faults = Table("Faults", ["fault"], [["overlap on M1"]])
    empty = replace(comparison(), command="grade", solutions=(), box=None)
    write_result(empty, tmp_path, verdict_lines=["No schedule is valid."], extra_tables=[faults])
    assert page_of(tmp_path).lines[1] == "No schedule is valid."
    assert rows_of(tmp_path / "table-faults.csv") == [{"fault": "overlap on M1"}]
