"""The flexible job shop layout, with a line for each job.

A job is its number of operations and then, for each, a number of machines and as many pairs of machine and time.
"""

from ..errors import InputError
from ..instance import Instance
from ..limits import require_modes, require_size
from ..tables.numbers import number_text, whole_number
from ..tables.source import Source
from . import standard
from .parts.number_lines import Line, lines_of, note_titles, require_jobs, size, size_and_body
from .parts.routes import Option, Route, labels_comment, numbered_shop, routes_to_write, with_stored_labels
from .parts.shop import Format, Shop, one_shop

_SAMPLE = 1000  # lines, which are enough to tell the layout by


def _fits(source: Source) -> bool:
    header, body = _size_and_jobs(source)
    rows, is_named = [line.words for line in body[:_SAMPLE]], source.path.lower().endswith(".fjs")
    fitting = sum(map(_is_job, rows))
    if is_named or len(header.words) == 3:
        return fitting > 0 or (is_named and len(header.words) == 3)
    is_standard = all(standard.fits(words, size(header)[1]) for words in rows)
    if rows and fitting == len(rows) and is_standard:
        raise InputError(f"{source.path}: fits both the standard and the .fjs layout; give the format, standard or fjs")
    return fitting > len(rows) / 2 and not is_standard


def _size_and_jobs(source: Source) -> tuple[Line, list[Line]]:
    """In some copies a job runs over several lines."""
    header, body = size_and_body(lines_of(source), source.path)
    is_declared = len(header.words) == 3 or source.path.lower().endswith(".fjs")
    if not is_declared or not size(header)[0] < len(body) <= _SAMPLE:
        return header, body
    jobs = body[:1]
    for line in body[1:]:
        if _is_job(words := jobs[-1].words):
            jobs.append(line)
        else:
            jobs[-1] = jobs[-1]._replace(text=" ".join(words + line.words))
    return header, jobs if len(jobs) == size(header)[0] and _is_job(jobs[-1].words) else body


def _is_job(words: list[str]) -> bool:
    place, operations = 1, 0
    while place < len(words) and (options := whole_number(words[place]) or 0) > 0:
        place, operations = place + 1 + 2 * options, operations + 1
    return place == len(words) and operations > 0 and operations == whole_number(words[0])


def _shop(source: Source) -> Shop:
    lines = lines_of(source)
    header, body = _size_and_jobs(source)
    if len(header.words) > 3:
        raise header.error(f"has {len(header.words)} entries but must have jobs, machines and at most one more")
    require_jobs(lines, header, body)
    counts = [line.whole(line.first_word, "the number of operations", 1) for line in body]
    require_size(header.where, sum(counts))
    require_modes(header.where, sum(len(line.words) - 1 - count for line, count in zip(body, counts, strict=True)) // 2)
    note_titles(lines, header)
    return with_stored_labels(numbered_shop(list(map(_route, body, counts)), size(header)[1], first_machine=1), lines)


def _route(line: Line, count: int) -> Route:
    words, place, steps = line.words, 1, []
    for number in range(1, count + 1):
        end = place + 1 + 2 * (line.whole(words[place], "the number of machines", 1) if place < len(words) else 1)
        if end > len(words):
            raise line.error(f"has {len(words)} numbers and ends within operation {number} of {count}; is one missing?")
        pairs = zip(words[place + 1 : end : 2], words[place + 2 : end : 2], strict=True)
        steps.append([Option(line.whole(machine, "machine"), line.time(time)) for machine, time in pairs])
        place = end
    if place < len(words):
        raise line.error(f"has {len(words)} numbers but must have {place} for its {count} operations")
    return Route(line.where, steps)


def _text(instance: Instance) -> str:
    """The third number is the mean number of machines for an operation. Any comment comes last, out of the way."""
    routes = routes_to_write(instance, "the .fjs layout")
    mean = sum(len(step) for route in routes for step in route) / len(instance.operations)
    lines = [f"{len(routes)} {len(instance.machines)} {number_text(round(mean, 2))}"]
    for route in routes:
        steps = ([str(len(step)), *(f"{one.machine + 1} {number_text(one.time)}" for one in step)] for step in route)
        lines.append(" ".join([str(len(route)), *map(" ".join, steps)]))
    return "\n".join([*lines, *labels_comment(instance), ""])


FORMAT = Format(_fits, one_shop(_shop), _text, (".fjs",))
