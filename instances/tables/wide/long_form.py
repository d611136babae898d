"""From a table as papers print it to one with a row for each mode."""

from itertools import pairwise

from ...errors import InputError
from ..columns import Layout
from ..grids import Grid, Row
from ..numbers import starts_with_number
from ..source import quoted
from ..titles import Title
from .cell_lists import one_value_each
from .groups import stacked
from .pairs import split_cells
from .steps import with_steps


def long_form(
    titles: list[Title], rows: list[Row], grid: Grid, layout: Layout, *, is_named: bool
) -> tuple[list[Title], list[Row]]:
    """Each step leaves a table as it is unless it has that step's form."""
    _check_is_one_table(titles, rows, grid)
    titles, rows = split_cells(titles, rows, grid)
    titles = _without_synonyms(_under_merged_titles(titles, rows, layout), rows)
    by_machine = {"job", "machine"} & {title.column for title in titles} == {"job"}
    titles, rows = stacked(titles, rows, grid, layout, is_named=is_named)
    titles, rows = with_steps(titles, rows, grid, layout)
    return one_value_each(titles, rows, grid, layout, by_machine=by_machine)


def _check_is_one_table(titles: list[Title], rows: list[Row], grid: Grid) -> None:
    """Past an empty column, a sheet may have more jobs or the table of machines. Its rows are not this table's."""
    columns = [title.column for title in titles]
    for index, (gap, first) in enumerate(pairwise(titles), 1):
        starts_again = first.column == "job" or (first.column == "machine" and "time" not in columns[index:])
        is_apart = not gap.text and not any(cells[gap.place].strip() for _, cells in rows)
        if starts_again and is_apart and first.column in columns[:index]:
            raise InputError(
                f"{grid.name}: a second table starts at the column {quoted(first.text)}; move more jobs under the "
                "first table, and a table of machines to a file of its own, for --machines"
            )


def _under_merged_titles(titles: list[Title], rows: list[Row], layout: Layout) -> list[Title]:
    """Numbers without a title, to the right of a quantity, are more of it."""
    spread: list[Title] = []
    for title in titles:
        is_open = not title.text and spread and layout.quantity(spread[-1].column)
        if is_open and sum(starts_with_number(cells[title.place]) for _, cells in rows) > len(rows) / 2:
            title = spread[-1]._replace(place=title.place, text="", exact=False)
        spread.append(title)
    return spread


def _without_synonyms(titles: list[Title], rows: list[Row]) -> list[Title]:
    """Of "Machine ID" and "Machine name", or "Speed level" and "rpm", the first is enough."""
    first: dict[str, Title] = {}

    def is_synonym(title: Title) -> bool:
        if not title.exact or title.tag or title.column not in ("job", "machine", "speed"):
            return False
        other = first.setdefault(title.column, title)
        if title.text.casefold() in (other.text.casefold(), title.column):
            return False
        pairs = {(cells[other.place], cells[title.place]) for _, cells in rows}
        return title.column == "speed" or len(pairs) == len(dict(pairs)) == len({second for _, second in pairs})

    return [Title(*title[:2]) if is_synonym(title) else title for title in titles]
