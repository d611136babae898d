"""Synthetic instances that come with the package: a tiny one, and one at each of the paper's three sizes."""

from pathlib import Path

from ..instance import natural_order

_FOLDER = Path(__file__).parent


def example_names() -> list[str]:
    """The names that `read` accepts in place of a path, smallest first."""
    return sorted((path.stem for path in _FOLDER.glob("*.csv")), key=natural_order)


def example_path(name: str) -> Path | None:
    return _FOLDER / f"{name}.csv" if name in example_names() else None
