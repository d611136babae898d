"""The versions that a published result should cite."""

import platform
from functools import cache
from importlib.metadata import version

_LIBRARIES = ("spindleshop", "ortools", "pyomo", "highspy", "numba", "numpy", "pymoo", "moocore", "scipy")


def library_versions() -> dict[str, str]:
    return {"python": platform.python_version(), **{name: _version(name) for name in _LIBRARIES}}


_version = cache(version)
