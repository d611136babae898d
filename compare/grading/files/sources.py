"""Whatever `grade` is given, as entries whose schedules and claims are checked."""

import io
import os
import reprlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from spindleshop.instances import InputError, Instance, Schedule, Solution
from spindleshop.instances.tables.source import FilePath, Source, column_names, open_source

from ...results.result import Result
from ..checks import check_schedule, require_understood
from ..claims import check_claims
from ..context import Context
from ..entries import Entry
from ..tables.finding import tables_in
from ..tables.reader import table_entries
from ..tables.runs import number_runs
from ..tables.selection import own_rows
from .our_json import is_our_json, json_entries
from .printed import tidied
from .records import frame_text, is_row, is_scalar, json_document, nested_text, rows_text

_Given = FilePath | bytes | list[Schedule]  # bytes are the text of a table, or of our JSON


class _File(NamedTuple):
    name: str
    entries: list[Entry]
    is_written: bool = True  # as against Schedule objects, which cannot be misread


def read_entries(
    results: object, context: Context, encoding: str | None, columns: str | Sequence[str] | None
) -> list[Entry]:
    """Each file, array or frame holds runs of its own."""
    instance, files, tables = context.instance, [], []
    for name, given in _parts(results, "results", instance):
        if isinstance(given, list):
            files.append(_File(name, [Entry(f"schedule {at}", schedule=one) for at, one in enumerate(given, 1)], False))
            continue
        if isinstance(given, bytes):
            source = Source(name, given, None, column_names(columns))
        else:
            source = open_source(given, encoding, columns)
        source = tidied(source)
        if source.is_json and is_our_json(document := json_document(source)):
            files.append(_File(name, json_entries(document, source, context)))
            continue
        if source.is_json:
            source = Source(f"{name} as a table", nested_text(document, name, instance), None, source.columns)
        if not source.is_workbook and not source.text.strip(',;" \t\r\n'):
            raise _nothing_in(name)
        tables += tables_in(source, instance)
    files += [_File(table.name, table_entries(table, context)) for table in own_rows(tables, context)]
    for file in files:
        _check(file, context)
        if len(files) > 1:
            _name_after(file)
    number_runs([(file.name, file.entries) for file in files])
    return [entry for file in files for entry in file.entries]


def _check(file: _File, context: Context) -> None:
    if not file.entries:
        raise _nothing_in(file.name)
    for entry in file.entries:
        check_schedule(context.instance, entry)
    if file.is_written:
        require_understood(context.instance, file.entries, file.name)
    check_claims(context, file.entries)


def _nothing_in(name: str) -> InputError:
    return InputError(f"{name}: holds no solution, so there is nothing to grade")


def _name_after(file: _File) -> None:
    for entry in file.entries:
        entry.name = f"{file.name}: {entry.name}"
        entry.faults = [fault._replace(solution=entry.name) for fault in entry.faults]


def _parts(given: Any, name: str, instance: Instance) -> Iterator[tuple[str, _Given]]:
    """Each with its name."""
    if isinstance(given, str | os.PathLike):
        yield str(given), given
    elif isinstance(given, Result):
        yield name, given.to_json().encode()
    elif isinstance(given, io.IOBase):
        content = given.read()
        yield name, content.encode(errors="replace") if isinstance(content, str) else content
    elif hasattr(given, "to_csv"):
        yield name, frame_text(given if hasattr(given, "columns") else given.to_frame())
    elif isinstance(given, Schedule | Solution | Mapping):
        yield from _parts_of_list(_plain([given]), name, instance)
    elif is_scalar(given) or isinstance(given, bytes) or getattr(given, "ndim", 1) == 0:
        raise InputError(
            f"{name} is {reprlib.repr(given)} but must be the path of a file, an array, a DataFrame, a Schedule, "
            "or several"
        )
    else:
        yield from _parts_of_list(_plain(given), name, instance)


def _plain(given: Iterable[Any]) -> list[Any]:
    """With lists for the rows of an array, and its schedule for a solution."""
    items: Iterable[Any] = (one.schedule if isinstance(one, Solution) else one for one in given)
    return [one.tolist() if hasattr(one, "tolist") and not hasattr(one, "to_csv") else one for one in items]


def _parts_of_list(items: list[Any], name: str, instance: Instance) -> Iterator[tuple[str, _Given]]:
    if all(isinstance(one, Schedule) for one in items):
        yield name, items
    elif all(isinstance(one, int | float | None) for one in items):
        is_point = None in items or 1 < len(items) <= len(instance.objectives)
        yield name, rows_text([items] if is_point else [[one] for one in items])
    elif all(map(is_row, items)) and not any(isinstance(x, Solution | os.PathLike) for one in items for x in one):
        header = [items[0]._fields] if hasattr(items[0], "_fields") else []
        yield name, rows_text([*header, *items])
    elif all(isinstance(one, Mapping) for one in items):
        yield name, nested_text(items, name, instance)
    else:
        for index, one in enumerate(items):
            yield from _parts(one, f"{name}[{index}]", instance)
