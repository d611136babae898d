"""Our own JSON for an instance."""

import json
from collections.abc import Callable
from functools import cache, partial
from typing import Any

from ..errors import InputError
from ..instance import Instance
from ..limits import require_size
from ..operation import Mode, Operation, Speed
from ..tables.json_values import has_key, member, parse_json
from ..tables.source import Source, UnknownFormatError, listed, quoted
from .parts.shop import Choice, Format, Shop
from .parts.unused import check_keys, check_top_keys

# Schema 2 adds a choice of machines, and standby and base power. Other shops keep 1, which older versions read too.
SCHEMA = 2
_RUNNING = ("standby_power", "machines_on", "base_power")
_AMOUNTS = ("time", "power", "noise", "energy")
_QUICK_TO_PARSE = 2**22  # bytes


def instance_to_json(instance: Instance) -> dict[str, Any]:
    def speed_document(speed: Speed) -> dict[str, Any]:
        labels = ({"machine": speed.machine} if isinstance(speed, Mode) else {}) | {"speed": speed.label}
        return labels | {name: x for name in _AMOUNTS if (x := getattr(speed, name)) is not None}

    operations = [
        {"job": op.job, "operation": op.number, "machine": op.machine, "speeds": list(map(speed_document, op.speeds))}
        for op in instance.operations
    ]
    schema = SCHEMA if instance.has_choice or instance.standby_power or instance.base_power else 1
    running = {key: value for key in _RUNNING if (value := getattr(instance, key))}
    return {"schema": schema, "name": instance.name, **running, "operations": operations}


def instance_from_json(document: Any) -> Instance:
    name = member(document, "name", str, "the instance", optional=True) or "instance"
    return _shop(document, name).instance(name)


def _choices(source: Source) -> list[Choice]:
    if not has_key(source, "schema") and not (has_key(source, "operations") and '"speeds"' in source.text):
        document = parse_json(source) if len(source.content) < _QUICK_TO_PARSE else None
        keys = list(map(quoted, document)) if isinstance(document, dict) else []
        shown = f", with the keys {listed(keys, most=5)}" if keys else ""
        raise UnknownFormatError(f"{source.path}: is another tool's JSON{shown}; write the shop as a table")
    document = parse_json(source)
    name = member(document, "name", str, source.path, optional=True)
    return [Choice(name or source.stem, partial(_shop, document, source.path))]


def _shop(document: Any, where: str) -> Shop:
    if isinstance(document, dict) and "solutions" in document:
        raise InputError(f"{where}: holds results; give the instance here, and the results after it to grade them")
    schema = member(document, "schema", int, where)
    if schema not in (1, SCHEMA):
        raise InputError(
            f"{where}: schema is {schema} but must be 1 or {SCHEMA}; a later one needs a newer spindleshop"
        )
    entries = member(document, "operations", list, where)
    require_size(where, len(entries))
    check_top_keys(document, ("schema", "name", "operations", *_RUNNING), where)
    made = cache(Speed)  # most speeds repeat
    operations = [_operation(entry, f"{where}, operations[{index}]", made) for index, entry in enumerate(entries)]
    check_keys(entries, ("job", "operation", "machine", "speeds"), where)
    check_keys((speed for entry in entries for speed in entry["speeds"]), ("machine", "speed", *_AMOUNTS), where)
    standby = member(document, "standby_power", dict, where, optional=True) or {}
    return Shop(
        operations,
        {machine: member(standby, machine, float, f"{where}, standby_power") for machine in standby},
        member(document, "machines_on", str, where, optional=True),
        member(document, "base_power", float, where, optional=True),
    )


def _operation(entry: Any, where: str, made: Callable[..., Speed]) -> Operation:
    job, number = member(entry, "job", str, where), member(entry, "operation", int, where)
    if isinstance(entry.get("machine", entry.get("machines")), list):
        raise InputError(
            f'{where}: has a list of machines; for a choice of machines, give each speed its own "machine"'
        )
    machine, speeds = member(entry, "machine", str, where, optional=True), []
    for index, speed in enumerate(member(entry, "speeds", list, where)):
        place = f"{where}.speeds[{index}]"
        amounts = [member(speed, name, float, place, optional=name != "time") for name in _AMOUNTS]
        own_machine = member(speed, "machine", str, place, optional=machine is not None)
        speeds.append((own_machine, member(speed, "speed", str, place), *amounts))
    try:
        modes = (made(*speed) if on is None else made(*speed).on(on) for on, *speed in speeds)
        return Operation(job, number, machine, tuple(modes))
    except InputError as error:
        raise InputError(f"{where}: {error}") from None


def _text(instance: Instance) -> str:
    """An operation on each line, which is short enough to read and to compare."""
    document = instance_to_json(instance)
    lines = ",\n".join(f"  {json.dumps(entry, ensure_ascii=False)}" for entry in document.pop("operations"))
    return f'{json.dumps(document)[:-1]}, "operations": [\n{lines}\n]}}\n'


FORMAT = Format(lambda source: source.is_json, _choices, _text, (".json",))
