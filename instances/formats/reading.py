"""From a path or an example's name to an instance."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace

from ..errors import InputError
from ..examples import example_names, example_path
from ..instance import Instance
from ..tables.source import FilePath, Source, collector_paused, open_source
from .known import FORMATS
from .machine_table import with_machine_table
from .shop import Choice, pick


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
    if not source.is_workbook and not source.text.strip():
        raise InputError(f"{source.path}: is empty; give a table with the header job,operation,machine,time")
    return (FORMATS[format] if format else next(one for one in FORMATS.values() if one.fits(source))).choices(source)
