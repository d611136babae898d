"""The exact front to draw under a comparison, where it can be had in little time."""

from spindleshop.instances import Status

from ..results.gaps import grouped, is_heuristic
from ..results.result import Result
from .commands import front
from .options import EXACT_TIME_LIMIT, Progress

SHARE_OF_TIME_LIMIT = 0.25


def front_in_reach(result: Result, progress: Progress | None = None) -> Result | None:
    """The complete front, if an exact solver of this result proves it in a quarter of its time limit.

    It is tried only if that solver proved the whole lattice in less than that.
    """
    limit = result.settings.get("time_limit")
    seconds = SHARE_OF_TIME_LIMIT * (EXACT_TIME_LIMIT if limit is None else limit)
    exact = grouped((one for one in result.solutions if not is_heuristic(one)), lambda solution: solution.solver)
    took = {
        solver: sum(solution.seconds for solution in solutions)
        for solver, solutions in exact.items()
        if all(solution.status is Status.OPTIMAL for solution in solutions)
    }
    if result.interrupted or len(result.instance.objectives) < 2 or not took:
        return None
    solver = min(took, key=took.__getitem__)
    if took[solver] > seconds:
        return None
    workers = result.settings.get("workers")
    found = front(result.instance, solver, box=result.box, time_limit=seconds, workers=workers, progress=progress)
    return found if found.complete else None
