"""The rows under a header, without the comments, totals and remarks among them."""

import math
import re
from collections.abc import Sequence

from ..errors import InputError
from ..limits import MAX_CELLS
from ..notes import note
from .columns import Layout
from .grids import TOP_ROWS, Grid, Row, filled
from .numbers import is_gap, last_place, parse_number
from .remarks import stated_amount
from .source import listed, quoted
from .title_rows import Header
from .titles import OFFER, recognise
from .words import pattern

_TOTAL = "(grand |sub )?(totals?|sums?)"
_MEAN = "mean|average|avg"
_SUMMARY = f"{_TOTAL}|{_MEAN}|median|min(imum)?|max(imum)?|best|worst|std( dev)?|stdev|sd|count"
_DIGIT = re.compile(r"\d")
_RULE = re.compile(r"[-=+:\s]*|```\w*")


def data_rows(header: Header, layout: Layout) -> tuple[list[Row], list[Row]]:
    """The rows, all of one length, and the remarks around them, which are named in a note."""
    grid = header.grid
    last_line = grid.top[header.end - 1][0] if header.end else 0
    everything = grid.rows()
    # A row of formulas that were never computed is missing from the top of a workbook.
    first = header.end if grid.sheet is None or everything[: header.end] == grid.top[: header.end] else None
    below = everything[first:] if first is not None else [row for row in everything if row[0] > last_line]
    own = [cells for _, cells in grid.top[header.start : header.end]]
    rows, remarks = [], grid.top[: header.start]
    for row in below:
        if _is_comment(row[1], grid.delimiter) or row[1] in own:
            remarks.append(row)
        elif not (_RULE.fullmatch("".join(row[1][:3])) and _RULE.fullmatch("".join(row[1]))):
            rows.append(row)
    length = header.length if grid.delimiter else max([header.length, *(len(cells) for _, cells in rows)])
    if len(rows) * length > MAX_CELLS:
        raise InputError(
            f"{grid.name}: has {len(rows):,} rows of {length:,} columns, past the limit of {MAX_CELLS:,} cells"
        )
    rows = [row if len(row[1]) >= length else (row[0], row[1] + [""] * (length - len(row[1]))) for row in rows]
    footers = _footers(rows, header)
    if layout.wide:
        _check_is_one_table([row for row in rows[1:] if not _DIGIT.search("".join(row[1]))] + footers, grid, layout)
    del rows[len(rows) - len(footers) :]
    _check_lengths(rows, header, length)
    for line, cells in remarks + footers if layout.wide else ():
        if reason := stated_amount(" ".join(filled(cells))):
            raise grid.error(line, reason)
    _note_left_out(grid.name, remarks, warn=False)
    _note_left_out(grid.name, footers, warn=True)
    return rows, remarks + footers


def _is_comment(cells: list[str], delimiter: str | None) -> bool:
    if delimiter == " ":
        return cells[0] in ("#", "%")
    return cells[0].startswith(("# ", "% ")) and not "".join(cells[2:]).strip()


def _check_lengths(rows: list[Row], header: Header, length: int) -> None:
    delimiter = header.grid.delimiter
    for line, cells in rows:
        if len(cells) > length and "".join(cells[length:]).strip():
            hint = "write decimals with a point, " * (delimiter == ",")
            raise header.grid.error(
                line,
                f"has {len(cells)} cells but the header has {length}; "
                f"{hint}put a label that holds {quoted(delimiter)} in quotation marks, {OFFER}",
            )
    last = max((title.place for title in header.titles if title.column), default=0)
    if delimiter == " " and rows and not any(cells[last] for _, cells in rows):
        raise InputError(f"{header.where}: has more words than the rows have cells; write each title as one, {OFFER}")


def _footers(rows: list[Row], header: Header) -> list[Row]:
    """The last rows, as far as they are totals or remarks."""
    # The first rows stand for the table, so that one footer does not vouch for another.
    end, sample = len(rows), [cells for _, cells in rows[: min(TOP_ROWS, (len(rows) + 1) // 2)]]
    while end > max(1, len(rows) - TOP_ROWS) and _is_footer(rows, end - 1, sample, header):
        end -= 1
    return rows[end:]


def _check_is_one_table(rows: list[Row], grid: Grid, layout: Layout) -> None:
    for line, cells in rows:
        if sum(title.exact for title in recognise(layout, cells)) > 1:
            raise grid.error(line, "starts another table; move it to a file of its own, for --machines")


def _is_footer(rows: list[Row], index: int, sample: list[list[str]], header: Header) -> bool:
    cells = rows[index][1]
    texts = filled(cells)
    place = [cell.strip() for cell in cells].index(texts[0])
    if parse_number(texts[0]) is not None or is_gap(texts[0]) or place >= header.length:
        return False
    above = filled([row[place] for row in sample[:index]])
    if texts[0] in above:
        return False
    known = [title.place for title in header.titles if title.column]
    is_among_numbers = bool(above) and all(parse_number(cell) is not None for cell in above)
    words = texts[0].rstrip(" :")
    if pattern(_TOTAL).match(words) or (pattern(_SUMMARY).fullmatch(words) and place <= min(known)):
        has_blank = any(not cells[at].strip() and sample[0][at].strip() for at in known)
        is_new = all(row[place] != cells[place] for _, row in rows[:index])
        return is_new and (is_among_numbers or has_blank or _sums_up(cells, [row for _, row in rows[:index]]))
    is_prose = len(texts) == 1 < len(filled(sample[0])) and len(re.findall(r"[^\W\d_]{2,}", words)) > 1
    is_remark = is_among_numbers and (len(texts) <= 2 or ":" in "".join(texts))
    return place <= min(known) and (is_prose or is_remark)


def _sums_up(cells: list[str], rows: list[list[str]]) -> bool:
    """Whether the row's last number is the sum or the mean of its column."""
    place = max((at for at, cell in enumerate(cells) if parse_number(cell) is not None), default=0)
    own = parse_number(cells[place])
    numbers = [float(number) for row in rows if (number := parse_number((*row, "")[min(place, len(row))])) is not None]
    is_total, is_mean = (pattern(words).match(filled(cells)[0]) for words in (_TOTAL, _MEAN))
    if own is None or len(numbers) < 2 or not (is_total or is_mean):
        return False
    summary = sum(numbers) / (1 if is_total else len(numbers))
    return math.isclose(float(own), summary, rel_tol=1e-9, abs_tol=last_place(own) / 2)


def _note_left_out(name: str, rows: Sequence[Row], *, warn: bool) -> None:
    if rows:
        lines = listed([f"{line} ({quoted(' '.join(filled(cells)))})" for line, cells in rows], most=3)
        note(f"{name}: left out line{'s' * (len(rows) > 1)} {lines}.", warn=warn)
