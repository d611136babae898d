"""The function behind the command `grade`."""

import os
import time
from collections.abc import Iterable, Sequence
from dataclasses import replace

from spindleshop.instances import Box, Goal, InputError, Instance, Schedule, Solution, Status, weight_lattice
from spindleshop.instances.instance import OBJECTIVES, check_instance
from spindleshop.instances.objectives import require_objective
from spindleshop.instances.tables.source import FilePath, open_source

from ..report.versions import library_versions
from ..results.result import Result
from ..running.interrupts import Interrupted, stop_on_ctrl_c
from ..running.runner import Runner
from ..solvers.options import Options as Settings
from ..solvers.options import Progress
from ..solvers.table import EXACT_SOLVERS, check_solvers
from .checks import check_entry, check_points, check_stored
from .entries import Entry
from .grade_result import Grade, Graded
from .json_entries import json_entries
from .numbering import Numbering
from .scores import best_answers, scores
from .table_entries import table_entries

_FRONT_TO_OPTIMA = 3  # a front takes at least so many times as long as the optima


def grade(
    instance: Instance,
    results: FilePath | Schedule | Iterable[Schedule],
    *,
    solver: str | None = "cpsat",
    order: int = 5,
    front: bool = True,
    index_base: int | None = None,
    encoding: str | None = None,
    time_limit: float | None = None,
    workers: int | None = None,
    box: Box | None = None,
    progress: Progress | None = None,
) -> Grade:
    """Name every violation in the results, and measure the sound ones against bounds that `solver` proves afresh.

    With `solver=None` they are only checked. `index_base` is what numbers count from where the file leaves it open.
    """
    check_instance(instance)
    if solver is not None and solver not in EXACT_SOLVERS:
        raise InputError(f"solver is {solver!r} but must be an exact one, {' or '.join(EXACT_SOLVERS)}")
    settings = Settings(time_limit=time_limit, workers=workers, box=box, progress=progress)
    lattice, notes = weight_lattice(instance, order), list[str]()
    entries = _checked_entries(instance, results, index_base, encoding, notes)
    check_points(instance, entries, (), None)
    proofs, exact_front = Result("grade", instance, None, (), versions=library_versions()), None
    if solver and any(entry.objectives for entry in entries) and _fits(instance, solver, notes):
        with stop_on_ctrl_c() as stop:
            runner = Runner(instance, [solver], settings, stop)
            proofs, exact_front = _prove(runner, solver, entries, order, front)
    points = tuple(one.objectives for one in exact_front.solutions if one.objectives) if exact_front else None
    check_points(instance, entries, proofs.solutions, points)
    check_stored(entries, proofs.solutions)
    answers = best_answers(entries, lattice, proofs.box) if proofs.box else []
    result = Grade(
        **{**vars(proofs), "solutions": (*proofs.solutions, *answers), "front": exact_front, "notes": tuple(notes)},
        graded=tuple(map(Graded.of, entries)),
        violations=tuple(fault for entry in entries for fault in entry.faults),
        indicators=tuple(scores(instance, entries, points, proofs.box)),
    )
    if result.interrupted:
        raise Interrupted(result)
    return result


def _checked_entries(
    instance: Instance, results: object, index_base: int | None, encoding: str | None, notes: list[str]
) -> list[Entry]:
    if index_base not in (None, 0, 1):
        raise InputError(f"index base is {index_base!r} but must be 0 or 1")
    if isinstance(results, str | os.PathLike):
        source, place = open_source(results, encoding), str(results)
        read = json_entries if source.is_json else table_entries
        entries = read(instance, source, Numbering(place, index_base, notes))
    else:
        place, entries = "results", _schedule_entries(results)
    if not entries:
        raise InputError(f"{place}: holds no solution, so there is nothing to grade")
    for entry in entries:
        for name, weight in zip(OBJECTIVES, entry.weights or (), strict=False):
            if weight:
                require_objective(instance, name)
        # An exact solver's stored answer is judged like any other, so it must not pass for one of the judges.
        entry.solver += " (graded)" * (entry.solver in EXACT_SOLVERS)
        check_entry(instance, entry)
    for name in sorted({name for entry in entries for name, _ in entry.claims} - set(instance.objectives)):
        notes.append(f"The instance has no {name} data, so the {name} in the results is not checked.")
    return entries


def _schedule_entries(results: object) -> list[Entry]:
    given = list(results) if isinstance(results, Iterable) and not isinstance(results, Schedule) else [results]
    schedules = [one for one in given if isinstance(one, Schedule)]
    if len(schedules) < len(given):
        raise InputError("results must be the path of a file, a Schedule, or several; Result.save writes a file")
    return [Entry(f"schedule {number}", schedule=one) for number, one in enumerate(schedules, 1)]


def _fits(instance: Instance, solver: str, notes: list[str]) -> bool:
    """Schedules of an instance that is too large to solve are still checked."""
    try:
        check_solvers(instance, [solver])
    except InputError as error:
        notes.append(f"Nothing is solved: {error}.")
        return False
    return True


def _prove(
    runner: Runner, solver: str, entries: Sequence[Entry], order: int, want_front: bool
) -> tuple[Result, Result | None]:
    """The optima that the entries are measured against, and the exact front if it is in reach."""
    sound = [entry for entry in entries if entry.objectives]
    lattice = weight_lattice(runner.instance, order)
    weights = {lattice[0], *(one for entry in sound for one in ([entry.weights] if entry.weights else lattice))}
    goals = [Goal.weighted(one, runner.box) for one in sorted(weights, reverse=True)]
    started = time.monotonic()
    solutions = runner.solve_goals(solver, goals)
    left = runner.options.exact_time_limit - (time.monotonic() - started)
    front = _front(runner, solver, goals, solutions, left) if want_front else None
    try:
        return runner.result("grade", runner.box, solutions, order=order), front
    except Interrupted as interruption:
        return interruption.result, front


def _front(
    runner: Runner, solver: str, goals: Sequence[Goal], optima: Sequence[Solution], seconds: float
) -> Result | None:
    """It is tried only where the optima were all proven quickly."""
    took = runner.options.exact_time_limit - seconds
    easy = all(one.status is Status.OPTIMAL for one in optima) and _FRONT_TO_OPTIMA * took < seconds
    if len(runner.instance.objectives) < 2 or not easy or runner.stop.is_set():
        return None
    report = runner.options.progress
    progress = None if report is None else lambda step, done: report(f"{step}, the exact front", done)
    hurried = replace(runner, options=replace(runner.options, time_limit=seconds, progress=progress))
    points, complete = hurried.solve_front(solver, goals)
    return Result("front", runner.instance, runner.box, tuple(points), True) if complete else None
