"""What `solve`, `lattice`, `front` and `compare` return."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from spindleshop.instances.display import counted, frame
from spindleshop.instances.files import write_atomically

from ..report.described import Described
from ..report.document import Document
from .record import Record
from .result_csv import SOLUTION_COLUMNS, schedules_csv, solution_rows, solutions_csv
from .result_json import json_text, result_document
from .result_tables import makespan_table, result_tables
from .summary import Score, Summary, run_scores, summaries
from .summary_tables import summary_csv, summary_tables
from .verdict import glossary, heading, verdict

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame


@dataclass(frozen=True, repr=False)
class Result(Record, Described):
    """`print(result)` shows what the command prints."""

    front: "Result | None" = field(default=None, kw_only=True)

    @cached_property
    def summary(self) -> list[Summary]:
        """A row for each solver of a comparison."""
        return summaries(self, self.scores()) if self.is_comparison else []

    def scores(self) -> Sequence[Score]:
        """The indicators of each run of a heuristic."""
        return run_scores(self)

    def to_frame(self) -> "DataFrame":
        """A row for each solution, as in solutions.csv."""
        return frame(SOLUTION_COLUMNS, solution_rows(self))

    def to_json(self) -> str:
        """The document that `--json` prints."""
        return json_text(self.json_document())

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the JSON to a file, which `read_result` opens again."""
        write_atomically(path, self.to_json() + "\n")

    def json_document(self) -> dict[str, Any]:
        return result_document(self)

    def document(self) -> Document:
        return Document(
            f"spindleshop {self.command}: {self.instance.name}",
            [*result_tables(self), *summary_tables(self.summary)],
            opening=heading(self),
            verdict=verdict(self),
            settings=self.settings,
            versions=self.versions,
            glossary=glossary([self]),
            notes=self.notes,
            appendix=[makespan_table(self)] if self.is_comparison and self.makespan_gaps else [],
            figures=self._figures,
            files=self._files,
        )

    def __repr__(self) -> str:
        solvers = ", ".join(dict.fromkeys(solution.solver for solution in self.solutions))
        found = counted(len(self.solutions), "solution") + f" by {solvers}" * bool(solvers)
        return f"<{type(self).__name__}: {self.command} of {self.instance.name!r}, {found}>"

    def _figures(self) -> Mapping[str, "Figure"]:
        from .plots.selection import result_figures  # matplotlib is slow to import

        return result_figures(self, self.front)

    def _files(self) -> dict[str, str]:
        return {
            "result.json": self.to_json() + "\n",
            **({"summary.csv": summary_csv(self.summary)} if self.summary else {}),
            "solutions.csv": solutions_csv(self),
            "schedules.csv": schedules_csv(self),
            **({"front.json": self.front.to_json() + "\n"} if self.front else {}),
        }
