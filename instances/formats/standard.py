"""The standard layout, with a line of (machine, time) pairs for each job, and OR-Library's file of several."""

import re
from collections.abc import Sequence
from functools import partial

from ..errors import InputError
from ..instance import Instance
from ..limits import require_size
from ..notes import note
from ..tables.numbers import number_text, whole_number
from ..tables.source import Source
from .parts.number_lines import Line, lines_of, note_titles, require_jobs, size, size_and_body
from .parts.routes import Option, Route, labels_comment, numbered_shop, routes_to_write, with_stored_labels
from .parts.shop import Choice, Format, Shop

_TITLE = "# standard layout"
_NAME = re.compile(r"#?\s*instance\s+(\S+)", re.IGNORECASE)


def _is_marked(source: Source) -> bool:
    lines = lines_of(source)
    return lines[0].text == _TITLE or len(_instance_starts(lines)) > 1


def _choices(source: Source) -> list[Choice]:
    lines = lines_of(source)
    starts = _instance_starts(lines)
    if len(starts) < 2:
        return [Choice(source.stem, partial(_shop, lines, source))]
    ends = [*list(starts)[1:], len(lines)]
    return [
        Choice(name, partial(_shop, lines[start + 1 : end], source))
        for (start, name), end in zip(starts.items(), ends, strict=True)
    ]


def _instance_starts(lines: Sequence[Line]) -> dict[int, str]:
    """The index of each line such as "instance ft06", with the name."""
    return {index: match[1] for index, line in enumerate(lines) if (match := _NAME.fullmatch(line.text))}


def _shop(lines: Sequence[Line], source: Source) -> Shop:
    header, body = size_and_body(lines, source.path)
    if len(header.words) > 2:
        raise header.error(
            f"has {len(header.words)} entries but the standard layout has two, jobs and machines; "
            "if the file is a table whose header is missing or in other words, name its columns with --columns"
        )
    require_jobs(lines, header, body)
    machines = size(header)[1]
    rows = [_without_padding(line.words) for line in body]
    require_size(header.where, sum(len(words) // 2 for words in rows))
    if what := _first_numbers(rows, machines):
        note(f"{source.path}: read the first number of each line as {what}.")
        rows = [words[1:] for words in rows]
    routes = [_route(line, words) for line, words in zip(body, rows, strict=True)]
    *others, last = (len(route.steps) for route in routes)
    if last < machines and set(others) == {machines} and not source.text.rstrip(" \t").endswith(("\n", "\r")):
        raise body[-1].error(
            f"has {last} operations where every other job has {machines}, and no line end, so the file looks cut off; "
            "if it is whole, end the line"
        )
    note_titles(lines, header)
    return with_stored_labels(numbered_shop(routes, machines, first_machine=0), lines)


def _without_padding(words: list[str]) -> list[str]:
    """Some collections end each route with -1 -1."""
    while len(words) > 2 and words[-2:] == ["-1", "-1"]:
        del words[-2:]
    return words


def _first_numbers(rows: list[list[str]], machines: int) -> str | None:
    """What the odd number on every line is, if it is the first one and cannot be the last, as a due date would be."""
    if len(rows) < 2 or any(len(words) % 2 == 0 for words in rows) or all(fits(words[:-1], machines) for words in rows):
        return None
    firsts = [whole_number(words[0]) for words in rows]
    if firsts == [len(words) // 2 for words in rows]:
        return "its number of operations"
    return "the job's number" if firsts in (list(range(len(rows))), list(range(1, len(rows) + 1))) else None


def fits(words: list[str], machines: int) -> bool:
    """Whether the words could be pairs of machine and time."""
    return len(words) % 2 == 0 and all(whole_number(word) in range(machines + 1) for word in set(words[::2]))


def _route(line: Line, words: list[str]) -> Route:
    machines, times = [line.whole(word, "machine") for word in words[::2]], [line.time(word) for word in words[1::2]]
    if len(words) % 2:
        raise line.error(f"has {len(words)} numbers but must have pairs of machine and time; is one missing or extra?")
    return Route(line.where, [[Option(*pair)] for pair in zip(machines, times, strict=True)])


def _text(instance: Instance) -> str:
    routes = routes_to_write(instance, "the standard layout")
    if instance.has_choice:
        raise InputError(f"{instance.name}: the standard layout would lose its choice of machines; write .fjs or CSV")
    lines = [" ".join(f"{only.machine} {number_text(only.time)}" for (only,) in route) for route in routes]
    return "\n".join([_TITLE, *labels_comment(instance), f"{len(routes)} {len(instance.machines)}", *lines, ""])


FORMAT = Format(lambda source: True, _choices, _text, (".txt", ".jsp", ".jss"))
LIBRARY = Format(_is_marked, _choices)
