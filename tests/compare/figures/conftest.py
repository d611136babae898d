import logging
import warnings

import pytest


@pytest.fixture(autouse=True)
def no_complaints(caplog):
    """A missing letter, a missing font and a collapsed layout are only warnings to matplotlib."""
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        yield
    complaints = [record.getMessage() for record in caplog.get_records("call") if record.levelno >= logging.WARNING]
    assert not complaints
