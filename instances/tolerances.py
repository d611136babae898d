"""When two numbers count as equal. Every part of the product takes its tolerances from here."""

OPTIMALITY_TOLERANCE = 1e-6  # a value this close to its bound is optimal
SEARCH_TOLERANCE = 0.9 * OPTIMALITY_TOLERANCE  # a search stops here, which leaves the rest for rounding
NOISE_TOLERANCE = 1e-6  # dB: noise levels this close count as equal on a front
MAKESPAN_TOLERANCE = 1e-6  # min: likewise for makespans, where the times lie on no grid
NEGLIGIBLE_GAIN = 1e-4  # min, kWh or dB: ties between weighted optima are not broken for less
# Sums that are equal on paper, such as 3 × 0.333333333333 and 1, differ by less than this share of their size.
ROUNDING = 1e-11


def at_most(value: float, limit: float) -> bool:
    """value <= limit, but for rounding."""
    return value <= loosened(limit)


def loosened(limit: float) -> float:
    """The largest value that counts as equal to the limit."""
    return limit + ROUNDING * abs(limit)


def lowered(bound: float) -> float:
    """The smallest value that counts as equal to a bound of 0 or more."""
    return bound * (1 - ROUNDING)


def beats_bound(value: float, bound: float) -> bool:
    """Whether a value lies below a lower bound by more than the tolerance, which a valid schedule's cannot."""
    return value < bound - OPTIMALITY_TOLERANCE - 1e-13 * abs(bound)


def earlier(time: float, other: float) -> bool:
    """time < other, by more than the floating-point sums within a schedule can be off."""
    return time < other - 1e-9 - 1e-13 * abs(other)
