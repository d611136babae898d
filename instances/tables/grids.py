"""From a CSV file or a workbook to rows of text."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, Any, NamedTuple

from ..errors import InputError
from ..limits import MAX_CELLS, MAX_FILE_BYTES, MAX_LINES, MAX_UNPACKED_BYTES
from .numbers import number_text
from .source import Source, once_per_source

if TYPE_CHECKING:
    from _csv import Reader

Row = tuple[int, list[str]]  # the number of its line, and its cells
DELIMITERS = ",;\t| "
TOP_ROWS = 50

_TOP_CHARACTERS = 1_000_000
_UNSAVED_FORMULA = re.compile(rb"</f>(?:<v ?/>|<v></v>|</c>)")


class Grid(NamedTuple):
    """One way to see a file: a sheet, or text split at a delimiter. `top` and `rows` leave out the empty rows."""

    sheet: str | None
    delimiter: str | None
    top: list[Row]  # where the header is looked for
    rows: Callable[[], list[Row]]


@once_per_source
def grids(source: Source) -> list[Grid]:
    if source.is_workbook:
        return [Grid(name, None, rows[:TOP_ROWS], rows.copy) for name, rows in _sheets(source).items()]
    source.check_line_count()
    # A chromosome is one long cell.
    csv.field_size_limit(max(csv.field_size_limit(), MAX_FILE_BYTES + 1))
    top = source.text[:_TOP_CHARACTERS]
    return [
        Grid(None, mark, list(islice(_split(top, mark), TOP_ROWS)), partial(_text_rows, source, mark))
        for mark in DELIMITERS
        if mark == "," or mark in top
    ]


def _text_rows(source: Source, delimiter: str) -> list[Row]:
    if source.text.count(delimiter) > MAX_CELLS:
        raise _too_many_cells(source)
    rows = list(_split(source.text + "\n", delimiter))
    line, cells = rows[-1]
    if cells[-1].endswith("\n") and source.text.count('"') % 2:
        raise InputError(f"{source.path}, line {line}: has a quotation mark that is never closed; close it")
    return rows


def distinct_pairs(source: Source, delimiter: str, first: int, second: int) -> set[tuple[str, str]]:
    """What two columns of a text table hold, found in a fraction of the time that reading its rows takes."""
    least = max(first, second)
    return {(cells[first], cells[second]) for cells in _reader(source.text, delimiter) if len(cells) > least}


def _reader(text: str, delimiter: str) -> "Reader":
    return csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)


def _split(text: str, delimiter: str) -> Iterator[Row]:
    reader, line = _reader(text, delimiter), 1
    for cells in reader:
        if cells and (cells[0].strip() or "".join(cells).strip()):
            yield line, cells
        line = reader.line_num + 1


def _sheets(source: Source) -> dict[str, list[Row]]:
    try:
        with zipfile.ZipFile(io.BytesIO(source.content)) as archive:
            if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(f"{source.path}: unpacks to more than the limit of {MAX_UNPACKED_BYTES >> 20} MiB")
            parts = (archive.read(name) for name in archive.namelist() if "worksheets/" in name)
            unsaved = any(_UNSAVED_FORMULA.search(part) for part in parts)
        sheets = _load(source, values=True)
        return _with_formulas(sheets, _load(source, values=False)) if unsaved else sheets
    except InputError:
        raise
    except Exception as error:  # a damaged file can fail anywhere in zipfile, the XML parser or openpyxl
        reason = type(error).__name__
        raise InputError(f"{source.path}: is not a readable workbook ({reason}); save it as .xlsx or as CSV") from error


def _load(source: Source, *, values: bool) -> dict[str, list[Row]]:
    import openpyxl  # kept out of start-up

    sheets: dict[str, list[Row]] = {}
    cells = 0
    with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not read
        book = openpyxl.load_workbook(io.BytesIO(source.content), read_only=True, data_only=values, keep_links=False)
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # the stated size may be wrong, and would cut rows off
            rows = sheets[sheet.title] = []
            for line, row in enumerate(sheet.iter_rows(values_only=True), 1):
                cells += len(row) or 1
                if cells > MAX_CELLS or line > MAX_LINES:
                    raise _too_many_cells(source)
                texts = [_cell_text(value) for value in row]
                if "".join(texts).strip():
                    rows.append((line, texts))
    return sheets


def _with_formulas(sheets: dict[str, list[Row]], formulas: dict[str, list[Row]]) -> dict[str, list[Row]]:
    """A formula that no spreadsheet has computed shows as its text, so that it is not taken for a blank."""
    for name, rows in formulas.items():
        values = dict(sheets[name])
        for line, cells in rows:
            for place, value in enumerate(values.get(line, ())):
                cells[place] = value or cells[place]
    return formulas


def _cell_text(value: Any) -> str:
    return "" if value is None else number_text(value) if isinstance(value, float) else str(value)


def _too_many_cells(source: Source) -> InputError:
    return InputError(f"{source.path}: is past the limits of {MAX_LINES:,} rows and {MAX_CELLS:,} cells")
