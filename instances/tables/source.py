"""A user's file as text, in whichever encoding it was saved."""

import codecs
import gc
import locale
import os
import re
import reprlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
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


@dataclass(frozen=True)
class Source:
    """`path` is as the user gave it, for messages. `encoding` is the code page of a file that is not Unicode."""

    path: str
    content: bytes
    encoding: str | None = None
    columns: tuple[str, ...] = ()  # what the user says that a table's columns are
    views: dict[object, Any] = field(default_factory=dict, init=False, repr=False, compare=False)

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
        if self.content.startswith(b"\xd0\xcf\x11\xe0"):
            raise InputError(f"{self.path}: is an old or encrypted Excel file; save it as .xlsx or as CSV")
        try:
            text = self._decoded()
        except UnicodeError as error:
            raise InputError(f"{self.path}: cannot be decoded ({error}); save it as UTF-8") from None
        if "\0" in text:
            line = text.count("\n", 0, text.index("\0")) + 1
            raise InputError(f"{self.path}, line {line}: has a NUL byte, so it is not text; give a text or .xlsx file")
        return text.lstrip("\ufeff").rstrip("\x1a")

    def check_line_count(self) -> None:
        lines = max(self.text.count("\n"), self.text.count("\r"))
        if lines > MAX_LINES:
            raise InputError(f"{self.path}: has {lines:,} lines but may have at most {MAX_LINES:,}")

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
    return Source(
        str(path), content, encoding, tuple(columns.split(",") if isinstance(columns, str) else columns or ())
    )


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


def quoted(value: object) -> str:
    """A value from a file, short enough for a one-line message."""
    text = value if isinstance(value, str) else "null" if value is None else reprlib.repr(value)
    text = text if len(text) <= 60 else f"{text[:57]}..."
    text = "".join(letter if letter.isprintable() else ascii(letter)[1:-1].replace(r"\udc", r"\x") for letter in text)
    return f'"{text}"' if isinstance(value, str) else text
