"""The function behind the command `study`."""

import os
from collections.abc import Sequence
from concurrent.futures import Executor, Future
from contextlib import AbstractContextManager, nullcontext

from spindleshop.heuristics import GaSettings
from spindleshop.instances import Box, Instance
from spindleshop.instances.display import counted, listing
from spindleshop.instances.instance import check_instance
from spindleshop.instances.notes import collecting_notes, note
from spindleshop.instances.solving.budget import as_finished, available_cores

from ..report.report import write_folder
from ..solvers.function import NameOrFunction
from ..solvers.options import EXACT_TIME_LIMIT, Options, Progress
from .design import DEFAULT_RUNS, Run
from .request import Request
from .result import StudyResult
from .runs.executors import LocalExecutor, dask_executor
from .runs.folder import StudyFolder, open_folder
from .runs.growth import runs_asked_for
from .runs.jobs import Outcome, failure_text, perform
from .runs.reference import compute_reference


def study(
    kind: str,
    instances: Instance | Sequence[Instance],
    out: str | os.PathLike[str],
    *,
    solvers: NameOrFunction | Sequence[NameOrFunction] | None = None,
    runs: int = DEFAULT_RUNS,
    seed: int = 0,
    order: int = 5,
    weights: Sequence[float] | None = None,
    time_limit: float | None = None,
    front_time_limit: float = EXACT_TIME_LIMIT,
    box: Box | None = None,
    ga: GaSettings | None = None,
    workers: int | None = None,
    scheduler: str | Executor | None = None,
    progress: Progress | None = None,
    objectives: str | Sequence[str] | None = None,
    notes: Sequence[str] = (),
) -> StudyResult:
    """Run the study "algorithms", "parameters" or "crossover", and write its tables, figures and report to `out`.

    Each run is saved as it finishes, so a later call makes only what is missing, also if it asks for more runs or
    instances. `scheduler` is the address of a Dask scheduler, or any executor. `notes` are lines for the report.
    docs/studies.md describes the other keywords.
    """
    if solvers is None:
        solvers = ("moga", "nsga2", "memetic") if kind == "algorithms" else "moga"
    instances = [instances] if isinstance(instances, Instance | str | os.PathLike) else list(instances)
    for instance in instances:
        check_instance(instance)
    options = Options(time_limit, workers, seed, box, ga or GaSettings(), progress=progress, objectives=objectives)
    request = Request(
        kind,
        [options.narrowed(instance) for instance in instances],
        [solvers] if isinstance(solvers, str) or callable(solvers) else list(solvers),
        runs,
        order,
        weights,
        front_time_limit,
        options,
    )
    with (
        collecting_notes(pass_on=True) as own_notes,
        _executor(scheduler, workers) as executor,
        open_folder(out, request.design) as folder,
    ):
        _make_missing_runs(request, folder, executor)
        result = StudyResult.of(folder, (*notes, *own_notes))
        for path in write_folder(result.document(), out):
            note(f"a file of yours was in the way, and is now {path}", warn=True)
    return result


def _executor(scheduler: str | Executor | None, workers: int | None) -> AbstractContextManager[Executor]:
    if scheduler is None:
        return LocalExecutor(workers or available_cores())
    return nullcontext(scheduler) if isinstance(scheduler, Executor) else dask_executor(scheduler)


def _make_missing_runs(request: Request, folder: StudyFolder, executor: Executor) -> None:
    """A run that failed counts as missing, as its cause may have passed."""
    design, runs = folder.design, runs_asked_for(folder.design, request.design)
    if (design.runs_each, len(design.instances)) != (request.runs, len(request.instances)):
        names = listing([instance.name for instance in design.instances])
        note(f"{folder.path}: its study has {counted(design.runs_each, 'run')} each on {names}; the tables cover all")
    # The exact solver has the machine to itself, and the runs' times are not distorted by it.
    boxes = {place: _box(request, folder, place) for place in dict.fromkeys(run.instance for run in runs)}
    missing = [run for run in runs if not isinstance(folder.outcome(run, boxes[run.instance]), Outcome)]
    report = request.options.progress or (lambda step, done: None)
    done = len(runs) - len(missing)
    report(f"{done} of {len(runs)} runs", done / len(runs))
    run_of: dict[Future[Outcome | str], Run] = {}
    try:
        for run in missing:
            run_of[executor.submit(perform, request.job(design, run, boxes[run.instance]))] = run
        for future in as_finished(run_of):
            run = run_of.pop(future)
            folder.save_outcome(run, boxes[run.instance], _outcome_of(future))
            done += 1
            report(f"{done} of {len(runs)} runs", done / len(runs))
    finally:
        for future in run_of:
            future.cancel()


def _box(request: Request, folder: StudyFolder, place: int) -> Box:
    reference = folder.reference(place)
    if reference is None:
        front_time_limit = folder.design.settings["front_time_limit"] or 0
        reference = compute_reference(
            folder.design.instances[place], request.solvers, request.options, front_time_limit
        )
        folder.save_reference(place, reference)
    return reference.box


def _outcome_of(future: Future[Outcome | str]) -> Outcome | str:
    if future.cancelled():
        return "the run was cancelled, as happens when the scheduler is lost"
    try:
        return future.result()
    except Exception as error:  # the worker crashed, or the job could not be sent to it
        return failure_text(error)
