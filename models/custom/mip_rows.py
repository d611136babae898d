"""Reading what a user has added to a Pyomo model: whether it is linear, and what it does to the start times."""

import math
from collections.abc import Iterator, Set
from typing import Any, NamedTuple

import pyomo.environ as pyo
from pyomo.repn import generate_standard_repn

from spindleshop.instances import InputError

from ..mip.model import Expression, Model

TIMES = ("start", "makespan", "opens", "closes", "idle")  # the variables that are in minutes
_LINEAR_PARTS = (
    *(pyo.Block, pyo.Set, pyo.RangeSet, pyo.SetOf, pyo.Param, pyo.Var, pyo.Expression, pyo.Suffix),
    *(pyo.Constraint, pyo.Objective),
)


class Row(NamedTuple):
    """Σ coefficient·time + Σ coefficient·whole number + any other variables <= limit."""

    times: list[float]
    wholes: list[float]
    limit: float
    has_others: bool
    reach: float  # the most that the terms without a time can add up to
    is_on_makespan: bool  # and on no other variable

    @property
    def delays(self) -> bool:
        """Whether starting earlier can break it."""
        return min(self.times) < 0

    @property
    def is_difference(self) -> bool:
        """Whether it bounds one time, or the difference of two."""
        return self.times[1:] in ([], [-self.times[0]])

    @property
    def longest_wait(self) -> float:
        """The widest gap that it can hold open in a schedule."""
        if not self.delays:
            return 0.0
        return max(0.0, self.reach - self.limit) / abs(self.times[0]) if self.is_difference else math.inf

    @property
    def deadline(self) -> float:
        return self.limit / self.times[0] if self.is_on_makespan and not self.delays else math.inf

    @property
    def lags(self) -> list[float] | None:
        """The numbers that the bound on a difference is a sum of."""
        if self.has_others or not self.is_difference:
            return None
        return [abs(number / self.times[0]) for number in (self.limit, *self.wholes)]


def row_texts(model: Model) -> Set[str]:
    return {text for text, *_ in _sides(model)}


def added_rows(model: Model, built: Set[str], shop: str) -> list[Row]:
    """The rows and bounds on times that are not among the `built` ones. Anything but linear rows is refused."""
    for component in model.component_objects(active=True):
        if component.ctype not in _LINEAR_PARTS:
            raise InputError(
                f"{shop}: {component.name} is a {component.ctype.__name__}, which solve_model cannot take; "
                "write it as linear constraints, or use cpsat_model"
            )
    rows = (_row(model, shop, *side[1:]) for side in _sides(model) if side[0] not in built)
    return [row for row in rows if row.times]


def _sides(model: Model) -> Iterator[tuple[str, Any, Expression, int, float]]:
    """Each side of each constraint, and each bound on a time: its text, its owner, and sign·body <= sign·limit."""
    constraints = ((one, one.body) for one in model.component_data_objects(pyo.Constraint, active=True))
    times = ((one, one) for one in model.component_data_objects(pyo.Var) if _is_time(model, one))
    for owner, body in (*constraints, *times):
        text = f"{body} {owner.domain}" if owner is body else str(body)
        for sign, limit in ((-1, owner.lb), (1, owner.ub)):
            if limit is not None:
                yield f"{text} {sign} {limit}", owner, body, sign, float(limit)


def _row(model: Model, shop: str, owner: Any, body: Expression, sign: int, limit: float) -> Row:
    form = generate_standard_repn(body, quadratic=False)
    if not form.is_linear():
        raise InputError(
            f"{shop}: the constraint {owner.name} is not linear, which a MIP solver needs; "
            "write it without products, ratios or functions of variables (add_limits does so for the noise)"
        )
    if not all(map(math.isfinite, (form.constant, *form.linear_coefs))):
        raise InputError(f"{shop}: the constraint {owner.name} has a NaN or an infinity; give it numbers")
    times, wholes, has_others, reach = [], [], False, 0.0
    for variable, coefficient in zip(form.linear_vars, form.linear_coefs, strict=True):
        if _is_time(model, variable):
            times.append(sign * float(coefficient))
        reach += _reach(model, variable, sign * float(coefficient))
        if variable.is_integer():  # a time that must be whole waits for the next whole minute
            wholes.append(float(coefficient))
        elif not _is_time(model, variable) or variable.parent_component().name == "idle":
            has_others = True
    is_on_makespan = len(form.linear_vars) == 1 and form.linear_vars[0] is model.makespan
    return Row(times, wholes, sign * (limit - float(form.constant)), has_others, reach, is_on_makespan)


def _reach(model: Model, variable: Any, coefficient: float) -> float:
    if _is_time(model, variable):  # closing a gap moves it by the gap's length, unless it is whole or a sum of gaps
        return math.inf if variable.is_integer() or variable.parent_component().name == "idle" else 0.0
    extreme = variable.ub if coefficient > 0 else variable.lb
    return math.inf if extreme is None else coefficient * extreme


def _is_time(model: Model, variable: Any) -> bool:
    family = variable.parent_component()
    return family.name in TIMES and family.name in model._built
