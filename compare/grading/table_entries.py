"""A table of schedules, of chromosomes, or of bare points."""

import math
import re
from collections.abc import Sequence
from functools import lru_cache
from typing import TypeVar

from spindleshop.instances import InputError, Instance
from spindleshop.instances.instance import OBJECTIVES
from spindleshop.instances.solving.goal import Weights, scaled_weights
from spindleshop.instances.tables import columns
from spindleshop.instances.tables.columns import NUMBER, TIME, Column, Layout
from spindleshop.instances.tables.headers import read_table
from spindleshop.instances.tables.numbers import parse_number
from spindleshop.instances.tables.source import Source, quoted
from spindleshop.instances.tables.table import Table

from .chromosomes import decode_entries
from .entries import YOURS, Entry
from .numbering import Numbering
from .timetable import WrittenRow, fill_schedules

Value = TypeVar("Value")

_WEIGHTS = {
    f"weight_{name}": Column(f"(weight|w) ({name}|{letter}|{place})|{name} weight", NUMBER)
    for place, (name, letter) in enumerate(zip(OBJECTIVES, "ten", strict=True), 1)
}
_LAYOUT = Layout(
    {
        "solution": Column("(solution|schedule|individual)( id| no| number| name)?"),
        "solver": Column("solver|algorithm"),
        "run": Column("run( id| no| number)?"),
        "seed": Column("seed"),
        "job": columns.JOB,
        "operation": columns.OPERATION,
        "machine": columns.MACHINE,
        "speed": columns.SPEED,
        "start": Column("(start|begin)( time)?", TIME),
        "end": Column("(end|finish|completion)( time)?", TIME),
        "jobs": Column("job (string|genes|sequence)|jobs?", series=True),
        "speeds": Column("speed (string|genes|sequence)|speeds?", series=True),
        "speeds_by_operation": Column("speeds? by operation", series=True),
        "makespan": Column("make span|c max", TIME),
        "energy": columns.ENERGY_COLUMN,
        "noise": columns.NOISE_COLUMN,
        "weights": Column("weights"),
        **_WEIGHTS,
    },
    needs=[("job", "operation", "start"), ("jobs",), ("makespan",)],
    example="job,operation,speed,start or jobs,speeds or makespan,energy,noise",
)
_NO_NUMBER = ("nan", "na", "n/a", "null", "none", "-")


def table_entries(instance: Instance, source: Source, numbering: Numbering) -> list[Entry]:
    table = read_table(source, _LAYOUT)
    has_speeds = any(len(operation.speeds) > 1 for operation in instance.operations)
    if "start" in table or "operation" in table:
        _require(table, ["job", "operation", *["speed"] * has_speeds, "start"], "a schedule")
        return _schedules(instance, table, numbering)
    entries = _row_entries(table)
    if "jobs" in table:
        _require(table, ["speeds"] * (has_speeds and "speeds_by_operation" not in table), "a chromosome")
        decode_entries(instance, table, entries, numbering)
        return entries
    _require(table, instance.objectives, f"a point of {instance.name}")
    for row, entry in enumerate(entries):
        entry.is_point = True
        if blank := [name for name in instance.objectives if name not in dict(entry.claims)]:
            raise table.error(row, f"{blank[0]} is {quoted(table.cells(blank[0])[row])} but a point needs a number")
    return entries


def _require(table: Table, names: Sequence[str], what: str) -> None:
    if lacking := [name for name in names if name not in table]:
        raise InputError(f"{table.name}: the header has no column for {', '.join(lacking)}, which {what} needs")


def _row_entries(table: Table) -> list[Entry]:
    """One entry for each row."""
    facts = zip(table.labels("solution"), table.labels("solver"), _seeds(table), _weights(table), strict=True)
    entries = [
        Entry(f"{name} (line {table.line(row)})" if name else f"line {table.line(row)}", solver or YOURS, seed, weights)
        for row, (name, solver, seed, weights) in enumerate(facts)
    ]
    for name in OBJECTIVES:
        for entry, claim in zip(entries, table.numbers(name, blanks=_NO_NUMBER), strict=True):
            entry.claims += [(name, claim)] if claim else []
    return entries


def _schedules(instance: Instance, table: Table, numbering: Numbering) -> list[Entry]:
    names = table.labels("solution", fill_down=True)
    solvers = _spread([solver or None for solver in table.labels("solver")], names)
    keys = zip(names, solvers, _spread(_seeds(table), names), _spread(_weights(table), names), strict=True)
    rows_of: dict[tuple[str, str | None, int | None, Weights | None], list[int]] = {}
    for row, key in enumerate(keys):
        rows_of.setdefault(key, []).append(row)
    times = (table.numbers(name, blanks=(*_NO_NUMBER, "inf", "infinity")) for name in ("start", "end"))
    labels = map(table.labels, ("operation", "machine", "speed"))
    written = list(map(WrittenRow, table.labels("job", fill_down=True), *labels, *times))
    claims = {name: table.numbers(name, blanks=_NO_NUMBER) for name in OBJECTIVES if name in table}
    named_apart = len({key[0] for key in rows_of}) == len(rows_of)
    entries = []
    for (name, solver, seed, weights), rows in rows_of.items():
        title = name if named_apart else f"{name} (from line {table.line(rows[0])})".strip()
        entry = Entry(title or "schedule", solver or YOURS, seed, weights)
        for objective, column in claims.items():
            entry.claims += [(objective, claim) for claim in dict.fromkeys(column[row] for row in rows) if claim]
        entries.append((entry, [written[row] for row in rows]))
    if len(entries) == 1 and len(written) >= 2 * len(instance.operations):
        numbering.notes.append("All rows are read as one schedule. A column named solution tells several apart.")
    fill_schedules(instance, entries, numbering)
    return [entry for entry, _ in entries]


def _spread(values: Sequence[Value | None], solutions: Sequence[str]) -> list[Value | None]:
    """What is given on one row of a solution holds for its blank ones."""
    pairs = list(zip(solutions, values, strict=True))
    latest = {solution: value for solution, value in reversed(pairs) if value is not None}
    spread = []
    for solution, value in pairs:
        if value is not None:
            latest[solution] = value
        spread.append(latest.get(solution))
    return spread


def _seeds(table: Table) -> list[int | None]:
    return table.whole_numbers("run" if "run" in table else "seed")


def _weights(table: Table) -> list[Weights | None]:
    if "weights" in table:
        given = list(map(_weights_in_cell, table.labels("weights")))
    else:
        numbers = zip(*(table.numbers(name) for name in _WEIGHTS), strict=True)
        given = [tuple(number.value if number else 0.0 for number in row) if any(row) else () for row in numbers]
    scaled = {}
    for weights in filter(None, dict.fromkeys(given)):
        try:
            scaled[weights] = scaled_weights(weights)
        except InputError as error:
            raise table.error(given.index(weights), str(error)) from None
    return [scaled.get(weights) for weights in given]


@lru_cache(maxsize=1024)
def _weights_in_cell(cell: str) -> tuple[float, ...]:
    """From "0.6,0.2,0.2", "[0.6, 0.2, 0.2]" or "0,6 0,2 0,2". What is no number becomes NaN, which is refused."""
    text = cell.strip("[]() ")
    words = re.split(r",?[\s;]+" if re.search(r"[\s;]", text) else ",", text) if text else []
    return tuple(math.nan if number is None else float(number) for number in map(parse_number, words))
