"""What `grade` returns."""

import os
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from spindleshop.instances import Solution, Status
from spindleshop.instances.display import counted, frame
from spindleshop.instances.instance import OBJECTIVES

from ..report.document import Document
from ..report.report import write_folder
from ..results.gaps import is_heuristic, points_of
from ..results.result import Result
from ..results.summary import Score, Summary, run_scores, summaries
from .entries import Fault, Graded
from .grade_tables import graded_table, indicator_table, on_violations, violation_table

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True, repr=False)
class Grade(Result):
    """A comparison in which the user's solutions are the heuristic. `notes` say how the files were read.

    `front` is the complete exact front, or None where that was out of reach or not wanted.
    """

    graded: tuple[Graded, ...] = field(default=())
    violations: tuple[Fault, ...] = field(default=())
    wanted_front: bool = True

    @cached_property
    def indicators(self) -> tuple[Score, ...]:
        """Of each run. Without the exact front there is only the hypervolume."""
        scores = run_scores(self._with_every_solution())
        return tuple(
            one if self.front else one._replace(gd=None, igd=None, igd_plus=None, spread=None) for one in scores
        )

    def scores(self) -> Sequence[Score]:
        return self.indicators

    @cached_property
    def summary(self) -> list[Summary]:
        """A row for each solver. A run with no valid solution counts as one that found no schedule."""
        goals = [one.goal for one in self.solutions if not is_heuristic(one)]
        answered = {(one.solver, one.seed) for one in self.solutions}
        failed = [run for run in self._runs if run not in answered]
        nothing = (Solution(solver, goal, Status.UNKNOWN, seed=seed) for solver, seed in failed for goal in goals)
        rows = summaries(replace(self, solutions=(*self.solutions, *nothing)), self.indicators)
        seconds = {row.solver: row.seconds_mean for row in (summaries(self, ()) if failed else rows)}
        return [row._replace(seconds_mean=seconds.get(row.solver)) for row in rows]

    def to_frame(self) -> "DataFrame":
        """A row for each of the user's solutions, with its true objectives and its number of violations."""
        faults = Counter(fault.solution for fault in self.violations)
        weights, blanks = [f"weight_{name}" for name in OBJECTIVES], (None, None, None)
        rows = [
            (*one[:3], *(one.weights or blanks), one.status, *(one.objectives or blanks), faults[one.solution])
            for one in self.graded
        ]
        return frame([*Graded._fields[:3], *weights, "status", *OBJECTIVES, "violations"], rows)

    def __repr__(self) -> str:
        return f"<Grade of {self.instance.name!r}: {self._counts}, {counted(len(self.violations), 'violation')}>"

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
        warnings = [f"Warning: {warning}" for warning in self.warnings]
        scores = [indicator_table(self, self.indicators, wanted_front=self.wanted_front)] if self.indicators else []
        return replace(
            comparison,
            opening=[f"{comparison.opening[0]}; {self._counts}", *comparison.opening[1:]],
            blocks=[*yours, *comparison.blocks] if is_measured else yours,
            verdict=[on_violations(self.graded, self.violations), *(comparison.verdict if is_measured else warnings)],
            appendix=[*comparison.appendix, *scores],
            figures=whole._figures,
            files=lambda: whole._files() | {"result.json": self.to_json() + "\n"},
        )

    @property
    def _runs(self) -> list[tuple[str, int | None]]:
        return list(dict.fromkeys((one.solver, one.seed) for one in self.graded))

    @property
    def _counts(self) -> str:
        counted_things = {"solver": {solver for solver, _ in self._runs}, "run": self._runs, "solution": self.graded}
        return ", ".join(counted(len(things), noun) for noun, things in counted_things.items())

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
