"""Which folder may import which, and that the package holds them all."""

import ast
import tomllib
from importlib import import_module

import pytest

from tests.support import ROOT

MAY_IMPORT = {
    "instances": set(),
    "models": {"instances"},
    "heuristics": {"instances"},
    "compare": {"instances", "models", "heuristics"},
}
each_folder = pytest.mark.parametrize("folder", MAY_IMPORT)


def imported_modules(path):
    package = ["spindleshop", *path.relative_to(ROOT).parent.parts]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = package[: len(package) - node.level + 1] if node.level else []
            yield from (".".join([*base, *filter(None, [node.module]), alias.name]) for alias in node.names)


@each_folder
def test_a_folder_imports_only_those_below_it(folder):
    modules = {module for path in (ROOT / folder).rglob("*.py") for module in imported_modules(path)}
    ours = {module.split(".")[1] for module in modules if module.startswith("spindleshop.")}
    assert ours - {folder} == MAY_IMPORT[folder]


@each_folder
def test_every_public_name_exists_and_is_in_the_python_reference(folder):
    package, reference = import_module(f"spindleshop.{folder}"), (ROOT / "docs/python.md").read_text(encoding="utf-8")
    assert all(getattr(package, name) for name in package.__all__)
    assert [name for name in package.__all__ if f"`{name}" not in reference] == []


def test_every_folder_is_listed_as_a_package():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    folders = {path.parent.relative_to(ROOT).parts for name in MAY_IMPORT for path in (ROOT / name).rglob("*.py")}
    assert set(listed) == {".".join(("spindleshop", *parts)) for parts in folders}
