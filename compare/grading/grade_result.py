"""What `grade` returns."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from spindleshop.instances import Solution, Status

from ..report.document import Document
from ..report.report import write_folder
from ..results.gaps import is_heuristic, points_of
from ..results.result import Result
from ..results.summary import Score, run_scores
from .entries import Fault, Graded
from .grade_tables import graded_table, indicator_table, on_violations, violation_table


@dataclass(frozen=True, repr=False)
class Grade(Result):
    """A comparison in which the user's solutions are the heuristic. `notes` say how the files were read.

    `front` is the complete exact front, or None where that was out of reach.
    """

    graded: tuple[Graded, ...] = field(default=())
    violations: tuple[Fault, ...] = field(default=())

    @cached_property
    def indicators(self) -> tuple[Score, ...]:
        """Of each run. Without the exact front there is only the hypervolume."""
        scores = run_scores(self._with_every_solution())
        return tuple(
            one if self.front else one._replace(gd=None, igd=None, igd_plus=None, spread=None) for one in scores
        )

    def scores(self) -> Sequence[Score]:
        return self.indicators

    def write(self, folder: str | os.PathLike[str]) -> list[Path]:
        """Write what `--out` writes. Return the new paths of any of the user's files that were in the way."""
        return write_folder(self.document(), folder)

    def json_document(self) -> dict[str, Any]:
        graded = [
            {name: value for name, value in one._asdict().items() if name != "schedule"}
            | {"objectives": one.objectives._asdict() if one.objectives else None}
            for one in self.graded
        ]
        return super().json_document() | {
            "graded": graded,
            "violations": [fault._asdict() for fault in self.violations],
            "indicators": [score._asdict() for score in self.indicators],
            "front": [point._asdict() for point in points_of(self.front.solutions)] if self.front else None,
        }

    def document(self) -> Document:
        comparison, whole = super().document(), self._with_every_solution()
        is_measured = any(map(is_heuristic, self.solutions))
        yours = [graded_table(self.instance, self.graded), *[violation_table(self.violations)] * bool(self.violations)]
        return replace(
            comparison,
            blocks=[*yours, *comparison.blocks] if is_measured else yours,
            verdict=[on_violations(self.graded, self.violations), *(comparison.verdict if is_measured else ())],
            appendix=[*comparison.appendix, *([indicator_table(self, self.indicators)] if self.indicators else ())],
            figures=whole._figures,
            files=lambda: whole._files() | {"result.json": self.to_json() + "\n"},
        )

    def _with_every_solution(self) -> "Grade":
        """Indicators, figures and CSV files also have the solutions that are the best for no weight vector."""
        shown = {(one.solver, one.seed, one.objectives) for one in self.solutions if is_heuristic(one)}
        others = (
            Solution(one.solver, None, status, objectives=one.objectives, schedule=one.schedule, seed=one.seed)
            for one in self.graded
            if one.objectives and (one.solver, one.seed, one.objectives) not in shown
            for status in [Status.FEASIBLE if one.schedule else Status.UNKNOWN]
        )
        return replace(self, solutions=(*self.solutions, *others)) if self.solutions else self
