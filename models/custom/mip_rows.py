"""Reading what a user has added to a Pyomo model: whether HiGHS can take it, and what it does to the start times."""

import math
from collections.abc import Iterator, Set
from typing import NamedTuple

import pyomo.environ as pyo
from pyomo.repn import generate_standard_repn

from spindleshop.instances import InputError

from ..mip.model import Model

_HARMLESS = (pyo.Block, pyo.Set, pyo.RangeSet, pyo.SetOf, pyo.Param, pyo.Var, pyo.Expression, pyo.Suffix)
_SOLVED = (pyo.Constraint, pyo.Objective)

Terms = tuple[tuple[str, float], ...]  # a variable's name and its coefficient


class Row(NamedTuple):
    """times + wholes + others <= limit. The times are starts and the makespan; the others are continuous too."""

    times: Terms
    wholes: Terms
    others: Terms
    limit: float

    @property
    def delays(self) -> bool:
        """Whether starting earlier can break it."""
        return any(coefficient < 0 for _, coefficient in self.times)

    @property
    def deadline(self) -> float:
        """The limit on the makespan, if that is all that the row says."""
        if len(self.times) != 1 or self.times[0][0] != "makespan" or self.wholes or self.others or self.delays:
            return math.inf
        return self.limit / self.times[0][1]

    @property
    def lags(self) -> list[float] | None:
        """What a time that this row holds back is a sum of, beside one other time. None if it is not so simple."""
        coefficients = sorted(coefficient for _, coefficient in self.times)
        scale = -coefficients[0]
        if self.others or coefficients[1:] not in ([], [scale]):
            return None
        return [abs(number / scale) for number in (self.limit, *(coefficient for _, coefficient in self.wholes))]


def time_rows(model: Model, name: str) -> Set[Row]:
    """The rows and bounds in which a time appears. Anything but linear rows is refused."""
    for component in model.component_objects(active=True):
        if component.ctype not in _HARMLESS + _SOLVED:
            raise InputError(
                f"{name}: {component.name} is a {component.ctype.__name__}, which HiGHS cannot take; "
                "write it as linear constraints, or use cpsat_model"
            )
    times = {id(variable): variable for variable in (*model.start.values(), model.makespan)}
    rows: set[Row] = set()
    for constraint in model.component_data_objects(pyo.Constraint, active=True):
        form = generate_standard_repn(constraint.body, quadratic=False)
        if not form.is_linear():
            raise InputError(
                f"{name}: the constraint {constraint.name} is not linear, which HiGHS needs; "
                "write it without products, ratios or functions of variables (add_limits does so for the noise)"
            )
        if not all(map(math.isfinite, (form.constant, *form.linear_coefs))):
            raise InputError(f"{name}: the constraint {constraint.name} has a NaN or an infinity; give it numbers")
        kinds: list[list[tuple[str, float]]] = [[], [], []]
        if any(id(variable) in times for variable in form.linear_vars):
            for variable, coefficient in zip(form.linear_vars, form.linear_coefs, strict=True):
                kind = 0 if id(variable) in times else 1 if variable.is_integer() else 2
                kinds[kind].append((variable.name, coefficient))
            rows.update(_sides(kinds, form.constant, constraint.lb, constraint.ub))
    for variable in times.values():
        low, high = (variable.value, variable.value) if variable.fixed else variable.bounds
        # A time that must be whole waits for the next whole minute.
        wholes = [(f"whole {variable.name}", 1.0)] * variable.is_integer()
        rows.update(_sides([[(variable.name, 1.0)], wholes, []], 0.0, low, high))
    return rows


def _sides(
    kinds: list[list[tuple[str, float]]], constant: float, low: float | None, high: float | None
) -> Iterator[Row]:
    for sign, limit in ((-1, low), (1, high)):
        if limit is not None:
            times, wholes, others = (tuple((name, sign * number) for name, number in terms) for terms in kinds)
            yield Row(times, wholes, others, sign * (limit - constant))
