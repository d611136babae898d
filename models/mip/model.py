"""The disjunctive big-M model. Operation i at its speed k takes t[i,k]; a and b are operations too.

Each docstring holds a formula and its meaning, and `explain` prints them.
"""

from collections.abc import Callable
from itertools import combinations, pairwise
from typing import Any, TypeAlias

import pyomo.environ as pyo

from spindleshop.instances import Instance

from ..bounds.windows import Windows
from ..search.limits import PerSpeed

Model: TypeAlias = Any  # a pyo.ConcreteModel, whose components are only known at run time
Expression: TypeAlias = Any
BigM = Callable[[int, int], float]


def speed_model(instance: Instance) -> Model:
    """The choice of speeds, which is all that energy and noise depend on."""
    model = pyo.ConcreteModel(name="spindleshop")
    speeds = [(i, k) for i, operation in enumerate(instance.operations) for k in range(len(operation.speeds))]
    model.operations = pyo.Set(initialize=range(len(instance.operations)), doc="i: the operations")
    model.speeds = pyo.Set(initialize=speeds, dimen=2, doc="(i,k): the speeds k of each operation i")
    model.runs_at = pyo.Var(model.speeds, domain=pyo.Binary, doc="x[i,k]: 1 if operation i runs at speed k")

    def one_speed(m: Model, i: int) -> Expression:
        """Σ_k x[i,k] = 1: each operation runs at exactly one of its speeds."""
        return sum(m.runs_at[i, k] for k in range(len(instance.operations[i].speeds))) == 1

    add_rows(model, model.operations, one_speed)
    return model


def add_timing(model: Model, instance: Instance, times: PerSpeed, horizon: float, big_m: BigM) -> None:
    """The textbook model: start times, routes, and for each pair on a machine a binary and two big-M rows."""
    operations, routes = instance.operations, instance.routes.values()
    steps = [step for route in routes for step in pairwise(route)]
    on_one_machine = (pair for group in instance.operations_on.values() for pair in combinations(group, 2))
    pairs = [(a, b) for a, b in on_one_machine if operations[a].job != operations[b].job]
    model.steps = pyo.Set(initialize=steps, dimen=2, doc="(a,b): b comes straight after a in a job's route")
    model.last_operations = pyo.Set(initialize=[route[-1] for route in routes], doc="i: the last operation of each job")
    model.pairs = pyo.Set(initialize=pairs, dimen=2, doc="(a,b): operations of different jobs on one machine")

    model.start = pyo.Var(model.operations, bounds=(0, horizon), doc="s[i]: when operation i starts")
    model.goes_first = pyo.Var(model.pairs, domain=pyo.Binary, doc="y[a,b]: 1 if a goes before b on their machine")
    model.makespan = pyo.Var(bounds=(0, horizon), doc="T: the makespan")

    def duration(m: Model, i: int) -> Expression:
        return sum(time * m.runs_at[i, k] for k, time in enumerate(times[i]))

    model.duration = pyo.Expression(model.operations, rule=duration, doc="p[i] = Σ_k t[i,k]·x[i,k]: how long i takes")

    def route_order(m: Model, a: int, b: int) -> Expression:
        """s[a] + p[a] <= s[b]: a job's next operation waits for the one before."""
        return m.start[a] + m.duration[a] <= m.start[b]

    def first_ends_before_second(m: Model, a: int, b: int) -> Expression:
        """s[a] + p[a] <= s[b] + M[a,b]·(1 − y[a,b]): if a goes first, b waits for it; if not, M frees the row."""
        return m.start[a] + m.duration[a] <= m.start[b] + big_m(a, b) * (1 - m.goes_first[a, b])

    def second_ends_before_first(m: Model, a: int, b: int) -> Expression:
        """s[b] + p[b] <= s[a] + M[b,a]·y[a,b]: if b goes first, a waits for it; if not, M frees the row."""
        return m.start[b] + m.duration[b] <= m.start[a] + big_m(b, a) * m.goes_first[a, b]

    def makespan_covers_job(m: Model, i: int) -> Expression:
        """s[i] + p[i] <= T: the makespan is at least the end of each job."""
        return m.start[i] + m.duration[i] <= m.makespan

    add_rows(model, model.steps, route_order)
    add_rows(model, model.pairs, first_ends_before_second)
    add_rows(model, model.pairs, second_ends_before_first)
    add_rows(model, model.last_operations, makespan_covers_job)


def tight_big_m(windows: Windows, horizon: float) -> BigM:
    """M[a,b] = horizon − tail[a] − head[b]: a ends by horizon − tail[a], and b cannot start before head[b]."""
    return lambda a, b: max(0.0, horizon - windows.tails[a] - windows.heads[b])


def add_machine_loads(model: Model, instance: Instance, windows: Windows) -> None:
    """Rows that every schedule obeys anyway, but that the LP relaxation of the big-M rows knows nothing of."""
    model.machines = pyo.Set(initialize=range(len(instance.machines)), doc="m: the machines")

    def machine_load(m: Model, machine: int) -> Expression:
        """head[m] + Σ_i p[i] + tail[m] <= T: no operation reaches machine m before head[m], it runs them all, and
        the job of the last needs at least tail[m] more.
        """
        operations = instance.operations_on[instance.machines[machine]]
        return windows.idle(operations) + sum(m.duration[i] for i in operations) <= m.makespan

    add_rows(model, model.machines, machine_load)


def shop_model(instance: Instance, times: PerSpeed, horizon: float, formulation: str) -> Model:
    """The textbook model has M = horizon. The strong one has a tight M for each pair, and the load rows."""
    model, windows = speed_model(instance), Windows.of(instance, times)
    if formulation == "textbook":
        add_timing(model, instance, times, horizon, lambda a, b: horizon)
    else:
        add_timing(model, instance, times, horizon, tight_big_m(windows, horizon))
        add_machine_loads(model, instance, windows)
        for i in model.operations:
            model.start[i].bounds = (
                windows.heads[i],
                max(windows.heads[i], horizon - windows.tails[i] - windows.shortest[i]),
            )
    return model


def add_rows(model: Model, index: Any, rule: Callable[..., Expression]) -> None:
    """A family of constraints, named and described by its rule."""
    model.add_component(rule.__name__, pyo.Constraint(*[index] * (index is not None), rule=rule, doc=rule.__doc__))


def speed_sum(model: Model, numbers: PerSpeed) -> Expression:
    """Σ numbers[i][k]·x[i,k]."""
    return pyo.quicksum(numbers[i][k] * model.runs_at[i, k] for i, k in model.speeds if numbers[i][k])
