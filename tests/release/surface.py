"""How to look at the product from outside: the same code recorded the release and now examines the present."""

import inspect
import io
import json
import re
import shlex
from contextlib import chdir, redirect_stdout, suppress
from importlib import import_module
from pathlib import Path

from spindleshop.compare.cli import main

STORED = Path(__file__).with_name("stored")

_READ = "--format csv --encoding utf-8 --instance 1"
_GA = "--population 8 --generations 3 --elite 0.25 --crossover-rate 0.7 --mutation-rate 0.5 --crossover pmx --seed 3"
_SOLVE = "--time-limit 600 --workers 1"
_BOX = "--box 7,12,0.4,0.8,70,85"

# Each runs in the stored folder, with --json.
COMMANDS = {
    "solve": f"solve shop.csv --solver cpsat --minimize energy {_READ} {_SOLVE}",
    "solve-weighted": f"solve shop.csv --solver mip --weights 0.6,0.2,0.2 --formulation textbook {_BOX} {_SOLVE}",
    "solve-fixed": f"solve shop.csv --fixed-speed fastest {_SOLVE}",
    "solve-classic": f"solve classic.txt --machines machines.csv --minimize energy {_SOLVE}",
    "lattice": f"lattice shop.csv --solver moga --order 1 {_GA} {_SOLVE}",
    "front": f"front shop.csv {_SOLVE}",
    "compare": f"compare shop.csv --solvers cpsat,moga --order 1 --runs 2 {_GA} {_SOLVE}",
    "compare-several": f"compare shop.json classic.txt --solvers cpsat --order 1 {_SOLVE}",
    "grade": f"grade shop.csv schedules.csv --index-base 1 --solver cpsat --order 1 {_SOLVE}",
    "explain": f"explain shop.csv --solve --big-m --input-format csv {_SOLVE}",
    "examples": "examples",
}


def run(command, folder=STORED):
    """The exit status and the standard output."""
    with chdir(folder), redirect_stdout(io.StringIO()) as printed, suppress(SystemExit):
        return main(shlex.split(command)), printed.getvalue()
    return 0, printed.getvalue()  # --help


def flags_of(command):
    """Those that --help lists, and not those that it only mentions."""
    return sorted(set(re.findall(r"(?m)(?:^  |^  -.*?, )(--[a-z-]+)", run(f"{command} --help")[1])))


def key_paths(document, path=""):
    """Every key of a JSON document, as in solutions[].objectives.energy."""
    if isinstance(document, list):
        return {found for one in document for found in key_paths(one, f"{path}[]")}
    if isinstance(document, dict):
        return {path} | {found for key, one in document.items() for found in key_paths(one, f"{path}.{key}")}
    return {path}


def named(name):
    """The object behind a name such as spindleshop.instances:Goal.single."""
    module, _, attributes = name.partition(":")
    found = import_module(module)
    for attribute in attributes.split("."):
        found = getattr(found, attribute)
    return found


def parameters_of(function):
    """[name, whether it can be given by position, its default's repr or None] for each named parameter."""
    return [
        [one.name, one.kind is one.POSITIONAL_OR_KEYWORD, None if one.default is one.empty else repr(one.default)]
        for one in inspect.signature(function).parameters.values()
        if one.kind in (one.POSITIONAL_OR_KEYWORD, one.KEYWORD_ONLY)
    ]


def load(name):
    return json.loads((STORED / name).read_text(encoding="utf-8"))


def study_options(kind):
    from spindleshop.heuristics import GaSettings

    solvers = {"solvers": ["moga", "nsga2"]} if kind == "algorithms" else {}
    runs = 2 if kind == "parameters" else 4
    return {"runs": runs, "seed": 5, "order": 1, "ga": GaSettings(population=4, generations=1), **solvers}
