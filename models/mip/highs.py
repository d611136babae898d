"""Solving a Pyomo model with HiGHS.

Pyomo compiles the model to a matrix, which goes to highspy. Pyomo's own interface redirects the process's output while
it solves, so two of those cannot run side by side.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from threading import Lock
from typing import Any

import highspy
import numpy as np
from pyomo.common.errors import InfeasibleConstraintException
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat

from spindleshop.instances.solving.budget import Budget

from .highs_run import Job, State, run_apart, run_here
from .model import Model

PYOMO_LOCK = Lock()  # Pyomo keeps global state while it builds and compiles

_MOST_ROWS_IN_PROCESS = 4_000  # up to here HiGHS heeds an interrupt soon enough
_SECONDS_TO_END = 0.5  # after the time limit, before HiGHS is killed
_NO_HEURISTICS = {"mip_heuristic_effort": 0.0} | {
    f"mip_heuristic_run_{name}": False for name in ("rins", "rens", "root_reduced_cost", "feasibility_jump")
}


@dataclass(frozen=True)
class Outcome:
    """What HiGHS says, unchecked. If `value` is finite, the model's variables hold that solution."""

    value: float = math.inf
    bound: float = -math.inf
    finished: bool = False
    nodes: int = 0
    failed: bool = False


def solve(
    model: Model,
    budget: Budget,
    *,
    gap: float,
    start: Iterable[tuple[Any, float]] = (),
    cutoff: float = math.inf,
    heuristics: bool = True,
    second_opinion: bool = False,
    relax: bool = False,
    integrality: float = 1e-7,
) -> Outcome:
    """Minimise until the bound is within `gap` of the value. With `relax`, solve the LP relaxation instead.

    HiGHS drops every node above the `cutoff`, so the bound then speaks only of values below it. With `second_opinion`,
    a proof is repeated without presolve, and the lower bound of the two counts.

    Call it on a thread of `Budget.map`. HiGHS fixes its number of threads once for each calling thread, so there it
    cannot clash with other uses of HiGHS in the process.
    """
    try:
        with PYOMO_LOCK:
            if budget.expired:
                return Outcome()
            form = LinearStandardFormCompiler().write(model, format=StandardFormFormat.MIXED_STANDARD_FORM)
    except InfeasibleConstraintException:
        return Outcome(bound=math.inf, finished=True)
    # HiGHS's tolerances are absolute, so the costs are scaled until the gap is large beside them.
    scale, offset = 1e-3 / gap, float(form.c_offset[0])
    options = _options(integrality, (cutoff - offset) * scale) | ({} if heuristics else _NO_HEURISTICS)
    column_of = {id(variable): column for column, variable in enumerate(form.columns)}
    known = {column_of[id(variable)]: value for variable, value in start if id(variable) in column_of}
    is_integer = [variable.is_integer() and not relax for variable in form.columns]
    job = Job(matrix=_matrix(form, scale, is_integer), options=options, start=known, deadline=budget.deadline)
    state = _run(job, len(form.rows), budget)
    if second_opinion and state["ending"] in ("optimal", "infeasible"):
        job["options"] = options | {"presolve": "off"}
        if _bound(second := _run(job, len(form.rows), budget)) < _bound(state):
            state |= second | {"bound": _bound(second)}

    finished, nodes = state["ending"] == "optimal", state.get("nodes", 0)
    if state["ending"] == "infeasible":
        return Outcome(bound=math.inf, finished=True, nodes=nodes)
    if state["ending"] == "failed":
        return Outcome(failed=True)
    value = state.get("value", math.inf) / scale + offset
    if "solution" in state:
        for variable, number in zip(form.columns, state["solution"], strict=True):
            variable.set_value(number, skip_validation=True)
    if not any(is_integer):
        return Outcome(value, value if finished else -math.inf, finished)
    # Nodes within the gap of the value are dropped, whatever the reported bound says.
    return Outcome(value, min(_bound(state) / scale + offset, value - gap), finished, nodes)


def _bound(state: State) -> float:
    return math.inf if state["ending"] == "infeasible" else state.get("bound", -math.inf)


def _run(job: Job, rows: int, budget: Budget) -> State:
    if budget.expired:
        return {"ending": "stopped"}
    if rows <= _MOST_ROWS_IN_PROCESS:
        return run_here(job, lambda: budget.expired)
    state = run_apart(job, replace(budget, deadline=budget.deadline + _SECONDS_TO_END).calling_on_stop)
    state.setdefault("ending", "stopped" if budget.expired else "failed")
    return state


def _options(integrality: float, cutoff: float) -> dict[str, Any]:
    return {
        "output_flag": False,
        "threads": 1,
        "mip_rel_gap": 0.0,  # the default, 1e-4, loses optima
        "mip_abs_gap": 1e-3,
        "mip_feasibility_tolerance": integrality,
        "objective_bound": cutoff,
    }


def _matrix(form: Any, scale: float, is_integer: list[bool]) -> tuple[Any, ...]:
    """The arguments of Highs.passModel."""
    rows, columns = form.A.shape
    kind = int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMinimize)
    objective = 0.0, form.c.toarray()[0] * scale
    lower = [-math.inf if variable.lb is None else variable.lb for variable in form.columns]
    upper = [math.inf if variable.ub is None else variable.ub for variable in form.columns]
    # A row's bound type is 1 for <=, −1 for >= and 0 for =.
    senses = np.array([row.bound_type for row in form.rows])
    sides = np.where(senses <= 0, form.rhs, -math.inf), np.where(senses >= 0, form.rhs, math.inf)
    entries = form.A.indptr, form.A.indices, form.A.data
    return columns, rows, form.A.nnz, *kind, *objective, lower, upper, *sides, *entries, is_integer
