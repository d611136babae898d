"""What `study` returns."""

import os
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

from spindleshop.instances.display import counted, frame
from spindleshop.instances.tables.table import csv_text

from ..report.described import Described
from ..report.document import Document
from ..report.latex import as_latex_body
from ..report.markdown import as_markdown
from ..results.record import shop_settings
from ..results.result_json import json_text
from .findings.tables import shown_settings, study_tables
from .findings.verdict import study_glossary, verdict
from .record import StudyRecord, run_records
from .runs.folder import StudyFolder
from .scoring.analysis import Summary

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

SCHEMA = 1


class StudyResult(StudyRecord, Described):
    """`print(result)` shows what the command prints."""

    def to_frame(self) -> "DataFrame":
        """A row for each run, as in runs.csv."""
        return frame(*self._runs_table())

    def to_json(self) -> str:
        """The document that `--json` prints."""
        design = self.design
        document = {
            "schema": SCHEMA,
            "command": "study",
            "study": design.kind,
            "verdict": verdict(self),
            "instances": [{"instance": one.name, **shop_settings(one)} for one in design.instances],
            "scales": [scale._asdict() | {"box": asdict(scale.box)} for scale in self.scales],
            "summaries": [summary._asdict() for summary in self.summaries],
            "comparisons": [one._asdict() | {"winner": one.winner} for one in self.comparisons],
            "effects": [one._asdict() | {"significant": one.significant} for one in self.effects],
            "runs": run_records(self),
            "variants": [asdict(variant) for variant in design.variants],
            "settings": dict(design.settings),
            "versions": dict(self.versions),
            "notes": list(self.notes),
        }
        return json_text(document)

    def document(self) -> Document:
        design = self.design
        return Document(
            f"spindleshop study {design.kind}",
            study_tables(self),
            opening=[f"Study of {design.kind}: {counted(design.runs_each, 'run')} each", *map(str, design.instances)],
            verdict=verdict(self),
            settings=shown_settings(self),
            versions=self.versions,
            glossary=study_glossary(self),
            notes=self.notes,
            figures=self._figures,
            files=self._files,
        )

    def __repr__(self) -> str:
        finished = sum(row.status == "finished" for row in self.rows)
        shops = counted(len(self.design.instances), "instance")
        return f"<StudyResult: {self.design.kind} on {shops}, {finished} of {len(self.rows)} runs finished>"

    def _runs_table(self) -> tuple[list[str], list[list[object]]]:
        records = run_records(self)
        return list(records[0]), [list(record.values()) for record in records]

    def _figures(self) -> Mapping[str, "Figure"]:
        from .findings.plots import study_figures  # matplotlib is slow to import

        return study_figures(self)

    def _files(self) -> dict[str, str]:
        document = self.document()
        return {
            "runs.csv": csv_text(*self._runs_table()),
            "summary.csv": csv_text(Summary._fields, self.summaries),
            "summary.md": as_markdown(document) + "\n",
            "summary.tex": as_latex_body(document) + "\n",
            "summary.json": self.to_json() + "\n",
        }


def read_study(folder: str | os.PathLike[str]) -> StudyResult:
    """Open a study's folder, finished or not, and compute its tables from the runs in it. Nothing is run or written."""
    return StudyResult.of(StudyFolder.existing(Path(folder)))
