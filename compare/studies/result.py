"""What `study` returns."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from ..results.result_json import json_text
from . import analysis
from .analysis import Comparison, Effect, Summary
from .design import Design
from .folder import SCHEMA, StudyFolder
from .jobs import Outcome
from .scores import Row, Scale, measures_of, score_instance


@dataclass(frozen=True)
class StudyResult:
    """`print(result)` shows what the command prints. docs/studies.md describes each list."""

    folder: Path
    design: Design = field(repr=False)
    scales: Sequence[Scale] = field(repr=False)
    rows: Sequence[Row] = field(repr=False)
    summaries: Sequence[Summary] = field(repr=False)
    comparisons: Sequence[Comparison] = field(repr=False)
    effects: Sequence[Effect] = field(repr=False)
    versions: Mapping[str, str] = field(repr=False)

    def to_json(self) -> str:
        """The document that `--json` prints."""
        return json_text(study_document(self))

    def __str__(self) -> str:
        from .tables import study_text

        return study_text(self)


def read_study(folder: str | os.PathLike[str]) -> StudyResult:
    """Open a study's folder, finished or not, and compute its tables from the runs in it. Nothing is run or written."""
    return result_of(StudyFolder.existing(Path(folder)))


def result_of(folder: StudyFolder) -> StudyResult:
    """Always from the stored files, so that a resumed study cannot differ from one that ran through."""
    design = folder.design
    scales, rows, finished = [], [], []
    for place, instance in enumerate(design.instances):
        runs = design.runs_on(place)
        if yardstick := folder.yardstick(place):
            outcomes = {run: folder.outcome(run, yardstick.box) for run in runs}
            scale, scored = score_instance(design, instance.name, yardstick, outcomes)
            scales.append(scale)
            rows += scored
            finished += [outcome for outcome in outcomes.values() if isinstance(outcome, Outcome)]
        else:
            rows += [
                Row(instance.name, design.variants[run.variant].label, run.seed, "missing", {}) for run in sorted(runs)
            ]
    is_factorial = design.kind == "parameters"
    return StudyResult(
        folder.path,
        design,
        scales,
        rows,
        analysis.summaries(rows),
        [] if is_factorial else analysis.comparisons(design, rows),
        analysis.effects(design, rows) if is_factorial else [],
        _versions(finished),
    )


def _versions(outcomes: Sequence[Outcome]) -> dict[str, str]:
    """Those that made the runs. After an upgrade midway, or on a mixed cluster, a library has several."""
    used: dict[str, set[str]] = {}
    for outcome in outcomes:
        for library, version in outcome.versions.items():
            used.setdefault(library, set()).add(version)
    return {library: " and ".join(sorted(versions)) for library, versions in used.items()}


def run_records(result: StudyResult) -> list[dict[str, Any]]:
    """The tidy form: one flat record for each run, all with the same keys."""
    design = result.design
    variant_of = {variant.label: variant for variant in design.variants}
    reference_of = {scale.instance: scale.reference for scale in result.scales}
    return [
        {
            "instance": row.instance,
            "solver": variant_of[row.variant].solver,
            **variant_of[row.variant].factors,
            "seed": row.seed,
            "status": row.status,
            **{measure: row.scores.get(measure) for measure in measures_of(design.kind)},
            **({"reference": reference_of.get(row.instance), "points": row.points} if design.scores_fronts else {}),
            "evaluations": row.evaluations,
            "seconds": row.seconds,
            "error": row.error,
        }
        for row in result.rows
    ]


def study_document(result: StudyResult) -> dict[str, Any]:
    from .verdict import verdict

    design = result.design
    return {
        "schema": SCHEMA,
        "command": "study",
        "study": design.kind,
        "verdict": verdict(result),
        "scales": [scale._asdict() | {"box": asdict(scale.box)} for scale in result.scales],
        "summaries": [summary._asdict() for summary in result.summaries],
        "comparisons": [one._asdict() | {"winner": one.winner} for one in result.comparisons],
        "effects": [one._asdict() | {"significant": one.significant} for one in result.effects],
        "runs": run_records(result),
        "variants": [asdict(variant) for variant in design.variants],
        "settings": dict(design.settings),
        "versions": dict(result.versions),
    }
