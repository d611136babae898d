"""Which folder may import which, and that the package holds them all."""

import ast
import tomllib
from functools import cache
from graphlib import CycleError, TopologicalSorter
from importlib import import_module

import pytest

from tests.support import ROOT

MAY_IMPORT = {
    "instances": set(),
    "models": {"instances"},
    "heuristics": {"instances"},
    "compare": {"instances", "models", "heuristics"},
}
LAYERS = ["cli", "grading studies teaching", "running", "results", "figures solvers", "report"]
FRONTS = {"compare", "compare.figures", "compare.figures.released"}
each_folder = pytest.mark.parametrize("folder", MAY_IMPORT)


def name_of(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")


def imported_names(path):
    """Wherever the import stands: at the top, in a function, under TYPE_CHECKING, or in a stub of lazy names."""
    package = ["spindleshop", *path.relative_to(ROOT).parent.parts]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = package[: len(package) - node.level + 1] if node.level else []
            yield from (".".join([*base, *filter(None, [node.module]), alias.name]) for alias in node.names)


@cache
def imports():
    """Each (importer, imported) among our modules."""
    paths = [path for folder in MAY_IMPORT for ending in ("py", "pyi") for path in (ROOT / folder).rglob(f"*.{ending}")]
    modules, found = set(map(name_of, paths)), set()
    for path in paths:
        for name in imported_names(path):
            if name.startswith("spindleshop."):
                name = name.removeprefix("spindleshop.")
                found.add((name_of(path), name if name in modules else name.rpartition(".")[0]))
    return found


def between_parts(depth):
    """The imports with each module's name cut to this depth. The public fronts may reach across."""
    cut = {tuple(".".join(name.split(".")[:depth]) for name in pair) for pair in imports() if pair[0] not in FRONTS}
    return {(importer, imported) for importer, imported in cut if importer != imported}


def a_circle(pairs):
    graph = TopologicalSorter()
    for importer, imported in sorted(pairs):
        graph.add(imported, importer)
    try:
        graph.prepare()
    except CycleError as error:
        return " imports ".join(error.args[1])
    return None


@each_folder
def test_a_folder_imports_only_those_below_it(folder):
    assert {imported for importer, imported in between_parts(1) if importer == folder} == MAY_IMPORT[folder]


@each_folder
def test_no_modules_import_each_other_in_a_circle(folder):
    assert a_circle(pair for pair in imports() if pair[0].startswith(folder)) is None


@each_folder
def test_no_parts_of_a_folder_import_each_other_in_a_circle(folder):
    assert a_circle(pair for pair in between_parts(2) if pair[0].startswith(folder)) is None


def test_imports_in_compare_run_down_its_layers():
    depth_of = {f"compare.{part}": depth for depth, layer in enumerate(LAYERS) for part in layer.split()}
    inside = [pair for pair in between_parts(2) if all(name.startswith("compare.") for name in pair)]
    assert [(importer, imported) for importer, imported in inside if depth_of[importer] >= depth_of[imported]] == []


@each_folder
def test_every_public_name_exists_and_is_in_the_python_reference(folder):
    package, reference = import_module(f"spindleshop.{folder}"), (ROOT / "docs/python.md").read_text(encoding="utf-8")
    assert all(getattr(package, name) for name in package.__all__)
    assert [name for name in package.__all__ if f"`{name}" not in reference] == []


def test_every_folder_is_listed_as_a_package():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    folders = {path.parent.relative_to(ROOT).parts for name in MAY_IMPORT for path in (ROOT / name).rglob("*.py")}
    assert set(listed) == {".".join(("spindleshop", *parts)) for parts in folders}
