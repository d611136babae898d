"""Columns whose cells hold two things: O12 for a job and its operation, M1(3), or 5/3.2 under Time/Power."""

import re
from collections.abc import Sequence
from itertools import groupby

from ...notes import note
from ..columns import Layout
from ..grids import Grid, Row, cell_at
from ..numbers import is_gap
from ..source import listed, quoted
from ..titles import Title, recognise
from ..words import mentions

_STEP = "o|op|operation|step|task"
_JOB_AND_STEP = re.compile(r"(?!\d+[.,])\D{0,12}(\d{1,9})\D{1,12}(\d{1,9})\W*|\W*O[p_{ ]*(\d{1,9})(\d)\W*", re.I)
_MACHINE_AND_TIME = re.compile(r"\(?(M\w{1,20})\s*[(:,/]\s*([\d.]+)\)?", re.I)
_NUMBER_AND_TIME = re.compile(r"\(?(\d{1,9})\s*[(,;]\s*([\d.]+)\)")
_SLASH = re.compile(r"/(?![^(\[]*[)\]])")  # one that is not in brackets


def with_pairs(titles: list[Title], rows: Sequence[Row], layout: Layout) -> list[Title]:
    """Such a column gets a title for each of its parts, all with its place."""
    columns, split = {title.column for title in titles if not title.tag}, []
    for title in titles:
        parts = _parts(title, columns, layout)
        cells = [cell for _, row in rows if not is_gap(cell := cell_at(row, title.place))] if parts else []
        is_idle = parts and not cells and layout.quantity(parts[0].column)  # a machine that has no operation
        split += parts if is_idle or sum(bool(_values(cell, parts)) for cell in cells) > len(cells) / 2 else [title]
    return split


def _parts(title: Title, columns: set[str], layout: Layout) -> list[Title]:
    """What the title allows its cells to hold."""
    named = recognise(layout, _SLASH.split(title.text))
    if len({one.column for one in named if layout.quantity(one.column)}) == len(named) > 1:
        tag = named[0].tag or named[-1].tag
        return [one._replace(place=title.place, text=title.text, tag=tag, exact=not tag) for one in named]
    if columns & {"job", "operation"} == {title.column} and mentions(title.text, f"({_STEP})s?|oij"):
        return [Title(title.place, title.text, name, exact=True) for name in ("job", "operation")]
    if "job" in columns and "time" not in columns and title.column in ("", "machine"):
        return [Title(title.place, title.text, name, tag=str(title.place), exact=True) for name in ("machine", "time")]
    return []


def _values(cell: str, parts: Sequence[Title]) -> list[str] | None:
    if parts[0].column == "job":
        match = _JOB_AND_STEP.fullmatch(cell.strip())
        return list(filter(None, match.groups())) if match else None
    if parts[0].column == "machine":
        # Only under an operation's title is (1, 3) a machine and a time. Several such pairs become two lists.
        form = _NUMBER_AND_TIME if mentions(parts[0].text, _STEP) and "m" not in cell.lower() else _MACHINE_AND_TIME
        pairs = form.findall(cell)
        is_whole = pairs and not form.sub("", cell).strip(" ,;/|")
        return ["/".join(values) for values in zip(*pairs, strict=True)] if is_whole else None
    return values if len(values := cell.split("/")) == len(parts) else None


def split_cells(titles: list[Title], rows: list[Row], grid: Grid) -> tuple[list[Title], list[Row]]:
    """The table with a column for each title."""
    columns = [list(parts) for _, parts in groupby(titles, key=lambda title: title.place)]
    if len(columns) == len(titles):
        return titles, rows

    def values(line: int, cell: str, parts: list[Title]) -> list[str]:
        if found := [cell] * len(parts) if len(parts) == 1 or is_gap(cell) else _values(cell, parts):
            return found
        raise grid.error(line, f"{quoted(cell)} must give the {_names(parts)}, as the other cells of its column do")

    rows = [
        (line, [value for parts in columns for value in values(line, cells[parts[0].place], parts)])
        for line, cells in rows
    ]
    for parts in {_names(parts): parts for parts in reversed(columns) if len(parts) > 1}.values():
        note(f"{grid.name}: read a cell under {quoted(parts[0].text)} as the {_names(parts)}.")
        if parts[0].column == "job":
            _check_steps(rows, titles.index(parts[0]), grid)
    return [title._replace(place=place) for place, title in enumerate(titles)], rows


def _names(parts: Sequence[Title]) -> str:
    return listed([part.column.replace("_", " ") for part in parts])


def _check_steps(rows: list[Row], place: int, grid: Grid) -> None:
    """O110 may be operation 10 of job 1. It is split rightly only if every job's operations count up from the first."""
    line_of = {(cells[place], int(cells[place + 1])): line for line, cells in rows if cells[place].isdigit()}
    first = min(next(iter(line_of), ("", 1))[1], 1)
    for (job, number), line in line_of.items():
        if number != first and (job, number - 1) not in line_of:
            raise grid.error(line, f"seems to be operation {number} of job {job}, out of turn; add a column job")
