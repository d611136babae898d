"""What `--out` writes for a result, and for the results of several instances."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import count
from pathlib import Path

from spindleshop.instances import ScheduledOperation, Solution
from spindleshop.instances.display import Table
from spindleshop.instances.instance import OBJECTIVES
from spindleshop.instances.tables.table import csv_text

from ..report.folder import Folder
from ..report.report import write_report
from .gaps import is_heuristic
from .plots.selection import result_figures
from .result import Result
from .result_json import json_text, result_document
from .result_tables import heading, result_tables
from .verdict import verdict

_WEIGHT_COLUMNS = tuple(f"weight_{name}" for name in OBJECTIVES)
_SOLUTION_COLUMNS = (
    *("solution", "solver", "seed", "minimize"),
    *_WEIGHT_COLUMNS,
    *("status", "value", "bound", "gap", "gap_at_most"),
    *OBJECTIVES,
    *("seconds", "evaluations"),
)


def write_result(
    result: Result,
    folder: Folder,
    *,
    front: Result | None = None,
    verdict_lines: Sequence[str] | None = None,
    extra_tables: Mapping[str, Table] | Sequence[Table] = (),
    extra_files: Mapping[str, str | bytes] | None = None,
) -> list[Path]:
    """Write the result as JSON and CSV, with its tables, its figures and a report, by the rules of `write_report`.

    `front` is drawn under the result's points. `verdict_lines` take the place of the result's own verdict. The
    `extra_tables` come before the result's, and an extra file takes the place of ours of that name.
    """
    files: dict[str, str | bytes] = {
        "result.json": result.to_json() + "\n",
        "solutions.csv": solutions_csv(result),
        "schedules.csv": schedules_csv(result),
    }
    if front:
        files["front.json"] = front.to_json() + "\n"
    own = [table for table in result_tables(result) if table.rows] if result.solutions else []
    extra = extra_tables if isinstance(extra_tables, Mapping) else {_file_name(one): one for one in extra_tables}
    return write_report(
        folder,
        f"spindleshop {result.command}: {result.instance.name}",
        verdict(result) if verdict_lines is None else verdict_lines,
        {**extra, **{_file_name(table): table for table in own}},
        result_figures(result, front),
        notes=heading(result),
        settings=result.settings,
        versions=result.versions,
        files={**files, **(extra_files or {})},
    )


def write_overview(results: Mapping[str, Result], folder: Folder, planned: int) -> list[Path]:
    """The report above those of several instances, which are already written to the subfolders that name them."""
    lines = [f"{name}: {' '.join(verdict(result))}" for name, result in results.items()]
    notes = [f"{name}: {line}" for name, result in results.items() for line in heading(result)[1:]]
    if len(results) < planned:
        lines.append(f"This covers only {len(results)} of the {planned} instances asked for.")
    document = json_text([result_document(result) for result in results.values()]) + "\n"
    title = f"spindleshop compare: {planned} instances"
    return write_report(folder, title, lines, notes=notes, files={"result.json": document}, subfolders=list(results))


def solutions_csv(result: Result) -> str:
    """A row for each solution, with every digit. An empty cell is a number that does not apply or is not known."""
    gaps = iter(result.gaps if result.command in ("compare", "grade") else ())  # in the order of the solutions
    rows = []
    for name, solution in _named(result):
        gap = next(gaps, None) if solution.goal and is_heuristic(solution) else None
        cells = (
            *(name, solution.solver, solution.seed, solution.goal.objective if solution.goal else None),
            *(solution.weights or (None,) * 3),
            *(solution.status.value, solution.value, solution.bound),
            *((gap.gap, gap.gap_at_most) if gap else (None, None)),
            *(solution.objectives or (None,) * 3),
            *(solution.seconds, solution.evaluations),
        )
        rows.append(cells)
    return csv_text(_SOLUTION_COLUMNS, rows)


def schedules_csv(result: Result) -> str:
    """A row for each operation of each schedule, in the form that `grade` reads."""
    rows = [
        (name, *row, solution.solver, solution.seed, *(solution.weights or (None,) * 3))
        for name, solution in _named(result)
        for row in solution.schedule or ()
    ]
    return csv_text(("solution", *ScheduledOperation._fields, "solver", "seed", *_WEIGHT_COLUMNS), rows)


def _named(result: Result) -> list[tuple[str, Solution]]:
    """The name joins the two CSV files: moga-3 is the third solution of moga."""
    numbers: defaultdict[str, Iterator[int]] = defaultdict(lambda: count(1))
    return [(f"{solution.solver}-{next(numbers[solution.solver])}", solution) for solution in result.solutions]


def _file_name(table: Table) -> str:
    return f"table-{table.title.partition(',')[0].lower()}"
