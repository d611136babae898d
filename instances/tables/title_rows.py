"""The rows near the top of a file that could be a table's header."""

from collections import Counter
from collections.abc import Iterator
from itertools import zip_longest
from typing import NamedTuple

from ..limits import MAX_COLUMNS
from .columns import Layout
from .grids import Grid, cell_at, filled, width
from .numbers import parse_number
from .titles import Title, is_speed, recognise, tag_in
from .wide.bare_titles import with_bare_times
from .wide.pairs import with_pairs
from .wide.steps import has_route_lists
from .words import other_problem

_MOST_ROWS = 3  # machine, speed and quantity


class Header(NamedTuple):
    """It takes up the rows `start` to `end` of its grid, which are none if the user named the columns instead."""

    grid: Grid
    start: int
    end: int
    titles: list[Title]
    is_named: bool = False

    @property
    def line(self) -> int:
        return self.grid.top[self.start][0]

    @property
    def where(self) -> str:
        return f"{self.grid.name}, line {self.line}"

    @property
    def columns(self) -> set[str]:
        """Those that it has, or will have in the long form."""
        counts = Counter(title.column for title in self.titles if title.column)
        implied = ["machine"] * (counts["time"] > 1) + ["operation"] * (counts["machine"] > 1)
        if "time" in counts and (self.is_named or has_route_lists(self.titles, self.grid.top[self.end :])):
            implied.append("operation")
        return {*counts, *implied} if "job" in counts else set(counts)

    @property
    def length(self) -> int:
        """How many cells a row has."""
        return self.titles[-1].place + 1

    def place(self, column: str) -> int | None:
        places = [title.place for title in self.titles if title.column == column]
        return places[0] if len(places) == 1 else None


def headers_in(grid: Grid, layout: Layout) -> Iterator[Header]:
    for index, (_, cells) in enumerate(grid.top):
        if len(cells) > MAX_COLUMNS:
            continue
        titles = recognise(layout, cells)
        known = [title for title in titles if title.column]
        is_data = all(title.tag for title in known) and has_numbers(cells)  # such as Job 0,M0,3
        if not known or is_data or any(title.column in layout.never for title in known):
            continue
        header = Header(grid, index, index + 1, titles)
        if grid.delimiter in (" ", "\t") and index + 1 < len(grid.top):
            header = _aligned(header, layout)
        header = _past_row_numbers(header, layout)
        if layout.wide:
            header = _with_more_rows(header, layout)
            below = grid.top[header.end :]
            header = header._replace(titles=with_bare_times(with_pairs(header.titles, below, layout), below, layout))
        yield header


def has_numbers(cells: list[str]) -> bool:
    return any(parse_number(cell) is not None for cell in cells)


def is_unit_row(cells: list[str], titles: list[Title], layout: Layout) -> bool:
    under = [(cell_at(cells, one.place), quantity) for one in titles if (quantity := layout.quantity(one.column))]
    if has_numbers([cell_at(cells, one.place) for one in titles if one.column]):
        return False
    return any(any(map(str.isalpha, text)) and quantity.scale(text) is not None for text, quantity in under)


def _aligned(header: Header, layout: Layout) -> Header:
    """Between spaces, a leading # is no column, and a title such as "Time (s)" has fallen apart."""
    texts = filled([title.text for title in header.titles])
    below = [cells for _, cells in header.grid.top[header.end :] if has_numbers(cells)]
    count = max(map(width, below), default=len(texts))
    has_row_numbers = count == len(texts) and len({cells[0] for cells in below}) == len(below)
    has_mark = header.titles[0].text.strip("#%/") == "" != header.titles[0].text and not has_row_numbers
    if header.grid.delimiter == "\t":
        is_shifted = has_mark and count < len(texts)
        return header._replace(titles=recognise(layout, texts[1:])) if is_shifted else header
    texts = texts[has_mark:]
    for place in range(len(texts) - 1, 0, -1):
        joined = " ".join(texts[place - 1 : place + 1])
        (title,) = recognise(layout, [joined])
        if len(texts) > count and (texts[place].startswith(("(", "[")) or (title.exact and not title.weak)):
            texts[place - 1 : place + 1] = [joined]
    return header._replace(titles=recognise(layout, texts))


def _past_row_numbers(header: Header, layout: Layout) -> Header:
    """R writes, and pandas prints, a number before each row but no title above it."""
    rows = [cells for _, cells in header.grid.top[header.end :]]
    numbers = [str(number) for number in range(len(rows) + 1)]
    is_numbered = len(rows) > 1 and [cells[0].strip() for cells in rows] in (numbers[1:], numbers[:-1])
    if is_numbered and header.grid.delimiter and all(width(cells) == header.length + 1 for cells in rows):
        return header._replace(titles=recognise(layout, ["", *(title.text for title in header.titles)]))
    return header


def _with_more_rows(header: Header, layout: Layout) -> Header:
    """A row above or below belongs to the header if it is blank where the job and operation are."""
    rows, titles, start, end = [cells for _, cells in header.grid.top], header.titles, header.start, header.end
    keys = [one for one in titles if one.column in layout.needs[0][:2] and not layout.quantity(one.column)]
    if not keys or header.grid.delimiter == " ":
        return header
    amounts = [title.column for title in titles if layout.quantity(title.column)]
    is_open = not amounts or len(set(amounts)) < len(amounts)

    def continues(cells: list[str]) -> bool:
        is_under_blank = any(cell.strip() and not cell_at(rows[header.start], at) for at, cell in enumerate(cells))
        return (is_open or is_under_blank or not has_numbers(cells)) and not is_unit_row(cells, titles, layout)

    def is_clear(cells: list[str]) -> bool:
        # pandas puts the name of a row of titles in the first column.
        allowed = ("", "speed", "machine")
        return all(cell_at(cells, key.place).casefold() in (*allowed, key.text.casefold()) for key in keys)

    while end < min(len(rows), start + _MOST_ROWS) and is_clear(rows[end]) and continues(rows[end]):
        end += 1
    while is_open and start > max(0, end - _MOST_ROWS) and is_clear(rows[start - 1]):
        if not _heads_groups(rows[start - 1], layout):
            break
        start -= 1
    if end - start == 1:
        return header
    if end == header.end:  # what stands above a plain label, such as Machine, names a row of titles
        counts = Counter(title.column for title in titles)
        keys = [one for one in titles if one.exact and not layout.quantity(one.column) and counts[one.column] == 1]
    texts = _joined([[title.text for title in recognise(layout, cells)] for cells in rows[start:end]], keys)
    return Header(header.grid, start, end, recognise(layout, texts))


def _heads_groups(cells: list[str], layout: Layout) -> bool:
    """As against the table's caption."""
    first, *others = recognise(layout, filled(cells))
    return bool(others or first.column or is_speed(tag_in(first.text)) or other_problem(first.text))


def _joined(rows: list[list[str]], keys: list[Title]) -> list[str]:
    """Each column's titles from the top down. A merged cell is blank but at its left end."""
    key_at = {key.place: key.text for key in keys}
    texts, left = [], [""] * len(rows)
    for place, cells in enumerate(zip_longest(*rows, fillvalue="")):
        first = next((depth for depth, cell in enumerate(cells) if cell), 0)
        left = [""] * len(rows) if place in key_at else [*left[:first], *cells[first:]]
        texts.append(key_at.get(place) or " ".join(dict.fromkeys(filter(None, left))))
    return texts
