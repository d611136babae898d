import warnings

import pytest

from spindleshop.compare import grade
from tests.compare.grading.samples import SHOP


@pytest.fixture(autouse=True)
def _notes_are_not_printed():
    """The tests read them from the grade."""
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        yield


@pytest.fixture
def graded(tmp_path):
    """Grade a file's text. Nothing is solved unless the test names a solver."""

    def run(text, instance=SHOP, solver=None, **options):
        (tmp_path / "results").write_text(text)
        return grade(instance, tmp_path / "results", solver=solver, workers=1, **options)

    return run
