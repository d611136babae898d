"""What the benchmarks share."""

import os
import platform
import time
from pathlib import Path

import pytest

from tests.support import SHARED

WORKERS = 2


def processor():
    cpuinfo = Path("/proc/cpuinfo")
    lines = cpuinfo.read_text().splitlines() if cpuinfo.exists() else []
    return next((line.split(":")[1].strip() for line in lines if line.startswith("model name")), platform.processor())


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
