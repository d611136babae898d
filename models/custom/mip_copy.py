"""The copy of a user's Pyomo model that a solver gets, before and after the solve."""

import math
from typing import Any

import pyomo.environ as pyo

from spindleshop.instances.grid import Grid
from spindleshop.instances.solving.budget import Budget

from ..mip import highs
from ..mip.model import Model
from .recipe import Recipe

NEARLY_WHOLE = 1e-4
_SECONDS_TO_SETTLE_TIMES = 10


class NoTimesFit(Exception):
    """The solver's binaries, once rounded, leave no start times."""


def variables_of(model: Model) -> list[Any]:
    """All but those of the stated noise bound, which the search replaces with its own."""
    stated = model.component("noise_bound")
    return [variable for variable in model.component_data_objects(pyo.Var) if variable.parent_block() is not stated]


def unfixed_copy(model: Model, recipe: Recipe) -> Model:
    """Our fixed variables get equal bounds instead.

    Pyomo would take them for constants, and hold a row such as 0.1 + 0.2 <= 0.3 to the last bit.
    """
    copy = model.clone()
    copy._variables = variables_of(copy)
    for variable in (variable for variable in copy._variables if variable.fixed):
        if variable.value is None:
            raise recipe.refusal(f"{variable.name} is fixed but has no value; give one, as in {variable.name}.fix(1)")
        if variable.parent_component().name in model._built:
            value = float(variable.value)
            is_whole = variable.is_integer() and abs(value - round(value)) <= NEARLY_WHOLE
            variable.unfix()
            variable.domain = pyo.Integers if is_whole else pyo.Reals
            variable.bounds = (round(value) if is_whole else value,) * 2
    return copy


def clear_the_way(copy: Model) -> None:
    """For the objective and the rows that the search adds, and for a solver's tolerance."""
    for name, component in list(copy.component_map().items()):
        if name not in copy._built or name in ("objective", "noise_bound"):
            copy.del_component(component)
        if name not in copy._built:
            copy.add_component(f"user's {name}", component)  # a namesake would silently replace it
    # Bounds that cross by rounding would be an error, where a row is not. Likewise for rows without a free variable.
    copy.crossed_bounds = pyo.ConstraintList()
    for start in (start for start in copy.start.values() if start.has_lb() and start.has_ub() and start.lb > start.ub):
        copy.crossed_bounds.add(start <= start.ub)
        start.setub(None)
    trivial_rows = pyo.TransformationFactory("contrib.deactivate_trivial_constraints")
    trivial_rows.apply_to(copy, tolerance=1e-9, ignore_infeasible=True)


def settle_times(model: Model, grid: Grid) -> None:
    """With the binaries rounded and held, start everything as early as the rows and the best idle times allow.

    A binary of 0.9999999 frees a big-M row by M/10⁷, so the times of a MIP's answer can overlap. Those of an LP cannot.
    """
    for variable in model._variables:
        is_time = variable is model.makespan or variable.parent_component() is model.start
        if variable.is_integer() and variable.value is not None and not (variable.fixed or is_time):
            variable.bounds = (round(variable.value),) * 2
    idle_times = list(model.idle.values()) if "idle" in model._built else []
    if idle_times:
        _solve(model, gap=1e-9)
        for idle in idle_times:
            idle.setub(grid.nearest(idle.value) if grid.exact else idle.value)
    with highs.PYOMO_LOCK:
        for name in ("objective", "noise_bound", "caps", "horizon_row"):
            model.del_component(name)
        times = [*model.start.values(), *idle_times]
        model.objective = pyo.Objective(expr=1000 * len(times) * model.makespan + sum(times))
    _solve(model, gap=1e-3)


def _solve(model: Model, gap: float) -> None:
    # It has a budget of its own, so that a schedule found in the last moment is not lost.
    if highs.solve(model, Budget().at_most(_SECONDS_TO_SETTLE_TIMES), gap=gap).value == math.inf:
        raise NoTimesFit
