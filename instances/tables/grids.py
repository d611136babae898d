"""From text or a workbook to rows of cells."""

import csv
import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice, zip_longest
from typing import NamedTuple

from ..errors import InputError
from ..limits import MAX_CELLS, MAX_FILE_BYTES
from . import workbooks
from .source import Source, once_per_source, quoted
from .workbooks import Row as Row

DELIMITERS = ",;\t| "
TOP_ROWS = 50

_TOP_CHARACTERS = 1_000_000
_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")


class Grid(NamedTuple):
    """One way to see a file: a sheet, or text split at a delimiter. Empty rows are left out."""

    name: str  # for messages
    sheet: str | None
    delimiter: str | None
    top: list[Row]  # where the header is looked for
    rows: Callable[[], list[Row]]
    pairs: Callable[[int, int], Iterator[Row]]  # two of its columns, far sooner than `rows` gives them

    def error(self, line: int, message: str) -> InputError:
        return InputError(f"{self.name}, line {line}: {message}")

    def transposed(self, corner: str) -> "Grid":
        """A short table with its titles down the side. Every row then bears the number of the first line."""
        columns = zip_longest(*(cells for _, cells in self.top), fillvalue="")
        rows = [(self.top[0][0], list(cells)) for cells in columns if "".join(cells).strip()]
        rows[0][1][0] = rows[0][1][0].strip() or corner
        return self._replace(top=rows[:TOP_ROWS], rows=rows.copy)


@once_per_source
def grids(source: Source) -> list[Grid]:
    if source.is_workbook:
        return [_sheet(source, name, sheet) for name, sheet in workbooks.first_rows(source).items()]
    source.check_line_count()
    # A chromosome is one long cell.
    csv.field_size_limit(max(csv.field_size_limit(), MAX_FILE_BYTES + 1))
    top = source.text[:_TOP_CHARACTERS]
    return [_text(source, top, delimiter) for delimiter in DELIMITERS if delimiter == "," or delimiter in top]


def _sheet(source: Source, name: str, sheet: workbooks.Sheet) -> Grid:
    def rows() -> list[Row]:
        return workbooks.all_rows(source)[name].rows

    pairs = partial(workbooks.stored_pairs, source, sheet.part)
    return Grid(f"{source.path}, sheet {quoted(name)}", name, None, sheet.rows[:TOP_ROWS], rows, pairs)


def _text(source: Source, top: str, delimiter: str) -> Grid:
    def rows() -> list[Row]:
        if source.text.count(delimiter) > MAX_CELLS:
            raise workbooks.too_many_cells(source)
        found = list(_split(source.text + "\n", delimiter))
        line, cells = found[-1]
        if cells[-1].endswith("\n") and source.text.count('"') % 2:
            raise InputError(f"{source.path}, line {line}: has a quotation mark that is never closed; close it")
        return found

    def pairs(first: int, second: int) -> Iterator[Row]:
        for line, cells in _split(source.text, delimiter):
            if len(cells) > max(first, second):
                yield line, [cells[first], cells[second]]

    return Grid(source.path, None, delimiter, list(islice(_split(top, delimiter), TOP_ROWS)), rows, pairs)


def _split(text: str, delimiter: str) -> Iterator[Row]:
    lines = (match[0] for match in _LINE.finditer(text))
    reader, line = csv.reader(lines, delimiter=delimiter, skipinitialspace=True), 1
    for cells in reader:
        if cells and (cells[0].strip() or "".join(cells).strip()):
            yield line, cells
        line = reader.line_num + 1


def cell_at(cells: list[str], place: int) -> str:
    return cells[place].strip() if place < len(cells) else ""


def filled(cells: list[str]) -> list[str]:
    return list(filter(None, map(str.strip, cells)))


def width(cells: list[str]) -> int:
    """Up to the last cell that is not blank."""
    return next((place for place in range(len(cells), 0, -1) if cells[place - 1].strip()), 0)
