"""Our own JSON for an instance."""

import json
from collections.abc import Callable, Collection
from functools import cache, partial
from typing import Any

from ..errors import InputError
from ..instance import Instance
from ..limits import MAX_OPERATIONS
from ..operation import Mode, Operation, Speed
from ..tables.json_values import member, parse_json
from ..tables.source import Source, quoted
from .shop import Choice, Format, Shop

SCHEMA = 2  # schema 1 has fixed routes and no standby or base power, and is written wherever it suffices
_AMOUNTS = ("time", "power", "noise", "energy")
_OTHER_PROBLEMS = ("release", "due", "deadline", "setup")


def refuse_other_problems(holder: Any, known: Collection[str], where: str) -> None:
    """Extra keys are the user's own notes, except those that would change the problem."""
    for key in holder if isinstance(holder, dict) else ():
        if key not in known and key.lower().replace("-", "").replace("_", "").startswith(_OTHER_PROBLEMS):
            raise InputError(
                f"{where}: has {quoted(key)}, but release dates, due dates and set-up times are outside the model; "
                "remove them to solve without"
            )


def instance_to_json(instance: Instance) -> dict[str, Any]:
    def speed_document(speed: Speed) -> dict[str, Any]:
        place = {"machine": speed.machine} if isinstance(speed, Mode) else {}
        return (
            place | {"speed": speed.label} | {name: x for name in _AMOUNTS if (x := getattr(speed, name)) is not None}
        )

    operations = [
        {"job": op.job, "operation": op.number, "machine": op.machine, "speeds": list(map(speed_document, op.speeds))}
        for op in instance.operations
    ]
    running = {
        key: value for key in ("standby_power", "machines_on", "base_power") if (value := getattr(instance, key))
    }
    schema = SCHEMA if instance.has_choice or running else 1
    return {"schema": schema, "name": instance.name, **running, "operations": operations}


def instance_from_json(document: Any) -> Instance:
    name = member(document, "name", str, "the instance", optional=True) or "instance"
    operations, standby, machines_on, base = json_operations(document, name)
    return Instance(name, tuple(operations), standby_power=standby, machines_on=machines_on, base_power=base or 0)


def json_operations(document: Any, where: str) -> Shop:
    if isinstance(document, dict) and "solutions" in document:
        raise InputError(f"{where}: holds results; give the instance here, and the results after it to grade them")
    schema = member(document, "schema", int, where)
    if schema not in (1, SCHEMA):
        raise InputError(
            f"{where}: schema is {schema} but must be 1 or {SCHEMA}; a later one needs a newer spindleshop"
        )
    refuse_other_problems(document, (), where)
    entries = member(document, "operations", list, where)
    if len(entries) > MAX_OPERATIONS:
        raise InputError(f"{where}: has {len(entries):,} operations but may have at most {MAX_OPERATIONS:,}")
    made = cache(Speed)  # most speeds repeat
    standby = member(document, "standby_power", dict, where, optional=True) or {}
    return Shop(
        [_operation(entry, f"{where}, operations[{index}]", made) for index, entry in enumerate(entries)],
        {machine: member(standby, machine, float, f"{where}, standby_power") for machine in standby},
        member(document, "machines_on", str, where, optional=True),
        member(document, "base_power", float, where, optional=True),
    )


def _operation(entry: Any, where: str, made: Callable[..., Speed]) -> Operation:
    refuse_other_problems(entry, ("job", "operation", "machine", "speeds"), where)
    job, number = member(entry, "job", str, where), member(entry, "operation", int, where)
    if isinstance(entry.get("machine", entry.get("machines")), list):
        raise InputError(f"{where}: has a list of machines; for a choice of machines, give each speed its machine")
    machine, speeds = member(entry, "machine", str, where, optional=True), []
    for index, speed in enumerate(member(entry, "speeds", list, where)):
        place = f"{where}.speeds[{index}]"
        amounts = (member(speed, name, float, place, optional=name != "time") for name in _AMOUNTS)
        on = member(speed, "machine", str, place, optional=machine is not None)
        speeds.append((on, member(speed, "speed", str, place), *amounts))
    try:
        return Operation(
            job, number, machine, tuple(made(*speed).on(on) if on else made(*speed) for on, *speed in speeds)
        )
    except InputError as error:
        raise InputError(f"{where}: {error}") from None


def instance_json(instance: Instance) -> str:
    """An operation on each line, which is short enough to read and to compare."""
    document = instance_to_json(instance)
    lines = ",\n".join(f"  {json.dumps(entry, ensure_ascii=False)}" for entry in document.pop("operations"))
    return f'{json.dumps(document)[:-1]}, "operations": [\n{lines}\n]}}\n'


def _choices(source: Source) -> list[Choice]:
    document = parse_json(source)
    name = member(document, "name", str, source.path, optional=True)
    return [Choice(name or source.stem, partial(json_operations, document, source.path))]


FORMAT = Format(lambda source: source.is_json, _choices, instance_json, (".json",))
