"""What `explain` returns."""

import os
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from spindleshop.instances import Goal, InputError, Instance, Solution

from ..report.described import Described
from ..report.document import Block, Document
from ..report.latex import as_latex
from ..report.markdown import as_markdown
from ..report.report import write_folder
from ..report.versions import library_versions
from ..results.result_json import json_text, solution_document
from .big_m import Experiment
from .big_m_report import big_m_section, charted_schedules
from .model_sections import ShownModel
from .pair import PairRow, pair_rows, solved_section

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SCHEMA = 1


@dataclass(frozen=True, repr=False)
class Explanation(Described):
    """`print(explanation)` shows what the command prints. Only its methods and `solution` are public."""

    instance: Instance
    goal: Goal
    formulation: str
    shown: ShownModel | None
    solution: Solution | None
    experiment: Experiment | None

    def __repr__(self) -> str:
        return f"<Explanation of {self.instance.name!r}>"

    def document(self) -> Document:
        blocks: list[Block] = [str(self.instance), *(self.shown.blocks() if self.shown else ())]
        if self.solution:
            blocks += solved_section(self.solution, *self._pair)
        if self.experiment:
            blocks += big_m_section(self.experiment)
        kind = f"{self.formulation} big-M" if self.shown else "big-M"
        appendix = [*self.shown.tables()] if self.shown else []
        title = f"The {kind} model of {self.instance.name}"
        return Document(title, blocks, appendix=appendix, figures=self._figures, files=self._files)

    def to_markdown(self) -> str:
        return as_markdown(self.document())

    def to_latex(self) -> str:
        """A whole document, which needs only what every LaTeX has."""
        return as_latex(self.document())

    def to_json(self) -> str:
        """The document that `--json` prints."""
        parts = self.shown.parts if self.shown else {}
        document = {
            "schema": SCHEMA,
            "command": "explain",
            "instance": self.instance.name,
            "formulation": self.formulation,
            "minimize": self.goal.objective,
            "weights": self.goal.weights,
            "box": asdict(self.goal.box) if self.goal.box else None,
            "model": {part: [entry.json_document() for entry in entries] for part, entries in parts.items()} or None,
            "solution": solution_document(self.solution) if self.solution else None,
            "pair": [asdict(row) | {"row": str(row.row), "slack": row.slack} for row in self._pair[1]] or None,
            "big_m": [*map(asdict, self.experiment.trials)] if self.experiment else None,
            "versions": library_versions(),
        }
        return json_text(document)

    def relaxation_chart(self) -> "Figure":
        """The LP relaxations of the experiment on M as Gantt charts, above a real schedule."""
        from ..figures.gantt import gantt_chart
        from ..figures.style import captioned

        if not self.experiment or not self.experiment.relaxations:
            raise InputError("no LP relaxation was solved; call explain with big_m=True, and give it enough time")
        chart = gantt_chart(self.instance, charted_schedules(self.experiment))
        return captioned(chart, f"The LP relaxations of {self.instance.name}, above a real schedule")

    def save(self, folder: str | os.PathLike[str]) -> list[Path]:
        """Write every format, the charts and a report. Returns the new names of any files that were in the way."""
        return write_folder(self.document(), folder)

    @cached_property
    def _pair(self) -> tuple[str, list[PairRow]]:
        schedule = self.solution.schedule if self.solution else None
        return pair_rows(self.shown, schedule) if self.shown and schedule else ("", [])

    def _figures(self) -> dict[str, "Figure"]:
        from ..figures.gantt import gantt_chart
        from ..figures.style import captioned

        figures = {}
        if self.experiment and self.experiment.relaxations:
            figures["relaxation"] = self.relaxation_chart()
        if self.solution and self.solution.schedule:
            figures["gantt"] = captioned(gantt_chart(self.instance, self.solution.schedule), "The MIP's schedule")
        return figures

    def _files(self) -> dict[str, str]:
        texts = {"txt": str(self), "md": self.to_markdown(), "tex": self.to_latex(), "json": self.to_json()}
        return {f"explanation.{suffix}": f"{text}\n" for suffix, text in texts.items()}
