"""A user's file as text, in whichever encoding it was saved."""

import codecs
import gc
import locale
import os
import re
import reprlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property, wraps
from pathlib import Path
from typing import Any, TypeVar, cast

from ..errors import InputError
from ..limits import MAX_FILE_BYTES, MAX_LINES

FilePath = str | os.PathLike[str]
View = TypeVar("View")

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16, whose mark starts alike
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Western text has its accents among plain letters. Other scripts, read as Windows-1252, give runs and odd signs.
_NOT_WESTERN = re.compile(r"[^\x00-\x7fÀ-ÿŒœŠšŽž°µ²€–—‘’“”„…·\xa0]|[À-ÿ]{3}|(?<![A-Za-z])[À-ÿ]{2}(?![A-Za-z])")
_NOT_TEXT = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel file; save it as .xlsx or as CSV",
    b"%PDF-": "a PDF document; copy its table into a spreadsheet",
    b"\x1f\x8b": "a gzip archive; unpack it",
    b"BZh9": "a bzip2 archive; unpack it",
    b"\xfd7zXZ": "an xz archive; unpack it",
    b"7z\xbc\xaf": "a 7z archive; unpack it",
    b"Rar!\x1a": "a RAR archive; unpack it",
    b"PK\x05\x06": "an empty zip archive; give the file itself",
    b"\x89PNG": "a picture; type its table into a spreadsheet",
    b"\xff\xd8\xff": "a picture; type its table into a spreadsheet",
    b"MATLAB 5.0 MAT": "a MATLAB .mat file; save its table as CSV",
    b"MATLAB 7.3 MAT": "a MATLAB .mat file; save its table as CSV",
    b"\x93NUMPY": "a NumPy .npy file; save its table as CSV",
    b"\x89HDF": "an HDF5 file; save its table as CSV",
    b"PAR1\x15": "a Parquet file; save its table as CSV",
    b"SQLite format 3": "an SQLite database; save its table as CSV",
    **dict.fromkeys((b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"), "a Python pickle; save its table as CSV"),
}
# What a zip archive is, by the name of a file in it.
_ZIPPED = {
    b"xl/workbook.bin": "a binary Excel file; save it as .xlsx or as CSV",
    b"xl/work": "",
    b"word/document": "a Word document; copy its table into a spreadsheet",
    b"vnd.oasis.opendocument": "an OpenDocument file; save it as .xlsx or as CSV",
    b".npy": "a NumPy .npz file; save its table as CSV",
    b"[Content_Types].xml": "",
    b"": "a zip archive; unpack it",
}


class UnknownFormatError(InputError):
    """The file is of a kind that is not read. Whoever catches this can add the kinds that are."""


@dataclass(frozen=True)
class Source:
    """`path` is as the user gave it, for messages. `encoding` is the code page of a file that is not Unicode."""

    path: str
    content: bytes
    encoding: str | None = None
    columns: tuple[str, ...] = ()  # what the user says that a table's columns are
    views: dict[object, Any] = field(default_factory=dict, repr=False, compare=False)

    @property
    def stem(self) -> str:
        return Path(self.path).stem.encode(errors="replace").decode()

    @property
    def is_workbook(self) -> bool:
        return self.content.startswith(b"PK\x03\x04")

    @property
    def is_json(self) -> bool:
        if self.is_workbook:
            return False
        return self.path.lower().endswith(".json") or bool(re.match(r'\s*(\{\s*["}]|\[\s*[{\[\]])', self.text))

    @cached_property
    def text(self) -> str:
        """Bytes of an unknown code page become lone surrogates: harmless in a title, and refused in a label."""
        try:
            text = self._decoded()
        except UnicodeError as error:
            raise InputError(f"{self.path}: cannot be decoded ({error}); save it as UTF-8") from None
        if "\0" in text:
            line = text.count("\n", 0, text.index("\0")) + 1
            raise UnknownFormatError(
                f"{self.path}, line {line}: has a NUL byte, so it is not text; give a text or .xlsx file"
            )
        return text.lstrip("\ufeff").rstrip("\x1a")

    def without_columns(self) -> "Source":
        return replace(self, columns=()) if self.columns else self

    @cached_property
    def line_count(self) -> int:
        return max(self.text.count("\n"), self.text.count("\r"))

    def check_line_count(self) -> None:
        if self.line_count > MAX_LINES:
            raise InputError(f"{self.path}: has {self.line_count:,} lines but may have at most {MAX_LINES:,}")

    def _decoded(self) -> str:
        content = self.content
        for mark, encoding in _MARKS.items():
            if content.startswith(mark):
                return content.decode(encoding)
        for encoding, high_bytes in (("utf-16-le", content[1:400:2]), ("utf-16-be", content[0:400:2])):
            if high_bytes.count(0) > len(high_bytes) / 2:
                return content.decode(encoding)
        content = content.removeprefix(codecs.BOM_UTF8)
        try:
            return content.decode()
        except UnicodeDecodeError:
            return content.decode(self.encoding) if self.encoding else _legacy_text(content)


def once_per_source(make: Callable[[Source], View]) -> Callable[[Source], View]:
    """Several formats look at one file, as lines, as cells or as JSON. Each view is made once."""

    @wraps(make)
    def view(source: Source) -> View:
        if make not in source.views:
            source.views[make] = make(source)
        return cast(View, source.views[make])

    return view


def open_source(path: FilePath, encoding: str | None = None, columns: str | Sequence[str] | None = None) -> Source:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"the file is {path!r} but must be a path, such as 'shop.csv'")
    try:
        "".encode(encoding or "utf-8")
    except (LookupError, ValueError):
        raise InputError(f"encoding is {encoding!r} but must name a code page, such as cp1250, gbk or cp932") from None
    try:
        with Path(path).open("rb") as file:
            # A pipe has no size, so the read is bounded too.
            too_large = os.fstat(file.fileno()).st_size > MAX_FILE_BYTES
            content = b"" if too_large else file.read(MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"{path}: cannot be read ({reason}); give the path of a file") from None
    if too_large or len(content) > MAX_FILE_BYTES:
        raise InputError(f"{path}: is larger than the limit of {MAX_FILE_BYTES >> 20} MiB")
    if kind := _other_kind(content):
        raise UnknownFormatError(f"{path}: is {kind}")
    return Source(str(path), content, encoding, column_names(columns))


def column_names(columns: str | Sequence[str] | None) -> tuple[str, ...]:
    names = columns.split(",") if isinstance(columns, str) else () if columns is None else columns
    if not isinstance(names, Iterable) or not all(isinstance(name, str) for name in names):
        raise InputError(f"columns is {columns!r} but must be names in text, such as 'job,operation,-,machine,time'")
    return tuple(names)


def _other_kind(content: bytes) -> str:
    if content.startswith(b"PK\x03\x04"):
        # The archive's list of files is at its end. A workbook that was cut off has only the start.
        ends = content[:200] + content[max(0, content.find(b"PK\x01\x02", -(2**16))) :]
        return next(kind for name, kind in _ZIPPED.items() if name in ends)
    return next((kind for start, kind in _NOT_TEXT.items() if content.startswith(start)), "")


def _legacy_text(content: bytes) -> str:
    """The code page of this computer, if it has one, is the one that its spreadsheet saves in."""
    local = codecs.lookup(locale.getencoding()).name
    if local not in ("utf-8", "ascii", "cp1252"):
        return content.decode(local, errors="surrogateescape")
    western = content.decode("cp1252", errors="surrogateescape")
    return content.decode("ascii", errors="surrogateescape") if _NOT_WESTERN.search(western) else western


@contextmanager
def collector_paused() -> Iterator[None]:
    """Reading makes millions of lists and no cycles, and Python's search for cycles would double its time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def listed(texts: Sequence[str], most: int = 12) -> str:
    """As in "a, b and c", or "a, b and 7 more"."""
    *first, last = texts if len(texts) <= most else [*texts[:most], f"{len(texts) - most:,} more"]
    return f"{', '.join(first)} and {last}" if first else last


def quoted(value: object) -> str:
    """A value from a file, short enough for a one-line message."""
    text = value if isinstance(value, str) else "null" if value is None else reprlib.repr(value)
    text = text if len(text) <= 60 else f"{text[:57]}..."
    text = "".join(letter if letter.isprintable() else ascii(letter)[1:-1].replace(r"\udc", r"\x") for letter in text)
    return f'"{text}"' if isinstance(value, str) else text
