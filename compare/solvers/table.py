"""The one table of solvers. Every list of their names comes from it."""

from collections.abc import Callable, Sequence
from importlib import import_module
from typing import Any, Literal, NamedTuple

from spindleshop.instances import InputError, Instance
from spindleshop.instances.solving.solver import Solver

from .function import FunctionSolver, NameOrFunction, solver_name
from .options import Options


class Entry(NamedTuple):
    kind: Literal["exact", "paper's GA", "heuristic"]  # a paper's GA takes the paper's settings by default
    build: Callable[[Options], Solver]


def _load(module: str) -> Any:
    """On first use, as a solver's libraries take longer to load than most commands take to run."""
    return import_module(f"spindleshop.{module}")


SOLVERS = {
    "cpsat": Entry("exact", lambda o: _load("models.exact").ExactSolver("cpsat", starts=o.starts)),
    "mip": Entry("exact", lambda o: _load("models.exact").ExactSolver("mip", o.formulation, o.starts)),
    "dp": Entry("exact", lambda o: _load("models.dp.solver").Dp(starts=o.starts)),
    "exact": Entry("exact", lambda o: _load("compare.solvers.exact").Exact(starts=o.starts, seed=o.seed)),
    "moga": Entry("paper's GA", lambda o: _load("heuristics.moga").Moga(o.ga, o.seed)),
    "memetic": Entry("heuristic", lambda o: _load("heuristics.memetic").Memetic(o.ga, o.seed)),
    "nsga2": Entry("paper's GA", lambda o: _load("heuristics.nsga2").Nsga2(o.ga, o.seed)),
}
EXACT_SOLVERS = tuple(name for name, entry in SOLVERS.items() if entry.kind == "exact")
HEURISTICS = tuple(name for name, entry in SOLVERS.items() if entry.kind != "exact")
PAPER_GAS = tuple(name for name, entry in SOLVERS.items() if entry.kind == "paper's GA")


def build(solver: NameOrFunction, options: Options) -> Solver:
    return SOLVERS[solver].build(options) if isinstance(solver, str) else FunctionSolver(solver, options.seed)


def check_solvers(instance: Instance, solvers: Sequence[NameOrFunction], options: Options | None = None) -> None:
    """Refuse at once what would fail later: an unknown or repeated name, or a shop that a solver cannot take."""
    names = [solver_name(solver) for solver in solvers]
    if not names:
        raise InputError(f"no solver is given; name one or more of {', '.join(SOLVERS)}")
    for solver, name in zip(solvers, names, strict=True):
        if not callable(solver) and name not in SOLVERS:
            raise InputError(f"solver is {solver!r} but must be one of {', '.join(SOLVERS)}")
        if callable(solver) and name in SOLVERS:
            raise InputError(f"your solver function is named {name!r}, like one of ours; give it another name")
        if names.count(name) > 1:
            raise InputError(f"solver {name!r} is given twice; give each solver once, under a name of its own")
    for solver in solvers:
        build(solver, options or Options()).check(instance)
