"""Results as JSON, and back."""

import json
import os
from dataclasses import asdict, replace
from typing import Any

from spindleshop.instances import Box, DefectError, Goal, InputError, Instance, Schedule, ScheduledOperation, Solution
from spindleshop.instances.solving.solution import Status, checked_solution

from .result import Result

SCHEMA = 1


def json_text(document: object) -> str:
    return json.dumps(document, allow_nan=False)


def result_document(result: Result) -> dict[str, Any]:
    document: dict[str, Any] = {
        "schema": SCHEMA,
        "command": result.command,
        "instance": result.instance.name,
        "box": asdict(result.box) if result.box else None,
        "solutions": [solution_document(solution) for solution in result.solutions],
    }
    if result.complete is not None:
        document["complete"] = result.complete
    if result.command in ("compare", "grade"):
        document["gaps"] = [gap._asdict() for gap in result.gaps]
        document["makespan_gaps"] = [gap._asdict() for gap in result.makespan_gaps]
    return document | {
        "interrupted": result.interrupted,
        "settings": dict(result.settings),
        "versions": dict(result.versions),
    }


def solution_document(solution: Solution) -> dict[str, Any]:
    return {
        "solver": solution.solver,
        "seed": solution.seed,
        "minimize": solution.goal.objective if solution.goal else None,
        "weights": solution.weights,
        "status": solution.status.value,
        "value": solution.value,
        "bound": solution.bound,
        "objectives": solution.objectives._asdict() if solution.objectives else None,
        "seconds": solution.seconds,
        "evaluations": solution.evaluations,
        "history": solution.history,
        "schedule": [row._asdict() for row in solution.schedule] if solution.schedule else None,
    }


def read_result(path: str | os.PathLike[str], instance: Instance) -> Result:
    """Open a stored result of this instance. Its schedules are validated and their objectives computed afresh.

    Its bounds are taken as they are stored; `grade` proves them again.
    """
    from spindleshop.instances.tables.json_values import load_json

    document = load_json(path)
    if isinstance(document, list):
        named = [one for one in document if isinstance(one, dict) and one.get("instance") == instance.name]
        if len(named) != 1:
            raise InputError(f"{path}: holds {len(named)} results for {instance.name!r}; give one of its instances")
        document = named[0]
    schema = document.get("schema") if isinstance(document, dict) else None
    if schema != SCHEMA:
        raise InputError(f"{path}: schema is {schema!r} but must be {SCHEMA}; a later one needs a newer spindleshop")
    try:
        return _result(document, instance)
    except (DefectError, InputError) as error:
        raise InputError(f"{path}: {error}") from error
    except (AttributeError, KeyError, OverflowError, TypeError, ValueError) as error:
        raise InputError(f"{path}: is not a whole result ({error!r}); give a file as spindleshop wrote it") from error


def _result(document: Any, instance: Instance) -> Result:
    settings = dict(document.get("settings", {}))
    if settings.get("fixed_speed") is not None:
        instance = instance.with_fixed_speed(settings["fixed_speed"])
    box = Box(**document["box"]) if document["box"] else None
    complete = document.get("complete")
    solutions = tuple(_solution(entry, instance, box) for entry in document["solutions"])
    if complete:
        solutions = tuple(replace(solution, status=Status.OPTIMAL) for solution in solutions)
    versions, interrupted = dict(document.get("versions", {})), bool(document.get("interrupted"))
    return Result(document["command"], instance, box, solutions, complete, settings, versions, interrupted)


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
    return solution
