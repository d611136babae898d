"""The function behind the command `grade`."""

from collections.abc import Sequence
from dataclasses import replace

from spindleshop.instances import Box, Goal, InputError, Instance, Objectives, weight_lattice
from spindleshop.instances.display import listing
from spindleshop.instances.instance import OBJECTIVES, check_instance
from spindleshop.instances.notes import collecting_notes, note

from ..report.versions import library_versions
from ..results.gaps import points_of
from ..results.record import shop_settings
from ..results.result import Result
from ..running.interrupts import Interrupted, stop_on_ctrl_c
from ..running.reach import with_front_in_reach
from ..running.runner import Runner
from ..solvers.options import Options, Progress
from ..solvers.table import EXACT_SOLVERS, check_solvers
from .answers import best_answers
from .checks import check_points, check_stored
from .context import Context
from .entries import Entry, Graded
from .files.sources import read_entries
from .grade_result import Grade
from .ranges import check_units


def grade(
    instance: Instance,
    results: object,
    *,
    solver: str | None = "cpsat",
    order: int = 5,
    front: bool = True,
    objectives: str | Sequence[str] | None = None,
    columns: str | Sequence[str] | None = None,
    decoder: str | None = None,
    index_base: int | None = None,
    machine_numbers: str | None = None,
    encoding: str | None = None,
    time_limit: float | None = None,
    workers: int | None = None,
    box: Box | None = None,
    progress: Progress | None = None,
) -> Grade:
    """Name every violation in the results, and measure the sound ones against bounds that `solver` proves afresh.

    `results` is a path, an array, a DataFrame or a Result, or a list of those with a run in each, or some schedules.
    With `solver=None` they are only checked. The other keywords are the command's options.
    """
    check_instance(instance)
    if solver is not None and solver not in EXACT_SOLVERS:
        raise InputError(f"solver is {solver!r} but must be an exact one, {listing(EXACT_SOLVERS, 'or')}")
    options = Options(time_limit=time_limit, workers=workers, box=box, progress=progress, objectives=objectives)
    weight_lattice(options.narrowed(instance), order)  # a bad option is refused before the files are read
    with collecting_notes(pass_on=True) as notes:
        context = Context(instance, index_base, decoder, machine_numbers)
        entries = read_entries(results, context, encoding, columns)
        instance = _on_shared_objectives(options.narrowed(instance), entries, context)
        context = replace(context, instance=instance)
        check_units(context, entries)
        check_points(instance, entries, (), None)
        is_solved = solver is not None and any(entry.objectives for entry in entries) and _fits(context, solver)
        _warn_of_runs_for_other_weights(context, entries if is_solved else ())
    proofs = Result("grade", instance, None, (), settings=shop_settings(instance), versions=library_versions())
    if solver and is_solved:
        proofs = _proofs(instance, solver, options, entries, order, front)
        check_points(instance, entries, proofs.solutions, points_of(proofs.front.solutions) if proofs.front else None)
    check_stored(instance, entries, proofs.solutions)
    answers = best_answers(entries, weight_lattice(instance, order), proofs.box) if proofs.box else []
    solutions, warnings = (*proofs.solutions, *answers), (*context.warnings, *proofs.warnings)
    result = Grade(
        **vars(replace(proofs, solutions=solutions, notes=tuple(notes), warnings=warnings)),
        graded=tuple(map(Graded.of, entries)),
        violations=tuple(fault for entry in entries for fault in entry.faults),
        wanted_front=front,
    )
    if result.interrupted:
        raise Interrupted(result)
    return result


def _on_shared_objectives(instance: Instance, entries: Sequence[Entry], context: Context) -> Instance:
    """The instance with only the objectives that every point has. The entries get just those, too."""
    points = [entry for entry in entries if entry.is_point]
    shared = [name for name in instance.objectives if all(entry.claims_on(name) for entry in points)]
    if lacking := [name for name in instance.objectives if name not in shared]:
        note(f"Points have no {listing(lacking, 'or')}, so all is graded on {listing(shared)} alone.", warn=True)
    for name in sorted({name for entry in entries for name, _ in entry.claims} - set(context.instance.objectives)):
        note(f"The {name} in the results is not checked, as it is none of the instance's objectives.", warn=True)
    for entry in entries:
        known = {name: claim.value for name, claim in entry.claims} if entry.is_point else {}
        if values := entry.objectives._asdict() if entry.objectives else known:
            entry.objectives = Objectives(
                values["makespan"], *(values[x] if x in shared else None for x in OBJECTIVES[1:])
            )
        if any(weight and name not in shared for name, weight in zip(OBJECTIVES, entry.weights or (), strict=False)):
            note("Solutions with a weight on an objective that is not graded count as points of a front.", warn=True)
            entry.weights = entry.stored = None
        # An exact solver's stored answer is judged like any other, so it must not pass for one of the judges.
        entry.solver += " (graded)" * (entry.solver in EXACT_SOLVERS)
    return instance.with_objectives(shared)


def _warn_of_runs_for_other_weights(context: Context, entries: Sequence[Entry]) -> None:
    runs = {(entry.solver, entry.seed) for entry in entries}
    aimed = {(entry.solver, entry.seed) for entry in entries if not entry.weights or entry.weights[0] == 1}
    if aimed != runs:
        context.warn(
            f"{len(runs - aimed)} of {len(runs)} runs did not minimise the makespan alone, so their gap on it "
            "reflects their weights; judge them by F."
        )


def _fits(context: Context, solver: str) -> bool:
    """Schedules of an instance that the solver cannot take are still checked."""
    try:
        check_solvers(context.instance, [solver])
    except InputError as error:
        context.warn(f"Nothing is solved: {error}.")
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
    valid = [entry.objectives for entry in entries if entry.objectives and entry.schedule]
    try:
        return with_front_in_reach(proofs, progress, left, valid) if front else proofs
    except KeyboardInterrupt:
        return replace(proofs, interrupted=True)
