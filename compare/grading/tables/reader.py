"""A table of schedules, of chromosomes, or of bare points."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple, TypeVar

from spindleshop.instances import InputError, Instance
from spindleshop.instances.instance import OBJECTIVES
from spindleshop.instances.notes import note
from spindleshop.instances.solving.goal import Weights
from spindleshop.instances.tables.numbers import parse_number, whole_number
from spindleshop.instances.tables.source import quoted
from spindleshop.instances.tables.table import Table
from spindleshop.instances.tables.titles import OFFER

from ..context import Context
from ..entries import YOURS, Entry, Form
from ..schedules.chromosomes import decode_entries
from ..schedules.modes import most_speeds
from ..schedules.numbering import Numbering
from ..schedules.strings import string_columns
from ..schedules.timetable import WrittenRow, fill_schedules
from .edits import only, renamed
from .gene_columns import with_named_strings
from .layout import ABOUT_THE_RUN, TIMES, holds_schedules
from .objective_columns import NO_NUMBER, with_named_objectives
from .runs import warn_of_hidden_runs
from .weights import row_weights

Value = TypeVar("Value")
_Read = tuple[Table, list[Entry], Sequence[list[int]]]  # the table as it was understood, and each entry with its rows


class _Key(NamedTuple):
    """What the rows of one solution share."""

    name: str
    solver: str | None
    run: str | None
    weights: Weights | None


def table_entries(table: Table, context: Context) -> list[Entry]:
    read = _schedules if holds_schedules(table.places) else _a_solution_a_row
    table, entries, rows = read(table, context)
    table.note_unused()
    warn_of_hidden_runs(table, entries, rows, context)
    return entries


def _schedules(table: Table, context: Context) -> _Read:
    instance, length = context.instance, len(context.instance.operations)
    if "job" not in table and len(set(table.labels("operation"))) == len(instance.jobs) < length:
        table = renamed(table, {"operation": "job"})  # Gantt charts call a job a task
    is_plain_time = table.titles.get("duration", "").casefold().startswith("time")
    if is_plain_time and len(set(table.labels("duration")[:length]) - {""}) < 2:
        table = only(table, table.places.keys() - {"duration"})  # it is the run's, and no operation's
    _require_schedule_columns(instance, table)
    table = _with_facts_and(with_named_objectives(table, context), WrittenRow._fields)
    keys, rows = zip(*_schedule_rows(instance, table), strict=True)
    entries, written = _entries(table, keys, rows, "schedule"), _written_rows(instance, table)
    fill_schedules(entries, [[written[row] for row in own] for own in rows], Numbering(table.name, context))
    return table, entries, rows


def _a_solution_a_row(table: Table, context: Context) -> _Read:
    instance, rows = context.instance, [[row] for row in range(len(table.rows))]
    table = with_named_objectives(with_named_strings(table, instance), context)
    if "duration" in table and "seconds" not in table:
        table = renamed(table, {"duration": "seconds"})
    strings = string_columns(instance, table)
    table = _with_facts_and(table, strings.values() if "job" in strings else ())
    entries = _entries(table, _keys(table, instance), rows, "chromosome" if "job" in strings else "point")
    if "job" in strings:
        decode_entries(table, entries, Numbering(table.name, context))
    else:
        _require_numbers(instance, table, entries)
    return table, entries, rows


def _with_facts_and(table: Table, own: Iterable[str]) -> Table:
    """The table with only its `own` columns, the claims, and those facts about the run that have the right content."""
    has_weights = any(name.startswith("weight") and any(table.labels(name)) for name in table.places)
    is_in_seconds = not re.search(r"[(\[/](?!\s*s(ec\w*)?\b)|[ _](ms|min|h)", table.titles.get("seconds", ""))
    is_timed = is_in_seconds and all(not cell or parse_number(cell) is not None for cell in table.labels("seconds"))
    # Each weight vector of one run may have a seed of its own.
    unused = {*["seed"] * ("run" in table and has_weights), *["seconds"] * (not is_timed)}
    return only(table, {*ABOUT_THE_RUN, *OBJECTIVES, *own} - unused)


def _keys(table: Table, instance: Instance, names: Sequence[str] | None = None) -> list[_Key]:
    """Each row's. A blank solver or run is that of a row above it or, in a schedule, of any row with its name."""
    weights, labels = row_weights(table, instance), names or table.labels("solution")
    runs = list(map(cache(_run_label), table.labels("run"), table.labels("seed")))
    solvers = _spread([one or None for one in table.labels("solver")], names or [""] * len(runs))
    if names:
        weights = _spread(weights, names)
    spread_runs = _spread(runs, list(zip(names or solvers, solvers, strict=True)))
    return list(map(_Key, labels, solvers, spread_runs, weights))


def _run_label(run: str, seed: str) -> str | None:
    numbers = (cell if whole_number(cell) is None else str(whole_number(cell)) for cell in (run, seed) if cell)
    return " ".join(numbers) or None


def _spread(values: Sequence[Value | None], groups: Sequence[object]) -> list[Value | None]:
    """What is given on one row of a group holds for its blank ones."""
    pairs = list(zip(groups, values, strict=True))
    latest = {group: value for group, value in reversed(pairs) if value is not None}
    spread = []
    for group, value in pairs:
        if value is not None:
            latest[group] = value
        spread.append(latest.get(group))
    return spread


def _entries(table: Table, keys: Sequence[_Key], rows_of: Sequence[list[int]], form: Form) -> list[Entry]:
    is_schedule = form == "schedule"
    claims = {name: table.numbers(name, blanks=NO_NUMBER) for name in OBJECTIVES if name in table}
    seconds = [abs(float(parse_number(cell) or 0)) for cell in table.labels("seconds")]
    if "seconds" in table:
        note(f"{table.name}: read {quoted(table.titles['seconds'])} as the time that a run took, in seconds.")
    named_apart = is_schedule and len({key.name for key in keys}) == len(keys)
    entries = []
    for key, rows in zip(keys, rows_of, strict=True):
        line = f"{'from ' * is_schedule}line {table.line(rows[0])}"
        name = (key.name or "schedule") if named_apart else f"{key.name} ({line})" if key.name else line
        entry = Entry(name, key.solver or YOURS, key.run or "", weights=key.weights, form=form)
        entry.seconds = max(seconds[row] for row in rows)
        for objective, column in claims.items():
            entry.claims += [(objective, claim) for claim in dict.fromkeys(column[row] for row in rows) if claim]
        entries.append(entry)
    return entries


def _require_numbers(instance: Instance, table: Table, entries: Sequence[Entry]) -> None:
    """Points have a makespan, and all have the same objectives."""
    if "makespan" not in table:
        raise InputError(f"{table.name}: the header has no column for makespan, which a point needs; add it, {OFFER}")
    given = {"makespan", *(name for entry in entries for name, _ in entry.claims)}
    for row, entry in enumerate(entries):
        if blank := [name for name in instance.objectives if name in given and not entry.claims_on(name)]:
            raise table.error(row, f"{blank[0]} is {quoted(table.cells(blank[0])[row])} but a point needs a number")


def _require_schedule_columns(instance: Instance, table: Table) -> None:
    has_speeds = any(most_speeds(operation) > 1 for operation in instance.operations)
    needed = {
        "operation": "machine" not in table,
        "machine": instance.has_choice,
        "speed": has_speeds and "end" not in table and "duration" not in table,
        "start": True,
    }
    if lacking := [name for name, is_needed in needed.items() if is_needed and name not in table]:
        raise InputError(
            f"{table.name}: the header has no column for {', '.join(lacking)}, which a schedule of {instance.name} "
            f"needs; add it, {OFFER}"
        )


def _schedule_rows(instance: Instance, table: Table) -> list[tuple[_Key, list[int]]]:
    """Each schedule's rows. Whole schedules that follow each other under one name are told apart too."""
    rows_of: dict[_Key, list[int]] = {}
    for row, key in enumerate(_keys(table, instance, table.labels("solution", fill_down=True))):
        rows_of.setdefault(key, []).append(row)
    length, found = len(instance.operations), []
    labels = table.labels("job" if "job" in table else "operation", fill_down=True)
    wanted = sorted(map(len, instance.routes.values())) if "job" in table else [1] * length
    for key, rows in rows_of.items():
        blocks = [rows[first : first + length] for first in range(0, len(rows), length)]
        if len(blocks) > 1 and all(sorted(Counter(labels[row] for row in one).values()) == wanted for one in blocks):
            note(f"{table.name}: read each {length} rows as one schedule; a column named solution can say otherwise.")
            found += [(key, block) for block in blocks]
        else:
            found.append((key, rows))
    return found


def _written_rows(instance: Instance, table: Table) -> list[WrittenRow]:
    times = (table.numbers(name, blanks=(*NO_NUMBER, "inf", "infinity")) for name in TIMES)
    machines = table.labels("machine")
    # Rows that are listed machine by machine may name each one once.
    if instance.has_choice and machines[0] and machines.count("") > len(machines) / 2:
        machines = table.labels("machine", fill_down=True)
    jobs = table.labels("job", fill_down=True)
    return list(map(WrittenRow, jobs, table.labels("operation"), machines, table.labels("speed"), *times))
