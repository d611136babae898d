"""Solving a model with a user's constraints in it, as one more back end to the common search."""

import math
import time
import warnings
from dataclasses import replace
from typing import Any

from spindleshop.instances import Schedule, Solution, Status
from spindleshop.instances.solving.budget import Budget
from spindleshop.instances.solving.solution import checked_solution
from spindleshop.instances.tolerances import OPTIMALITY_TOLERANCE

from ..bounds.windows import serial_horizon
from ..linear.backend import LinearBackend
from ..search.lattice import take_turns
from ..search.lexicographic import LexicographicSearch
from ..search.pool import Pool
from .recipe import CustomSolver, Recipe, recipe_of


def solve_model(
    model: Any, *, solver: str | None = None, time_limit: float | None = 120, workers: int | None = None
) -> Solution:
    """Minimise the goal of a model from `mip_model` or `cpsat_model`, under the constraints that it has now.

    `solver` is Pyomo's name for a MIP solver, such as "glpk", "cbc" or "scip", to use in the place of HiGHS.

    The schedule is validated and the value is the true one, logarithm included. The model can be changed and solved
    again. `optimal` and `infeasible` speak of schedules that end by the model's horizon; where a longer horizon or a
    larger M might change the answer, a warning says so.
    """
    began, budget, recipe = time.monotonic(), Budget.of(time_limit, workers), recipe_of(model)
    custom = recipe.solver(model, solver)
    # A dispatched schedule could break the user's constraints, so the search starts from nothing.
    pool = Pool(recipe.instance, recipe.horizon, custom.grid)
    backend = LinearBackend(custom, uses_loads=False, always_timed=True)
    search = LexicographicSearch(pool, backend, recipe.goal, custom.limits)
    take_turns([search], budget)

    best, seconds = search.best, time.monotonic() - began
    if best:
        custom.load(best)
    if custom.doubt:
        schedule, bound = best.schedule if best else None, pool.least_value(recipe.goal, 0.0)
        solution = checked_solution(recipe.instance, custom.name, recipe.goal, schedule, bound=bound, seconds=seconds)
    elif best is None and search.bound == math.inf:
        solution = Solution(custom.name, recipe.goal, Status.INFEASIBLE, seconds=seconds)
    else:
        solution = search.solution(custom.name, seconds)
    solution, caveat = _qualified(solution, recipe, custom, pool)
    if solution.status in (Status.FEASIBLE, Status.UNKNOWN) and (
        custom.doubt or (search.optimum.finished and not caveat)
    ):
        caveat = f"nothing is proven, as {custom.doubt or 'the rest is below the precision of the solver'}"
        caveat += "; use cpsat_model" * (custom.name != "cpsat")
    if caveat:
        warnings.warn(f"{recipe.instance.name}: {caveat}", stacklevel=2)
    return solution


def schedule_of(model: Any, solver: Any = None) -> Schedule:
    """The schedule in a model that you solved yourself. A CP-SAT model needs its `CpSolver` too.

    It is not validated, so an LP relaxation keeps its overlaps. Where that mixes modes, an operation has the mixture's
    length, and the machine and speed of its largest part.
    """
    return recipe_of(model).schedule(model, solver)


def _qualified(solution: Solution, recipe: Recipe, custom: CustomSolver, pool: Pool) -> tuple[Solution, str]:
    """The solution as it holds for the shop, and a caveat if the schedules that the model leaves out could matter."""
    proven = math.inf if solution.bound is None else solution.bound

    def matters_after(makespan: float) -> bool:
        return custom.deadline > makespan and pool.least_value(recipe.goal, makespan) < proven - OPTIMALITY_TOLERANCE

    # No freed row can cut off a schedule that ends by M.
    if recipe.big_m is not None and recipe.big_m < recipe.horizon and matters_after(recipe.big_m):
        if solution.status is not Status.INFEASIBLE:
            status = Status.FEASIBLE if solution.schedule else Status.UNKNOWN
            solution = replace(solution, status=status, bound=pool.least_value(recipe.goal, recipe.big_m))
        return solution, (
            f"M = {recipe.big_m:.12g} can cut off schedules that take longer, so this answer proves nothing about "
            f"those; an M of {recipe.horizon:.12g}, the horizon, is safe"
        )
    holds_all = recipe.horizon >= serial_horizon(recipe.instance) and not custom.can_delay
    if holds_all or solution.status is Status.UNKNOWN or not matters_after(recipe.horizon):
        return solution, ""
    claim = "the bound" if solution.status is Status.FEASIBLE else f"'{solution.status}'"
    return solution, (
        f"{claim} holds only among schedules that end by the horizon, {recipe.horizon:.12g} min; "
        "build the model with a longer horizon, or limit the makespan if no later schedule is wanted"
    )
