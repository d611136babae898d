"""The functions behind the commands `explain` and `export`."""

import os
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from spindleshop.instances import Box, InputError, Instance
from spindleshop.instances.instance import check_instance
from spindleshop.instances.solving.budget import Budget
from spindleshop.models.size import check_size

from ..running.runner import Runner
from ..solvers.options import Options, Progress
from .big_m import run_experiment
from .explanation import Explanation
from .export import check_suffix, write_model
from .model_sections import ShownModel


def explain(
    instance: Instance,
    *,
    minimize: str | None = None,
    weights: Sequence[float] | None = None,
    box: Box | None = None,
    formulation: str = "strong",
    solve: bool = False,
    big_m: bool = False,
    time_limit: float | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> Explanation:
    """The MIP for this goal, read from the Pyomo model that HiGHS gets.

    `solve` adds one pair's big-M rows at a solution. `big_m` runs the experiment on M; without `solve`, that is all.
    """
    options = Options(time_limit, workers, box=box, formulation=formulation, progress=progress)
    runner = _runner(instance, options, "explain a smaller shop, such as example-4x5, whose rows are of the same kinds")
    if big_m and (weights is not None or minimize not in (None, "makespan")):
        raise InputError("the experiment on M minimises the makespan; leave out minimize and weights")
    goal = runner.goal(minimize, weights)
    shown = ShownModel(instance, goal, formulation) if solve or not big_m else None
    solution = runner.solve_goals("mip", [goal])[0] if solve else None
    experiment = None
    if big_m:
        budget = Budget.of(options.exact_time_limit)
        experiment = run_experiment(
            instance, replace(budget, report=partial(progress, "big-M")) if progress else budget
        )
    return Explanation(instance, goal, formulation, shown, solution, experiment)


def export(
    instance: Instance,
    path: str | os.PathLike[str],
    *,
    minimize: str | None = None,
    weights: Sequence[float] | None = None,
    box: Box | None = None,
    formulation: str = "strong",
    time_limit: float | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> list[str]:
    """Write the MIP as an LP or a free MPS file, by the path's ending. Its objective is the goal's value.

    Returns the caveats that also stand at the top of the file, such as how tight its bound on the noise is.
    """
    check_suffix(path)
    options = Options(time_limit, workers, box=box, formulation=formulation, progress=progress)
    runner = _runner(instance, options, "export a smaller shop, or run solve on this one, which needs no model file")
    return write_model(instance, runner.goal(minimize, weights), formulation, path)


def _runner(instance: Instance, options: Options, if_too_large: str) -> Runner:
    """It refuses a model that is too large at once, and computes the box only if weights need it."""
    check_instance(instance)
    check_size("mip", instance, if_too_large)
    return Runner(instance, ["mip"], options)
