"""The function behind the command `study`."""

import os
import warnings
from collections.abc import Sequence
from concurrent.futures import Executor, Future, as_completed
from contextlib import AbstractContextManager, nullcontext

from spindleshop.heuristics import GaSettings
from spindleshop.instances import Box, Instance
from spindleshop.instances.solving.budget import available_cores

from ..solvers.function import NameOrFunction as Solver
from ..solvers.options import EXACT_TIME_LIMIT, Progress
from ..solvers.options import Options as Settings
from .design import DEFAULT_RUNS, Run
from .executors import LocalExecutor, dask_executor
from .folder import StudyFolder, open_folder
from .jobs import Outcome, failure_text, perform
from .request import Request
from .result import StudyResult, result_of
from .yardstick import compute_yardstick


def study(
    kind: str,
    instances: Instance | Sequence[Instance],
    out: str | os.PathLike[str],
    *,
    solvers: Solver | Sequence[Solver] | None = None,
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
) -> StudyResult:
    """Run the study "algorithms", "parameters" or "crossover", and write its tables, figures and report to `out`.

    Each run is saved as it finishes, so the same call goes on where an earlier one ended. `scheduler` is the address of
    a Dask scheduler, or any executor. docs/studies.md describes the other keywords.
    """
    if solvers is None:
        solvers = ("moga", "nsga2", "memetic") if kind == "algorithms" else "moga"
    request = Request(
        kind,
        [instances] if isinstance(instances, Instance | str | os.PathLike) else list(instances),
        [solvers] if isinstance(solvers, str) or callable(solvers) else list(solvers),
        runs,
        order,
        weights,
        front_time_limit,
        Settings(time_limit, workers, seed, box, ga or GaSettings(), progress=progress),
    )
    with _executor(scheduler, workers) as executor, open_folder(out, request.design) as folder:
        _make_missing_runs(request, folder, executor)
        result = result_of(folder)
        from .report import write_study_report  # matplotlib is slow to import

        for path in write_study_report(result):
            warnings.warn(f"a file that spindleshop did not write was in the way, and is now {path}", stacklevel=2)
    return result


def _executor(scheduler: str | Executor | None, workers: int | None) -> AbstractContextManager[Executor]:
    if scheduler is None:
        return LocalExecutor(workers or available_cores())
    return nullcontext(scheduler) if isinstance(scheduler, Executor) else dask_executor(scheduler)


def _make_missing_runs(request: Request, folder: StudyFolder, executor: Executor) -> None:
    """A run that failed counts as missing, as its cause may have passed."""
    # The exact solver has the machine to itself, and the runs' times are not distorted by it.
    boxes = [_box(request, folder, place) for place in range(len(request.instances))]
    runs = request.design.runs
    missing = [run for run in runs if not isinstance(folder.outcome(run, boxes[run.instance]), Outcome)]
    report = request.settings.progress or (lambda step, done: None)
    done = len(runs) - len(missing)
    report(f"{done} of {len(runs)} runs", done / len(runs))
    run_of: dict[Future[Outcome | str], Run] = {}
    try:
        for run in missing:
            run_of[executor.submit(perform, request.job(run, boxes[run.instance]))] = run
        for future in as_completed(run_of):
            run = run_of.pop(future)
            folder.save_outcome(run, boxes[run.instance], _outcome_of(future))
            done += 1
            report(f"{done} of {len(runs)} runs", done / len(runs))
    finally:
        for future in run_of:
            future.cancel()


def _box(request: Request, folder: StudyFolder, place: int) -> Box:
    yardstick = folder.yardstick(place)
    if yardstick is None:
        front_time_limit = request.design.settings["front_time_limit"]
        yardstick = compute_yardstick(request.instances[place], request.settings, front_time_limit)
        folder.save_yardstick(place, yardstick)
    return yardstick.box


def _outcome_of(future: Future[Outcome | str]) -> Outcome | str:
    if future.cancelled():
        return "the run was cancelled, as happens when the scheduler is lost"
    try:
        return future.result()
    except Exception as error:  # the worker crashed, or the job could not be sent to it
        return failure_text(error)
