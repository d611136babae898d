"""The pages' code is run from their own text, and must print what they say."""

import re

import pytest

from spindleshop.compare import explain
from spindleshop.instances import Goal, read
from tests.support import ROOT, enumerate_points, enumerated_box

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def run_page(name, capsys):
    text, names = (ROOT / "docs" / name).read_text(encoding="utf-8"), {}
    examples = re.findall(r"```python\n(.*?)```\n\n```text\n(.*?)```", text, re.DOTALL)
    assert len(examples) == text.count("```python") > 0
    for code, output in examples:
        exec(code, names)
        assert capsys.readouterr().out == output, code
    return text, names


def test_the_tutorial(capsys):
    text, names = run_page("tutorial.md", capsys)
    points = enumerate_points(names["shop"])
    possible = {f"{energy:.3f} kWh, {noise:.2f} dB" for _, energy, noise in points}
    assert set() < set(re.findall(r"\S+ kWh, \S+ dB", text.replace("{:.3f} kWh", ""))) <= possible
    goal = Goal.weighted((0.5, 0.25, 0.25), enumerated_box(points))
    assert names["solution"].value == pytest.approx(min(map(goal.value, points)))


def test_the_reference_page(capsys):
    text, _ = run_page("teaching.md", capsys)
    excerpt = re.search(r"```text\n(first_ends.*?)```", text, re.DOTALL)[1]
    assert excerpt in str(explain(read("example-3x3")))
