"""From a path or an example's name to an instance."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial

from ..errors import InputError
from ..examples import example_names, example_path
from ..instance import Instance
from ..tables.headers import Header, candidates
from ..tables.numbers import whole_number
from ..tables.source import FilePath, Source, collector_paused, open_source
from .choices import Choice, pick
from .fjs import fits_fjs, fjs_instances
from .igjsp import igjsp_operations, is_igjsp
from .instance_table import LAYOUT, table_instances
from .json_format import json_operations, member, parse_json
from .machine_table import with_machine_table
from .number_lines import Line, lines_of, size, size_and_body
from .standard import TITLE, instance_starts, standard_instances
from .taillard import is_taillard, taillard_instances

_CLASSIC = {
    "standard": standard_instances,
    "orlib": standard_instances,
    "taillard": taillard_instances,
    "fjs": fjs_instances,
}
FORMATS = ("csv", "xlsx", "json", "igjsp", *_CLASSIC)


def read(
    source: FilePath,
    *,
    format: str | None = None,
    instance: str | int | None = None,
    machines: FilePath | None = None,
    encoding: str | None = None,
    columns: str | Sequence[str] | None = None,
    machines_on: str | None = None,
    base_power: float | None = None,
    objectives: str | Iterable[str] | None = None,
) -> Instance:
    """Read an instance from a file, or a bundled example by its name.

    The `format` is recognised from the content unless it is given. `instance` picks one of several by name or number.
    `machines` is a table of power and noise. `encoding` is the code page of files that are not Unicode.
    """
    if format is not None and format not in FORMATS:
        raise InputError(f"format is {format!r} but must be one of {', '.join(FORMATS)}")
    file = open_source(_located(source), encoding, columns)
    with collector_paused():
        choice = pick(_choices(file, format), instance, file.path)
        shop = choice.shop()
    try:
        found = Instance(choice.name, tuple(shop.operations))
    except InputError as error:
        raise InputError(f"{file.path}: {str(error).removeprefix(f'{choice.name}: ')}") from None
    found = found if machines is None else with_machine_table(found, open_source(machines, encoding))
    if objectives is not None:
        found = found.with_objectives(objectives)
        if not found.has_energy:
            return found
    return replace(
        found,
        standby_power=shop.standby_power,
        machines_on=machines_on or shop.machines_on,
        base_power=(shop.base_power or 0) if base_power is None else base_power,
    )


def _located(source: FilePath) -> FilePath:
    """A file of the user's own comes before an example of the same name, but a folder does not."""
    if not isinstance(source, str | os.PathLike) or os.path.isfile(source):  # noqa: PTH113 (this one never raises)
        return source
    if example := example_path(str(source)):
        return example
    if not os.path.lexists(source):
        raise InputError(f"{source}: no such file; give a file or one of {', '.join(example_names())}")
    return source


def _choices(source: Source, format: str | None) -> list[Choice]:
    if source.columns or format in ("csv", "xlsx") or (format is None and source.is_workbook):
        return table_instances(source)
    if not source.text.strip():
        raise InputError(f"{source.path}: is empty; give a table with the header {LAYOUT.example}")
    if format in ("json", "igjsp") or (format is None and source.is_json):
        return [_json_choice(source, format)]
    if format is not None:
        return _CLASSIC[format](source, lines_of(source))
    headers = candidates(source, LAYOUT)
    if any(not LAYOUT.lacking(header.found) and header.grid.delimiter != " " for header in headers):
        return table_instances(source)
    lines = lines_of(source)
    first = next((line for line in lines if line.is_data), None)
    if first is None or _has_header(headers, above=first):
        return table_instances(source)
    return _CLASSIC[_classic_format(source, lines)](source, lines)


def _has_header(headers: Sequence[Header], above: Line) -> bool:
    """A header with a column missing is still a table's. A comment that explains a classic layout is not."""
    return any(header.row[0] < above.number and len(header.found) >= 3 and len(above.words) > 2 for header in headers)


def _json_choice(source: Source, format: str | None) -> Choice:
    document = parse_json(source)
    if format == "igjsp" or (format is None and is_igjsp(document)):
        return Choice(source.stem, partial(igjsp_operations, document, source.path))
    name = member(document, "name", str, source.path, optional=True)
    return Choice(name or source.stem, partial(json_operations, document, source.path))


def _classic_format(source: Source, lines: Sequence[Line]) -> str:
    if lines[0].text == TITLE or len(instance_starts(lines)) > 1:
        return "standard"
    header, body = size_and_body(lines, source.path)
    if is_taillard(lines, header, body):
        return "taillard"
    if source.path.lower().endswith(".fjs") and (len(header.words) == 3 or any(map(fits_fjs, body))):
        return "fjs"
    if len(header.words) == 3:
        return "fjs" if any(map(fits_fjs, body)) else "standard"
    if not body or not all(map(fits_fjs, body)):
        return "standard"
    if all(_fits_standard(line, size(header)[1]) for line in body):
        raise InputError(f"{source.path}: fits both the standard and the .fjs layout; give the format, standard or fjs")
    return "fjs"


def _fits_standard(line: Line, machines: int) -> bool:
    words = line.words
    return len(words) % 2 == 0 and all(whole_number(word) in range(machines + 1) for word in set(words[::2]))
