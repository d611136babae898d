"""Our own result JSON, read as a set of claims: nothing in it is trusted."""

from decimal import Decimal
from typing import Any

from spindleshop.instances import Box, Goal, InputError, Instance
from spindleshop.instances.instance import OBJECTIVES
from spindleshop.instances.notes import note
from spindleshop.instances.solving.goal import scaled_weights
from spindleshop.instances.tables.json_values import member, note_unused_keys
from spindleshop.instances.tables.numbers import last_place
from spindleshop.instances.tables.source import Source
from spindleshop.instances.tables.table import Printed

from ...results.result_json import pick_result
from ..context import Context
from ..entries import YOURS, Entry, Stored
from ..schedules.numbering import Numbering
from ..schedules.timetable import WrittenRow, fill_schedules

# What a solver stores beside its answer says nothing that could be checked.
_OF_A_SOLUTION = (
    *("solver", "seed", "minimize", "weights", "status", "value", "bound", "objectives", "seconds", "schedule"),
    *("ties_broken", "evaluations", "history", "history_evaluations", "front", "energy_parts"),
)


def is_our_json(document: Any) -> bool:
    """It has a schema number or, if another program wrote it in our form, no key that ours lacks."""
    first = document[0] if isinstance(document, list) and document else document
    if not isinstance(first, dict) or "schema" in first:
        return isinstance(first, dict)
    solutions = first.get("solutions")
    return isinstance(solutions, list) and all(
        isinstance(one, dict) and one.keys() <= set(_OF_A_SOLUTION) and isinstance(one.get("objectives") or {}, dict)
        for one in solutions
    )


def json_entries(content: Any, source: Source, context: Context) -> list[Entry]:
    instance = context.instance
    if source.columns:
        raise InputError(f"{source.path}: is not a table, so it has no columns to name; leave out --columns")
    document = pick_result(content, instance, source.path)
    solutions = member(document, "solutions", list, source.path)
    note_unused_keys(solutions, _OF_A_SOLUTION, source.path)
    is_same = _is_same_problem(member(document, "settings", dict, source.path, optional=True) or {}, instance)
    if not is_same:
        note(f"{source.path}: was made with other settings for the shop, so its values and bounds are not checked.")
    entries, written = [], []
    for index, solution in enumerate(solutions):
        where = f"{source.path}, solutions[{index}]"
        entry = _entry(solution, f"solutions[{index}]", where)
        rows = member(solution, "schedule", list, where, optional=True)
        if rows is None and not entry.claims:
            note(f"{source.path}: left out the solutions for which their solver found nothing.")
            continue
        entry.stored = _stored(solution, entry, document, where) if is_same else None
        if rows is not None:
            note_unused_keys(rows, WrittenRow._fields, source.path)
            written.append([_row(row, f"{where}.schedule[{place}]") for place, row in enumerate(rows)])
        elif not entry.claims_on("makespan"):
            raise InputError(f"{where}: has neither a schedule nor its makespan; give one of them")
        entry.form = "point" if rows is None else "schedule"
        if solution.get("front"):
            note(f'{source.path}: did not use the key "front", whose points have no schedules.')
        entries.append(entry)
    fill_schedules([entry for entry in entries if not entry.is_point], written, Numbering(source.path, context))
    return entries


def _is_same_problem(settings: dict[str, Any], instance: Instance) -> bool:
    """With every speed held, or another rule for the energy, its optima are those of another problem."""
    ours = {"fixed_speed": None, "machines_on": instance.machines_on, "base_power": instance.base_power}
    return all(settings.get(name, value) == value for name, value in ours.items())


def _claims(objectives: Any, where: str) -> list[tuple[str, Printed]]:
    return [(name, claim) for name in OBJECTIVES if (claim := _printed(objectives, name, where))]


def _entry(solution: Any, name: str, where: str) -> Entry:
    solver = member(solution, "solver", str, where, optional=True) or YOURS
    seed = member(solution, "seed", int, where, optional=True)
    entry = Entry(name, solver, "" if seed is None else str(seed))
    entry.seconds = member(solution, "seconds", float, where, optional=True) or 0.0
    weights = member(solution, "weights", list, where, optional=True)
    minimize = member(solution, "minimize", str, where, optional=True)
    try:
        if weights is not None or minimize:
            entry.weights = scaled_weights(Goal.single(minimize).slopes if weights is None else weights)
    except (InputError, OverflowError) as error:
        raise InputError(f"{where}: {error}") from None
    entry.claims = _claims(member(solution, "objectives", dict, where, optional=True) or {}, where)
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
    start, end, duration = (_printed(row, name, where) for name in ("start", "end", "duration"))
    return WrittenRow(job, operation, machine, speed, start, end, duration)


def _printed(holder: Any, key: str, where: str) -> Printed | None:
    value = member(holder, key, float, where, optional=True)
    if value is None:
        return None
    written = Decimal(repr(holder[key]))
    return Printed(value, last_place(written), len(written.as_tuple().digits))
