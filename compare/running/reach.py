"""The exact front to measure a comparison against, where it can be had in little time."""

from collections.abc import Sequence
from dataclasses import replace

from spindleshop.instances import Objectives, Status
from spindleshop.instances.notes import collecting_notes, note

from ..results.coverage import beyond_front
from ..results.gaps import grouped, is_heuristic, points_of
from ..results.record import Record
from ..results.result import Result
from ..solvers.options import Options, Progress
from .commands import front

SHARE_OF_TIME_LIMIT = 0.25
_CONTRADICTION = (
    "a valid schedule lies beyond the front that was proven complete, so that front is withdrawn; "
    "this is a defect in spindleshop, so please report it with the instance"
)


def with_front_in_reach(
    result: Result, progress: Progress | None = None, seconds: float | None = None, others: Sequence[Objectives] = ()
) -> Result:
    """The comparison with the exact front, unless that is out of reach or its schedules or `others` contradict it."""
    reached = [*points_of(result.solutions), *others]
    with collecting_notes(pass_on=True) as warnings:
        found = front_in_reach(result, progress, seconds)
        if found and any(beyond_front(result.instance, points_of(found.solutions), reached)):
            found = None
            note(f"on {result.instance.name}, {_CONTRADICTION}", warn=True)
    return replace(result, front=found, warnings=(*result.warnings, *warnings))


def front_in_reach(result: Record, progress: Progress | None = None, seconds: float | None = None) -> Result | None:
    """The complete front, if an exact solver proves it in these seconds, by default a quarter of its time limit.

    It is tried only if a solver of this result proved all its optima within that quarter.
    """
    quarter = SHARE_OF_TIME_LIMIT * Options(result.settings.get("time_limit")).exact_time_limit
    exact = grouped((one for one in result.solutions if not is_heuristic(one)), lambda solution: solution.solver)
    took = {
        solver: sum(solution.seconds for solution in solutions)
        for solver, solutions in exact.items()
        if all(solution.status is Status.OPTIMAL for solution in solutions)
    }
    if result.interrupted or len(result.instance.objectives) < 2 or not took or min(took.values()) > quarter:
        return None
    found = front(
        result.instance,
        min(took, key=took.__getitem__),
        box=result.box,
        time_limit=quarter if seconds is None else seconds,
        workers=result.settings.get("workers"),
        progress=progress,
    )
    return found if found.complete else None
