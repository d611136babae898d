"""The speed-scaling JSON of the IGJSP generator."""

from functools import partial
from typing import Any

from ..errors import InputError
from ..limits import MAX_OPERATIONS
from ..operation import Operation, Speed
from ..tables.json_values import member, parse_json
from ..tables.source import Source, quoted
from .json_format import refuse_other_problems
from .shop import Choice, Format, Shop


def _fits(source: Source) -> bool:
    return source.is_json and isinstance(document := parse_json(source), dict) and "timeEnergy" in document


def _choices(source: Source) -> list[Choice]:
    return [Choice(source.stem, partial(igjsp_operations, parse_json(source), source.path))]


def igjsp_operations(document: Any, path: str) -> Shop:
    """The order of a job's keys is its route. Energy has no unit there, and is taken as kWh."""
    jobs = member(document, "timeEnergy", list, path)
    refuse_other_problems(document, (), path)
    declared = document.get("nbJobs")
    if isinstance(declared, list) and len(declared) != len(jobs):
        raise InputError(f"{path}: nbJobs lists {len(declared)} jobs but timeEnergy has {len(jobs)}; make them agree")
    places = [f"{path}, timeEnergy[{index}]" for index in range(len(jobs))]
    routes = [member(job, "operations", dict, where) for job, where in zip(jobs, places, strict=True)]
    if sum(map(len, routes)) > MAX_OPERATIONS:
        raise InputError(f"{path}: has more than the limit of {MAX_OPERATIONS:,} operations")
    operations = []
    for job, route, where in zip(jobs, routes, places, strict=True):
        refuse_other_problems(job, (), where)
        label = f"J{member(job, 'jobId', int, where) + 1}"
        if not route:
            raise InputError(f"{where}: has no operations; give the job some, or remove it")
        for number, (machine, entry) in enumerate(route.items(), 1):
            operations.append(_operation(label, number, machine, entry, f"{where}, machine {quoted(machine)}"))
    return Shop(operations)


def _operation(job: str, number: int, machine: str, entry: Any, where: str) -> Operation:
    refuse_other_problems(entry, (), where)
    if not (machine.isascii() and machine.isdigit()):
        raise InputError(f"{where}: the key must be a machine's number, such as 0")
    speeds = member(entry, "speed-scaling", list, where)
    pairs = [(member(speed, "procTime", float, where), member(speed, "energyCons", float, where)) for speed in speeds]
    try:
        made = tuple(Speed(str(label), time, energy=energy) for label, (time, energy) in enumerate(pairs, 1))
        return Operation(job, number, f"M{machine}", made)
    except InputError as error:
        raise InputError(f"{where}: {error}") from None


FORMAT = Format(_fits, _choices)
