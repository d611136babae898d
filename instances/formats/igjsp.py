"""The speed-scaling JSON of the IGJSP generator."""

from typing import Any

from ..errors import InputError
from ..limits import require_modes, require_size
from ..notes import note
from ..operation import Speed
from ..tables.json_values import amount, has_key, member, parse_json
from ..tables.source import Source, quoted
from .parts.shop import Format, Shop, one_shop, operation_of
from .parts.unused import check_keys, check_top_keys

_KEYS = ("timeEnergy", "nbJobs")
_DERIVED = ("nbMchs", "speed", "minMakespan", "minEnergy", "maxMinMakespan", "maxMinEnergy")


def _shop(source: Source) -> Shop:
    """The order of a job's keys is its route. Energy has no unit there, and is taken as kWh."""
    document, path = parse_json(source), source.path
    jobs = member(document, "timeEnergy", list, path)
    declared = document.get("nbJobs")
    if isinstance(declared, list) and len(declared) != len(jobs):
        raise InputError(f"{path}: nbJobs lists {len(declared)} jobs but timeEnergy has {len(jobs)}; make them agree")
    places = [f"{path}, timeEnergy[{index}]" for index in range(len(jobs))]
    routes = [member(job, "operations", dict, where) for job, where in zip(jobs, places, strict=True)]
    require_size(path, sum(map(len, routes)))
    check_top_keys(document, _KEYS, path, descriptive=_DERIVED)
    check_keys(jobs, ("jobId", "operations", "available_machines"), path)
    check_keys((entry for route in routes for entry in route.values()), ("speed-scaling",), path)
    operations, modes = [], 0
    for job, route, where in zip(jobs, routes, places, strict=True):
        label = f"J{member(job, 'jobId', int, where) + 1}"
        if not route:
            raise InputError(f"{where}: has no operations; give the job some, or remove it")
        speeds_on = {f"M{key}": _speeds(key, entry, f"{where}, machine {quoted(key)}") for key, entry in route.items()}
        steps = [{machine: speeds} for machine, speeds in speeds_on.items()]
        if "available_machines" in job:
            steps = [_available(member(job, "available_machines", list, where), speeds_on, where)] * len(steps)
            note(f"{path}: as in IGJSP's own model, every operation of a job may run on any of its available_machines.")
            modes += len(steps) * sum(map(len, steps[0].values()))
            require_modes(path, modes)
        operations += [operation_of(label, number, step, where) for number, step in enumerate(steps, 1)]
    if (
        len(routes) > 2
        and "available_machines" not in jobs[0]
        and all(len(route) > 2 and list(route) == sorted(route) for route in routes)
    ):
        note(
            f"{path}: every job has its machines in sorted order; if the keys were sorted, the routes are lost.",
            warn=True,
        )
    speeds = (speed for route in routes for entry in route.values() for speed in entry["speed-scaling"])
    check_keys(speeds, ("procTime", "energyCons"), path)
    return Shop(operations)


def _speeds(machine: str, entry: Any, where: str) -> list[Speed]:
    if not (machine.isascii() and machine.isdigit()):
        raise InputError(f"{where}: the key must be a machine's number, such as 0")
    pairs = (
        [amount(member(speed, key, float, where), key, where) for key in ("procTime", "energyCons")]
        for speed in member(entry, "speed-scaling", list, where)
    )
    return [Speed(str(label), time, energy=energy) for label, (time, energy) in enumerate(pairs, 1)]


def _available(flags: list[Any], speeds_on: dict[str, list[Speed]], where: str) -> dict[str, list[Speed]]:
    machines = [f"M{number}" for number in range(len(flags))]
    if set(machines) != set(speeds_on) or 1 not in flags or any(flag not in (0, 1) for flag in flags):
        raise InputError(
            f"{where}: available_machines is {quoted(flags)} but must have a 0 or 1 for each machine, and a 1"
        )
    return {machine: speeds_on[machine] for machine, flag in zip(machines, flags, strict=True) if flag}


FORMAT = Format(lambda source: has_key(source, "timeEnergy"), one_shop(_shop))
