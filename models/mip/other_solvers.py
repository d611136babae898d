"""Any MIP solver that Pyomo knows, in the place of HiGHS."""

import math
import subprocess
from dataclasses import dataclass
from typing import Any

import pyomo.environ as pyo
from pyomo.common.errors import InfeasibleConstraintException
from pyomo.common.log import LoggingIntercept
from pyomo.repn import generate_standard_repn

from spindleshop.instances import InputError
from spindleshop.instances.solving.budget import Budget

from .highs import PYOMO_LOCK, Outcome
from .model import Model

_Ending = pyo.TerminationCondition
_HOW_TO_GET = {
    "glpk": "install it with `apt install glpk-utils`, `brew install glpk` or `conda install -c conda-forge glpk`",
    "cbc": "install it with `apt install coinor-cbc`, `brew install cbc` or `conda install -c conda-forge coincbc`",
    "gurobi": "install it with `pip install gurobipy`",
    "cplex": "install it with `pip install cplex`",
    "xpress": "install it with `pip install xpress`",
    "scip": "install it with `pip install pyscipopt` or `conda install -c conda-forge scip`",
}
# These stop at a relative gap of 1e-4 unless told otherwise.
_RELATIVE_GAP = {"gurobi": "MIPGap", "cplex": "mip_tolerances_mipgap", "xpress": "miprelstop"}
# What a reported bound may be off by. GLPK drops nodes within 1e-7 of the best value, and logs have six digits.
_SHARE_OFF, _SHARE_OFF_IN_GLPK, _SHARE_OFF_IF_STOPPED = 1e-9, 1e-7, 1e-5


@dataclass(frozen=True)
class PyomoSolver:
    """It is called like `highs.solve`, but takes no start and no cutoff."""

    name: str
    interface: str  # Pyomo's name for the way in which it is run

    @classmethod
    def named(cls, name: object) -> "PyomoSolver":
        if not isinstance(name, str):
            raise InputError(f'solver is {name!r} but must be the name that Pyomo has for it, such as "glpk"')
        with PYOMO_LOCK, LoggingIntercept(module="pyomo"):
            # A solver's Python package will do as well as its program.
            for known in (name, f"{name}_direct"):
                if known in pyo.SolverFactory and pyo.SolverFactory(known).available(exception_flag=False):
                    return cls(name, known)
        if name not in pyo.SolverFactory:
            raise InputError(f"solver {name!r} is unknown to Pyomo; name one such as glpk, cbc, scip, gurobi or cplex")
        remedy = _HOW_TO_GET.get(name, "install it from its makers, with its program on the PATH")
        raise InputError(f"solver {name!r} is not installed; {remedy}, or leave it out to use HiGHS")

    def __call__(self, model: Model, budget: Budget, *, gap: float, **_: object) -> Outcome:
        # Solvers' tolerances are absolute, so the costs are scaled until the gap is large beside them.
        objective, scale = model.objective.expr, 1e-3 / gap
        with PYOMO_LOCK, LoggingIntercept(module="pyomo"):
            _split_ranges(model)
            costs = generate_standard_repn(objective, quadratic=False)
            offset, costs.constant = float(costs.constant), 0
            model.objective.set_value(scale * costs.to_expression())
            try:
                return self._outcome(model, budget, scale, offset, gap)
            except InfeasibleConstraintException:
                return Outcome(bound=math.inf, finished=True)
            except subprocess.TimeoutExpired:
                return Outcome()
            except Exception as error:  # each of Pyomo's interfaces has its own way to refuse a model or a licence
                raise InputError(f"solver {self.name!r} failed on the model ({error}); try another") from error
            finally:
                model.objective.set_value(objective)

    def _outcome(self, model: Model, budget: Budget, scale: float, offset: float, gap: float) -> Outcome:
        seconds = {"timelimit": max(1, math.ceil(budget.remaining))} if budget.timed else {}  # GLPK takes whole ones
        options = {option: 0 for maker, option in _RELATIVE_GAP.items() if maker in self.name}
        results = pyo.SolverFactory(self.interface).solve(model, load_solutions=False, options=options, **seconds)
        ending = results.solver.termination_condition
        if ending in (_Ending.infeasible, _Ending.infeasibleOrUnbounded):
            # CBC says the same when its time runs out early in its work.
            return Outcome() if budget.expired else Outcome(bound=math.inf, finished=True)
        finished = ending == _Ending.optimal
        if not finished and not budget.expired:
            return Outcome(failed=True)
        bound, value = _finite(results.problem.lower_bound), math.inf
        if len(results.solution) and ending != _Ending.intermediateNonInteger:
            model.solutions.load_from(results, default_variable_value=0)
            value = pyo.value(model.objective)
        bound = min(bound, value)
        share_off = _SHARE_OFF_IN_GLPK if "glpk" in self.name else _SHARE_OFF
        bound -= abs(bound) * (share_off if finished else _SHARE_OFF_IF_STOPPED)
        return Outcome(value / scale + offset, bound / scale + offset - gap, finished)


def _split_ranges(model: Model) -> None:
    """Pyomo's interface to SCIP's Python package moves a constant to only one side of a row with two."""
    rows = list(model.component_data_objects(pyo.Constraint, active=True))
    model.lower_sides = pyo.ConstraintList()
    for row in rows:
        if row.has_lb() and row.has_ub() and not row.equality:
            model.lower_sides.add(row.body >= row.lb)
            row.set_value(row.body <= row.ub)


def _finite(bound: Any) -> float:
    return float(bound) if isinstance(bound, float | int) and math.isfinite(bound) else -math.inf
