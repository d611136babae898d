"""The tutorial's notebook is made from its page. Its cells are run, and must print what the page says."""

import json
import re

import pytest

from spindleshop.instances import Goal, violations
from spindleshop.models import schedule_of
from tests.pages import NOTEBOOK, TUTORIAL, notebook_text
from tests.support import enumerate_points, enumerated_box

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def test_the_notebook_is_the_page():
    assert NOTEBOOK.read_text(encoding="utf-8") == notebook_text(TUTORIAL), "run: python -m tests.pages"


def test_every_cell_prints_what_the_page_shows(capsys):
    text, names = TUTORIAL.read_text(encoding="utf-8"), {}
    cells = [cell for cell in json.loads(NOTEBOOK.read_bytes())["cells"] if cell["cell_type"] == "code"]
    assert len(cells) == text.count("```python")
    for cell in cells:
        exec("".join(cell["source"]), names)
        assert capsys.readouterr().out == "".join(line for output in cell["outputs"] for line in output["text"])

    shop = names["shop"]
    points = enumerate_points(shop)
    possible = {f"{energy:.3f} kWh, {noise:.2f} dB" for _, energy, noise in points}
    assert set() < set(re.findall(r"\d\S+ kWh, \S+ dB", text.replace("{:.3f} kWh", ""))) <= possible
    goal = Goal.weighted((0.5, 0.25, 0.25), enumerated_box(points))
    assert names["solution"].value == pytest.approx(min(map(goal.value, points)))
    assert "overlap" in {fault.kind for fault in violations(shop, schedule_of(names["relaxed"]))}
