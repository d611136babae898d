"""The functions behind the commands `solve`, `lattice`, `front` and `compare`."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Unpack

from spindleshop.instances import Goal, InputError, Instance, Solution
from spindleshop.instances.instance import OBJECTIVES, check_instance
from spindleshop.instances.objectives import require_objective
from spindleshop.instances.solving.goal import scaled_weights

from ..results.result import Result
from .interrupts import stop_on_ctrl_c
from .options import EXACT_SOLVERS, MAX_SEED, Options, Settings
from .own_solver import Solver
from .runner import Runner


def solve(
    instance: Instance,
    solver: Solver = "cpsat",
    *,
    minimize: str | None = None,
    weights: Sequence[float] | None = None,
    **options: Unpack[Options],
) -> Result:
    """Minimise one objective (by default the makespan), or the weighted sum with these weights."""
    with _running(instance, [solver], options) as runner:
        goal = goal_for(runner, minimize, weights)
        return runner.result("solve", goal.box, runner.solve_goals(solver, [goal]))


def lattice(instance: Instance, solver: Solver = "cpsat", *, order: int = 5, **options: Unpack[Options]) -> Result:
    """Minimise the weighted sum for every weight vector of multiples of 1/order."""
    with _running(instance, [solver], options) as runner:
        solutions = runner.solve_goals(solver, runner.lattice_goals(order))
        return runner.result("lattice", runner.box, solutions, order=order)


def front(instance: Instance, solver: Solver = "cpsat", *, order: int = 5, **options: Unpack[Options]) -> Result:
    """The Pareto front as the solver finds it. `complete` is True only where it proved that no point is missing."""
    with _running(instance, [solver], options) as runner:
        solutions, complete = runner.solve_front(solver, runner.lattice_goals(order))
        return runner.result("front", runner.box, solutions, complete, order=order)


def compare(
    instance: Instance,
    solvers: Sequence[Solver] = ("cpsat", "mip", "moga"),
    *,
    order: int = 5,
    runs: int = 1,
    **options: Unpack[Options],
) -> Result:
    """Run every solver over the lattice, each heuristic `runs` times, and measure the heuristics' gaps.

    No solver sees another's schedules, so the exact ones are independent of the heuristics that they judge.
    """
    if not isinstance(runs, int) or runs < 1:
        raise InputError(f"runs is {runs!r} but must be a whole number of 1 or more")
    solvers = [solvers] if isinstance(solvers, str) else list(solvers)
    with _running(instance, solvers, options) as runner:
        if runner.settings.seed + runs - 1 > MAX_SEED:
            raise InputError(f"seed {runner.settings.seed} with {runs} runs passes {MAX_SEED}; use a smaller seed")
        goals = runner.lattice_goals(order)
        solutions: list[Solution] = []
        for solver in solvers:
            for run in range(1 if solver in EXACT_SOLVERS else runs):
                if not runner.stop.is_set():
                    solutions += runner.solve_goals(solver, goals, run)
        return runner.result("compare", runner.box, solutions, order=order, runs=runs)


def goal_for(runner: Runner, minimize: str | None, weights: Sequence[float] | None) -> Goal:
    """The goal that `minimize` or `weights` asks for. Both are checked before any time goes into the box."""
    if weights is None:
        goal = Goal.single("makespan" if minimize is None else minimize)
        require_objective(runner.instance, str(goal.objective))
        return goal
    if minimize is not None:
        raise InputError(f"both minimize ({minimize}) and weights are given; give one of them")
    for name, weight in zip(OBJECTIVES, scaled_weights(weights), strict=True):
        if weight:
            require_objective(runner.instance, name)
    return Goal.weighted(weights, runner.box)


@contextmanager
def _running(instance: Instance, solvers: Sequence[Solver], options: Options) -> Iterator[Runner]:
    check_instance(instance)
    settings = Settings(**options)
    if settings.fixed_speed is not None:
        instance = instance.with_fixed_speed(settings.fixed_speed)
    with stop_on_ctrl_c() as stop:
        yield Runner(instance, solvers, settings, stop)
