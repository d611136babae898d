"""A result's solutions and schedules as rows, with every digit."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import count

from spindleshop.instances import ScheduledOperation, Solution
from spindleshop.instances.instance import OBJECTIVES
from spindleshop.instances.objectives import EnergyParts
from spindleshop.instances.tables.table import csv_text

from .gaps import is_heuristic
from .record import Record

_BLANKS = (None, None, None)
_WEIGHT_COLUMNS = tuple(f"weight_{name}" for name in OBJECTIVES)
SOLUTION_COLUMNS = (
    *("solution", "solver", "seed", "minimize"),
    *_WEIGHT_COLUMNS,
    *("status", "value", "bound", "gap", "gap_at_most"),
    *OBJECTIVES,
    *("seconds", "evaluations", "ties_broken"),
    *(f"{part}_energy" for part in EnergyParts._fields),
)


def solution_rows(result: Record) -> list[tuple[object, ...]]:
    """A row for each solution. None is a number that does not apply or is not known."""
    gaps = iter(result.gaps if result.is_comparison else ())  # in the order of the solutions
    rows = []
    for name, solution in _named(result):
        gap = next(gaps, None) if solution.goal and is_heuristic(solution) else None
        cells = (
            *(name, solution.solver, solution.seed, solution.goal.objective if solution.goal else None),
            *(solution.weights or _BLANKS),
            *(solution.status.value, solution.value, solution.bound),
            *((gap.gap, gap.gap_at_most) if gap else (None, None)),
            *(solution.objectives or _BLANKS),
            *(solution.seconds, solution.evaluations, solution.ties_broken),
            *(result.energy_parts(solution) or _BLANKS),
        )
        rows.append(cells)
    return rows


def solutions_csv(result: Record) -> str:
    return csv_text(SOLUTION_COLUMNS, solution_rows(result))


def schedules_csv(result: Record) -> str:
    """A row for each operation of each schedule, in the form that `grade` reads."""
    rows = [
        (name, *row, solution.solver, solution.seed, *(solution.weights or _BLANKS))
        for name, solution in _named(result)
        for row in solution.schedule or ()
    ]
    return csv_text(("solution", *ScheduledOperation._fields, "solver", "seed", *_WEIGHT_COLUMNS), rows)


def _named(result: Record) -> list[tuple[str, Solution]]:
    """The name joins the two CSV files: moga-3 is the third solution of moga."""
    numbers: defaultdict[str, Iterator[int]] = defaultdict(lambda: count(1))
    return [(f"{solution.solver}-{next(numbers[solution.solver])}", solution) for solution in result.solutions]
