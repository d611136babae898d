"""The manual does what it says. Each page's blocks run in order, in an empty folder and in one Python session.

- A block with title="NAME" is written to that file.
- A command must exit with 0, or as its comment "# exit status 1" says. `make demo` runs the Makefile's command.
- What installs, takes minutes or needs a cluster is only checked for its targets, extras and flags.
- A command within a sentence is run after the blocks. One with a PLACEHOLDER is only checked for its flags.
- A text block directly after code is its output, and one marked `text output` is that of any code before it.
  Its lines must appear in order, and "..." stands for anything. So is the comment in `print(x)  # 6.0`.
"""

import io
import os
import re
import shlex
import tomllib
import warnings
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import pytest

from spindleshop.compare.cli import main
from spindleshop.compare.cli.entry import build_parser
from tests.pages import PAGES, TUTORIAL, blocks_of
from tests.support import ROOT

MAKEFILE = (ROOT / "Makefile").read_text()
EXTRAS = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["optional-dependencies"]
NOT_RUN = ("text", "csv", "json", "bibtex", "latex", "math")


def each(pages):
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


def run_spindleshop(words, status=0):
    if ">" in words:
        with Path(words[-1]).open("w", encoding="utf-8") as file, redirect_stdout(file):
            return run_spindleshop(words[:-2], status)
    try:
        assert main(words) == status, f"the exit status of {shlex.join(words)}"
    except SystemExit as stop:  # --help and --version
        assert not stop.code  # noqa: PT017
    return None


def run_line(line):
    match [word for word in shlex.split(line, comments=True) if not re.fullmatch(r"[A-Z_]+=.*", word)]:
        case ["spindleshop", *words] if "--scheduler" in words:
            build_parser().parse_args(words)
        case ["spindleshop", *words]:
            run_spindleshop(words, int((re.search(r"#.*exit status (\d)", line) or [0, 0])[1]))
        case ["make", "demo"]:
            for command in re.findall(r"/spindleshop (.*)", re.search(r"(?ms)^demo:.*?^$", MAKEFILE)[0]):
                run_spindleshop(command.split())
        case ["make", target]:
            assert re.search(rf"(?m)^{target}:", MAKEFILE), f"the Makefile has no target {target}"
            assert all(f"$({name})" in MAKEFILE for name in re.findall(r"\b([A-Z_]+)=", line))
        case ["pip", "install", *_]:
            assert set(",".join(re.findall(r"\[(.*?)\]", line)).split(",")) <= {"", *EXTRAS}
        case ["cd", folder]:
            os.chdir(folder)
        case [] | ["dask", "scheduler" | "worker", *_] | ["." | "source", ".venv/bin/activate"]:
            pass
        case _:
            pytest.fail(f"this test cannot run or check the command {line!r}")


def run_block(block, names):
    if block.file_name:
        Path(block.file_name).write_text(block.text, encoding="utf-8")
    elif block.language == "python":
        exec(compile("\n" * (block.lines.start + 1) + block.text, "the page", "exec"), names)
    elif block.language == "sh":
        for line in block.text.replace("\\\n", " ").splitlines():
            run_line(line)
    else:
        assert block.language in NOT_RUN, f"the block must name its language: sh, python or one of {NOT_RUN}"


def first_missing(shown, printed):
    """The first of the shown lines that is not printed in its turn."""
    remaining = (line.rstrip() for line in printed.splitlines())
    for line in shown:
        pattern = re.compile(".*".join(map(re.escape, line.rstrip().split("..."))))
        if line.strip() not in ("", "...") and not any(map(pattern.fullmatch, remaining)):
            return line
    return None


def commands_in_sentences(page):
    return re.findall(r"(?<!`)`(spindleshop\s[^`]*)`", page.read_text(encoding="utf-8"))


@each(PAGES)
def test_every_block_runs_and_prints_what_the_page_shows(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names, everything = {"__name__": "__main__"}, ""
    for block in blocks_of(page) if page != TUTORIAL else ():  # which runs as a notebook, in test_tutorial.py
        stream = io.StringIO()
        try:
            with redirect_stdout(stream), redirect_stderr(stream), warnings.catch_warnings():
                warnings.simplefilter("error", UserWarning)
                run_block(block, names)
            everything += stream.getvalue()
            commented = re.findall(r"(?m)^ *print\(.*\)  # (.*)", block.text)
            assert first_missing((block.shown or "").splitlines(), stream.getvalue()) is None
            assert first_missing(commented, stream.getvalue()) is None
            assert block.info != "text output" or first_missing(block.text.splitlines(), everything) is None
        except BaseException as error:
            error.add_note(f"{page.name}, line {block.lines.start + 1}, printed:\n{stream.getvalue() or everything}")
            raise
    for command in commands_in_sentences(page):
        if not re.search(r"\s[A-Z]{2,}", command):
            run_line(command)


def test_shown_output_must_be_printed_whole_and_in_order():
    printed = "a 1\nb 0.25 s\nc 3\n"
    assert first_missing(["a 1", "...", "b ... s", "c 3"], printed) is None
    assert [first_missing(shown, printed) for shown in (["c 3", "a 1"], ["b 0.25"], ["a ."])] == [
        "a 1",
        "b 0.25",
        "a .",
    ]


@each(PAGES)
def test_every_flag_and_make_target_in_a_sentence_exists(page, capsys):
    text = page.read_text(encoding="utf-8")
    for command in commands_in_sentences(page):
        run_spindleshop([*re.findall(r"^spindleshop\s([a-z]+)", command), "--help"])
        assert set(re.findall(r"--[a-z-]+", command)) <= set(re.findall(r"--[a-z-]+", capsys.readouterr().out))
    assert [target for target in re.findall(r"`make ([a-z]+)", text) if f"\n{target}:" not in MAKEFILE] == []


@each(PAGES)
def test_every_link_leads_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!https:)([\w./-]*)(?:#([\w-]+))?\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
