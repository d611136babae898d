"""How well a front matches a reference front. docs/indicators.md gives the formulas."""

import math
from collections.abc import Callable, Iterable
from functools import partial
from numbers import Real
from typing import NamedTuple

import moocore
import numpy as np
from numpy.typing import NDArray

from spindleshop.instances import Box, InputError
from spindleshop.instances.instance import OBJECTIVES
from spindleshop.instances.pareto import non_dominated

from .coverage import Point

Points = NDArray[np.float64]

# A tenth beyond the box, so that a point at an objective's maximum still has a volume.
HYPERVOLUME_CORNER = 1.1


class Indicators(NamedTuple):
    """On objectives normalised by the box. A larger hypervolume is better; of the others, a smaller value is."""

    gd: float
    igd: float
    igd_plus: float
    hypervolume: float
    spread: float


Scorer = Callable[[Iterable[Point]], Indicators]


def indicators(points: Iterable[Point], reference: Iterable[Point], box: Box) -> Indicators:
    """Score (makespan, energy, noise) points against a reference front. Dominated and repeated points are left out."""
    return scorer(reference, box)(points)


def scorer(reference: Iterable[Point], box: Box) -> Scorer:
    """`indicators` for many fronts, with the reference prepared once."""
    return partial(_score, _normalised_front("reference", reference, box), box)


def _score(target: Points, box: Box, points: Iterable[Point]) -> Indicators:
    front = _normalised_front("points", points, box)
    # An absent or flat objective is 0 everywhere. A side of 1 on its axis leaves the volume of the others as it is.
    varies = np.array(box.scales) > 0
    return Indicators(
        gd=float(moocore.igd(target, ref=front)),  # GD is IGD with the two fronts exchanged
        igd=float(moocore.igd(front, ref=target)),
        igd_plus=float(moocore.igd_plus(front, ref=target)),
        hypervolume=float(moocore.hypervolume(front, ref=np.where(varies, HYPERVOLUME_CORNER, 1.0))),
        spread=_spread(front, target[:, varies], varies),
    )


def _spread(front: Points, target: Points, varies: NDArray[np.bool_]) -> float:
    """Δ = (Σ d(e, front) + Σ |d_i − mean d|) / (Σ d(e, front) + Σ d_i), over the extremes e and the points i."""
    from scipy.spatial import KDTree  # slow to import

    if not varies.any():
        return 0.0
    tree = KDTree(front[:, varies])
    # The rows are sorted, so a tie for an objective's best goes to the shorter makespan and then the lower energy.
    to_extremes = tree.query(target[target.argmin(axis=0)])[0].sum()
    to_neighbour = tree.query(tree.data, k=2)[0][:, 1] if len(front) > 1 else np.zeros(1)
    unevenness = np.abs(to_neighbour - to_neighbour.mean()).sum()
    whole = to_extremes + to_neighbour.sum()
    # Two sums that are equal on paper can differ in their last bits, and that is no distance.
    return float((to_extremes + unevenness) / whole) if whole > 1e-9 else 0.0


def _normalised_front(name: str, points: Iterable[Point], box: Box) -> Points:
    rows = [_checked(f"{name}, point {number}", point, box) for number, point in enumerate(points, 1)]
    if not rows:
        raise InputError(f"{name}: is empty, and an empty front has no score; give at least one point")
    kept = np.array(rows)[non_dominated(rows)]
    return np.unique((kept - box.lows) * box.scales + 0.0, axis=0)


def _checked(place: str, point: Point, box: Box) -> list[float]:
    """The point, with 0 for each objective that the box lacks or that is flat in it."""
    values = list(point) if isinstance(point, Iterable) else []
    if len(values) != len(OBJECTIVES):
        raise InputError(f"{place}: is {point!r} but must be (makespan, energy, noise), with None for an absent one")
    for objective, value in zip(OBJECTIVES, values, strict=True):
        if getattr(box, objective) is not None and not (isinstance(value, Real) and math.isfinite(value)):
            raise InputError(f"{place}: {objective} is {value!r} but must be a number, as the box has a range for it")
    return [float(value or 0.0) if scale else 0.0 for value, scale in zip(values, box.scales, strict=True)]
