"""A result as JSON."""

import json
from dataclasses import asdict
from typing import Any

from spindleshop.instances import InputError, Instance, Solution

from .record import Record
from .verdict import meaning_of_complete

SCHEMA = 1


def json_text(document: object) -> str:
    return json.dumps(document, allow_nan=False)


def pick_result(document: Any, instance: Instance, path: object) -> dict[str, Any]:
    """This instance's part of a JSON file, which holds a list where `compare` had several instances."""
    if isinstance(document, list):
        named = [one for one in document if isinstance(one, dict) and one.get("instance") == instance.name]
        if len(named) != 1 and len(document) != 1:
            raise InputError(f"{path}: holds {len(named)} results for {instance.name!r}; give one of its instances")
        document = (named or document)[0]
    if not isinstance(document, dict):
        raise InputError(f"{path}: holds no result; give a file as spindleshop wrote it")
    if (schema := document.get("schema")) not in (None, SCHEMA):
        raise InputError(f"{path}: schema is {schema!r} but must be {SCHEMA}; a later one needs a newer spindleshop")
    return document


def result_document(result: Record) -> dict[str, Any]:
    document: dict[str, Any] = {
        "schema": SCHEMA,
        "command": result.command,
        "instance": result.instance.name,
        "box": asdict(result.box) if result.box else None,
        "solutions": [
            solution_document(one) | {"energy_parts": parts._asdict() if (parts := result.energy_parts(one)) else None}
            for one in result.solutions
        ],
    }
    caveats = meaning_of_complete(result.instance) if result.complete else []
    if result.complete is not None:
        document["complete"] = result.complete
    if result.is_comparison:
        document["gaps"] = [gap._asdict() for gap in result.gaps]
        document["makespan_gaps"] = [gap._asdict() for gap in result.makespan_gaps]
    return document | {
        "interrupted": result.interrupted,
        "notes": list(dict.fromkeys((*result.notes, *caveats, *result.warnings))),
        "warnings": list(result.warnings),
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
        "ties_broken": solution.ties_broken,
        "objectives": solution.objectives._asdict() if solution.objectives else None,
        "seconds": solution.seconds,
        "evaluations": solution.evaluations,
        "history": solution.history,
        "history_evaluations": solution.history_evaluations,
        "front": [point._asdict() for point in solution.front],
        "schedule": [row._asdict() for row in solution.schedule] if solution.schedule else None,
    }
