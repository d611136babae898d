"""The standard layout, with a line of (machine, time) pairs for each job, and OR-Library's file of several."""

import json
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from ..errors import InputError
from ..instance import Instance
from ..operation import Operation
from ..tables.labels import ONLY_SPEED, is_undecoded
from ..tables.number_lines import Line, lines_of, require_lines, require_size, size, size_and_body
from ..tables.numbers import number_text
from ..tables.source import Source
from .shop import Choice, Format, Route, Shop, shop_of

TITLE = "# standard layout"
_LABELS = "# spindleshop labels: "
_NAME = re.compile(r"#?\s*instance\s+(\S+)", re.IGNORECASE)


def _choices(source: Source) -> list[Choice]:
    lines = lines_of(source)
    starts = instance_starts(lines)
    if len(starts) < 2:
        return [Choice(source.stem, partial(_operations, lines, source))]
    ends = [*list(starts)[1:], len(lines)]
    return [
        Choice(name, partial(_operations, lines[start:end], source))
        for (start, name), end in zip(starts.items(), ends, strict=True)
    ]


def instance_starts(lines: Sequence[Line]) -> dict[int, str]:
    """The index of each line such as "instance ft06", with the name."""
    return {index: match[1] for index, line in enumerate(lines) if (match := _NAME.fullmatch(line.text))}


def _operations(lines: Sequence[Line], source: Source) -> Shop:
    header, body = size_and_body(lines, source.path)
    if len(header.words) > 2:
        raise header.error(f"has {len(header.words)} entries but the standard layout has two, jobs and machines")
    jobs, machines = size(header)
    require_size(header, jobs)
    require_lines(header, body, jobs, "jobs")
    rows = [_without_padding(line.words) for line in body]
    require_size(header, sum(map(len, rows)) // 2)
    routes = [_route(line, words) for line, words in zip(body, rows, strict=True)]
    *others, last = (len(route.steps) for route in routes)
    if last < machines and set(others) == {machines} and not source.text.rstrip(" \t").endswith(("\n", "\r")):
        raise body[-1].error(
            f"has {last} operations where every other job has {machines}, and no line end, so the file looks cut off; "
            "if it is whole, end the line"
        )
    operations = list(shop_of(routes, machines, first_machine=0).operations)
    stored = next((line for line in lines if line.text.startswith(_LABELS)), None)
    return Shop(operations if stored is None else _relabelled(operations, stored))


def _without_padding(words: list[str]) -> list[str]:
    """Some collections end each route with -1 -1."""
    while len(words) > 2 and words[-2:] == ["-1", "-1"]:
        del words[-2:]
    return words


def _route(line: Line, words: list[str]) -> Route:
    machines, times = [line.whole(word, "machine") for word in words[::2]], [line.time(word) for word in words[1::2]]
    if len(words) % 2:
        raise line.error(f"has {len(words)} numbers but must have pairs of machine and time; is one missing or extra?")
    return Route(line, [[pair] for pair in zip(machines, times, strict=True)])


def _relabelled(operations: list[Operation], line: Line) -> list[Operation]:
    try:
        stored = json.loads(line.text.removeprefix(_LABELS))
        if is_undecoded(json.dumps(stored, ensure_ascii=False)):
            raise ValueError
        return [
            Operation(job, number, stored["machines"][int(op.machines[0][1:])], (replace(op.speeds[0], label=speed),))
            for op, (job, number, speed) in zip(operations, stored["operations"], strict=True)
        ]
    except (LookupError, RecursionError, TypeError, ValueError):
        raise line.error("the labels in this comment do not fit the jobs; remove the comment") from None


def instance_standard(instance: Instance) -> str:
    """Labels other than those that reading gives are kept in a comment, which other programs skip."""
    lost = ["choice of machines"] * instance.has_choice or ["speeds"] * any(
        len(op.speeds) > 1 for op in instance.operations
    )
    lost += instance.objectives[1:]
    if lost:
        raise InputError(f"{instance.name}: the standard layout would lose its {', '.join(lost)}; write CSV or JSON")
    number_of = {machine: number for number, machine in enumerate(instance.machines)}
    routes = [[instance.operations[index] for index in route] for route in instance.routes.values()]
    lines = [TITLE, f"{len(routes)} {len(number_of)}"]
    lines += [" ".join(f"{number_of[op.machines[0]]} {number_text(op.speeds[0].time)}" for op in ops) for ops in routes]
    labels = [(op.job, op.number, op.speeds[0].label) for op in instance.operations]
    usual = [(f"J{job}", step + 1, ONLY_SPEED) for job, route in enumerate(routes, 1) for step in range(len(route))]
    if labels != usual or any(machine != f"M{number}" for machine, number in number_of.items()):
        lines.insert(1, _LABELS + json.dumps({"machines": instance.machines, "operations": labels}))
    return "\n".join(lines) + "\n"


def _is_marked(source: Source) -> bool:
    lines = lines_of(source)
    return lines[0].text == TITLE or len(instance_starts(lines)) > 1


FORMAT = Format(lambda source: True, _choices, instance_standard, (".txt", ".jsp", ".jss"))
LIBRARY = Format(_is_marked, _choices)
