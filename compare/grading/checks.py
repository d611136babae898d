"""What can be wrong with an entry: its schedule, what it claims, or a point that no schedule reaches."""

from bisect import bisect_left
from collections.abc import Sequence

from spindleshop.instances import Goal, Instance, Objectives, Solution, evaluate, violations
from spindleshop.instances.box import energy_range, noise_range
from spindleshop.instances.instance import OBJECTIVES
from spindleshop.instances.objectives import UNITS
from spindleshop.instances.pareto import non_dominated
from spindleshop.instances.tables.table import Printed
from spindleshop.instances.tolerances import OPTIMALITY_TOLERANCE, beats_bound
from spindleshop.models.bounds.windows import Windows

from ..results.coverage import beyond_front
from ..results.gaps import makespan_bound
from ..results.result_tables import goal_label
from .entries import Entry


def check_entry(instance: Instance, entry: Entry) -> None:
    """A valid schedule gets its true objectives, even if it claims others. A point gets those that it claims."""
    if entry.is_point:
        claimed = {name: claim.value for name, claim in entry.claims if name in instance.objectives}
        entry.objectives = Objectives(claimed["makespan"], claimed.get("energy"), claimed.get("noise"))
    if entry.schedule is None:
        return
    for kind, message in violations(instance, entry.schedule):
        entry.add_fault(kind, message)
    if entry.faults:
        return
    entry.objectives = evaluate(instance, entry.schedule)
    for name in instance.objectives:
        true, claims = getattr(entry.objectives, name), [claim for what, claim in entry.claims if what == name]
        wrong = [claim for claim in claims if _differs(claim, true, entry.time_slack if name == "makespan" else 0.0)]
        if wrong and not _are_per_operation(instance, entry, name, claims):
            for claim in wrong:
                entry.add_fault("claim", f"claims the {name} {claim.value:.12g} but has {true:.10g} {UNITS[name]}")


def _differs(claim: Printed, true: float, slack: float = 0.0) -> bool:
    return abs(claim.value - true) > claim.step / 2 + slack + 1e-9 * abs(true)


def _are_per_operation(instance: Instance, entry: Entry, name: str, claims: Sequence[Printed]) -> bool:
    """A schedule's table may list each operation's own energy or noise, which is no claim about the whole."""
    if name == "makespan" or len(claims) < 2:
        return False
    own = sorted(
        (speed.kwh if name == "energy" else speed.noise) or 0.0
        for row in entry.schedule or ()
        for speed in instance.operations[instance.index_of[row.job, row.operation]].speeds
        if speed.label == row.speed
    )
    places = ((claim, bisect_left(own, claim.value)) for claim in claims)
    return all(any(not _differs(claim, x) for x in own[max(0, at - 1) : at + 1]) for claim, at in places)


def check_points(
    instance: Instance, entries: Sequence[Entry], exact: Sequence[Solution], front: Sequence[Objectives] | None
) -> None:
    """A point is impossible if it still beats a proven bound with all its rounding counted against it."""
    windows = Windows.of(instance, [[speed.time for speed in op.speeds] for op in instance.operations])
    spans = energy_range(instance), noise_range(instance)
    least = [makespan_bound(exact) or windows.makespan_bound(instance), *(span[0] if span else None for span in spans)]
    bounds = [(one.goal, one.bound) for one in exact if one.goal and one.bound is not None]
    for entry in entries:
        if entry.is_point and entry.objectives:
            rounded_up = {name: claim.value + claim.step / 2 for name, claim in entry.claims}
            worst = [rounded_up[name] if name in instance.objectives else None for name in OBJECTIVES]
            if reason := _beaten(instance, entry.objectives, worst, least, bounds, front):
                entry.add_fault("impossible", reason)
                entry.objectives = None


def _beaten(
    instance: Instance,
    point: Objectives,
    worst: Sequence[float | None],
    least: Sequence[float | None],
    bounds: Sequence[tuple[Goal, float]],
    front: Sequence[Objectives] | None,
) -> str | None:
    for name, claimed, most, bound in zip(OBJECTIVES, point, worst, least, strict=True):
        if most is not None and bound is not None and beats_bound(most, bound):
            return f"the {name} {claimed:.12g} is below the proven bound of {bound:.10g} {UNITS[name]}"
    for goal, bound in bounds:
        if beats_bound(goal.value(worst), bound):
            value = goal.value(point)
            return f"at the weights {goal_label(goal)} its F is {value:.6f}, below the proven bound of {bound:.6f}"
    if front is not None and beyond_front(instance, front, [worst])[0]:
        return "it lies beyond the complete exact front: no schedule is as good in every objective"
    return None


def check_stored(entries: Sequence[Entry], exact: Sequence[Solution]) -> None:
    """A stored value must be the schedule's own, and a stored bound or "optimal" must hold for every known schedule."""
    known = [one.objectives for one in exact if one.objectives]
    known += [entry.objectives for entry in entries if entry.objectives and entry.schedule]
    known = [known[index] for index in non_dominated(known)]
    for entry in entries:
        if entry.stored and entry.objectives and entry.schedule:
            goal, stated, bound, optimal = entry.stored
            value, best = goal.value(entry.objectives), min(map(goal.value, known))
            if stated and _differs(stated, value, OPTIMALITY_TOLERANCE + entry.time_slack * goal.slopes[0]):
                entry.add_fault("claim", f"claims the value {stated.value:.12g} but has {value:.10g}")
            if optimal and beats_bound(best, value):
                entry.add_fault("claim", f"is called optimal at {value:.10g}, but a schedule reaches {best:.10g}")
            elif bound is not None and beats_bound(best, bound):
                entry.add_fault("claim", f"claims the bound {bound:.10g}, but a schedule reaches {best:.10g}")
