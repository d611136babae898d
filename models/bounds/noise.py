"""A piecewise linear function that never exceeds the noise, and meets it at chosen points.

With u = X/X₀ and v = P/P₀ measured from a centre (X₀, P₀), and bend(u) = ln u − (u − 1),

    ln(X/P) = ln(X₀/P₀) + (u − v) + bend(u) − bend(v).

u − v is linear in the mode binaries. bend is concave, so its secants lie below bend(u) and its tangents, negated,
below −bend(v). bend is flat at the centre, which keeps rounding harmless where it matters most.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise, product

from spindleshop.instances import Instance

from .quantities import PerMode, Span, above_least, mode_exposures, mode_times

DECIBELS = 10 / math.log(10)  # N = DECIBELS · ln(X/P)

# Marks stand at these distances in ln u on both sides of the centre. A secant of width h is h²/8 too low at worst.
MARK_DISTANCES = (0.02, 0.06, 0.15, 0.4, 1.0)
# The ends of a cell differ by at most this factor, so that no model holds numbers of very different size.
_WIDEST_RATIO = 16
_CLOSEST_MARKS = 1e-5

Totals = tuple[float, float]  # (X, P)


def bend(u: float) -> float:
    return math.log(u) - (u - 1)


@dataclass(frozen=True)
class Cell:
    """A range of the exposure X and one of the total time P. Most instances need only one cell."""

    exposure: Span
    total_time: Span

    def holds(self, totals: Totals) -> bool:
        spans = zip((self.exposure, self.total_time), totals, strict=True)
        return all(low <= value <= high for (low, high), value in spans)


def cells_of(instance: Instance) -> list[Cell]:
    """Cells that together hold every choice of modes."""
    return [Cell(*spans) for spans in product(_spans(mode_exposures(instance)), _spans(mode_times(instance)))]


@dataclass(frozen=True)
class Ratio:
    """u = least + Σ extras[i][k]·x[i,k]. It lies from the first of the `marks` to the last, and 1 is one of them."""

    least: float
    extras: PerMode
    marks: Sequence[float]

    @classmethod
    def of(cls, numbers: PerMode, span: Span, centre: float, exact_at: Iterable[float]) -> "Ratio":
        low, high = min(span[0] / centre, 1 - _CLOSEST_MARKS), max(span[1] / centre, 1 + _CLOSEST_MARKS)
        # A mode that alone leaves the cell still does so when its number is cut short.
        least, extras = above_least([[number / centre for number in row] for row in numbers], ceiling=2 * high)
        wanted = [value / centre for value in exact_at]
        wanted += [math.exp(side * distance) for distance in MARK_DISTANCES for side in (-1, 1)]
        marks = [low, 1.0, high]
        for mark in wanted:
            if low < mark < high and all(abs(mark - other) > _CLOSEST_MARKS for other in marks):
                marks.append(mark)
        return cls(least, extras, sorted(marks))


@dataclass(frozen=True)
class NoiseBound:
    """weight · (ln(X₀/P₀) + u − v + bend(u) − bend(v)), with secants between u's marks and tangents at v's."""

    weight: float
    log_centre: float
    exposure: Ratio
    total_time: Ratio

    @classmethod
    def of(
        cls, instance: Instance, cost_per_db: float, cell: Cell, centre: Totals | None, exact_at: Sequence[Totals] = ()
    ) -> "NoiseBound":
        """`centre` is (X₀, P₀). Where it is missing or outside the cell, the cell's middle is taken."""
        exposure, time = (
            wanted if low <= wanted <= high else math.sqrt(low) * math.sqrt(high)
            for wanted, (low, high) in zip(centre or (0, 0), (cell.exposure, cell.total_time), strict=True)
        )
        return cls(
            cost_per_db * DECIBELS,
            math.log(exposure / time),
            Ratio.of(mode_exposures(instance), cell.exposure, exposure, (totals[0] for totals in exact_at)),
            Ratio.of(mode_times(instance), cell.total_time, time, (totals[1] for totals in exact_at)),
        )

    @property
    def constant(self) -> float:
        return self.weight * (self.log_centre + self.exposure.least - self.total_time.least)

    @property
    def mode_costs(self) -> PerMode:
        """With `constant`, the linear part."""
        rows = zip(self.exposure.extras, self.total_time.extras, strict=True)
        return [[self.weight * (u - v) for u, v in zip(*row, strict=True)] for row in rows]

    @property
    def worst_error(self) -> float:
        """The most by which the bound lies below the true term, anywhere in the cell."""
        return self.weight * (_widest_gap(self.exposure.marks) + _widest_gap(self.total_time.marks))


def _widest_gap(marks: Sequence[float]) -> float:
    """Between two marks, the secant and the pair of tangents both miss ln by this much at most."""
    slopes = [math.log(high / low) / (high / low - 1) for low, high in pairwise(marks) if high / low > 1]
    return max((-bend(slope) for slope in slopes), default=0.0)


def _spans(numbers: PerMode) -> list[Span]:
    low, high = (math.fsum(pick(row) for row in numbers) for pick in (min, max))
    octaves = math.log2(high) - math.log2(low)
    count = max(1, math.ceil(octaves / math.log2(_WIDEST_RATIO)))
    return list(pairwise([low, *(2 ** (math.log2(low) + octaves * step / count) for step in range(1, count)), high]))
