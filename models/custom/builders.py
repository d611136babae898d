"""The public builders, which check what they are given before a library is loaded."""

import math
from dataclasses import replace
from numbers import Real
from typing import TYPE_CHECKING, Any

from spindleshop.instances import Box, Goal, InputError, Instance
from spindleshop.instances.instance import OBJECTIVES, check_instance
from spindleshop.instances.limits import MAX_NOISE, MAX_OPERATIONS, MAX_QUANTITY
from spindleshop.instances.objectives import UNITS, require_objective
from spindleshop.instances.solving.budget import Budget

from ..bounds.windows import serial_horizon
from ..box import compute_box
from ..search.problem import MAKESPAN, NO_LIMITS, Limits
from ..size import check_size, fits
from .recipe import least_makespan, recipe_of

if TYPE_CHECKING:
    from ..cpsat.model import IntervalModel

_LARGEST_SUM = MAX_QUANTITY * MAX_OPERATIONS


def mip_model(
    instance: Instance,
    goal: Goal | None = None,
    *,
    formulation: str = "strong",
    horizon: float | None = None,
    big_m: float | None = None,
) -> Any:
    """The big-M model as a Pyomo `ConcreteModel`, in minutes, with the goal (by default the makespan) as its objective.

    No schedule in it ends after `horizon`, by default the sum of the longest times. That holds any order at any
    speeds, but a constraint that makes operations wait, such as a late release date, can need more.

    `big_m` is the M of every pair, in the place of the formulation's own.
    """
    if formulation not in ("strong", "textbook"):
        raise InputError(f"formulation is {formulation!r} but must be strong or textbook")
    goal, horizon = _checked("mip", instance, goal, horizon)
    big_m = None if big_m is None else _amount("big_m", big_m, "min", _LARGEST_SUM)
    from .mip import build

    return build(instance, goal, horizon, formulation, big_m)


def cpsat_model(instance: Instance, goal: Goal | None = None, *, horizon: float | None = None) -> "IntervalModel":
    """The interval model as an OR-Tools `CpModel`. `goal` and `horizon` are those of `mip_model`.

    Its times are whole ticks, and `model.ticks(minutes)` converts. Where all times are whole, a tick is a minute.
    """
    goal, horizon = _checked("cpsat", instance, goal, horizon)
    from .cpsat import build

    return build(instance, goal, horizon)


def add_limits(
    model: Any, *, makespan: float | None = None, energy: float | None = None, noise: float | None = None
) -> None:
    """Add the most that each objective may be, in min, kWh and dB(A), to either model. Earlier limits stay."""
    instance, limits = recipe_of(model).instance, []
    for name, limit in zip(OBJECTIVES, (makespan, energy, noise), strict=True):
        if limit is None:
            continue
        if name not in instance.objectives:
            raise InputError(f"{instance.name}: has no {name} data, so {name} cannot be limited; add the data")
        most = MAX_NOISE if name == "noise" else math.inf
        limits.append(Limits(**{name: _amount(f"the {name} limit", limit, UNITS[name], most)}))
    for limit_on_one in (one for one in limits if one != NO_LIMITS):
        recipe = recipe_of(model)
        model._recipe = replace(recipe, limits=(*recipe.limits, (recipe.add_limit(model, limit_on_one), limit_on_one)))


def find_box(instance: Instance, *, time_limit: float | None = 12, workers: int | None = None) -> Box:
    """The range of each objective, as `Goal.weighted` needs it and as the commands compute it."""
    check_instance(instance)
    return compute_box(instance, Budget.of(time_limit, workers))


def _checked(solver: str, instance: Instance, goal: Goal | None, horizon: float | None) -> tuple[Goal, float]:
    check_instance(instance)
    goal = MAKESPAN if goal is None else goal
    if not isinstance(goal, Goal):
        raise InputError(f'goal is {goal!r} but must be a Goal, such as Goal.single("energy")')
    for name, weight in zip(OBJECTIVES, goal.weights or goal.slopes, strict=True):
        if weight:
            require_objective(instance, name)
    check_size(solver, instance, "use cpsat_model" if fits("cpsat", instance) else "")
    if horizon is None:
        return goal, serial_horizon(instance)
    horizon = _amount("horizon", horizon, "min", _LARGEST_SUM)
    least = least_makespan(instance)
    if horizon < least * (1 - 1e-12):
        raise InputError(
            f"horizon is {horizon:.12g} but no schedule of {instance.name} ends before {least:.12g}; give a longer one"
        )
    return goal, horizon


def _amount(what: str, given: object, unit: str, most: float) -> float:
    if isinstance(given, bool) or not isinstance(given, Real) or not 0 <= float(given) <= most:
        span = "0 or more" if most == math.inf else f"from 0 to {most:g}"
        raise InputError(f"{what} is {given!r} but must be a number of {unit}, {span}")
    return float(given)
