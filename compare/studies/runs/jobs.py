"""One run of a study, as a worker gets it and as it answers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean

from spindleshop.instances import Instance, Objectives

from ...report.versions import library_versions
from ...running.runner import Runner
from ...solvers.function import NameOrFunction
from ...solvers.options import Options


@dataclass(frozen=True)
class Job:
    """It carries all that it needs, so a worker on another machine needs no file."""

    instance: Instance
    solver: NameOrFunction
    options: Options
    order: int
    weights: Sequence[float] | None
    wants_front: bool


@dataclass(frozen=True)
class Outcome:
    """The points of a front; or a point for each weight vector, with the mean of their F as `value`."""

    points: Sequence[Objectives]
    value: float | None
    seconds: float
    evaluations: int | None
    versions: Mapping[str, str]


def perform(job: Job) -> Outcome | str:
    """The outcome, or why there is none. That is text, as not every exception survives the way back from a worker."""
    try:
        return _outcome(job)
    except (Exception, SystemExit) as error:
        return failure_text(error)


def failure_text(error: BaseException) -> str:
    """The kind of error and the first line of its message."""
    return ": ".join([type(error).__name__, *str(error).strip().splitlines()[:1]])


def _outcome(job: Job) -> Outcome | str:
    runner = Runner(job.instance, [job.solver], job.options)
    goals = runner.lattice_goals(job.order) if job.weights is None else [runner.goal(None, job.weights)]
    solutions = runner.solve_front(job.solver, goals)[0] if job.wants_front else runner.solve_goals(job.solver, goals)
    points = [solution.objectives for solution in solutions if solution.objectives]
    if not points:
        return "no schedule was found"
    if len(points) < len(solutions):
        return f"a schedule was found for only {len(points)} of {len(solutions)} weight vectors"
    counts = [solution.evaluations for solution in solutions if solution.evaluations is not None]
    return Outcome(
        points=points,
        value=None if job.wants_front else fmean(solution.value or 0.0 for solution in solutions),
        seconds=sum(solution.seconds for solution in solutions),
        evaluations=sum(counts) if counts else None,
        versions=library_versions(),
    )
