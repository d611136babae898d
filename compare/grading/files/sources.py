"""Whatever `grade` is given, as entries whose schedules and claims are checked."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from spindleshop.instances import InputError, Schedule, Solution
from spindleshop.instances.tables.json_values import parse_json
from spindleshop.instances.tables.source import Source, column_names, open_source, quoted
from spindleshop.instances.tables.table import Table

from ...results.result import Result
from ..checks import check_schedule, require_understood
from ..claims import check_claims
from ..context import Context
from ..entries import Entry
from .json_entries import is_our_json, json_entries
from .layout import tables_in
from .records import frame_text, is_row, is_scalar, nested_text, rows_text
from .runs import number_runs
from .selection import own_rows
from .table_entries import table_entries


class _File(NamedTuple):
    name: str
    entries: list[Entry]
    is_written: bool = True  # as against Schedule objects, which cannot be misread


def read_entries(
    results: object, context: Context, encoding: str | None, columns: str | Sequence[str] | None
) -> list[Entry]:
    """Each file, array or frame holds runs of its own."""
    instance, files, tables = context.instance, [], list[Table]()
    for name, given in _parts(results, "results", len(instance.objectives)):
        if isinstance(given, list):
            files.append(_File(name, [Entry(f"schedule {at}", schedule=one) for at, one in enumerate(given, 1)], False))
            continue
        is_path = not isinstance(given, bytes)
        source = (
            Source(name, given, None, column_names(columns))
            if isinstance(given, bytes)
            else open_source(given, encoding, columns)
        )
        if source.is_json and is_our_json(parse_json(source)):
            files.append(_File(name, json_entries(source, context)))
            continue
        if is_path and source.is_json:
            text = nested_text(parse_json(source), name)
            source = Source(f"{name} as a table", text.encode(errors="replace"), None, source.columns)
        if not source.is_workbook and not source.text.strip(',;" \t\r\n'):
            raise InputError(f"{name}: holds no solution, so there is nothing to grade")
        tables += tables_in(source, instance)
    files += [_File(table.name, table_entries(table, context)) for table in own_rows(tables, context)]
    for name, entries, is_written in files:
        if not entries:
            raise InputError(f"{name}: holds no solution, so there is nothing to grade")
        for entry in entries:
            check_schedule(instance, entry)
        if is_written:
            require_understood(instance, entries, name)
        check_claims(context, entries)
        if len(files) > 1:
            _name_after(name, entries)
    number_runs([(file.name, file.entries) for file in files])
    return [entry for file in files for entry in file.entries]


def _name_after(file: str, entries: Sequence[Entry]) -> None:
    for entry in entries:
        entry.name = f"{file}: {entry.name}"
        entry.faults = [fault._replace(solution=entry.name) for fault in entry.faults]


def _parts(
    given: Any, name: str, objectives: int
) -> Iterator[tuple[str, os.PathLike[str] | str | bytes | list[Schedule]]]:
    """Each with its name: a path, the text of a table or of our JSON, or schedules."""
    if isinstance(given, str | os.PathLike):
        yield str(given), given
    elif isinstance(given, Result):
        yield name, given.to_json().encode()
    elif isinstance(given, Schedule | Solution):
        yield from _parts([given], name, objectives)
    elif hasattr(given, "to_csv"):
        yield name, frame_text(given if hasattr(given, "columns") else given.to_frame()).encode(errors="replace")
    elif isinstance(given, Mapping):
        yield name, nested_text(given, name).encode(errors="replace")
    elif is_scalar(given) or isinstance(given, bytes):
        raise InputError(
            f"{name} is {quoted(given)} but must be the path of a file, an array, a DataFrame, a Schedule, or several"
        )
    else:
        yield from _parts_of_list(_plain(given), name, objectives)


def _plain(given: Iterable[Any]) -> list[Any]:
    """With lists for the rows of an array, and its schedule for a solution."""
    items = (one.schedule if isinstance(one, Solution) else one for one in given)
    return [one.tolist() if hasattr(one, "tolist") and not hasattr(one, "to_csv") else one for one in items]


def _parts_of_list(items: list[Any], name: str, objectives: int) -> Iterator[tuple[str, Any]]:
    if all(isinstance(one, Schedule) for one in items):
        yield name, items
    elif all(isinstance(one, int | float | None) for one in items):
        is_point = None in items or 1 < len(items) <= objectives
        yield name, rows_text([items] if is_point else [[one] for one in items]).encode()
    elif all(map(is_row, items)) and not any(isinstance(x, Schedule | os.PathLike) for one in items for x in one):
        header = [items[0]._fields] if hasattr(items[0], "_fields") else []
        yield name, rows_text([*header, *items]).encode(errors="replace")
    elif all(isinstance(one, Mapping) for one in items):
        yield name, nested_text(items, name).encode(errors="replace")
    else:
        for index, one in enumerate(items):
            yield from _parts(one, f"{name}[{index}]", objectives)
