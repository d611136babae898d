"""Finding a table in a file: its sheet or delimiter, its header, and its units."""

from fractions import Fraction
from typing import NamedTuple

from ..errors import InputError
from ..limits import MAX_CELLS, MAX_COLUMNS
from .columns import Found, Layout, unit_scale
from .grids import TOP_ROWS, Grid, Row, grids
from .numbers import parse_number
from .source import Source, quoted
from .table import Table


class Header(NamedTuple):
    grid: Grid
    row: Row
    found: dict[str, list[Found]]


def read_table(source: Source, layout: Layout) -> Table:
    """The one table of this kind in the file."""
    headers = find_headers(source, layout)
    if len(headers) > 1:
        sheets = ", ".join(quoted(header.grid.sheet) for header in headers)
        raise InputError(f"{source.path}: the sheets {sheets} could each be the table; keep one of them")
    return table_under(headers[0], source, layout)


def find_headers(source: Source, layout: Layout) -> list[Header]:
    """The header of a text file, or that of each sheet that has one."""
    best: dict[str | None, Header] = {}
    for header in candidates(source, layout):
        rival = best.setdefault(header.grid.sheet, header)
        best[header.grid.sheet] = max(rival, header, key=lambda one: _merit(one, layout))
    if whole := [header for header in best.values() if not layout.lacking(header.found)]:
        return whole
    if not best:
        raise InputError(
            f"{source.path}: has no header (of at most {MAX_COLUMNS:,} columns, in the first {TOP_ROWS} rows); "
            f"above the data put a line such as {layout.example}"
        )
    nearest = max(best.values(), key=lambda one: _merit(one, layout))
    raise InputError(
        f"{_place(source, nearest.grid)}, line {nearest.row[0]}: the header has no column for "
        f"{', '.join(layout.lacking(nearest.found))}; it should be like {layout.example}"
    )


def candidates(source: Source, layout: Layout) -> list[Header]:
    """Each row near the top that names any of the layout's columns."""
    headers = []
    for grid in grids(source):
        if source.columns:
            data = (row for row in grid.top if len(row[1]) >= len(source.columns) and any(map(parse_number, row[1])))
            if first := next(data, None):
                headers.append(Header(grid, (first[0] - 1, list(source.columns)), layout.recognise(source.columns)))
            continue
        for row in grid.top:
            found = layout.recognise(row[1]) if len(row[1]) <= MAX_COLUMNS else {}
            if found and not any(name in found for name in layout.never):
                headers.append(Header(grid, row, found))
    return headers


def table_under(header: Header, source: Source, layout: Layout) -> Table:
    (header_line, titles), name = header.row, _place(source, header.grid)
    where = f"{name}, line {header_line}"
    chosen = {column: layout.chosen(column, found, where) for column, found in header.found.items()}
    rows = [row for row in header.grid.rows() if row[0] > header_line and row[1] != titles]
    rows = _squared(rows, len(titles), name, header.grid.delimiter)
    quantities = {column: quantity for column in chosen if (quantity := layout.columns[column].quantity)}
    scales: dict[str, Fraction] = {}
    unit_row = rows.pop(0) if rows and _is_unit_row(rows[0][1], chosen, layout) else None
    for column, quantity in quantities.items():
        place, title, unit, _ = chosen[column][0]
        scales[column] = unit_scale(quantity, unit, title, where)
        if unit_row and unit_row[1][place].strip():
            below = unit_scale(quantity, unit_row[1][place], title, f"{name}, line {unit_row[0]}")
            if unit.strip() and below != scales[column]:
                raise InputError(f"{where}: the column {quoted(title)} has another unit under it; keep one of them")
            scales[column] = below
    if len(rows) > 1 and _ends_in_total(rows, chosen):
        rows.pop()
    if not rows:
        raise InputError(f"{where}: there are no rows under the header; add some")
    places = {column: [one.place for one in found] for column, found in chosen.items()}
    return Table(name, header.grid.delimiter, rows, places, quantities, scales)


def _squared(rows: list[Row], width: int, name: str, delimiter: str | None) -> list[Row]:
    """Every row at least as long as the header, and comments left out."""
    if len(rows) * width > MAX_CELLS:
        raise InputError(f"{name}: has {len(rows):,} rows of {width:,} columns, past the limit of {MAX_CELLS:,} cells")
    kept = []
    for row in rows:
        line, cells = row
        if cells[0].startswith(("# ", "```")) and not "".join(cells[2:]).strip():
            continue
        if len(cells) < width:
            cells += [""] * (width - len(cells))
        elif len(cells) > width and delimiter and "".join(cells[width:]).strip():
            hint = "write decimals with a point, and " * (delimiter == ",")
            raise InputError(
                f"{name}, line {line}: has {len(cells)} cells but the header has {width}; "
                f"{hint}put a label that holds {quoted(delimiter)} in quotation marks"
            )
        kept.append(row)
    return kept


def _is_unit_row(cells: list[str], chosen: dict[str, list[Found]], layout: Layout) -> bool:
    texts = {column: cells[found[0].place] for column, found in chosen.items()}
    return not any(letter.isdigit() for text in texts.values() for letter in text) and any(
        text.strip() and quantity.scale(text) is not None
        for column, text in texts.items()
        if (quantity := layout.columns[column].quantity)
    )


def _ends_in_total(rows: list[Row], chosen: dict[str, list[Found]]) -> bool:
    """A spreadsheet's last row of sums has blanks where the labels would be. A job named Total has none."""
    last = rows[-1][1]
    has_blank = any(not last[found[0].place].strip() for found in chosen.values())
    is_named = last[0].strip().casefold().rstrip("s:") in ("total", "sum")
    return is_named and has_blank and all(cells[0] != last[0] for _, cells in rows[:-1])


def _merit(header: Header, layout: Layout) -> tuple[bool, int, int]:
    certain = sum(any(one.certain for one in found) for found in header.found.values())
    return not layout.lacking(header.found), certain, len(header.found)


def _place(source: Source, grid: Grid) -> str:
    return source.path if grid.sheet is None else f"{source.path}, sheet {quoted(grid.sheet)}"
