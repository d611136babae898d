"""From the stored outcomes to a row of scores for each run."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from spindleshop.instances import Box, Instance
from spindleshop.instances.pareto import non_dominated

from ...results.coverage import check_covered
from ...results.indicators import Indicators, Scorer, scorer
from ...results.summary import INDICATORS
from ..design import Design
from ..runs.jobs import Outcome
from ..runs.reference import ReferenceSet

NAME_OF = INDICATORS | {"hypervolume": "hypervolume", "f": "F"}


class Scale(NamedTuple):
    """`reference` is "exact" or "union". It is None where runs are scored by F, which needs only the box."""

    instance: str
    box: Box
    reference: str | None
    reference_points: int | None


class Row(NamedTuple):
    """One run. `status` is "finished", "failed" or "missing", and only a finished run has `scores`."""

    instance: str
    variant: str
    seed: int
    status: str
    scores: Mapping[str, float]
    points: int | None = None
    evaluations: int | None = None
    seconds: float | None = None
    error: str | None = None


def measures_of(kind: str) -> tuple[str, ...]:
    return Indicators._fields if kind == "algorithms" else ("f",)


def scale_of(
    design: Design, instance: Instance, reference: ReferenceSet, outcomes: Sequence[Outcome]
) -> tuple[Scale, Scorer | None]:
    """The scale of one instance, and what scores a front on it."""
    if not design.scores_fronts:
        return Scale(instance.name, reference.box, None, None), None
    found = [point for outcome in outcomes for point in outcome.points]
    kind, front = "union", [found[index] for index in non_dominated(found)]
    if reference.exact_front is not None:
        check_covered(instance, reference.exact_front, front)
        kind, front = "exact", list(reference.exact_front)
    return Scale(instance.name, reference.box, kind, len(front)), scorer(front, reference.box) if found else None


def row_of(instance: str, variant: str, seed: int, outcome: Outcome | str | None, score: Scorer | None) -> Row:
    if not isinstance(outcome, Outcome):
        return Row(instance, variant, seed, "missing" if outcome is None else "failed", {}, error=outcome)
    if score is None:
        scores, points = {"f": outcome.value or 0.0}, None
    else:
        scores, points = score(outcome.points)._asdict(), len(outcome.points)
    return Row(instance, variant, seed, "finished", scores, points, outcome.evaluations, outcome.seconds)
