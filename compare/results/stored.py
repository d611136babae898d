"""Opening a result that was stored as JSON."""

import os
from dataclasses import replace
from typing import Any

from spindleshop.instances import Box, DefectError, Goal, InputError, Instance, Objectives, Schedule, ScheduledOperation
from spindleshop.instances.instance import check_instance
from spindleshop.instances.solving.solution import Solution, Status, checked_solution
from spindleshop.instances.tables.json_values import load_json

from ..solvers.options import Options
from .result import Result
from .result_json import pick_result


def read_result(path: str | os.PathLike[str], instance: Instance) -> Result:
    """Open a stored result of this instance. Its schedules are validated and their objectives computed afresh.

    Its bounds are taken as they are stored; `grade` proves them again.
    """
    check_instance(instance)
    document = pick_result(load_json(path), instance, path)
    try:
        return _result(document, instance)
    except (DefectError, InputError) as error:
        raise InputError(f"{path}: {error}") from error
    except (AttributeError, KeyError, OverflowError, TypeError, ValueError) as error:
        raise InputError(f"{path}: is not a whole result ({error!r}); give a file as spindleshop wrote it") from error


def _result(document: Any, instance: Instance) -> Result:
    if "schema" not in document:
        raise KeyError("schema")
    settings = dict(document.get("settings", {}))
    instance = Options(fixed_speed=settings.get("fixed_speed"), objectives=settings.get("objectives")).narrowed(
        instance
    )
    _check_running(settings, instance)
    box = Box(**document["box"]) if document["box"] else None
    complete = document.get("complete")
    solutions = tuple(_solution(entry, instance, box) for entry in document["solutions"])
    if complete:
        solutions = tuple(replace(solution, status=Status.OPTIMAL) for solution in solutions)
    versions, interrupted = dict(document.get("versions", {})), bool(document.get("interrupted"))
    warnings = tuple(map(str, document.get("warnings", ())))
    result = Result(document["command"], instance, box, solutions, complete, settings, versions, interrupted)
    return replace(
        result, notes=tuple(str(x) for x in document.get("notes", ()) if x not in warnings), warnings=warnings
    )


def _check_running(settings: dict[str, Any], instance: Instance) -> None:
    """Bounds hold only for the shop as it was run, even where a schedule has the same energy either way."""
    stored = {"base_power": settings.get("base_power", 0.0)}
    if any(instance.standby_power.values()):
        stored["machines_on"] = settings.get("machines_on") or "while-working"
    for name, value in stored.items():
        if value != getattr(instance, name):
            raise InputError(
                f"was made with {name}={value!r}, but {instance.name} has {getattr(instance, name)!r}; "
                f"read the instance with {name}={value!r}"
            )


def _solution(entry: Any, instance: Instance, box: Box | None) -> Solution:
    goal = Goal.single(entry["minimize"]) if entry["minimize"] else None
    if entry["weights"] and box:
        goal = Goal.weighted(entry["weights"], box)
    schedule = Schedule(tuple(ScheduledOperation(**row) for row in entry["schedule"])) if entry["schedule"] else None
    solution = checked_solution(
        instance,
        entry["solver"],
        goal,
        schedule,
        bound=entry["bound"],
        seconds=entry["seconds"],
        seed=entry["seed"],
        evaluations=entry["evaluations"],
        history=tuple(entry["history"]),
    )
    for name, true in (solution.objectives._asdict() if solution.objectives else {}).items():
        stored = entry["objectives"][name]
        if (stored is None) != (true is None) or abs((stored or 0) - (true or 0)) > 1e-9 * max(1, true or 0):
            raise InputError(f"a stored {name} is {stored} but {instance.name} gives {true}; give the same instance")
    return replace(
        solution,
        ties_broken=entry.get("ties_broken"),
        history_evaluations=tuple(entry.get("history_evaluations", ())),
        front=tuple(Objectives(**point) for point in entry.get("front", ())),
    )
