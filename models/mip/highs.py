"""The one place that knows HiGHS's options and statuses.

Pyomo compiles a model to a matrix, which goes to highspy. Pyomo's own interface redirects the process's output while
it solves, so two of those cannot run side by side.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from threading import Lock
from typing import Any

import highspy
import numpy as np
from pyomo.common.errors import InfeasibleConstraintException
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat

from spindleshop.instances.solving.budget import Budget

from .model import Model

PYOMO_LOCK = Lock()  # Pyomo keeps global state while it builds and compiles

_Status = highspy.HighsModelStatus
# Every variable of ours is bounded or has a cost that bounds it, so "unbounded or infeasible" is infeasible.
_INFEASIBLE = (_Status.kInfeasible, _Status.kUnboundedOrInfeasible)
_STOPPED = (_Status.kTimeLimit, _Status.kInterrupt)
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
    relax: bool = False,
    integrality: float = 1e-7,
) -> Outcome:
    """Minimise until the bound is within `gap` of the value. With `relax`, solve the LP relaxation instead.

    HiGHS drops every node above the `cutoff`, so the bound then speaks only of values below it.

    Call it on a thread of `Budget.map`. HiGHS fixes its number of threads once for each calling thread, so there it
    cannot clash with other uses of HiGHS in the process.
    """
    try:
        with PYOMO_LOCK:
            form = LinearStandardFormCompiler().write(model, format=StandardFormFormat.MIXED_STANDARD_FORM)
    except InfeasibleConstraintException:
        return Outcome(bound=math.inf, finished=True)
    # HiGHS's tolerances are absolute, so the costs are scaled until the gap is large beside them.
    scale, offset = 1e-3 / gap, float(form.c_offset[0])
    highs = highspy.Highs()
    options = _options(budget, integrality, (cutoff - offset) * scale) | ({} if heuristics else _NO_HEURISTICS)
    for name, setting in options.items():
        if highs.setOptionValue(name, setting) != highspy.HighsStatus.kOk:
            raise ValueError(f"HiGHS refuses {name} = {setting!r}")
    if budget.expired:
        return Outcome()
    if highs.passModel(_matrix(form, scale, relax)) == highspy.HighsStatus.kError:
        return Outcome(failed=True)
    column_of = {id(variable): column for column, variable in enumerate(form.columns)}
    if known := [(column_of[id(variable)], value) for variable, value in start if id(variable) in column_of]:
        columns, values = zip(*known, strict=True)
        highs.setSolution(len(known), np.array(columns, dtype=np.int32), np.array(values, dtype=float))
    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(budget.expired))
    highs.run()

    status, info = highs.getModelStatus(), highs.getInfo()
    if status in _INFEASIBLE:
        return Outcome(bound=math.inf, finished=True, nodes=max(0, info.mip_node_count))
    if status != _Status.kOptimal and status not in _STOPPED:
        return Outcome(failed=True)
    value = math.inf
    if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
        value = info.objective_function_value / scale + offset
        for variable, number in zip(form.columns, highs.getSolution().col_value, strict=True):
            variable.set_value(number, skip_validation=True)
    if relax or not any(variable.is_integer() for variable in form.columns):
        return Outcome(value, value if status == _Status.kOptimal else -math.inf, status == _Status.kOptimal)
    # Nodes within the gap of the value are dropped, whatever the reported bound says.
    bound = min(info.mip_dual_bound / scale + offset, value - gap) if info.mip_node_count >= 0 else -math.inf
    return Outcome(value, bound, status == _Status.kOptimal, max(0, info.mip_node_count))


def _options(budget: Budget, integrality: float, cutoff: float) -> dict[str, Any]:
    return {
        "output_flag": False,
        "threads": 1,
        "time_limit": budget.remaining,
        "mip_rel_gap": 0.0,  # the default, 1e-4, loses optima
        "mip_abs_gap": 1e-3,
        "mip_feasibility_tolerance": integrality,
        "objective_bound": cutoff,
    }


def _matrix(form: Any, scale: float, relax: bool) -> highspy.HighsLp:
    lp = highspy.HighsLp()
    lp.num_row_, lp.num_col_ = form.A.shape
    lp.col_cost_ = form.c.toarray()[0] * scale
    lp.col_lower_ = [-math.inf if variable.lb is None else variable.lb for variable in form.columns]
    lp.col_upper_ = [math.inf if variable.ub is None else variable.ub for variable in form.columns]
    # A row's bound type is 1 for <=, −1 for >= and 0 for =.
    senses = np.array([row.bound_type for row in form.rows])
    lp.row_lower_ = np.where(senses <= 0, form.rhs, -math.inf)
    lp.row_upper_ = np.where(senses >= 0, form.rhs, math.inf)
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = form.A.indptr, form.A.indices, form.A.data
    if not relax:
        kinds = highspy.HighsVarType
        lp.integrality_ = [kinds.kInteger if variable.is_integer() else kinds.kContinuous for variable in form.columns]
    return lp
