import signal

import pytest


@pytest.fixture(autouse=True)
def hear_ctrl_c():
    """A test run in the background starts with Ctrl-C ignored, and would pass that on to its child processes."""
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, earlier)
