"""The flexible job shop layout, accepted where each operation has one machine."""

from collections.abc import Sequence
from functools import partial

from ..operation import Operation
from ..tables.numbers import whole_number
from ..tables.source import Source
from .choices import Choice
from .number_lines import Line, Route, operations_of, require_lines, require_size, size, size_and_body


def fits_fjs(line: Line) -> bool:
    """A job is its number of operations and then, for each, a number of machines and as many pairs."""
    words, place, operations = line.words, 1, 0
    while place < len(words) and (options := whole_number(words[place]) or 0) > 0:
        place, operations = place + 1 + 2 * options, operations + 1
    return place == len(words) and operations > 0 and operations == whole_number(words[0])


def fjs_instances(source: Source, lines: Sequence[Line]) -> list[Choice]:
    return [Choice(source.stem, partial(_operations, lines, source.path))]


def _operations(lines: Sequence[Line], path: str) -> list[Operation]:
    header, body = size_and_body(lines, path)
    if len(header.words) > 3:
        raise header.error(f"has {len(header.words)} entries but must have jobs, machines and at most one more")
    jobs, machines = size(header)
    require_lines(header, body, jobs, "jobs")
    require_size(header, sum(line.whole(line.words[0], "the number of operations", 1) for line in body))
    return operations_of([_route(line, job) for job, line in enumerate(body, 1)], machines, first_machine=1)


def _route(line: Line, job: int) -> Route:
    words = line.words
    count = line.whole(words[0], "the number of operations", 1)
    for number, word in enumerate(words[1::3][:count], 1):
        if line.whole(word, "the number of machines", 1) > 1:
            raise line.error(
                f"job {job} operation {number} has a choice of {word} machines, which is outside the model; "
                "give each operation one machine"
            )
    if len(words) != 1 + 3 * count:
        raise line.error(f"has {len(words)} numbers but must have {1 + 3 * count} for its {count} operations")
    return Route(line, [line.whole(word, "machine") for word in words[2::3]], [line.time(w) for w in words[3::3]])
