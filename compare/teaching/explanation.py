"""What `explain` returns."""

import os
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from spindleshop.instances import Goal, InputError, Instance, Solution

from ..report.versions import library_versions
from ..results.result_json import json_text, solution_document
from .formats import as_latex, as_markdown, as_text
from .lesson import Entry, Section

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from .big_m import Experiment
    from .pair import PairRow

SCHEMA = 1


@dataclass(frozen=True)
class Explanation:
    """`print(explanation)` shows what the command prints. Only its methods and `solution` are public."""

    title: str
    instance: Instance
    goal: Goal
    formulation: str
    sections: Sequence[Section] = field(repr=False)
    solution: Solution | None = None
    pair: Sequence["PairRow"] = field(default=(), repr=False)
    experiment: "Experiment | None" = field(default=None, repr=False)

    def __str__(self) -> str:
        return as_text(self.title, self.sections)

    def to_markdown(self) -> str:
        return as_markdown(self.title, self.sections)

    def to_latex(self) -> str:
        """A whole document, which needs only what every LaTeX has."""
        return as_latex(self.title, self.sections)

    def to_json(self) -> str:
        """The document that `--json` prints."""
        entries_of = {section.title: section.entries for section in self.sections}
        parts = [title for title in ("Sets", "Variables", "Objectives", "Constraints") if title in entries_of]
        document = {
            "schema": SCHEMA,
            "command": "explain",
            "instance": self.instance.name,
            "formulation": self.formulation,
            "minimize": self.goal.objective,
            "weights": self.goal.weights,
            "box": asdict(self.goal.box) if self.goal.box else None,
            "model": {title.lower(): [*map(_entry_document, entries_of[title])] for title in parts} or None,
            "solution": solution_document(self.solution) if self.solution else None,
            "pair": [asdict(row) | {"row": str(row.row), "slack": row.slack} for row in self.pair] or None,
            "big_m": [*map(asdict, self.experiment.trials)] if self.experiment else None,
            "versions": library_versions(),
        }
        return json_text(document)

    def relaxation_chart(self) -> "Figure":
        """The LP relaxations of the experiment on M as Gantt charts, above a real schedule."""
        from ..figures import gantt_chart
        from .big_m_report import charted_schedules

        if not self.experiment or not self.experiment.relaxations:
            raise InputError("no LP relaxation was solved; call explain with big_m=True, and give it enough time")
        return gantt_chart(self.instance, charted_schedules(self.experiment), title=self.instance.name)

    def save(self, folder: str | os.PathLike[str]) -> list[Path]:
        """Write every format, the charts and a report. Returns the new names of any files that were in the way."""
        from ..figures import gantt_chart, write_report

        texts = {"txt": str(self), "md": self.to_markdown(), "tex": self.to_latex(), "json": self.to_json()}
        figures = {}
        if self.experiment and self.experiment.relaxations:
            figures["relaxation"] = self.relaxation_chart()
        if self.solution and self.solution.schedule:
            figures["gantt"] = gantt_chart(self.instance, self.solution.schedule, title=self.instance.name)
        tables = {
            section.title.lower(): section.table or section.as_table()
            for section in self.sections
            if section.table or section.entries
        }
        lines = [paragraph for section in self.sections for paragraph in section.paragraphs]
        files = {f"explanation.{suffix}": f"{text}\n" for suffix, text in texts.items()}
        return write_report(folder, self.title, lines, tables, figures, files=files)


def _entry_document(entry: Entry) -> dict[str, Any]:
    return asdict(entry) | {"formula": str(entry.formula), "examples": [*map(str, entry.examples)]}
