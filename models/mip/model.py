"""The disjunctive big-M model. Operation i in its mode k takes t[i,k]; a and b are operations too, and m is a machine.

Each docstring holds a formula and its meaning, and `explain` prints them.
"""

from collections.abc import Callable
from itertools import combinations, pairwise
from typing import Any, TypeAlias

import pyomo.environ as pyo

from spindleshop.instances import Instance

from ..bounds.quantities import PerMode
from ..bounds.windows import Windows

Model: TypeAlias = Any  # a pyo.ConcreteModel, whose components are only known at run time
Expression: TypeAlias = Any
BigM = Callable[[int, int], float]


def speed_model(instance: Instance) -> Model:
    """The choice of modes, which is all that the working energy and the noise depend on."""
    model = pyo.ConcreteModel(name="spindleshop")
    speeds = [(i, k) for i, operation in enumerate(instance.operations) for k in range(len(operation.speeds))]
    at, k_is = ("in", "mode") if instance.has_choice else ("at", "speed")
    model.operations = pyo.Set(initialize=range(len(instance.operations)), doc="i: the operations")
    model.speeds = pyo.Set(initialize=speeds, dimen=2, doc=f"(i,k): the {k_is}s k of each operation i")
    model.runs_at = pyo.Var(model.speeds, domain=pyo.Binary, doc=f"x[i,k]: 1 if operation i runs {at} {k_is} k")

    def one_speed(m: Model, i: int) -> Expression:
        """Σ_k x[i,k] = 1: each operation runs at exactly one of its speeds."""
        return sum(m.runs_at[i, k] for k in range(len(instance.operations[i].speeds))) == 1

    add_rows(model, model.operations, one_speed)
    return model


def add_timing(model: Model, instance: Instance, times: PerMode, horizon: float, big_m: BigM) -> None:
    """The textbook model: start times, routes, and for each pair on a machine a binary and two big-M rows."""
    operations, routes = instance.operations, instance.routes.values()
    steps = [step for route in routes for step in pairwise(route)]
    on_one_machine = (pair for group in instance.operations_on.values() for pair in combinations(group, 2))
    pairs = list(dict.fromkeys((a, b) for a, b in on_one_machine if operations[a].job != operations[b].job))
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
    if instance.has_choice:
        _add_disjunctions_with_choice(model, instance, big_m)
    else:
        add_rows(model, model.pairs, first_ends_before_second)
        add_rows(model, model.pairs, second_ends_before_first)
    add_rows(model, model.last_operations, makespan_covers_job)


def _add_disjunctions_with_choice(model: Model, instance: Instance, big_m: BigM) -> None:
    """The same two rows on each machine that a pair can share. They bind only when both operations are on it."""
    visits = set(_add_visits(model, instance))
    meetings = [(a, b, m) for a, b in model.pairs for m in model.machines if {(a, m), (b, m)} <= visits]
    model.meetings = pyo.Set(initialize=meetings, dimen=3, doc="(a,b,m): a pair, and a machine that can do both")

    def first_ends_before_second(m: Model, a: int, b: int, machine: int) -> Expression:
        """s[a] + p[a] <= s[b] + M[a,b]·(3 − y[a,b] − w[a,m] − w[b,m]): if both are on m and a goes first, b waits."""
        unless = 3 - m.goes_first[a, b] - m.runs_on[a, machine] - m.runs_on[b, machine]
        return m.start[a] + m.duration[a] <= m.start[b] + big_m(a, b) * unless

    def second_ends_before_first(m: Model, a: int, b: int, machine: int) -> Expression:
        """s[b] + p[b] <= s[a] + M[b,a]·(2 + y[a,b] − w[a,m] − w[b,m]): if both are on m and b goes first, a waits."""
        unless = 2 + m.goes_first[a, b] - m.runs_on[a, machine] - m.runs_on[b, machine]
        return m.start[b] + m.duration[b] <= m.start[a] + big_m(b, a) * unless

    add_rows(model, model.meetings, first_ends_before_second)
    add_rows(model, model.meetings, second_ends_before_first)


def _add_machines(model: Model, instance: Instance) -> None:
    if model.component("machines") is None:
        model.machines = pyo.Set(initialize=range(len(instance.machines)), doc="m: the machines")


def _add_visits(model: Model, instance: Instance) -> Any:
    """Which operation can run where, and whether it does."""

    def runs_on(m: Model, i: int, machine: int) -> Expression:
        return sum(m.runs_at[i, k] for k in _modes_on(instance, i, machine))

    if model.component("visits") is None:
        _add_machines(model, instance)
        visits = [(i, m) for m, operations in enumerate(instance.operations_on.values()) for i in operations]
        model.visits = pyo.Set(initialize=visits, dimen=2, doc="(i,m): operation i can run on machine m")
        doc = "w[i,m] = Σ_k x[i,k]: 1 if operation i runs on machine m. The sum is over its modes there"
        model.runs_on = pyo.Expression(model.visits, rule=runs_on, doc=doc)
    return model.visits


def _modes_on(instance: Instance, i: int, machine: int) -> list[int]:
    operation = instance.operations[i]
    return [k for k in range(len(operation.speeds)) if operation.machine_in(k) == instance.machines[machine]]


def _load(model: Model, instance: Instance, times: PerMode, machine: int) -> Expression:
    operations = instance.operations_on[instance.machines[machine]]
    fixed = (model.duration[i] for i in operations if instance.operations[i].machine)
    free = (i for i in operations if not instance.operations[i].machine)
    return sum(fixed) + sum(times[i][k] * model.runs_at[i, k] for i in free for k in _modes_on(instance, i, machine))


def add_idle_times(model: Model, instance: Instance, times: PerMode, horizon: float) -> None:
    """For machines that are on until their last operation ends, from time 0 or from the start of their first."""
    visits, from_first = _add_visits(model, instance), instance.machines_on == "first-to-last"
    model.opens = pyo.Var(model.machines, bounds=(0, horizon * from_first), doc="o[m]: when machine m is switched on")
    model.closes = pyo.Var(model.machines, bounds=(0, horizon), doc="c[m]: when machine m is switched off")
    model.idle = pyo.Var(model.machines, bounds=(0, horizon), doc="d[m]: how long machine m is on without working")

    def opens_before_work(m: Model, i: int, machine: int) -> Expression:
        """o[m] <= s[i] + H·(1 − w[i,m]): a machine is on when its operations start. H is the horizon."""
        return m.opens[machine] <= m.start[i] + horizon * (1 - m.runs_on[i, machine])

    def closes_after_work(m: Model, i: int, machine: int) -> Expression:
        """s[i] + p[i] <= c[m] + H·(1 − w[i,m]): a machine stays on until its operations end. H is the horizon."""
        return m.start[i] + m.duration[i] <= m.closes[machine] + horizon * (1 - m.runs_on[i, machine])

    def idle_time(m: Model, machine: int) -> Expression:
        """d[m] = c[m] − o[m] − load[m]: the time for which a machine is on, less the times of its operations."""
        return m.idle[machine] == m.closes[machine] - m.opens[machine] - _load(m, instance, times, machine)

    if from_first:
        add_rows(model, visits, opens_before_work)
    add_rows(model, visits, closes_after_work)
    add_rows(model, model.machines, idle_time)


def tight_big_m(windows: Windows, horizon: float) -> BigM:
    """M[a,b] = horizon − tail[a] − head[b]: a ends by horizon − tail[a], and b cannot start before head[b]."""
    return lambda a, b: max(0.0, horizon - windows.tails[a] - windows.heads[b])


def add_machine_loads(model: Model, instance: Instance, times: PerMode) -> None:
    """Rows that every schedule obeys anyway, but that the LP relaxation of the big-M rows knows nothing of."""
    windows = Windows.of(instance, times)
    _add_machines(model, instance)

    def machine_load(m: Model, machine: int) -> Expression:
        """head[m] + Σ_i p[i] + tail[m] <= T: no operation reaches machine m before head[m], it runs them all, and
        the job of the last needs at least tail[m] more.
        """
        operations = instance.operations_on[instance.machines[machine]]
        return windows.idle(operations) + _load(m, instance, times, machine) <= m.makespan

    add_rows(model, model.machines, machine_load)


def shop_model(
    instance: Instance, times: PerMode, horizon: float, formulation: str, big_m: float | None = None
) -> Model:
    """The textbook model has M = horizon. The strong one has a tight M for each pair, and the load rows."""
    model, windows = speed_model(instance), Windows.of(instance, times)
    if formulation == "strong" and big_m is None:
        add_timing(model, instance, times, horizon, tight_big_m(windows, horizon))
    else:
        add_timing(model, instance, times, horizon, lambda a, b: horizon if big_m is None else big_m)
    if formulation == "strong":
        add_machine_loads(model, instance, times)
        for i in model.operations:
            model.start[i].bounds = (
                windows.heads[i],
                max(windows.heads[i], horizon - windows.tails[i] - windows.shortest[i]),
            )
    return model


def add_rows(model: Model, index: Any, rule: Callable[..., Expression]) -> None:
    """A family of constraints, named and described by its rule."""
    model.add_component(rule.__name__, pyo.Constraint(*[index] * (index is not None), rule=rule, doc=rule.__doc__))


def mode_sum(model: Model, numbers: PerMode) -> Expression:
    """Σ numbers[i][k]·x[i,k]."""
    return pyo.quicksum(numbers[i][k] * model.runs_at[i, k] for i, k in model.speeds if numbers[i][k])
