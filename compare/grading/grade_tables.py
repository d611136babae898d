"""A grade as tables and words, for the terminal and for `--out`."""

import os
from collections import Counter
from dataclasses import replace
from pathlib import Path

from spindleshop.instances import Solution, Status
from spindleshop.instances.display import Table, fixed, plain, printable

from ..results.gaps import is_heuristic
from ..results.result import Result
from ..results.result_tables import objective_cells, result_tables
from ..results.verdict import heading, verdict
from .grade_result import Grade

_ROWS_IN_A_TERMINAL = 30


def grade_text(grade: Grade) -> str:
    graded = _graded_table(grade)
    if len(graded.rows) > _ROWS_IN_A_TERMINAL:
        note = f"These are the first {_ROWS_IN_A_TERMINAL} of {len(graded.rows):,}; --json and --out give all."
        graded = replace(graded, rows=graded.rows[:_ROWS_IN_A_TERMINAL], note=note)
    tables = [graded, *result_tables(grade), _indicator_table(grade)]
    faults = [f"{fault.solution}: {fault.kind}: {fault.message}" for fault in grade.violations]
    parts = (
        _lines([*heading(grade), *grade.notes]),
        *(str(table) for table in tables if table.rows),
        _lines(["Violations", *faults] if faults else []),
        _lines(grade_verdict(grade)),
    )
    return "\n\n".join(filter(None, parts))


def write_grade(grade: Grade, folder: str | os.PathLike[str]) -> list[Path]:
    from ..figures import write_result

    tables = [
        Table("Violations", ("solution", "kind", "message"), grade.violations, label_columns=3),
        _graded_table(grade),
        _indicator_table(grade),
    ]
    return write_result(
        _with_every_solution(grade),
        folder,
        front=grade.front,
        verdict_lines=[*grade_verdict(grade), *grade.notes],
        extra_tables=[table for table in tables if table.rows],
        extra_files={"result.json": grade.to_json() + "\n"},
    )


def _with_every_solution(grade: Grade) -> Result:
    """The plot of the front also shows the solutions that are the best for no weight vector."""
    shown = {(one.solver, one.seed, one.objectives) for one in grade.solutions if is_heuristic(one)}
    others = (
        Solution(one.solver, None, status, objectives=one.objectives, schedule=one.schedule, seed=one.seed)
        for one in grade.graded
        if one.objectives and (one.solver, one.seed, one.objectives) not in shown
        for status in [Status.FEASIBLE if one.schedule else Status.UNKNOWN]
    )
    return replace(grade, solutions=(*grade.solutions, *others)) if grade.solutions else grade


def grade_verdict(grade: Grade) -> list[str]:
    counts, faults = Counter(one.status for one in grade.graded), len(grade.violations)
    schedules, points = counts["valid"] + counts["invalid"], counts["unverified"] + counts["impossible"]
    sentences = [f"{faults or 'No'} violation{'s' * (faults != 1)}."]
    if schedules:
        sentences.append(f"Valid schedules: {counts['valid']} of {schedules}.")
    if points:
        sentences.append(f"Impossible points: {counts['impossible']} of {points}.")
    if counts["unverified"]:
        sentences.append("A point has no schedule to check, so it is graded as printed, rounding included.")
    measured = any(map(is_heuristic, grade.solutions))
    return [" ".join(sentences), *(verdict(grade) if measured else [])]


def _graded_table(grade: Grade) -> Table:
    rows = [
        (one.solution, one.solver, one.status, *objective_cells(grade.instance, one.objectives)) for one in grade.graded
    ]
    return Table("Your solutions", ("solution", "solver", "status", *grade.instance.objectives), rows, label_columns=3)


def _indicator_table(grade: Grade) -> Table:
    rows = [(one.solver, plain(one.seed), str(one.points), *(fixed(x, 4) for x in one[3:])) for one in grade.indicators]
    note = "The other indicators need the exact front, which a longer time limit may bring in reach."
    if rows and grade.front and grade.box:
        from ..results.indicators import indicators

        points = [one.objectives for one in grade.front.solutions if one.objectives]
        volume = indicators(points, points, grade.box).hypervolume
        note = f"The exact front is proven complete. Its points: {len(points)}; its hypervolume: {volume:.4f}."
    return Table("Indicators", ("solver", "seed", "points", "GD", "IGD", "IGD+", "hypervolume", "spread"), rows, note)


def _lines(lines: list[str]) -> str:
    return "\n".join(map(printable, lines))
