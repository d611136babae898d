from concurrent.futures import ThreadPoolExecutor

import pytest

from spindleshop.compare.studies.findings import plots
from spindleshop.compare.studies.runs import reference
from tests.compare.studies.support import gated_study, tables_without_times


@pytest.fixture(autouse=True)
def no_figures(request, monkeypatch):
    """Drawing takes far longer than these studies, so only the tests that ask for `figures` do it."""
    if "figures" not in request.fixturenames:
        monkeypatch.setattr(plots, "study_figures", lambda result: {})


@pytest.fixture
def figures():
    pass


@pytest.fixture(autouse=True)
def quick_prover(request, monkeypatch):
    """On a shop this small, `exact` spends its time on loading its kernels."""
    if "usual_prover" not in request.fixturenames:
        monkeypatch.setattr(reference, "_PROVER", "cpsat")


@pytest.fixture
def usual_prover():
    pass


@pytest.fixture
def thread():
    """Runs in this process, one after another, which spares a test the start of a worker."""
    with ThreadPoolExecutor(1) as executor:
        yield executor


@pytest.fixture
def gate(tmp_path):
    (tmp_path / "gate").mkdir()
    (tmp_path / "gate" / "shut").touch()
    return tmp_path / "gate"


@pytest.fixture
def undisturbed(tmp_path, thread):
    """The tables of the gated study when nothing happens to it."""
    gated_study(tmp_path / "undisturbed", tmp_path / "no gate", scheduler=thread)
    return tables_without_times(tmp_path / "undisturbed")
