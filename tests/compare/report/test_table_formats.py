import shutil
import subprocess

import pytest
from markdown_it import MarkdownIt

from spindleshop.compare.report.latex_table import latex_table
from spindleshop.compare.report.latex_text import latex_text
from spindleshop.compare.report.markdown import markdown_table, markdown_text
from spindleshop.instances.display import Table

ASCII = "".join(map(chr, range(33, 127)))
LABELS = ["<b>", "$x$", "a_b & c", "车床1", "a|b", r"\|", "[x](y)", "*a*", "`c`", "~~s~~", "&amp;", "50%", ASCII]
PARSER = MarkdownIt("commonmark").enable(["table", "strikethrough"])


def shown_by_markdown(source):
    """Each block's text, provided that the parser found no markup in it."""
    blocks = [token.children for token in PARSER.parse(source) if token.type == "inline"]
    assert {child.type for children in blocks for child in children} == {"text"}
    return ["".join(child.content for child in children) for children in blocks]


def typeset(folder, body, size="10pt"):
    engine = "pdflatex"
    if not shutil.which(engine):
        pytest.skip(f"needs {engine} on PATH")
    source = f"\\documentclass[{size}]{{article}}\n\\begin{{document}}\n{body}\n\\end{{document}}\n"
    (folder / "page.tex").write_text(source, encoding="utf-8")
    command = [engine, "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "page.tex"]
    run = subprocess.run(command, cwd=folder, capture_output=True, timeout=120)
    log = (folder / "page.log").read_text(errors="replace")
    assert run.returncode == 0, log[-2000:]
    assert "Missing character" not in log
    return log


def test_markdown_layout():
    table = Table("Gaps", ["solver", "gap"], [["moga", "0.25"], ["nsga2", "-"]], "Two runs.")
    assert markdown_table(table).splitlines() == [
        "**Gaps**",
        "",
        "| solver |  gap |",
        "| :----- | ---: |",
        "| moga   | 0.25 |",
        "| nsga2  |    - |",
        "",
        "Two runs.",
    ]


def test_markdown_cells_stay_text():
    table = Table("", ["label", "n"], [[label, "1"] for label in LABELS])
    assert shown_by_markdown(markdown_table(table))[2::2] == LABELS


@pytest.mark.parametrize("text", [*LABELS, "# a", "- a", "+ a", "1. a", "12) a", "> a", "---", "1.5 min"])
def test_markdown_running_text_stays_a_paragraph(text):
    source = markdown_text(text)
    assert PARSER.parse(source)[0].type == "paragraph_open"
    assert shown_by_markdown(source) == [text]


def test_a_line_break_in_a_label_does_not_end_its_row():
    table = Table("", ["label"], [["a\n\nb"]])
    assert shown_by_markdown(markdown_table(table)) == ["label", r"a\n\nb"]
    assert r"a\textbackslash{}n\textbackslash{}nb \\" in latex_table(table)


@pytest.mark.parametrize(
    ("text", "source"),
    [
        ("a_b & c", r"a\_b \& c"),
        ("<b>", r"\textless{}b\textgreater{}"),
        (r"\input{x}", r"\textbackslash{}input\{x\}"),
        ("--out", r"-\kern0pt-out"),
        ("Fräse", r"Fr\"{a}se"),
        ("Fra\u0308se", r"Fr\"{a}se"),
        ("1 ± 2", r"1 \ensuremath{\pm} 2"),
    ],
)
def test_latex_text(text, source):
    assert latex_text(text) == source


def test_latex_keeps_unsettable_letters_for_the_engines_that_can_set_them():
    assert r"车床\else[U+8F66][U+5E8A]\fi}1" in latex_text("车床1")


def test_latex_numbers_get_a_minus_sign_and_the_right_alignment():
    source = latex_table(Table("T", ["a", "b", "c"], [["x", "-1.5", "-"]]))
    assert r"\begin{tabular}{lrr}" in source
    assert r"x & $-$1.5 & - \\" in source


def test_latex_compiles_without_packages_and_shows_the_labels(tmp_path):
    every_sign = ["ßæÆœŒøØłŁı…–—‘’“”", "±×·−≤≥≠≈∞→∈°²³µ", "αβγδεζηθικλμνξπρστυφχψω", "ΓΔΘΛΞΠΣΦΨΩ", "éíçőšåę Ж 🙂 \0"]
    rows = [[label] for label in [*LABELS, "[1]", "*", *every_sign]]
    title = "<b> $x$ 车床 50% é"
    tables = latex_table(Table(title, ["a_b"], rows, note=title)) + latex_table(Table("Empty", ["a"], []))
    typeset(tmp_path, f"\\section{{{latex_text(title)}}}\n{tables}")
    if shutil.which("pdftotext"):
        text = subprocess.run(["pdftotext", "page.pdf", "-"], cwd=tmp_path, capture_output=True).stdout.decode()
        assert {"<b>", "$x$", "[U+8F66][U+5E8A]1", "a|b", "[1]", "50%"} <= set(text.split())


def test_a_long_latex_table_loses_no_row_off_the_page(tmp_path):
    source = latex_table(Table("Long", ["n"], [[str(number)] for number in range(2500)]))
    assert [line[:-3] for line in source.splitlines() if line[0].isdigit()] == list(map(str, range(2500)))
    assert "Float too large" not in typeset(tmp_path, source)


WIDE = [
    Table("Numbers", ["solver", *(f"mean of measure {n}" for n in range(30))], [["moga", *["-1234.5678"] * 30]] * 40),
    Table("Words", ["a", "b", "c"], [["WM" * 40, "a long message " * 30, "车床" * 20]] * 12, label_columns=3),
    Table("Titles", ["W" * 90, "M" * 90], [["1", "2"]]),
    Table("Labels", list("abcdefghijklmnopqrst"), [["some label"] * 20], label_columns=20),
    Table("Spreads", ["solver", *["mean GD", "SD GD"] * 5], [["nsga2", *["0.1234"] * 10]]),
    # Each letter by itself, so that each width is tried.
    *(Table("Letter", ["a"], [[letter * 150]]) for letter in ASCII + "±…—Ωæ∞→é"),
]


@pytest.mark.parametrize("size", ["10pt", "11pt", "12pt"])
def test_every_latex_table_fits_the_page(tmp_path, size):
    log = typeset(tmp_path, "\\clearpage\n".join(map(latex_table, WIDE)), size)
    assert "Overfull" not in log
    assert "Float too large" not in log


def test_a_table_that_is_cut_into_panels_keeps_each_number_beside_its_label():
    numbers = [str(number) for number in range(100_000, 100_040)]
    source = latex_table(Table("T", ["solver", *["n"] * 40], [["moga", *numbers]]))
    rows = [line.removesuffix(r" \\").split(" & ") for line in source.splitlines() if "1000" in line]
    assert len(rows) > 1
    assert {row[0] for row in rows} == {"moga"}
    assert [cell for row in rows for cell in row[1:]] == numbers


def test_only_markdown_and_latex_join_a_mean_and_its_sd():
    table = Table("T", ["solver", "mean GD", "SD GD", "n"], [["a", "1.5", "0.2", "3"], ["b", "2.5", "-", "1"]])
    assert shown_by_markdown(markdown_table(table).partition("\n")[2]) == [
        *("solver", "mean GD ± SD", "n"),
        *("a", "1.5 ± 0.2", "3"),
        *("b", "2.5", "1"),
    ]
    assert r"a & 1.5 \ensuremath{\pm} 0.2 & 3" in latex_table(table)
    assert "±" not in str(table) + table.to_html()
