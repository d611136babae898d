"""From a path or an example's name to an instance."""

import os
from collections.abc import Iterable, Sequence

from ..errors import InputError
from ..examples import example_names, example_path
from ..instance import Instance
from ..limits import require_size
from ..notes import note
from ..tables.source import FilePath, Source, UnknownFormatError, collector_paused, open_source
from .known import FORMATS
from .machine_table import machine_sheets, names_jobs, with_machine_table
from .parts.foreign import foreign_kind
from .parts.shop import Shop, pick
from .parts.shop_columns import OPERATIONS

_KEYS_OF_AN_OPERATION = (b'"job":', b'"speed-scaling":')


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
    `machines` is a table of power and noise. `encoding` is the code page of files that are not Unicode. `columns`
    names a table's columns in order. `machines_on` and `base_power` are the instance's, and override the file's.
    With `objectives`, the data of the others is left out. What is not used of a file is named in a warning.
    """
    if format is not None and format not in FORMATS:
        raise InputError(f"format is {format!r} but must be one of {', '.join(FORMATS)}")
    try:
        file = open_source(_located(source), encoding, columns)
        is_for_machines = machines is not None and not names_jobs(file)
        name, shop = _picked(file.without_columns() if is_for_machines else file, format, instance)
    except UnknownFormatError as error:
        raise InputError(f"{error}. The formats that are read are {', '.join(FORMATS)}") from None
    if machines is not None:
        shop = with_machine_table(shop, name, open_source(machines, encoding, file.columns * is_for_machines))
    elif machine_sheets(file):
        note(f"{file.path}: took the sheet of machines as the machine table.")
        shop = with_machine_table(shop, name, file)
    try:
        return _instance(_with_options(shop, file.path, machines_on, base_power), name, objectives)
    except InputError as error:
        raise InputError(f"{file.path}: {str(error).removeprefix(f'{name}: ')}") from None


def _located(source: FilePath) -> FilePath:
    """A file of the user's own comes before an example of the same name, but a folder does not."""
    if not isinstance(source, str | os.PathLike) or os.path.isfile(source):  # noqa: PTH113 (this one never raises)
        return source
    if example := example_path(str(source)):
        return example
    if not os.path.lexists(source):
        raise InputError(f"{source}: no such file; give a file or one of {', '.join(example_names())}")
    return source


def _picked(source: Source, format: str | None, wanted: str | int | None) -> tuple[str, Shop]:
    # Counted in the bytes, as JSON takes eight times their room once it is parsed.
    require_size(source.path, max(map(source.content.count, _KEYS_OF_AN_OPERATION)))
    if not source.is_workbook and not source.text.strip(",; \t\r\n").strip():
        raise InputError(f"{source.path}: is empty; give a table with the header {OPERATIONS.example}")
    try:
        with collector_paused():
            found = FORMATS[format] if format else next(one for one in FORMATS.values() if one.fits(source))
            if source.columns and found not in (FORMATS["csv"], FORMATS["xlsx"]):
                raise InputError(f"{source.path}: is not a table, so it has no columns to name; leave out --columns")
            choice = pick(found.choices(source), wanted, source.path)
            return choice.name, choice.shop()
    except InputError:
        if kind := foreign_kind(source):
            raise UnknownFormatError(f"{source.path}: is {kind}; write the shop as a table") from None
        raise


def _with_options(shop: Shop, path: str, machines_on: str | None, base_power: float | None) -> Shop:
    for flag, stored, given in (
        ("machines-on", shop.machines_on, machines_on),
        ("base-power", shop.base_power, base_power),
    ):
        if None not in (stored, given) and stored != given:
            note(f"{path}: --{flag} {given} overrides the file's {stored}.", warn=True)
    if machines_on is not None and not any(shop.standby_power.values()):
        note(f"{path}: has no standby power, so --machines-on changes nothing.")
    return shop._replace(
        machines_on=shop.machines_on if machines_on is None else machines_on,
        base_power=shop.base_power if base_power is None else base_power,
    )


def _instance(shop: Shop, name: str, objectives: str | Iterable[str] | None) -> Instance:
    if objectives is None:
        return shop.instance(name)
    # Without the energy, nobody need say when a machine is on.
    bare = Shop(shop.operations, machines_on=shop.machines_on).instance(name).with_objectives(objectives)
    return shop._replace(operations=bare.operations).instance(name) if bare.has_energy else bare
