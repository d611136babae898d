"""From an .xlsx workbook to rows of text."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from ..errors import InputError
from ..limits import MAX_CELLS, MAX_LINES, MAX_UNPACKED_BYTES
from .numbers import number_text
from .source import Source, once_per_source

Row = tuple[int, list[str]]  # the number of its line, and its cells

_LONG_SHEET = 2**22  # bytes of XML, which take openpyxl about a second
_ROW_END = b"</row>"
_UNSAVED_FORMULA = re.compile(rb"</f>(?:<v ?/>|<v></v>|</c>)")


class Sheet(NamedTuple):
    part: str  # its file in the archive
    rows: list[Row]


@once_per_source
def first_rows(source: Source) -> dict[str, Sheet]:
    """Every sheet, but a long one cut short, so that an oversized one can be refused before it is read."""
    with _archive(source) as archive:
        if not any(_is_long(part) for part in archive.infolist()):
            return all_rows(source)
        shorter = io.BytesIO()
        with zipfile.ZipFile(shorter, "w") as copy:
            for part in archive.infolist():
                top = next(_chunks(archive, part.filename, _LONG_SHEET // 8)) if _is_long(part) else b""
                is_cut = top.endswith(_ROW_END)
                copy.writestr(part.filename, top + b"</sheetData></worksheet>" if is_cut else archive.read(part))
        return _load(source, shorter.getvalue(), values=True)


@once_per_source
def all_rows(source: Source) -> dict[str, Sheet]:
    with _archive(source) as archive:
        sheets = _load(source, source.content, values=True)
        chunks = (chunk for sheet in sheets.values() for chunk in _chunks(archive, sheet.part))
        if any(map(_UNSAVED_FORMULA.search, chunks)):
            return _with_formulas(sheets, _load(source, source.content, values=False))
        return sheets


def stored_pairs(source: Source, part: str, first: int, second: int) -> Iterator[Row]:
    """Two columns of a sheet, at a twentieth of the cost of reading it. A text comes as its number in the workbook."""
    from openpyxl.utils import get_column_letter

    letters = [get_column_letter(place + 1).encode() for place in (first, second)]
    cell = re.compile(rb'<c r="(%b|%b)(\d{1,9})"[^>]*>(?:<v>|<is><t[^>]*>)([^<]*)' % tuple(letters))
    with _archive(source) as archive:
        for chunk in _chunks(archive, part):
            rows: dict[bytes, list[str]] = {}
            for letter, line, value in cell.findall(chunk):
                rows.setdefault(line, ["", ""])[letter != letters[0]] = value.decode("latin-1")
            yield from ((int(line), cells) for line, cells in rows.items())


def too_many_cells(source: Source) -> InputError:
    return InputError(f"{source.path}: is past the limits of {MAX_LINES:,} rows and {MAX_CELLS:,} cells")


@contextmanager
def _archive(source: Source) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(io.BytesIO(source.content)) as archive:
            if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(f"{source.path}: unpacks to more than the limit of {MAX_UNPACKED_BYTES >> 20} MiB")
            yield archive
    except InputError:
        raise
    except Exception as error:  # a damaged file can fail anywhere in zipfile, the XML parser or openpyxl
        reason = type(error).__name__
        raise InputError(f"{source.path}: is not a readable workbook ({reason}); save it as .xlsx or as CSV") from error


def _is_long(part: zipfile.ZipInfo) -> bool:
    return "worksheets/" in part.filename and part.file_size > _LONG_SHEET


def _chunks(archive: zipfile.ZipFile, part: str, size: int = _LONG_SHEET) -> Iterator[bytes]:
    """A sheet's XML in pieces that end with a row, but for the last."""
    with archive.open(part) as file:
        rest = b""
        while more := file.read(size):
            rows, end, rest = (rest + more).rpartition(_ROW_END)
            yield rows + end
        yield rest


def _load(source: Source, content: bytes, *, values: bool) -> dict[str, Sheet]:
    import openpyxl  # kept out of start-up

    sheets: dict[str, Sheet] = {}
    cells = 0
    with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not read
        book: Any = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=values, keep_links=False)
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # the stated size may be wrong, and would cut rows off
            sheets[sheet.title] = Sheet(sheet._worksheet_path, [])
            for line, row in enumerate(sheet.iter_rows(values_only=True), 1):
                cells += len(row) or 1
                if cells > MAX_CELLS or line > MAX_LINES:
                    raise too_many_cells(source)
                texts = [_cell_text(value) for value in row]
                if "".join(texts).strip():
                    sheets[sheet.title].rows.append((line, texts))
    return sheets


def _with_formulas(sheets: dict[str, Sheet], formulas: dict[str, Sheet]) -> dict[str, Sheet]:
    """A formula that no spreadsheet has computed shows as its text, so that it is not taken for a blank."""
    for name, sheet in formulas.items():
        values = dict(sheets[name].rows)
        for line, cells in sheet.rows:
            for place, value in enumerate(values.get(line, ())):
                cells[place] = value or cells[place]
    return formulas


def _cell_text(value: Any) -> str:
    return "" if value is None else number_text(value) if isinstance(value, float) else str(value)
