"""The function behind the command `grade`."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace

from spindleshop.instances import Box, Goal, InputError, Instance, Schedule, weight_lattice
from spindleshop.instances.instance import check_instance
from spindleshop.instances.tables.source import FilePath, open_source

from ..report.versions import library_versions
from ..results.gaps import points_of
from ..results.result import Result
from ..running.interrupts import Interrupted, stop_on_ctrl_c
from ..running.reach import front_in_reach
from ..running.runner import Runner, weights_for
from ..solvers.options import Options, Progress
from ..solvers.table import EXACT_SOLVERS, check_solvers
from .answers import best_answers
from .checks import check_entry, check_points, check_stored
from .entries import Entry, Graded
from .grade_result import Grade
from .json_entries import json_entries
from .numbering import Numbering
from .table_entries import table_entries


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
    options = Options(time_limit=time_limit, workers=workers, box=box, progress=progress)
    lattice, notes = weight_lattice(instance, order), list[str]()
    entries = _checked_entries(instance, results, index_base, encoding, notes)
    check_points(instance, entries, (), None)
    proofs = Result("grade", instance, None, (), versions=library_versions())
    if solver and any(entry.objectives for entry in entries) and _fits(instance, solver, notes):
        proofs = _proofs(instance, solver, options, entries, order, front)
    check_points(instance, entries, proofs.solutions, points_of(proofs.front.solutions) if proofs.front else None)
    check_stored(entries, proofs.solutions)
    answers = best_answers(entries, lattice, proofs.box) if proofs.box else []
    result = Grade(
        **{**vars(proofs), "solutions": (*proofs.solutions, *answers), "notes": tuple(notes)},
        graded=tuple(map(Graded.of, entries)),
        violations=tuple(fault for entry in entries for fault in entry.faults),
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
        entry.weights = weights_for(instance, entry.weights) if entry.weights else None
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


def _proofs(
    instance: Instance, solver: str, options: Options, entries: Sequence[Entry], order: int, front: bool
) -> Result:
    """The optima that the entries are measured against, and the exact front if it is in reach."""
    lattice, sound = weight_lattice(instance, order), [entry for entry in entries if entry.objectives]
    weights = {lattice[0], *(one for entry in sound for one in ([entry.weights] if entry.weights else lattice))}
    try:
        with stop_on_ctrl_c() as stop:
            runner = Runner(instance, [solver], options, stop)
            goals = [Goal.weighted(one, runner.box) for one in sorted(weights, reverse=True)]
            proofs = runner.result("grade", runner.box, runner.solve_goals(solver, goals), order=order)
    except Interrupted as interruption:
        return interruption.result
    left = options.exact_time_limit - sum(solution.seconds for solution in proofs.solutions)
    report = options.progress
    progress = None if report is None else lambda step, done: report(f"{step}, the exact front", done)
    try:
        return replace(proofs, front=front_in_reach(proofs, progress, left)) if front else proofs
    except KeyboardInterrupt:
        return replace(proofs, interrupted=True)
