"""What the benchmarks share."""

import os
import time
from pathlib import Path

import pytest

from tests.support import SHARED

WORKERS = 2


def timed(function, *arguments, **keywords):
    """What the function returns, and its seconds."""
    began = time.perf_counter()
    return function(*arguments, **keywords), time.perf_counter() - began


def public_file(name):
    """A published instance, from anywhere under the folder that the variable INSTANCES names."""
    folder = Path(os.environ.get("INSTANCES", SHARED / "public"))
    for path in sorted(folder.rglob(name)):
        if path.is_file():
            return path
    pytest.skip(f"needs the file {name} under {folder}; name another folder with INSTANCES=")
