"""Our own result JSON, read as a set of claims: nothing in it is trusted."""

from decimal import Decimal
from typing import Any

from spindleshop.instances import Box, Goal, InputError, Instance
from spindleshop.instances.instance import OBJECTIVES
from spindleshop.instances.solving.goal import scaled_weights
from spindleshop.instances.tables.json_values import member, parse_json
from spindleshop.instances.tables.numbers import last_place
from spindleshop.instances.tables.source import Source
from spindleshop.instances.tables.table import Printed

from ..results.result_json import pick_result
from .entries import YOURS, Entry, Stored
from .numbering import Numbering
from .timetable import WrittenRow, fill_schedules


def json_entries(instance: Instance, source: Source, numbering: Numbering) -> list[Entry]:
    document = pick_result(parse_json(source), instance, source.path)
    # With every speed held, its optima are those of another problem.
    held = (member(document, "settings", dict, source.path, optional=True) or {}).get("fixed_speed") is not None
    entries, written = [], []
    for index, solution in enumerate(member(document, "solutions", list, source.path)):
        where = f"{source.path}, solutions[{index}]"
        entry = _entry(solution, f"solutions[{index}]", where)
        rows = member(solution, "schedule", list, where, optional=True)
        if rows is None and not entry.claims:
            continue  # its solver found nothing in time
        entry.stored = None if held else _stored(solution, entry, document, where)
        if rows is not None:
            written.append((entry, [_row(row, f"{where}.schedule[{place}]") for place, row in enumerate(rows)]))
        elif lacking := [name for name in instance.objectives if name not in dict(entry.claims)]:
            raise InputError(f"{where}: has neither a schedule nor its {lacking[0]}; give one of them")
        entry.is_point = rows is None
        entries.append(entry)
    fill_schedules(instance, written, numbering)
    return entries


def _entry(solution: Any, name: str, where: str) -> Entry:
    solver = member(solution, "solver", str, where, optional=True) or YOURS
    entry = Entry(name, solver, member(solution, "seed", int, where, optional=True))
    weights = member(solution, "weights", list, where, optional=True)
    minimize = member(solution, "minimize", str, where, optional=True)
    try:
        if weights is not None or minimize:
            entry.weights = scaled_weights(Goal.single(minimize).slopes if weights is None else weights)
    except (InputError, OverflowError) as error:
        raise InputError(f"{where}: {error}") from None
    objectives = member(solution, "objectives", dict, where, optional=True) or {}
    entry.claims = [(name, claim) for name in OBJECTIVES if (claim := _printed(objectives, name, where))]
    return entry


def _stored(solution: Any, entry: Entry, document: Any, where: str) -> Stored | None:
    box = member(document, "box", dict, where, optional=True)
    try:
        if solution.get("minimize"):
            goal = Goal.single(solution["minimize"])
        elif entry.weights and box:
            goal = Goal.weighted(entry.weights, Box(*(box.get(name) for name in OBJECTIVES)))
        else:
            return None
    except (InputError, OverflowError) as error:
        raise InputError(f"{where}: {error}") from None
    bound = member(solution, "bound", float, where, optional=True)
    return Stored(goal, _printed(solution, "value", where), bound, solution.get("status") == "optimal")


def _row(row: Any, where: str) -> WrittenRow:
    job, operation = member(row, "job", str, where), member(row, "operation", str, where)
    machine, speed = (member(row, name, str, where, optional=True) or "" for name in ("machine", "speed"))
    return WrittenRow(job, operation, machine, speed, _printed(row, "start", where), _printed(row, "end", where))


def _printed(holder: Any, key: str, where: str) -> Printed | None:
    value = member(holder, key, float, where, optional=True)
    if value is None:
        return None
    written = Decimal(repr(holder[key]))
    return Printed(value, last_place(written), len(written.as_tuple().digits))
