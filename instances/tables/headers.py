"""Finding a table in a file: its sheet or delimiter, its header, its units and its rows."""

from collections.abc import Sequence

from ..errors import InputError
from ..limits import MAX_COLUMNS
from ..notes import note
from .columns import Layout
from .data_rows import data_rows
from .grids import TOP_ROWS, Row, grids
from .named_columns import SKIPPED, named_headers
from .numbers import is_gap, starts_with_number
from .remarks import check_units
from .source import Source, UnknownFormatError, listed, quoted
from .table import Table, Unused
from .title_rows import Header, headers_in, is_unit_row
from .titles import OFFER, Title, chosen, unit_scale
from .wide.long_form import long_form


def only_header(headers: list[Header], source: Source) -> Header:
    if len(headers) > 1:
        sheets = ", ".join(quoted(header.grid.sheet) for header in headers)
        raise InputError(f"{source.path}: the sheets {sheets} could each be the table; keep one of them")
    return headers[0]


def find_headers(source: Source, layout: Layout) -> list[Header]:
    """The header of a text file, or that of each sheet that has one."""
    if whole := whole_headers(source, layout):
        return whole
    best = best_headers(source, layout)
    if not best:
        raise UnknownFormatError(
            f"{source.path}: has no header (of at most {MAX_COLUMNS:,} columns, in the first {TOP_ROWS} rows); "
            f"above the data put a line such as {layout.example}, {OFFER}"
        )
    nearest = max(best, key=lambda header: _merit(header, layout))
    raise _lacking(nearest, layout.lacking(nearest.columns), layout)


def whole_headers(source: Source, layout: Layout) -> list[Header]:
    return [header for header in best_headers(source, layout) if not layout.lacking(header.columns)]


def best_headers(source: Source, layout: Layout) -> list[Header]:
    """What comes nearest to the header, in a text file or on each sheet. Of equals the first is taken."""
    if source.columns:
        return named_headers(source, layout)
    best: dict[str | None, Header] = {}
    for grid in grids(source):
        is_found = any(len(one.titles) > 1 and not layout.lacking(one.columns) for one in best.values())
        if is_found and grid.delimiter == " ":
            continue  # the spaces are within its titles
        may_be_sideways = layout.sideways and 1 < len(grid.top) < TOP_ROWS
        for seen in (grid, grid.transposed(corner=layout.needs[0][0])) if may_be_sideways else (grid,):
            for header in headers_in(seen, layout):
                best[grid.sheet] = max(best.get(grid.sheet, header), header, key=lambda one: _merit(one, layout))
    return list(best.values())


def note_other_sheets(source: Source, used: Sequence[Header]) -> None:
    names = {header.grid.sheet for header in used}
    if others := [quoted(grid.sheet) for grid in grids(source) if grid.top and grid.sheet not in (None, *names)]:
        note(f"{source.path}: did not use the sheet{'s' * (len(others) > 1)} {listed(others)}.", warn=True)


def table_under(header: Header, layout: Layout) -> Table:
    (rows, remarks), titles = data_rows(header, layout), header.titles
    if rows and is_unit_row(rows[0][1], titles, layout):
        unit_row = rows.pop(0)
        titles = [_with_unit_below(title, unit_row, header, layout) for title in titles]
    if not rows:
        raise InputError(f"{header.where}: there are no rows under the header; add some")
    if header.grid.sheet is not None:
        titles = titles + [Title(place, "") for place in range(titles[-1].place + 1, len(rows[0][1]))]
    if layout.wide:
        titles = [_by_content(title, rows, layout) for title in titles]
        titles, rows = long_form(titles, rows, header.grid, layout, is_named=header.is_named)
    rivals: dict[str, list[Title]] = {}
    for title in titles:
        rivals.setdefault(title.column, []).append(title)
    used = {name: chosen(layout, name, some, header.where) for name, some in rivals.items() if name}
    if lacking := layout.lacking(used):
        raise _lacking(header, lacking, layout)
    amounts = {name: (found[0], quantity) for name, found in used.items() if (quantity := layout.quantity(name))}
    scales = {name: unit_scale(layout, title, header.where) for name, (title, _) in amounts.items()}
    if layout.wide:
        check_units([title for title, _ in amounts.values()], remarks, header.grid, layout)
    if guessed := [f"{quoted(one.text)} as {name}" for name, (one, *_) in used.items() if not one.exact]:
        note(f"{header.grid.name}: read {listed(guessed)}.")
    taken = {title for found in used.values() for title in found}
    others = (title for title in titles if title not in taken and not (header.is_named and title.text == SKIPPED))
    unused = (Unused(_shown(one), [cells[one.place] for _, cells in rows], one.column) for one in others)
    return Table(
        header.grid.name,
        header.grid.delimiter,
        rows,
        places={name: [title.place for title in found] for name, found in used.items()},
        quantities={name: quantity for name, (_, quantity) in amounts.items()},
        scales=scales,
        titles={name: found[0].text for name, found in used.items()},
        unused=[column for column in unused if any(map(str.strip, column.cells))],
    )


def _shown(title: Title) -> str:
    return title.text or f"column {title.place + 1}"


def _by_content(title: Title, rows: list[Row], layout: Layout) -> Title:
    """A column such as "Time studied by" has no numbers, so it is no time."""
    if layout.quantity(title.column) and not title.exact:
        values = [cell for cell in {cells[title.place] for _, cells in rows} if not is_gap(cell)]
        return Title(*title[:2]) if values and not any(map(starts_with_number, values)) else title
    return title


def _with_unit_below(title: Title, row: Row, header: Header, layout: Layout) -> Title:
    quantity, unit = layout.quantity(title.column), row[1][title.place].strip(" ()[]-")
    if not quantity or not unit:
        return title
    if quantity.scale(unit) is None and title.exact:
        unit_scale(layout, title._replace(unit=unit), f"{header.grid.name}, line {row[0]}")
    if title.unit and quantity.scale(title.unit) != quantity.scale(unit):
        raise InputError(f"{header.where}: the column {quoted(title.text)} has another unit under it; keep one of them")
    return title._replace(unit=unit)


def _merit(header: Header, layout: Layout) -> tuple[bool, int, int]:
    exact = {title.column for title in header.titles if title.exact and not title.weak}
    return not layout.lacking(header.columns), len(exact), len(header.columns)


def _lacking(header: Header, names: list[str], layout: Layout) -> InputError:
    if header.is_named:
        return InputError(
            f"{header.grid.name}: --columns names no {', '.join(names)}; it should be like {layout.example}"
        )
    if layout.wide and names == ["operation"] and header.place("machine") is not None:
        return InputError(
            f"{header.where}: the header has no column for operation; add one or, if each job's rows are in the order "
            "of its route, say so by naming the columns with --columns, such as job,machine,time"
        )
    return InputError(
        f"{header.where}: the header has no column for {', '.join(names)}; make it like {layout.example}, {OFFER}"
    )
