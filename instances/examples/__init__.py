"""Synthetic instances that come with the package: a tiny one, the paper's three sizes, and a flexible shop."""

from pathlib import Path

from ..instance import natural_order

_FOLDER = Path(__file__).parent


def example_names() -> list[str]:
    """The names that `read` accepts in place of a path, smallest first."""
    return sorted((path.stem for path in _FOLDER.glob("example-*")), key=natural_order)


def example_path(name: str) -> Path | None:
    return next((path for path in _FOLDER.glob("example-*") if path.stem == name), None)
