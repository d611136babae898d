"""Finding the tables of results in a file."""

from dataclasses import replace

from spindleshop.instances import InputError, Instance
from spindleshop.instances.instance import OBJECTIVES
from spindleshop.instances.tables.grids import filled, grids, width
from spindleshop.instances.tables.headers import find_headers, note_other_sheets, only_header, table_under
from spindleshop.instances.tables.numbers import is_gap, parse_number, whole_number
from spindleshop.instances.tables.source import Source
from spindleshop.instances.tables.table import Table
from spindleshop.instances.tables.title_rows import Header
from spindleshop.instances.tables.titles import OFFER, Title

from .layout import LAYOUT, TIMES, holds_schedules, is_run_name, is_this_instance
from .runs import blocks_of_lines


def tables_in(source: Source, instance: Instance) -> list[Table]:
    """One table, or one for each sheet of a workbook whose sheets are named as runs."""
    if header := _above_bare_numbers(source, len(instance.operations)):
        return _sets_of_points(table_under(header, LAYOUT))
    headers = find_headers(source, LAYOUT)
    names = [header.grid.sheet or "" for header in headers]
    if not all(map(is_run_name, names)):
        own = [header for header, name in zip(headers, names, strict=True) if is_this_instance(name, instance)]
        headers = [only_header(own or headers, source)]
    note_other_sheets(source, headers)
    return [table_under(_without_other_times(header), LAYOUT) for header in headers]


def _without_other_times(header: Header) -> Header:
    """A run has times too, such as "start date" or "time to best (s)". Only a schedule's must be understood."""

    def is_other(title: Title) -> bool:
        is_doubtful = title.text.casefold().startswith("time") or not holds_schedules(header.columns)
        return title.column in TIMES and not title.exact and is_doubtful

    return header._replace(titles=[Title(one.place, one.text) if is_other(one) else one for one in header.titles])


def _above_bare_numbers(source: Source, length: int) -> Header | None:
    """A header for a file of nothing but numbers: objectives, or genes for `length` operations.

    pandas puts 0,1,2 above such rows.
    """
    seen = [grid for grid in grids(source) if grid.top]
    bare = [grid for grid in seen if all(_is_bare(cells) for _, cells in grid.top)]
    if source.columns or not bare or (source.is_workbook and len(seen) > 1):
        return None
    grid = max(bare, key=lambda grid: len(filled(grid.top[0][1])))
    first, count = grid.top[0][1], max(width(cells) for _, cells in grid.top)
    is_numbered = len(grid.top) > 1 and filled(first) == [str(place) for place in range(len(filled(first)))]
    places = [place for place, cell in enumerate(first) if cell.strip()] if is_numbered else range(count)
    are_genes = len(places) > len(OBJECTIVES)
    if are_genes and (len(places) % length or None in map(whole_number, filled(first))):
        raise InputError(
            f"{source.path}: has no header, and its {count} columns are too many for a point; "
            f"above the data put a line such as {LAYOUT.example}, {OFFER}"
        )
    names = {place: "chromosome" if are_genes else f"f{number}" for number, place in enumerate(places, 1)}
    titles = [
        Title(at, f"column {at + 1}", names[at], tag=str(at) * are_genes, exact=True) if at in names else Title(at, "-")
        for at in range(count)
    ]
    return Header(grid, 0, int(is_numbered), titles, is_named=True)


def _sets_of_points(table: Table) -> list[Table]:
    """In the field's usual file of bare points, an empty line stands between two runs."""
    blocks = blocks_of_lines(table, range(len(table.rows)))
    if not 1 < len(blocks) <= len(table.rows) / 2:
        return [table]
    return [replace(table.part(rows), name=f"{table.name} from line {table.line(rows[0])}") for rows in blocks]


def _is_bare(cells: list[str]) -> bool:
    return all(parse_number(cell) is not None or is_gap(cell) for cell in filled(cells))
