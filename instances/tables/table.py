"""A table's cells as labels and numbers, and the one way in which tables are written."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import chain
from typing import NamedTuple, TypeVar

from ..errors import InputError
from ..notes import note
from .columns import Quantity
from .grids import Row
from .labels import cleaned, is_undecoded, protected
from .numbers import decimal_marks, doubtful_mark, last_place, number_text, parse_number, whole_number
from .source import listed, quoted

Value = TypeVar("Value")
_WITH_UNIT = re.compile(r"([\d.,]+)\s?([A-Za-z·]+|dB ?\(A\))")  # 90 s
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]|^ ')


class Printed(NamedTuple):
    """A number in our unit. `step` is the worth of its last written digit, so it is good to half of that."""

    value: float
    step: float
    digits: int  # significant ones


class Unused(NamedTuple):
    """A column that is none of the layout's, though its title may resemble one."""

    title: str
    cells: list[str]
    resembles: str = ""


@dataclass(frozen=True)
class Table:
    """Each method reads a whole column, with an entry for each row. A column that is absent reads as blank."""

    name: str
    delimiter: str | None
    rows: Sequence[Row]
    places: Mapping[str, Sequence[int]]
    quantities: Mapping[str, Quantity]
    scales: Mapping[str, Fraction]
    titles: Mapping[str, str] = field(default_factory=dict)  # as the file has them
    unused: Sequence[Unused] = ()

    def __contains__(self, column: str) -> bool:
        return column in self.places

    def line(self, row: int) -> int:
        return self.rows[row][0]

    def error(self, row: int, message: str) -> InputError:
        return InputError(f"{self.name}, line {self.line(row)}: {message}")

    def part(self, rows: Sequence[int]) -> "Table":
        unused = [column._replace(cells=[column.cells[row] for row in rows]) for column in self.unused]
        return replace(self, rows=[self.rows[row] for row in rows], unused=unused)

    def note_unused(self) -> None:
        if titles := [quoted(column.title) for column in self.unused]:
            some = f"column{'s' * (len(titles) > 1)} {listed(titles)}"
            note(f"{self.name}: did not use the {some}; --columns can say what a column is.", warn=True)

    def cells(self, column: str) -> list[str]:
        if column not in self:
            return [""] * len(self.rows)
        place = self.places[column][0]
        return [cells[place] for _, cells in self.rows]

    def labels(self, column: str, *, fill_down: bool = False) -> list[str]:
        """With `fill_down`, a blank stands for the label above it, and the first row must have one."""
        labels = self._converted(column, _label)
        if fill_down and column in self and not all(labels):
            for row, label in enumerate(labels):
                if not label and row == 0:
                    raise self.error(row, f"{column} is blank, with none above it; fill it in")
                labels[row] = label or labels[row - 1]
        return labels

    def whole_numbers(self, column: str) -> list[int | None]:
        def convert(cell: str) -> int | None:
            number = whole_number(cell)
            if number is None and cell.strip():
                raise ValueError("but must be a whole number, such as 1 or 20")
            return number

        return self._converted(column, convert)

    def numbers(self, column: str, *, blanks: Sequence[str] = ()) -> list[Printed | None]:
        """None for a blank cell, or for one of the words in `blanks`."""

        def convert(cell: str) -> Printed | None:
            if not cell.strip() or cell.strip().casefold() in blanks:
                return None
            scale = self.scales[column]
            if (parts := _WITH_UNIT.fullmatch(cell.strip())) and (own := self.quantities[column].scale(parts[2])):
                cell, scale = parts[1], own
            number = self._number(column, cell)
            value = float(number * scale.numerator / scale.denominator) + 0.0
            if abs(value) > 1e300:
                raise ValueError("and that is too large")
            return Printed(value, last_place(number) * scale, len(number.as_tuple().digits))

        return self._converted(column, convert)

    def _number(self, column: str, cell: str) -> Decimal:
        number = parse_number(cell)
        if number is None:
            quantity = self.quantities[column]
            raise ValueError(f"but must be {quantity.described if self.scales[column] == 1 else 'a plain number'}")
        mark = doubtful_mark(cell)
        if mark and self._decimal_marks != {mark} and not (mark == "." and self._points_are_plain):
            thousands = cell.strip().replace(mark, "")
            raise ValueError(f"and could mean {number} or {thousands}; write {number}0 or {thousands}")
        return number

    @cached_property
    def _decimal_marks(self) -> set[str]:
        marks = decimal_marks(set(chain.from_iterable(self.cells(column) for column in self.quantities)))
        return marks or ({","} if self.delimiter == ";" else {"."})

    @property
    def _points_are_plain(self) -> bool:
        """A workbook's numbers have no marks of their own, whatever its text cells have."""
        return self.delimiter is None and "." in self._decimal_marks

    def _converted(self, column: str, convert: Callable[[str], Value]) -> list[Value]:
        """Most cells repeat, so each distinct one is converted once."""
        cells, values = self.cells(column), {}
        for cell in dict.fromkeys(cells):
            try:
                values[cell] = convert(cell)
            except ValueError as error:
                raise self.error(cells.index(cell), f"{column} is {quoted(cell.strip())} {error}") from None
        return [values[cell] for cell in cells]


def _label(cell: str) -> str:
    if is_undecoded(cell):
        raise ValueError(
            "in a code page that the file does not name; "
            "save it as CSV UTF-8, or give --encoding, such as cp1250, cp1251, gbk or cp932"
        )
    return cleaned(cell)


def csv_text(header: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    """Numbers are written in full and None as a blank. Text that looks like a formula stays text in a spreadsheet."""
    return "".join(",".join(map(_csv_cell, row)) + "\n" for row in chain([header], rows))


def _csv_cell(value: object) -> str:
    if isinstance(value, float):
        return number_text(float(value))
    text = "" if value is None else protected(str(value))
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
