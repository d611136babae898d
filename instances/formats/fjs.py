"""The flexible job shop layout."""

from collections.abc import Sequence
from functools import partial

from ..tables.numbers import whole_number
from ..tables.source import Source
from .choices import Choice, Shop
from .number_lines import Line, Route, require_lines, require_size, shop_of, size, size_and_body


def fits_fjs(line: Line) -> bool:
    """A job is its number of operations and then, for each, a number of machines and as many pairs."""
    words, place, operations = line.words, 1, 0
    while place < len(words) and (options := whole_number(words[place]) or 0) > 0:
        place, operations = place + 1 + 2 * options, operations + 1
    return place == len(words) and operations > 0 and operations == whole_number(words[0])


def fjs_instances(source: Source, lines: Sequence[Line]) -> list[Choice]:
    return [Choice(source.stem, partial(_operations, lines, source.path))]


def _operations(lines: Sequence[Line], path: str) -> Shop:
    header, body = size_and_body(lines, path)
    if len(header.words) > 3:
        raise header.error(f"has {len(header.words)} entries but must have jobs, machines and at most one more")
    jobs, machines = size(header)
    require_lines(header, body, jobs, "jobs")
    require_size(header, sum(line.whole(line.words[0], "the number of operations", 1) for line in body))
    return shop_of([_route(line, job) for job, line in enumerate(body, 1)], machines, first_machine=1)


def _route(line: Line, job: int) -> Route:
    words, place, steps = line.words, 1, []
    if not fits_fjs(line):
        raise line.error(f"has {len(words)} numbers, which do not make up its {words[0]} operations")
    while place < len(words):
        end = place + 1 + 2 * line.whole(words[place], "the number of machines", 1)
        steps.append([(line.whole(words[at], "machine"), line.time(words[at + 1])) for at in range(place + 1, end, 2)])
        place = end
    return Route(line, steps)
