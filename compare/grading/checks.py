"""What can be wrong with entries: a schedule, a point that no schedule reaches, or a stored proof."""

from collections.abc import Sequence

from spindleshop.instances import InputError, Instance, Objectives, Solution, violations
from spindleshop.instances.instance import OBJECTIVES
from spindleshop.instances.objectives import UNITS, chosen_speeds, objectives_of
from spindleshop.instances.pareto import non_dominated
from spindleshop.instances.tolerances import OPTIMALITY_TOLERANCE, beats_bound

from ..results.coverage import Point, beyond_front
from ..results.gaps import makespan_bound
from ..results.result_tables import goal_label
from .claims import holds, leeway, slack_on
from .entries import Entry, Fault
from .ranges import possible_ranges

_MISNAMED = ("unknown", "repeated", "machine", "speed", "duration")
_SEVERAL = 5


def check_schedule(instance: Instance, entry: Entry) -> None:
    """A valid schedule gets its true objectives, whatever it claims."""
    if entry.schedule is not None:
        for kind, message in violations(instance, entry.schedule):
            entry.add_fault(kind, message)
        if not entry.faults:
            entry.objectives = objectives_of(instance, entry.schedule, chosen_speeds(instance, entry.schedule))


def require_understood(instance: Instance, entries: Sequence[Entry], place: str) -> None:
    """A faulty GA still names this shop's operations. If every schedule misnames many, the file was misread."""
    # One schedule may just be unfinished. Many fragments are rows that were not grouped as they were meant.
    kinds = (*_MISNAMED, "missing") if len(entries) > 2 else _MISNAMED

    def many_of_one_kind(entry: Entry) -> list[Fault]:
        """On every row, or on a third of them and at least five."""
        rows = min(len(entry.schedule or ()), len(instance.operations))
        faults = max(([fault for fault in entry.faults if fault.kind == kind] for kind in kinds), key=len)
        return faults if len(faults) >= max(3, min(rows, max(_SEVERAL, rows / 3))) else []

    misnamed = [many_of_one_kind(entry) for entry in entries if entry.schedule is not None]
    if misnamed and all(misnamed):
        raise InputError(
            f"{place}: does not read as schedules of {instance.name}, as too many rows do not fit it; for one, "
            f"{misnamed[0][0].message}. Check the instance and the unit of time, and that a column named solution "
            "tells the schedules apart; --columns can say what each column is"
        )


def require_genes_understood(entries: Sequence[Entry], place: str) -> None:
    """Likewise if every chromosome has several machines or speeds that its operations lack."""
    misnamed = [[fault for fault in entry.faults if fault.kind in ("machine", "speed")] for entry in entries]
    if all(len(faults) >= _SEVERAL for faults in misnamed):
        raise InputError(
            f"{place}: no reading of the genes fits the instance; for one, {misnamed[0][0].message}. List the "
            "machines and speeds job by job, as their labels or places, or hand in schedules"
        )


def check_points(
    instance: Instance, entries: Sequence[Entry], exact: Sequence[Solution], front: Sequence[Objectives] | None
) -> None:
    """A point is impossible if it still beats a proven bound with all its rounding counted against it."""
    points = [(entry, entry.objectives) for entry in entries if entry.is_point and entry.objectives]
    if not points:
        return
    least = {name: low for name, (low, _) in possible_ranges(instance).items()}
    least["makespan"] = makespan_bound(exact) or least["makespan"]
    at_worst = [_at_worst(instance, entry) for entry, _ in points]
    beyond = [False] * len(points) if front is None else beyond_front(instance, front, at_worst)
    for (entry, point), worst, is_beyond in zip(points, at_worst, beyond, strict=True):
        reason = _beaten_bound(point, worst, least, exact)
        if reason or is_beyond:
            fallback = "it lies beyond the complete exact front: no schedule is as good in every objective"
            entry.add_fault("impossible", reason or fallback)
            entry.objectives = None


def _at_worst(instance: Instance, entry: Entry) -> Point:
    rounded_up = {name: claim.value + leeway(claim) for name, claim in entry.claims}
    return [rounded_up[name] if name in instance.objectives else None for name in OBJECTIVES]


def _beaten_bound(point: Objectives, worst: Point, least: dict[str, float], exact: Sequence[Solution]) -> str | None:
    for name, claimed, most in zip(OBJECTIVES, point, worst, strict=True):
        if most is not None and beats_bound(most, least[name]):
            return f"the {name} {claimed:.12g} is below the proven bound of {least[name]:.10g} {UNITS[name]}"
    for one in exact:
        if one.goal and one.bound is not None and beats_bound(one.goal.value(worst), one.bound):
            value, weights = one.goal.value(point), goal_label(one.goal)
            return f"at the weights {weights} its F is {value:.6f}, below the proven bound of {one.bound:.6f}"
    return None


def check_stored(instance: Instance, entries: Sequence[Entry], exact: Sequence[Solution]) -> None:
    """A stored value must be the schedule's own, and a stored bound or "optimal" must hold for every known schedule."""
    if not any(entry.stored for entry in entries):
        return
    known = [one.objectives for one in exact if one.objectives]
    known += [entry.objectives for entry in entries if entry.objectives and entry.schedule]
    known = [known[index] for index in non_dominated(known)]
    for entry in entries:
        if entry.stored and entry.objectives and entry.schedule:
            goal, stated, bound, optimal = entry.stored
            value, best = goal.value(entry.objectives), min(map(goal.value, known))
            slack = sum(x * slack_on(instance, entry, name) for x, name in zip(goal.slopes, OBJECTIVES, strict=True))
            if stated and not holds(stated, value, OPTIMALITY_TOLERANCE + slack):
                entry.add_fault("claim", f"claims the value {stated.value:.12g} but has {value:.10g}")
            if optimal and beats_bound(best, value):
                entry.add_fault("claim", f"is called optimal at {value:.10g}, but a schedule reaches {best:.10g}")
            elif bound is not None and beats_bound(best, bound):
                entry.add_fault("claim", f"claims the bound {bound:.10g}, but a schedule reaches {best:.10g}")
