"""What `grade` returns."""

import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from spindleshop.instances import Objectives, Schedule
from spindleshop.instances.solving.goal import Weights

from ..results.result import Result
from ..results.result_json import json_text, result_document
from .entries import Entry, Fault
from .scores import Score


class Graded(NamedTuple):
    """One of the user's solutions. A schedule is "valid" or "invalid"; a bare point "unverified" or "impossible"."""

    solution: str
    solver: str
    seed: int | None
    weights: Weights | None
    status: str
    objectives: Objectives | None
    schedule: Schedule | None

    @classmethod
    def of(cls, entry: Entry) -> "Graded":
        return cls(entry.name, entry.solver, entry.seed, entry.weights, entry.status, entry.objectives, entry.schedule)


@dataclass(frozen=True)
class Grade(Result):
    """A comparison in which the user's solutions are the heuristic. `notes` say how the file was read.

    `front` is the complete exact front, or None where that was out of reach.
    """

    graded: tuple[Graded, ...] = field(default=(), repr=False)
    violations: tuple[Fault, ...] = field(default=(), repr=False)
    indicators: tuple[Score, ...] = field(default=(), repr=False)

    def to_json(self) -> str:
        graded = [
            {name: value for name, value in one._asdict().items() if name != "schedule"}
            | {"objectives": one.objectives._asdict() if one.objectives else None}
            for one in self.graded
        ]
        front = [one.objectives._asdict() for one in self.front.solutions if one.objectives] if self.front else None
        own = {
            "graded": graded,
            "violations": [fault._asdict() for fault in self.violations],
            "indicators": [score._asdict() for score in self.indicators],
            "front": front,
            "notes": self.notes,
        }
        return json_text(result_document(self) | own)

    def write(self, folder: str | os.PathLike[str]) -> list[Path]:
        """Write what `--out` writes. Return the new paths of any of the user's files that were in the way."""
        from .grade_tables import write_grade

        return write_grade(self, folder)

    def __str__(self) -> str:
        from .grade_tables import grade_text

        return grade_text(self)
