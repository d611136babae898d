"""Solving a model with a user's constraints in it, as one more back end to the common search."""

import math
import time
import warnings
from dataclasses import replace
from typing import Any

from spindleshop.instances import Schedule, Solution, Status
from spindleshop.instances.solving.budget import Budget
from spindleshop.instances.solving.solution import checked_solution
from spindleshop.instances.tolerances import OPTIMALITY_TOLERANCE, at_most

from ..bounds.windows import serial_horizon
from ..linear.backend import LinearBackend
from ..search.lexicographic import LexicographicSearch
from ..search.pool import Pool
from ..search.problem import MAKESPAN, NO_LIMITS
from ..search.turns import take_turns
from .recipe import CustomSolver, Recipe, least_makespan, recipe_of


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

    if best := search.best:
        custom.load(best)
    solution, caveat = _claim(search, recipe, custom)
    if caveat:
        warnings.warn(f"{recipe.instance.name}: {caveat}", stacklevel=2)
    return replace(solution, seconds=time.monotonic() - began)


def schedule_of(model: Any, solver: Any = None) -> Schedule:
    """The schedule in a model that you solved yourself. A CP-SAT model needs its `CpSolver` too.

    It is not validated, so an LP relaxation keeps its overlaps. Where that mixes modes, an operation has the mixture's
    length, and the machine and speed of its largest part.
    """
    return recipe_of(model).schedule(model, solver)


def _claim(search: LexicographicSearch, recipe: Recipe, custom: CustomSolver) -> tuple[Solution, str]:
    """What the search has shown about the shop, and a caveat if that is less than its status suggests."""
    instance, goal, pool, best = recipe.instance, recipe.goal, search.optimum.pool, search.best
    shortest = least_makespan(instance)

    def bound_after(makespan: float) -> float:
        return pool.least_value(goal, max(makespan, shortest))

    def trusted_until(makespan: float) -> Solution:
        """Beyond this makespan, the solver's bound does not count."""
        schedule, bound = best.schedule if best else None, bound_after(makespan)
        return replace(checked_solution(instance, custom.name, goal, schedule, bound=bound), ties_broken=False)

    def matters_after(makespan: float) -> bool:
        return custom.deadline > makespan and bound_after(makespan) < search.bound - OPTIMALITY_TOLERANCE

    other_model = "; use cpsat_model" * (custom.name != "cpsat")
    if custom.doubt:
        solution = trusted_until(0.0)
        return solution, f"nothing is proven, as {custom.doubt}{other_model}" * (solution.status is not Status.OPTIMAL)
    pool.record(MAKESPAN, NO_LIMITS, shortest)  # a solver that is stopped may report no bound
    is_infeasible = best is None and search.bound == math.inf
    solution = Solution(custom.name, goal, Status.INFEASIBLE) if is_infeasible else search.solution(custom.name, 0.0)
    # No freed row can cut off a schedule that ends by M.
    if recipe.big_m is not None and recipe.big_m < recipe.horizon and matters_after(recipe.big_m):
        return solution if is_infeasible else trusted_until(recipe.big_m), (
            f"M = {recipe.big_m:.12g} can cut off schedules that take longer, so this answer proves nothing about "
            f"those; an M of {recipe.horizon:.12g}, the horizon, is safe"
        )
    may_need_longer = not at_most(serial_horizon(instance) + custom.longest_wait, recipe.horizon)
    if may_need_longer and solution.status is not Status.UNKNOWN and matters_after(recipe.horizon):
        claim = "the bound" if solution.status is Status.FEASIBLE else f"'{solution.status}'"
        return solution, (
            f"{claim} holds only among schedules that end by the horizon, {recipe.horizon:.12g} min; "
            "build the model with a longer horizon, or limit the makespan if no later schedule is wanted"
        )
    if search.optimum.finished and solution.status in (Status.FEASIBLE, Status.UNKNOWN):
        return solution, f"nothing is proven, as the solver could not close the gap{other_model}"
    return solution, ""
