"""From an instance to a file."""

from pathlib import Path

from ..errors import InputError
from ..files import write_atomically
from ..instance import Instance
from ..tables.source import FilePath
from .known import FORMATS, WRITERS

_FORMAT_OF_SUFFIX = {ending: name for name, format in FORMATS.items() for ending in format.endings}


def write(instance: Instance, path: FilePath, *, format: str | None = None) -> None:
    """Write "csv", "json" or "standard", by default as the file's ending says. One that would lose data is refused."""
    format = format or _FORMAT_OF_SUFFIX.get(Path(path).suffix.lower())
    if format is None:
        raise InputError(f"{path}: its ending names no format; use .csv, .json or .txt (standard), or give the format")
    text = instance_text(instance, format)
    # Without the mark, Excel takes a CSV file to be in the local code page.
    write_atomically(path, "\ufeff" * (format == "csv" and not text.isascii()) + text)


def instance_text(instance: Instance, format: str) -> str:
    if format not in WRITERS:
        raise InputError(f"the format to write is {format!r} but must be one of {', '.join(WRITERS)}")
    return WRITERS[format](instance)
