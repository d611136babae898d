"""Taillard's layout: a block of times, then a block of machines. Under headings, the blocks may be in any order."""

from collections.abc import Sequence
from functools import partial

from ..errors import InputError
from ..limits import require_size
from ..notes import note
from ..tables.grids import Grid, cell_at, grids, width
from ..tables.headers import best_headers
from ..tables.source import Source, quoted
from ..tables.title_rows import Header
from ..tables.words import pattern, spaced
from .parts.number_lines import Line, lines_of, note_titles, refuse_other_blocks, require_lines, size, size_and_body
from .parts.routes import Option, Route, numbered_shop
from .parts.shop import Choice, Format, Shop, one_shop
from .parts.shop_columns import OPERATIONS
from .parts.unused import check_other_sheets

# His eight files hold ten instances each, known as ta01 to ta80.
_FILES = ("tai15_15", "tai20_15", "tai20_20", "tai30_15", "tai30_20", "tai50_15", "tai50_20", "tai100_20")
_HEADINGS = {
    "times": "((processing |operation )?times?|durations?)( matrix)?",
    "machines": "(machines?( orders?| sequences?)?|routes?|routing)( matrix)?",
    "energy": "energy( consumption)?( matrix)?",
}
_STEP = r"(o|op|operation|step) \d+"
_SIZE = "(nb|number) of (jobs|machines).*"


def _fits(source: Source) -> bool:
    """By its headings or, where a copy has none, by its shape."""
    lines = lines_of(source)
    header, body = size_and_body(lines, source.path)
    headings = {_heading(line) for line in lines}
    if "times" in headings and any(_heading(line) for line in lines if line.text[0] != "#"):
        return True
    jobs, machines = size(header)
    is_whole = len(body) == 2 * jobs or ({"times", "machines"} <= headings and len(body) > jobs)
    return is_whole and all(len(line.words) == machines for line in body[: 2 * jobs])


def _heading(line: Line) -> str | None:
    text = "" if line.text[0].isdigit() else spaced(line.text).partition(",")[0].rstrip(" :=")
    return next((name for name, words in _HEADINGS.items() if text and pattern(words).fullmatch(text)), None)


def _choices(source: Source) -> list[Choice]:
    lines = lines_of(source)
    # Each of several instances starts with its size, on the line above "Times".
    starts = [index - 1 for index, line in enumerate(lines) if index and _heading(line) == "times"]
    if len(starts) < 2:
        return [Choice(source.stem, partial(_shop, lines, source.path))]
    names = [f"{source.stem}-{number}" for number in range(1, len(starts) + 1)]
    if len(starts) == 10 and source.stem in _FILES:
        names = [f"ta{10 * _FILES.index(source.stem) + number:02}" for number in range(1, 11)]
    parts = [lines[start:end] for start, end in zip(starts, [*starts[1:], len(lines)], strict=True)]
    return [Choice(name, partial(_shop, part, source.path)) for name, part in zip(names, parts, strict=True)]


def _shop(lines: Sequence[Line], path: str) -> Shop:
    header, body = size_and_body(lines, path)
    jobs, machines = size(header)
    if any(_heading(line) == "times" and line.text[0].isalpha() for line in lines if line.number < header.number):
        raise header.error("is in the block of times, but the numbers of jobs and machines must come first; add them")
    require_size(header.where, jobs * machines)
    refuse_other_blocks(lines, header)
    headings = list(filter(None, (_heading(line) for line in lines if line.number > header.number)))
    order = headings if {"times", "machines"} <= set(headings) else ["times", "machines"]
    body = [line for line in body if not _heading(line) and not pattern(_SIZE).fullmatch(line.text[:200])]
    if unknown := next((line for line in body if line.text[0].isalpha()), None):
        raise unknown.error(f"{quoted(unknown.text)} heads no block that is read; keep Times, Machines and Energy")
    if headings == ["times"] and len(body) in (jobs, machines) and len(body) != 2 * jobs:
        raise header.error("has times but no block of machines, as a flow shop's file has; add each job's machines")
    require_lines(header, body, len(set(order)) * jobs, " and ".join(order))
    for line in body:
        if len(line.words) != machines:
            raise line.error(f"has {len(line.words)} numbers but must have {machines}, one for each machine")
    blocks = [dict(zip(order, body[job::jobs], strict=False)) for job in range(jobs)]
    note_titles([line for line in lines if not _heading(line) and not pattern(_SIZE).match(line.text)], header)
    if order != ["times", "machines"]:
        note(f"{path}: each number of a block is taken to belong to the machine in the same place of its block.")
    return numbered_shop([_route(**block) for block in blocks], machines, first_machine=1)


def _route(times: Line, machines: Line, energy: Line | None = None) -> Route:
    numbers = [machines.whole(word, "machine") for word in machines.words]
    if len(set(numbers)) < len(numbers):
        raise machines.error("repeats a machine, but in Taillard's layout each job visits each machine once")
    energies = [energy.time(word, "energy") for word in energy.words] if energy else [None] * len(numbers)
    return Route(machines.where, [[option] for option in map(Option, numbers, map(times.time, times.words), energies)])


def _sheets(source: Source) -> dict[str, Grid]:
    """A workbook may have a sheet for each block, with a row for each job."""
    named = {_heading(Line(source.path, 0, str(grid.sheet))): grid for grid in grids(source) if grid.top}
    return {name: grid for name, grid in named.items() if name}


def _fits_workbook(source: Source) -> bool:
    has_blocks = source.is_workbook and not source.columns and {"times", "machines"} <= _sheets(source).keys()
    return has_blocks and not any("operation" in header.columns for header in best_headers(source, OPERATIONS))


def _workbook_shop(source: Source) -> Shop:
    sheets = _sheets(source) if source.is_workbook else {}
    blocks = {name: _block(grid) for name, grid in sheets.items()}
    shapes = {tuple((label, len(line.words)) for label, line in block) for block in blocks.values()}
    if len(shapes) != 1 or not {"times", "machines"} <= blocks.keys():
        raise InputError(f"{source.path}: must have sheets Times and Machines with the same jobs and operations")
    check_other_sheets(source, [Header(grid, 0, 1, []) for grid in sheets.values()])
    note(f"{source.path}: each number of a sheet is taken to belong to the machine in the same place of its sheet.")
    jobs = zip(*([line for _, line in block] for block in blocks.values()), strict=True)
    return numbered_shop([_route(**dict(zip(blocks, job, strict=True))) for job in jobs], None, first_machine=1)


def _block(grid: Grid) -> list[tuple[str, Line]]:
    """Each job's label and numbers. Bare numbers could be labels too, so the operations must be titled O1, O2..."""
    (_, titles), *rows = grid.rows()
    places = [place for place, title in enumerate(titles) if pattern(_STEP).fullmatch(title.strip())]
    if not rows or not places or places != list(range(1, max(width(cells) for _, cells in rows))):
        raise InputError(f"{grid.name}: must have the jobs in its first column, and O1, O2 and so on above the others")
    return [
        (cells[0], Line(grid.name, line, " ".join(cell_at(cells, place) or "-" for place in places)))
        for line, cells in rows
    ]


FORMAT = Format(_fits, _choices)
WORKBOOK = Format(_fits_workbook, one_shop(_workbook_shop))
