from itertools import product

import pytest
from pytest import approx  # noqa: PT013
from scipy import stats

from spindleshop.compare.studies.scoring.significance import effect_size, holm, rank_test, two_way_anova


def test_samples_that_do_not_overlap():
    # Of the 70 ways to choose four ranks from eight, two are this extreme.
    assert rank_test([1, 2, 3, 4], [5, 6, 7, 8]) == approx((2 / 70, 1))
    assert rank_test([5, 6, 7, 8], [1, 2, 3, 4]) == approx((2 / 70, 0))


def test_a12_counts_a_tie_as_half():
    assert rank_test([1, 2, 5], [2, 3]).a12 == approx((2 + 1.5 + 0) / 6)


def test_rounding_noise_is_not_a_difference():
    assert rank_test([0.3] * 30, [0.1 + 0.2] * 30) == (1, 0.5)


def test_effect_sizes_are_symmetric():
    sizes = ["negligible", "small", "medium", "large"]
    assert [effect_size(a12) for a12 in (0.55, 0.56, 0.64, 0.71)] == sizes
    assert [effect_size(a12) for a12 in (0.45, 0.44, 0.36, 0.29)] == sizes


def test_holm():
    # In order: 0.005 × 5, 0.01 × 4, 0.03 × 3, then 0.04 × 2 raised to the one before it, and 0.6 × 1.
    assert holm([0.01, 0.04, None, 0.03, 0.005, 0.6]) == approx([0.04, 0.09, None, 0.09, 0.025, 0.6])
    assert holm([0.7, 0.8]) == [1, 1]


def test_a_balanced_anova_by_hand():
    # The cell means are 2, 4, 6 and 12, with each run 1 away.
    # The grand mean is 6, the rows' means are 3 and 9, and the columns' 4 and 8.
    terms = two_way_anova("aaaabbbb", "xxyyxxyy", [1, 3, 3, 5, 5, 7, 11, 13])
    assert [term.df for term in terms] == [1, 1, 1, 4]
    assert [term.sum_of_squares for term in terms] == approx([8 * 3**2, 8 * 2**2, 8 * 1**2, 8])
    assert [term.f for term in terms] == approx([36, 16, 4, None])
    assert [term.p for term in terms[:3]] == approx([2 * stats.t.sf(t, 4) for t in (6, 4, 2)])  # F(1, n) is t(n)²
    assert terms[0].partial_eta_squared == approx(72 / 80)


def test_an_unbalanced_anova_by_hand():
    # Cell ax has one run. Within x the rows differ by 4 with the weight 1·2/3, and within y by 8 with the weight 2·2/4.
    rows, _, interaction, residual = two_way_anova("aaabbbb", "xyyxxyy", [2, 3, 5, 5, 7, 11, 13])
    assert rows.sum_of_squares == approx((2 / 3 * 4 + 8) ** 2 / (2 / 3 + 1))
    assert interaction.sum_of_squares == approx((8 - 4) ** 2 / (1 + 3 / 2))
    assert residual[:2] == approx((3, 6))


@pytest.mark.parametrize(
    ("repeats", "value"), [(1, lambda a, b: a * b), (3, lambda a, b: 0.1), (3, lambda a, b: a / 7)]
)
def test_without_variance_nothing_is_tested(repeats, value):
    cells = list(product(range(3), repeat=2)) * repeats
    terms = two_way_anova(*zip(*cells, strict=True), [value(*cell) for cell in cells])
    assert [term.df for term in terms] == [2, 2, 4, 9 * (repeats - 1)]
    assert [term.p for term in terms] == [None] * 4
