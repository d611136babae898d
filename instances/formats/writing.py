"""From an instance to a file."""

from pathlib import Path

from ..errors import InputError
from ..files import write_atomically
from ..instance import Instance
from ..notes import note
from ..tables.numbers import number_text
from ..tables.source import FilePath
from .known import FORMATS, WRITERS

_FORMAT_OF_ENDING = {ending: name for name, format in FORMATS.items() for ending in format.endings}


def write(instance: Instance, path: FilePath, *, format: str | None = None) -> None:
    """Write "csv", "json", "fjs" or "standard", by default as the file's ending says.

    One that would lose data is refused. Only JSON holds `machines_on` and `base_power`; for a table, a warning names
    the options that bring them back.
    """
    format = format or _FORMAT_OF_ENDING.get(Path(path).suffix.lower())
    if format is None:
        raise InputError(f"{path}: its ending names no format; use {', '.join(_FORMAT_OF_ENDING)}, or give the format")
    text = instance_text(instance, format)
    # Without the mark, Excel takes a CSV file to be in the local code page.
    write_atomically(path, "\ufeff" * (format == "csv" and not text.isascii()) + text)


def instance_text(instance: Instance, format: str) -> str:
    if format not in WRITERS:
        raise InputError(f"the format to write is {format!r} but must be one of {', '.join(WRITERS)}")
    text = WRITERS[format](instance)
    options = [f"--machines-on {instance.machines_on}"] * any(instance.standby_power.values())
    options += [f"--base-power {number_text(instance.base_power)}"] * bool(instance.base_power)
    if options and format != "json":
        note(f"Only JSON holds how the shop is run. Read this file with {' '.join(options)}.", warn=True)
    return text
