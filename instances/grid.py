"""Quantities as whole numbers of one unit, for solvers that need integers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from .instance import Instance
from .tolerances import ROUNDING

MOST_TICKS = 10**12  # leaves room in 64 bits for costs and sums


@dataclass(frozen=True)
class Grid:
    """`ticks[i][k] * unit` stands for the quantity of operation i in its mode k.

    A sum of at most one quantity from each operation is at least its ticks * unit − `excess`, and at most its
    ticks * unit + `shortfall`. On an `exact` grid both are mere rounding, as between 0.333333333333 and 1/3.
    """

    unit: float
    ticks: tuple[tuple[int, ...], ...]
    exact: bool
    excess: float
    shortfall: float

    def ticks_within(self, quantity: float) -> int:
        """The most ticks that fit into a quantity. It errs upwards, so that rounding never costs a tick."""
        return math.floor((quantity + self.excess) / self.unit + 1e-3)

    def ticks_between(self, least: float, most: float) -> tuple[int, int]:
        """The first and the last number of ticks that a sum in this range can have."""
        return math.ceil((least - self.shortfall) / self.unit - 1e-3), self.ticks_within(most)

    def least_sum(self, ticks: int) -> float:
        return ticks * self.unit - self.excess

    def nearest(self, quantity: float) -> float:
        """The nearest multiple of the unit, as 0.3 and not as 0.30000000000000004."""
        return float(f"{round(quantity / self.unit) * self.unit:.15g}")


def time_grid(instance: Instance, most_ticks: int = MOST_TICKS) -> Grid:
    """The grid of the times."""
    return grid_of([[speed.time for speed in operation.speeds] for operation in instance.operations], most_ticks)


def grid_of(quantities: Sequence[Sequence[float]], most_ticks: int) -> Grid:
    """The coarsest grid that holds every quantity, with the operations' largest summing to at most `most_ticks`.

    Where there is none, quantities are rounded down to a grid of that size, so sums never grow.
    """
    distinct = {quantity for row in quantities for quantity in row}
    total = math.fsum(max(row) for row in quantities)
    fractions = _fractions(distinct, finest=total / most_ticks)
    if fractions is not None:
        unit, ticks_of = fractions
    else:
        unit = Fraction(10) ** math.ceil(math.log10(max(total / most_ticks, 1e-300)))
        ticks_of = {quantity: math.floor(Fraction(repr(quantity)) / unit) for quantity in distinct}
    error = {quantity: float(ticks * unit - Fraction(repr(quantity))) for quantity, ticks in ticks_of.items()}
    return Grid(
        unit=float(unit),
        ticks=tuple(tuple(ticks_of[quantity] for quantity in row) for row in quantities),
        exact=fractions is not None,
        excess=math.fsum(max(0.0, *(error[quantity] for quantity in row)) for row in quantities),
        shortfall=math.fsum(max(0.0, *(-error[quantity] for quantity in row)) for row in quantities),
    )


def _fractions(quantities: set[float], finest: float) -> tuple[Fraction, dict[float, int]] | None:
    """The greatest common divisor of the quantities and their multiples of it, if it is no smaller than `finest`."""
    unit = Fraction(0)
    fraction_of = {}
    for quantity in quantities:
        fraction = fraction_of[quantity] = _meant_fraction(quantity)
        unit = Fraction(math.gcd(unit.numerator, fraction.numerator), math.lcm(unit.denominator, fraction.denominator))
        if 0 < unit < finest:
            return None
    unit = unit or Fraction(1)
    return unit, {quantity: int(fraction / unit) for quantity, fraction in fraction_of.items()}


def _meant_fraction(quantity: float) -> Fraction:
    """3/10 for 0.1 + 0.2, 1/3 for 0.333333333333, and otherwise the decimal as it is written."""
    written = Fraction(repr(quantity))
    if written.denominator <= 10**6:
        return written
    for largest_denominator, relative_error in ((3600, ROUNDING), (10**7, 1e-15)):
        simple = written.limit_denominator(largest_denominator)
        if abs(simple - written) <= relative_error * quantity:
            return simple
    return written
