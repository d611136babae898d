"""Taillard's layout: a block of times, then a block of machines that count from 1."""

from collections.abc import Sequence
from functools import partial

from ..tables.number_lines import Line, lines_of, require_lines, require_size, size, size_and_body
from ..tables.source import Source
from .shop import Choice, Format, Route, Shop, shop_of

# His eight files hold ten instances each, known as ta01 to ta80.
_FILES = ("tai15_15", "tai20_15", "tai20_20", "tai30_15", "tai30_20", "tai50_15", "tai50_20", "tai100_20")


def _fits(source: Source) -> bool:
    """By its headings or, where a copy has none, by its shape."""
    lines = lines_of(source)
    header, body = size_and_body(lines, source.path)
    if any(_is_heading(line, "times") for line in lines):
        return True
    jobs, machines = size(header)
    return len(body) == 2 * jobs and all(len(line.words) == machines for line in body)


def _choices(source: Source) -> list[Choice]:
    lines = lines_of(source)
    # Each instance starts with its size, on the line above "Times".
    starts = [index - 1 for index, line in enumerate(lines) if index and _is_heading(line, "times")] or [0]
    names = [f"{source.stem}-{number}" for number in range(1, len(starts) + 1)]
    if len(starts) == 10 and source.stem in _FILES:
        names = [f"ta{10 * _FILES.index(source.stem) + number:02}" for number in range(1, 11)]
    parts = [lines[start:end] for start, end in zip(starts, [*starts[1:], len(lines)], strict=True)]
    return [
        Choice(name if len(parts) > 1 else source.stem, partial(_operations, part, source.path))
        for name, part in zip(names, parts, strict=True)
    ]


def _operations(lines: Sequence[Line], path: str) -> Shop:
    header, body = size_and_body(lines, path)
    jobs, machines = size(header)
    require_size(header, jobs * machines)
    body = [line for line in body if not any(_is_heading(line, word) for word in ("times", "machines", "nb of jobs"))]
    require_lines(header, body, 2 * jobs, "times and machines")
    for line in body:
        if len(line.words) != machines:
            raise line.error(f"has {len(line.words)} numbers but must have {machines}, one for each machine")
    routes = [
        Route(
            order, [[(order.whole(m, "machine"), times.time(t))] for m, t in zip(order.words, times.words, strict=True)]
        )
        for times, order in zip(body[:jobs], body[jobs:], strict=True)
    ]
    for route in routes:
        if len({step[0][0] for step in route.steps}) < machines:
            raise route.line.error("repeats a machine, but in Taillard's layout each job visits each machine once")
    return shop_of(routes, machines, first_machine=1)


def _is_heading(line: Line, heading: str) -> bool:
    return line.text[:40].casefold().partition(",")[0].rstrip(" :") == heading


FORMAT = Format(_fits, _choices)
