"""The summaries and tests of a study, from its rows."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations, product
from statistics import fmean, stdev
from typing import NamedTuple, TypeVar

from ..design import Design
from .scores import Row, measures_of
from .significance import ALPHA, holm, rank_test, two_way_anova

Samples = defaultdict[tuple[str, str, str], list[float]]  # by instance, variant and measure

ANOVA_TERMS = ("XOVR", "MUTR", "XOVR × MUTR", "residual")


class Summary(NamedTuple):
    """`sd` is the sample standard deviation, which one run does not have."""

    instance: str
    variant: str
    measure: str
    runs: int
    mean: float
    sd: float | None


class Comparison(NamedTuple):
    """`a12` is the chance that a run of the first scores better than a run of the second, a tie counting half."""

    instance: str
    measure: str
    first: str
    second: str
    a12: float
    p: float
    p_holm: float | None = None

    @property
    def winner(self) -> str | None:
        """The better of the two, if the difference is significant."""
        if self.p_holm is None or self.p_holm >= ALPHA:
            return None
        return self.first if self.a12 > 0.5 else self.second


class Effect(NamedTuple):
    """A line of an analysis of variance."""

    instance: str
    term: str
    df: int
    sum_of_squares: float
    f: float | None
    p: float | None
    partial_eta_squared: float | None
    p_holm: float | None = None

    @property
    def significant(self) -> bool:
        return self.p_holm is not None and self.p_holm < ALPHA


Test = TypeVar("Test", Comparison, Effect)


def samples_of(rows: Sequence[Row]) -> Samples:
    samples: Samples = defaultdict(list)
    for row in rows:
        costs = {"points": row.points, "evaluations": row.evaluations, "seconds": row.seconds}
        for measure, value in {**row.scores, **costs}.items():
            if value is not None:
                samples[row.instance, row.variant, measure].append(value)
    return samples


def summaries(rows: Sequence[Row]) -> list[Summary]:
    return [
        Summary(*key, len(values), fmean(values), stdev(values) if len(values) > 1 else None)
        for key, values in samples_of(rows).items()
    ]


def comparisons(design: Design, rows: Sequence[Row]) -> list[Comparison]:
    """Each pair of variants, on each instance and measure."""
    samples, found = samples_of(rows), []
    pairs = combinations([variant.label for variant in design.variants], 2)
    for instance, pair, measure in product(design.instances, pairs, measures_of(design.kind)):
        sign = -1 if measure == "hypervolume" else 1
        ones, others = ([sign * value for value in samples[instance.name, label, measure]] for label in pair)
        if ones and others:
            test = rank_test(ones, others)
            found.append(Comparison(instance.name, measure, *pair, test.a12, test.p))
    return _corrected(found)


def effects(design: Design, rows: Sequence[Row]) -> list[Effect]:
    """The two-way analysis of variance of F on each instance."""
    factors_of = {variant.label: variant.factors for variant in design.variants}
    found = []
    for instance in design.instances:
        if finished := [row for row in rows if row.instance == instance.name and row.scores]:
            crossing, mutating = (
                [factors_of[row.variant][rate] for row in finished] for rate in ("crossover_rate", "mutation_rate")
            )
            terms = two_way_anova(crossing, mutating, [row.scores["f"] for row in finished])
            found += [Effect(instance.name, name, *term) for name, term in zip(ANOVA_TERMS, terms, strict=True)]
    return _corrected(found)


def _corrected(tests: list[Test]) -> list[Test]:
    """All the tests of a study are one family: more instances must not mean more chances of a false finding."""
    return [test._replace(p_holm=p) for test, p in zip(tests, holm([test.p for test in tests]), strict=True)]
