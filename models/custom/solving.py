"""Solving a model with a user's constraints in it, by the same loop as every exact solve."""

import math
import time
import warnings
from typing import Any

from spindleshop.instances import Solution, Status
from spindleshop.instances.solving.budget import Budget
from spindleshop.instances.solving.solution import checked_solution
from spindleshop.instances.tolerances import OPTIMALITY_TOLERANCE

from ..bounds.windows import serial_horizon
from ..linear.backend import LinearBackend
from ..search.lattice import take_turns
from ..search.lexicographic import LexicographicSearch
from ..search.pool import Pool
from ..search.problem import MAKESPAN, Limits
from .recipe import OwnBackend, Recipe, recipe_of


def solve_model(model: Any, *, time_limit: float | None = 120, workers: int | None = None) -> Solution:
    """Minimise the goal of a model from `mip_model` or `cpsat_model`, under the constraints that it has now.

    The schedule is validated and the value is the true one, logarithm included. The model can be changed and solved
    again. `optimal` and `infeasible` speak of schedules that end by the model's horizon; where a longer horizon might
    change the answer, a warning says so.
    """
    began, budget, recipe = time.monotonic(), Budget.of(time_limit, workers), recipe_of(model)
    backend = recipe.backend(model)
    # A dispatched schedule could break the user's constraints, so the search starts from nothing.
    pool = Pool(recipe.instance, recipe.horizon, backend.grid)
    search = LexicographicSearch(pool, LinearBackend(backend, uses_loads=False, always_timed=True), recipe.goal)
    take_turns([search], budget)

    best, bound, seconds = search.best, search.bound, time.monotonic() - began
    if backend.doubt:
        bound = _empty_pool(recipe).bound(recipe.goal, Limits())
    if best:
        backend.load(best)
    if best is None and bound == math.inf:
        solution = Solution(backend.name, recipe.goal, Status.INFEASIBLE, seconds=seconds)
    else:
        schedule = best.schedule if best else None
        solution = checked_solution(recipe.instance, backend.name, recipe.goal, schedule, bound=bound, seconds=seconds)
    if caveat := _caveat(recipe, backend, solution):
        warnings.warn(f"{recipe.instance.name}: {caveat}", stacklevel=2)
    return solution


def _empty_pool(recipe: Recipe) -> Pool:
    return Pool(recipe.instance, recipe.horizon)


def _caveat(recipe: Recipe, backend: OwnBackend, solution: Solution) -> str:
    if backend.doubt:
        return "" if solution.status is Status.OPTIMAL else f"nothing is proven, as {backend.doubt}; use cpsat_model"
    holds_all = recipe.horizon >= serial_horizon(recipe.instance) and not backend.can_delay
    if holds_all or backend.deadline <= recipe.horizon or solution.status is Status.UNKNOWN:
        return ""
    beyond = _empty_pool(recipe)
    beyond.record(MAKESPAN, Limits(), recipe.horizon)
    claimed = math.inf if solution.bound is None else solution.bound
    if beyond.bound(recipe.goal, Limits()) >= claimed - OPTIMALITY_TOLERANCE:
        return ""
    claim = "the bound" if solution.status is Status.FEASIBLE else f"'{solution.status}'"
    return (
        f"{claim} holds only among schedules that end by the horizon, {recipe.horizon:.12g} min; "
        "build the model with a longer horizon, or limit the makespan if no later schedule is wanted"
    )
