"""Rank tests, effect sizes and the two-way analysis of variance. docs/studies.md explains how to read them."""

from collections.abc import Hashable, Sequence
from functools import cache
from itertools import accumulate, count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import stats

ALPHA = 0.05
_DIGITS = 9  # scores that are equal on paper can differ in their last bits, and must not be ranked by those


class RankTest(NamedTuple):
    """`a12` is the chance that a value of the first sample is below one of the second, a tie counting half."""

    p: float
    a12: float


class AnovaTerm(NamedTuple):
    """`f` and `p` are None for the residual, and wherever the runs leave no variance to test against."""

    df: int
    sum_of_squares: float
    f: float | None = None
    p: float | None = None
    partial_eta_squared: float | None = None


def rank_test(first: Sequence[float], second: Sequence[float]) -> RankTest:
    """The two-sided Mann–Whitney U test, with Vargha and Delaney's A12."""
    ones, others = np.round(first, _DIGITS), np.round(second, _DIGITS)
    if len({*ones, *others}) == 1:
        return RankTest(1.0, 0.5)
    test = stats.mannwhitneyu(others, ones, alternative="two-sided")
    return RankTest(float(test.pvalue), float(test.statistic) / (len(ones) * len(others)))


@cache
def least_p(first_runs: int, second_runs: int) -> float:
    """What the rank test gives at best without ties: when every run of one sample beats every run of the other."""
    return rank_test(range(first_runs), range(first_runs, first_runs + second_runs)).p


def runs_needed(tests: int, too_few: int) -> int:
    """The fewest runs of each sample with which one of so many rank tests can be significant."""
    return next(runs for runs in count(too_few + 1) if tests * least_p(runs, runs) < ALPHA)


def effect_size(a12: float) -> str:
    """The customary words for A12 from 0.56, 0.64 and 0.71, and likewise below a half."""
    lead = round(max(a12, 1 - a12), _DIGITS)
    return "large" if lead >= 0.71 else "medium" if lead >= 0.64 else "small" if lead >= 0.56 else "negligible"


def holm(p_values: Sequence[float | None]) -> list[float | None]:
    """Holm's correction: the k-th least of n is multiplied by n − k + 1, and none may fall below the one before it."""
    ranked = sorted((p, index) for index, p in enumerate(p_values) if p is not None)
    raised = accumulate((min(1.0, p * (len(ranked) - rank)) for rank, (p, _) in enumerate(ranked)), max)
    corrected = {index: p for (_, index), p in zip(ranked, raised, strict=True)}
    return [corrected.get(index) for index in range(len(p_values))]


def two_way_anova(first: Sequence[Hashable], second: Sequence[Hashable], values: Sequence[float]) -> list[AnovaTerm]:
    """The terms of the first factor, the second, their interaction and the residual.

    The sums of squares are of type II: each is what a term adds to the model of the others. They are the textbook's
    when all cells have equally many runs, and stay valid when a run has failed.
    """
    response = np.round(values, _DIGITS)
    cells = list(zip(first, second, strict=True))
    only_first, only_second, additive, full = (
        _fit(response, factors) for factors in ([first], [second], [first, second], [cells])
    )
    pairs = (only_second, additive), (only_first, additive), (additive, full)
    return [*(_term(without, with_it, full) for without, with_it in pairs), full]


def _fit(response: NDArray[np.float64], factors: Sequence[Sequence[Hashable]]) -> AnovaTerm:
    """The residual of the least-squares model with a mean for each level of each factor."""
    columns = [[one == level for one in factor] for factor in factors for level in dict.fromkeys(factor)]
    model = np.array(columns, dtype=float).T
    centred = response - response.mean()
    coefficients, _, rank, _ = np.linalg.lstsq(model, centred, rcond=1e-10)
    squares = float(np.sum((centred - model @ coefficients) ** 2))
    return AnovaTerm(len(response) - int(rank), squares if squares > 1e-22 else 0.0)


def _term(without: AnovaTerm, with_it: AnovaTerm, residual: AnovaTerm) -> AnovaTerm:
    df, squares = without.df - with_it.df, max(0.0, without.sum_of_squares - with_it.sum_of_squares)
    if not (df and residual.df and residual.sum_of_squares):
        return AnovaTerm(df, squares)
    f = (squares / df) / (residual.sum_of_squares / residual.df)
    return AnovaTerm(
        df, squares, f, float(stats.f.sf(f, df, residual.df)), squares / (squares + residual.sum_of_squares)
    )
