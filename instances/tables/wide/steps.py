"""Tables without a column for the operation: a job's route is in its rows, or in lists such as M1-M3-M2 and 4-2-3."""

import re
from collections.abc import Sequence

from ...notes import note
from ..columns import Layout
from ..grids import Grid, Row, cell_at
from ..numbers import whole_number
from ..source import quoted
from ..titles import Title

_BETWEEN = re.compile(r"\s*(?:->|[,;/|→>–]|(?<=\w)-| - )\s*|\s+")


def has_route_lists(titles: Sequence[Title], rows: Sequence[Row]) -> bool:
    """Whether each job has one row, which lists as many machines as times. An operation column may count them."""
    place = {title.column: title.place for title in titles}
    if not {"job", "machine", "time"} <= place.keys() or "order" in place:
        return False
    jobs, longest = set(), 0
    for _, cells in rows:
        count, job = len(_items(cell_at(cells, place["machine"]))), cell_at(cells, place["job"])
        is_counted = "operation" not in place or whole_number(cell_at(cells, place["operation"])) == count
        if not job or job in jobs or not is_counted or count != len(_items(cell_at(cells, place["time"]))):
            return False
        jobs.add(job)
        longest = max(longest, count)
    return longest > 1


def with_steps(titles: list[Title], rows: list[Row], grid: Grid, layout: Layout) -> tuple[list[Title], list[Row]]:
    """The table with a column for the operation. The rows of one machine's several speeds are one operation."""
    place = {title.column: title.place for title in titles}
    if has_route_lists(titles, rows):
        note(f"{grid.name}: read the list of machines of each job as its route.")
        lists = [title for title in titles if title.column == "machine" or layout.quantity(title.column)]
        rows = [step for row in rows for step in _steps(row, lists, place["machine"], grid)]
        titles = [Title(*title[:2]) if title.column == "operation" else title for title in titles]
    elif {"job", "machine"} <= place.keys() and not {"operation", "order"} & place.keys():
        note(f"{grid.name}: has no column for the operation, so each job's rows are taken as its route.", warn=True)
    else:
        return titles, rows
    numbered, job = [], ""
    latest: dict[str, tuple[int, str, set[str]]] = {}  # each job's last operation, its machine and its speeds
    for line, cells in rows:
        job, speed = cell_at(cells, place["job"]) or job, cell_at(cells, place.get("speed", len(cells)))
        number, machine, speeds = latest.get(job, (0, "", set()))
        if not number or speed in speeds or cell_at(cells, place["machine"]) not in (machine, ""):
            number, machine, speeds = latest[job] = number + 1, cell_at(cells, place["machine"]), set()
        speeds.add(speed)
        numbered.append((line, [*cells[: len(titles)], str(number)]))
    return [*titles, Title(len(titles), "operation", "operation", exact=True)], numbered


def _items(cell: str) -> list[str]:
    return [item.strip("'\"") for item in _BETWEEN.split(cell.strip("[](){} "))]


def _steps(row: Row, lists: list[Title], machines: int, grid: Grid) -> list[Row]:
    line, cells = row
    steps = [cells.copy() for _ in _items(cells[machines])]
    for title in lists:
        if len(items := _items(cells[title.place])) != len(steps):
            cell, route = quoted(cells[title.place]), quoted(cells[machines])
            raise grid.error(line, f"{title.column} is {cell} but must have one value for each of {route}")
        for step, item in zip(steps, items, strict=True):
            step[title.place] = item
    return [(line, step) for step in steps]
