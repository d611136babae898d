"""The README and the references do what they say."""

import re
import shlex

import pytest

from spindleshop.compare.cli import main
from spindleshop.compare.cli.entry import build_parser
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)


def commands(page):
    lines = "\n".join(blocks(page, r"\w*")).replace("\\\n", " ").splitlines()
    return [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("spindleshop ")]


def test_the_readme_shows_what_the_demo_prints(capsys):
    [demo] = re.findall(r"/spindleshop (.*)", (ROOT / "Makefile").read_text())
    assert main([*demo.split(), "--time-limit", "1000"]) == 0
    printed = capsys.readouterr().out.splitlines()
    [shown] = blocks("README.md", "text")
    assert [line for line in shown.splitlines() if line != "..." and line not in printed] == []


def test_the_readmes_commands_and_script_run_in_order(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert [main(command) for command in commands("README.md")] == [0] * 7
    capsys.readouterr()
    [script] = blocks("README.md", "python")
    exec(script, {})
    assert "21 of 21 optima proven" in capsys.readouterr().out


def test_the_python_reference_prints_what_its_comments_say(capsys):
    [script] = blocks("docs/python.md", "python")
    exec(script, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"^print.*# (.*)", script, re.MULTILINE)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_command_parses_and_every_link_leads_somewhere(page):
    for command in commands(page):
        build_parser().parse_args(command[: command.index(">")] if ">" in command else command)
    for file, anchor in re.findall(r"\]\((?!https:)([\w./-]*)(?:#([\w-]+))?\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
