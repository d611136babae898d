"""The functions behind the commands `solve`, `lattice`, `front` and `compare`."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from spindleshop.instances import InputError, Instance, Solution
from spindleshop.instances.instance import check_instance

from ..results.result import Result
from ..solvers.function import NameOrFunction
from ..solvers.options import MAX_SEED, Options
from ..solvers.table import EXACT_SOLVERS
from .interrupts import stop_on_ctrl_c
from .runner import Runner


def solve(
    instance: Instance,
    solver: NameOrFunction = "cpsat",
    *,
    minimize: str | None = None,
    weights: Sequence[float] | None = None,
    **options: Any,
) -> Result:
    """Minimise one objective (by default the makespan), or the weighted sum with these weights."""
    with _running(instance, [solver], options) as runner:
        goal = runner.goal(minimize, weights)
        return runner.result("solve", goal.box, runner.solve_goals(solver, [goal]))


def lattice(instance: Instance, solver: NameOrFunction = "cpsat", *, order: int = 5, **options: Any) -> Result:
    """Minimise the weighted sum for every weight vector of multiples of 1/order."""
    with _running(instance, [solver], options) as runner:
        solutions = runner.solve_goals(solver, runner.lattice_goals(order))
        return runner.result("lattice", runner.box, solutions, order=order)


def front(instance: Instance, solver: NameOrFunction = "cpsat", *, order: int = 5, **options: Any) -> Result:
    """The Pareto front as the solver finds it. `complete` is True only where it proved that no point is missing."""
    with _running(instance, [solver], options) as runner:
        solutions, complete = runner.solve_front(solver, runner.lattice_goals(order))
        return runner.result("front", runner.box, solutions, complete, order=order)


def compare(
    instance: Instance,
    solvers: Sequence[NameOrFunction] = ("cpsat", "mip", "moga"),
    *,
    order: int = 5,
    runs: int = 1,
    **options: Any,
) -> Result:
    """Run every solver over the lattice, each heuristic `runs` times, and measure the heuristics' gaps.

    No solver sees another's schedules, so the exact ones are independent of the heuristics that they judge.
    """
    if not isinstance(runs, int) or runs < 1:
        raise InputError(f"runs is {runs!r} but must be a whole number of 1 or more")
    solvers = [solvers] if isinstance(solvers, str) else list(solvers)
    with _running(instance, solvers, options) as runner:
        if runner.options.seed + runs - 1 > MAX_SEED:
            raise InputError(f"seed {runner.options.seed} with {runs} runs passes {MAX_SEED}; use a smaller seed")
        goals = runner.lattice_goals(order)
        solutions: list[Solution] = []
        for solver in solvers:
            for run in range(1 if solver in EXACT_SOLVERS else runs):
                if not runner.stop.is_set():
                    solutions += runner.solve_goals(solver, goals, run)
        return runner.result("compare", runner.box, solutions, order=order, runs=runs)


@contextmanager
def _running(instance: Instance, solvers: Sequence[NameOrFunction], keywords: dict[str, Any]) -> Iterator[Runner]:
    check_instance(instance)
    options = Options(**keywords)
    with stop_on_ctrl_c() as stop:
        yield Runner(options.narrowed(instance), solvers, options, stop)
