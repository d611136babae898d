"""What a study found, as plain data."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from .design import Design
from .runs.folder import StudyFolder
from .runs.jobs import Outcome
from .scoring import analysis
from .scoring.analysis import Comparison, Effect, Summary
from .scoring.scores import Row, Scale, measures_of, row_of, scale_of


@dataclass(frozen=True, repr=False)
class StudyRecord:
    """docs/studies.md describes each list."""

    folder: Path
    design: Design
    scales: Sequence[Scale]
    rows: Sequence[Row]
    versions: Mapping[str, str]
    notes: Sequence[str]

    @classmethod
    def of(cls, folder: StudyFolder, notes: Sequence[str] = ()) -> Self:
        """Always from the stored files, so that a resumed study cannot differ from one that ran through."""
        design = folder.design
        scales, rows, finished = [], [], []
        for place, instance in enumerate(design.instances):
            reference, runs, score = folder.reference(place), sorted(design.runs_on(place)), None
            outcomes = {run: folder.outcome(run, reference.box) if reference else None for run in runs}
            found = [outcome for outcome in outcomes.values() if isinstance(outcome, Outcome)]
            if reference:
                scale, score = scale_of(design, instance, reference, found)
                scales.append(scale)
            for run, outcome in outcomes.items():
                rows.append(row_of(instance.name, design.variants[run.variant].label, run.seed, outcome, score))
            finished += found
        return cls(folder.path, design, scales, rows, _versions(finished), notes)

    @cached_property
    def summaries(self) -> list[Summary]:
        return analysis.summaries(self.rows)

    @cached_property
    def summary_of(self) -> dict[tuple[str, str, str], Summary]:
        """By instance, variant and measure."""
        return {(one.instance, one.variant, one.measure): one for one in self.summaries}

    @cached_property
    def comparisons(self) -> list[Comparison]:
        return [] if self.design.kind == "parameters" else analysis.comparisons(self.design, self.rows)

    @cached_property
    def effects(self) -> list[Effect]:
        return analysis.effects(self.design, self.rows) if self.design.kind == "parameters" else []


def _versions(outcomes: Sequence[Outcome]) -> dict[str, str]:
    """Those that made the runs. After an upgrade midway, or on a mixed cluster, a library has several."""
    used: dict[str, set[str]] = {}
    for outcome in outcomes:
        for library, version in outcome.versions.items():
            used.setdefault(library, set()).add(version)
    return {library: " and ".join(sorted(versions)) for library, versions in used.items()}


def run_records(result: StudyRecord) -> list[dict[str, Any]]:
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
