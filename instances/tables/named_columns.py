"""A table whose columns the user has named, in place of its header if it has one."""

import re

from ..errors import InputError
from ..notes import note
from .columns import Layout
from .grids import Grid, cell_at, filled, grids, width
from .numbers import parse_number
from .source import Source, quoted
from .title_rows import Header, is_unit_row
from .titles import Title, recognise
from .wide.bare_titles import with_bare_times
from .wide.pairs import with_pairs
from .words import spaced

SKIPPED = "-"

_LAST_WORDS = re.compile(r"([(\[/_\s]|^)\s*(?=([^\W\d_]+(?:\W\w+)?)\W*$)")  # the last two, and the last one
_STARTS_WITH_NUMBER = re.compile(r"\W*(np\.\w+\()?\d")


def named_headers(source: Source, layout: Layout) -> list[Header]:
    """One for a text file, or one for each sheet that has as many columns as there are names."""
    ranked = sorted(grids(source), key=_count_numbers, reverse=not source.is_workbook)
    fitting = [(grid, names) for grid in ranked if (names := _placed(source.columns, grid))]
    if not fitting:
        count = max((width(cells) for _, cells in max(ranked, key=_count_numbers).top), default=0)
        raise InputError(
            f"{source.path}: has {count} columns but --columns names {len(source.columns)}; "
            f"name each of them, with {SKIPPED} for one to skip"
        )
    if source.is_workbook:
        return [_header(grid, names, layout) for grid, names in fitting]
    return [_header(*fitting[0], layout)]


def _count_numbers(grid: Grid) -> int:
    return sum(parse_number(cell) is not None for _, cells in grid.top for cell in cells)


def _placed(names: tuple[str, ...], grid: Grid) -> list[str] | None:
    """The names, moved past any empty columns on the left. None if the grid has more columns or fewer."""
    rows = [cells for _, cells in grid.top if any(map(str.isdigit, "".join(cells)))]
    margin = min((next(at for at, cell in enumerate(cells) if cell.strip()) for cells in rows), default=0)
    for placed in ([SKIPPED] * margin + list(names), list(names)):
        is_reached = any(len(cells) >= len(placed) for cells in rows)
        if is_reached and sum(width(cells) <= len(placed) for cells in rows) >= len(rows) / 2:
            return placed
    return None


def _header(grid: Grid, names: list[str], layout: Layout) -> Header:
    titles = recognise(layout, [name.strip() or SKIPPED for name in names])
    rows = [cells for _, cells in grid.top]
    end = next((index for index, cells in enumerate(rows) if _is_data(cells, titles, layout)), None)
    if end is None:  # labels only, such as a chromosome J1 J2 J1
        end = int(len(rows) > 1 and not any(map(str.isdigit, "".join(rows[0]))))
    end += layout.wide and _is_over_numbered_rows(rows[end:], titles)
    if len(names) > 2 and filled(rows[end]) == [str(place) for place in range(len(names))]:
        raise grid.error(
            grid.top[end][0], "could be data or pandas' column numbers; put titles in its place or above it"
        )
    end -= bool(end) and is_unit_row(rows[end - 1], titles, layout) and not _has_words(rows[end - 1], titles, layout)
    start = end - bool(end and width(rows[end - 1]) > len(names) / 2)
    if start < end:
        titles = [_with_own_unit(title, cell_at(rows[start], title.place), grid, layout) for title in titles]
    if layout.wide:
        titles = with_bare_times(with_pairs(titles, grid.top[end:], layout), grid.top[end:], layout)
    if unknown := [title.text for title in titles if not title.column and title.text != SKIPPED]:
        raise InputError(
            f"{grid.name}: --columns has {quoted(unknown[0])} but each name must be {SKIPPED} or one of "
            f"{', '.join(layout.columns)}"
        )
    return Header(grid, start, end, titles, is_named=True)


def _is_data(cells: list[str], titles: list[Title], layout: Layout) -> bool:
    if sum(title.exact and not title.tag and not title.weak for title in recognise(layout, cells)) > 1:
        return False
    if len(filled(cells)) <= 2 < len(titles) - 1 or cells[0].startswith(("#", "%")):
        return False
    if layout.wide and not any(cell_at(cells, title.place) for title in titles if title.column == layout.needs[0][0]):
        return False
    return any(_STARTS_WITH_NUMBER.match(cell_at(cells, title.place)) for title in titles if title.text != SKIPPED)


def _is_over_numbered_rows(rows: list[list[str]], titles: list[Title]) -> bool:
    """A header such as Auftrag,Gang,400,600 has numbers too, but words where the rows number their operations."""
    place = {title.column: title.place for title in titles}
    if len(rows) < 2 or not {"job", "operation"} <= place.keys():
        return False
    (job, *jobs), (step, *steps) = ([cell_at(cells, place[name]) for cells in rows] for name in ("job", "operation"))
    is_words = bool(step) and not any(map(str.isdigit, job + step))
    return is_words and job not in jobs and any(map(str.isdigit, steps[0]))


def _has_words(cells: list[str], titles: list[Title], layout: Layout) -> bool:
    """Whether it is a header, such as Auftrag,Zeit,kW, although some of its titles are units."""
    texts = [(cell_at(cells, title.place), layout.quantity(title.column)) for title in titles]
    has_label = any(map(str.isalpha, next((text for text, quantity in texts if not quantity), "")))
    return has_label and any(quantity and quantity.scale(text) is None for text, quantity in texts)


def _with_own_unit(title: Title, own: str, grid: Grid, layout: Layout) -> Title:
    """A name without a unit keeps the one in the file's own title."""
    quantity, endings = layout.quantity(title.column), _LAST_WORDS.findall(spaced(own))
    if not quantity or title.unit:
        return title
    in_brackets = [words for mark, words in endings if mark in ("(", "[")]
    if unit := next(filter(quantity.scale, in_brackets or [words for _, words in endings]), None):
        return title._replace(unit=unit)
    may_hide_a_unit = in_brackets or (any(mark for mark, _ in endings) and not recognise(layout, [own])[0].exact)
    if may_hide_a_unit and (ours := quantity.unit):
        note(f"{grid.name}: read {quoted(own)} as the {title.column} in {ours}, as --columns says.", warn=True)
    return title
