"""The flexible job shop layout."""

from collections.abc import Sequence
from functools import partial

from ..errors import InputError
from ..tables.number_lines import Line, lines_of, require_lines, require_size, size, size_and_body
from ..tables.numbers import whole_number
from ..tables.source import Source
from .shop import Choice, Format, Route, Shop, shop_of


def fits_fjs(line: Line) -> bool:
    """A job is its number of operations and then, for each, a number of machines and as many pairs."""
    words, place, operations = line.words, 1, 0
    while place < len(words) and (options := whole_number(words[place]) or 0) > 0:
        place, operations = place + 1 + 2 * options, operations + 1
    return place == len(words) and operations > 0 and operations == whole_number(words[0])


def _choices(source: Source) -> list[Choice]:
    lines = lines_of(source)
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


def _fits(source: Source) -> bool:
    header, body = size_and_body(lines_of(source), source.path)
    fitting = list(map(fits_fjs, body))
    if source.path.lower().endswith(".fjs") or len(header.words) == 3:
        return any(fitting) or (source.path.lower().endswith(".fjs") and len(header.words) == 3)
    if body and all(fitting) and all(_fits_standard(line, size(header)[1]) for line in body):
        raise InputError(f"{source.path}: fits both the standard and the .fjs layout; give the format, standard or fjs")
    return bool(body) and all(fitting)


def _fits_standard(line: Line, machines: int) -> bool:
    words = line.words
    return len(words) % 2 == 0 and all(whole_number(word) in range(machines + 1) for word in set(words[::2]))


FORMAT = Format(_fits, _choices)
