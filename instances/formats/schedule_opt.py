"""The JSON of ScheduleOpt/benchmarks: a record for each operation, or for each machine that can do it."""

from functools import partial
from typing import Any

from ..errors import InputError
from ..tables.json_values import amount, has_key, index, member, parse_json
from ..tables.source import Source, quoted
from .parts.routes import Option, Route, numbered_shop
from .parts.shop import Choice, Format, Shop
from .parts.unused import check_keys, check_top_keys

_KEYS = ("instance", "jobs", "machines", "data", "operations", "precedences")
_DESCRIPTIVE = ("family", "family_long", "year", "format")
_RECORD = ("job", "operation", "option", "machine", "duration")

Steps = dict[int, list[Option]]  # by the operation's number


def _fits(source: Source) -> bool:
    if not source.is_json or '"duration"' not in source.text or has_key(source, "schema"):
        return False
    if not (has_key(source, "data") or has_key(source, "operations", "precedences")):
        return False
    records = parse_json(source).get("data") or parse_json(source).get("operations")
    return type(records) is list and bool(records) and type(records[0]) is dict and "duration" in records[0]


def _choices(source: Source) -> list[Choice]:
    document = parse_json(source)
    name = member(document, "instance", str, source.path, optional=True)
    return [Choice(name or source.stem, partial(_shop, document, source.path))]


def _shop(document: Any, path: str) -> Shop:
    key = "data" if "data" in document else "operations"
    records, has_graph = member(document, key, list, path), "precedences" in document
    check_top_keys(document, _KEYS, path, descriptive=_DESCRIPTIVE)
    check_keys(records, _RECORD, path)
    jobs: dict[int, Steps] = {}
    for place, record in enumerate(records):
        where = f"{path}, {key}[{place}]"
        job = 0 if has_graph else member(record, "job", int, where)
        machine = index(member(record, "machine", int, where), "machine", where)
        option = Option(machine, amount(member(record, "duration", float, where), "duration", where))
        jobs.setdefault(job, {}).setdefault(member(record, "operation", int, where), []).append(option)
    if has_graph:
        steps = jobs.get(0, {})
        orders = [[steps[number] for number in chain] for chain in _chains(document, steps, path)]
    else:
        orders = [[steps[number] for number in sorted(steps)] for _, steps in sorted(jobs.items())]
    declared = member(document, "jobs", int, path, optional=True)
    if declared not in (None, len(orders)):
        raise InputError(f"{path}: jobs is {declared} but the records have {len(orders)}; is the file cut off?")
    routes = [Route(f"{path}, job {job}", steps) for job, steps in enumerate(orders)]
    return numbered_shop(routes, member(document, "machines", int, path, optional=True), first_machine=0)


def _chains(document: Any, steps: Steps, path: str) -> list[list[int]]:
    """The flexible instances give their jobs as pairs of operations, of which the first comes before the second."""
    follower: dict[int, int] = {}
    firsts = set(steps)
    for place, entry in enumerate(member(document, "precedences", list, path)):
        where = f"{path}, precedences[{place}]"
        pair = dict(zip(("before", "after"), entry, strict=False)) if isinstance(entry, list) else entry
        before, after = member(pair, "before", int, where), member(pair, "after", int, where)
        if before not in steps or after not in steps:
            raise InputError(f"{where}: {quoted(entry)} names an operation that has no record; add one")
        if before in follower or after not in firsts:
            raise InputError(f"{where}: a job branches or joins here, which is outside the model; give each one route")
        follower[before] = after
        firsts.remove(after)
    check_keys(document["precedences"], ("before", "after", "job"), path)
    chains = [[first] for first in sorted(firsts)]
    for chain in chains:
        while chain[-1] in follower:
            chain.append(follower[chain[-1]])
    if sum(map(len, chains)) < len(steps):
        raise InputError(f"{path}: the precedences go round in a circle; give each job a first operation")
    return chains


FORMAT = Format(_fits, _choices)
