"""From the stored outcomes to a row of scores for each run."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from spindleshop.instances import Box, DefectError, Objectives
from spindleshop.instances.pareto import non_dominated
from spindleshop.instances.tolerances import NOISE_TOLERANCE

from ..results.indicators import Indicators, Scorer, scorer
from .design import Design, Run
from .jobs import Outcome
from .yardstick import Yardstick

Outcomes = Mapping[Run, Outcome | str | None]

NAME_OF = {"gd": "GD", "igd": "IGD", "igd_plus": "IGD+", "hypervolume": "hypervolume", "spread": "Spread", "f": "F"}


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


def score_instance(design: Design, name: str, yardstick: Yardstick, outcomes: Outcomes) -> tuple[Scale, list[Row]]:
    """The scale of one instance, and its runs by variant and seed."""
    ordered = sorted(outcomes)
    scale, score = Scale(name, yardstick.box, None, None), None
    if design.scores_fronts:
        found = [point for run in ordered if isinstance(one := outcomes[run], Outcome) for point in one.points]
        reference = [found[index] for index in non_dominated(found)]
        if yardstick.exact_front is not None:
            _check_covered(name, reference, yardstick.exact_front)
            reference = list(yardstick.exact_front)
        scale = Scale(name, yardstick.box, "union" if yardstick.exact_front is None else "exact", len(reference))
        score = scorer(reference, yardstick.box) if found else None
    return scale, [_row(name, design.variants[run.variant].label, run.seed, outcomes[run], score) for run in ordered]


def _row(instance: str, variant: str, seed: int, outcome: Outcome | str | None, score: Scorer | None) -> Row:
    if not isinstance(outcome, Outcome):
        return Row(instance, variant, seed, "missing" if outcome is None else "failed", {}, error=outcome)
    if score is None:
        scores, points = {"f": outcome.value or 0.0}, None
    else:
        scores, points = score(outcome.points)._asdict(), len(outcome.points)
    return Row(instance, variant, seed, "finished", scores, points, outcome.evaluations, outcome.seconds)


def _check_covered(name: str, found: Sequence[Objectives], exact_front: Sequence[Objectives]) -> None:
    """A complete front has a point as good as any schedule. If a run shows otherwise, no score may be published."""
    front = np.nan_to_num(np.array(exact_front, dtype=float))
    for point in found:
        limit = np.nan_to_num(np.array(point, dtype=float)) * (1 + 1e-9) + 2 * NOISE_TOLERANCE
        if not (front <= limit).all(axis=1).any():
            raise DefectError(
                f"on {name}, a run found {tuple(point)}, which the front that was proven complete lacks; "
                "this is a defect in spindleshop, so please report it with the study's folder"
            )
