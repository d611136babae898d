"""A study's outcome in plain words. One thing "beats" another only where the corrected test is significant."""

from collections import Counter
from collections.abc import Container, Sequence
from itertools import groupby

from spindleshop.instances.display import counted, listing

from ...results.verdict import meaning_of_complete, scale_terms
from ..record import StudyRecord
from ..scoring.analysis import Comparison, Effect
from ..scoring.scores import NAME_OF
from ..scoring.significance import ALPHA, holm, least_p, runs_needed

_TERMS = {
    "algorithms": "GD, IGD and IGD+ are mean distances between a run's front and the reference front. The hypervolume "
    "is how much of the box a run's front dominates, and Spread how unevenly it covers the reference.",
    "parameters": "XOVR is the chance that two parents are crossed, and MUTR the chance that a child is mutated.",
    "crossover": "Single-point crossover cuts both parents at one place. PMX, the partially mapped crossover, at two.",
}


def study_glossary(result: StudyRecord) -> list[str]:
    statistics = "SD is the sample standard deviation over the runs, and Holm p is p corrected for the number of tests."
    return [*scale_terms(result.design.instances), _TERMS[result.design.kind], statistics]


def verdict(result: StudyRecord) -> list[str]:
    """A line for each instance and pair of variants, or for each analysis of variance; then any reservations."""
    lines = _on_comparisons(result)
    analyses = groupby(result.effects, lambda one: one.instance)
    lines += [f"{instance}: {_on_effects(list(terms))}." for instance, terms in analyses]
    count = Counter(row.status for row in result.rows)
    if count["finished"] and not lines:
        lines.append("No two sets of runs could be compared, so nothing was tested.")
    for status, words in (("failed", "failed"), ("missing", "have not finished")):
        if count[status]:
            lines.append(
                f"{count[status]} of {len(result.rows)} runs {words}. Repeat the whole study to have them made."
            )
    proven = {scale.instance for scale in result.scales if scale.reference == "exact"}
    return lines + [line for one in result.design.instances if one.name in proven for line in meaning_of_complete(one)]


def _on_comparisons(result: StudyRecord) -> list[str]:
    tests, too_small = result.comparisons, _with_too_few_runs(result)
    pairs = groupby(tests, lambda one: (one.instance, one.first, one.second))
    lines = [f"{key[0]}: {_on_pair(list(of_pair), too_small)}." for key, of_pair in pairs]
    if not too_small:
        return lines
    needed = runs_needed(len(tests), min(too_small.values()))
    remedy = (
        f"A study with {counted(len(tests), 'test')} needs at least {needed} finished runs of each. "
        "Repeat it with more runs, and only the new ones are made."
    )
    return (
        ["There are too few runs for any test to succeed.", remedy]
        if len(too_small) == len(tests)
        else [*lines, remedy]
    )


def _with_too_few_runs(result: StudyRecord) -> dict[Comparison, int]:
    """The tests that would have failed even if every run of one side had beaten every run of the other.

    Each comes with the number of runs on its smaller side.
    """
    tests, of = result.comparisons, result.summary_of
    sizes = {one: [of[one.instance, side, one.measure].runs for side in (one.first, one.second)] for one in tests}
    at_best = holm([least_p(*pair) for pair in sizes.values()])
    return {one: min(sizes[one]) for one, p in zip(tests, at_best, strict=True) if p and p >= ALPHA and not one.winner}


def _on_pair(tests: Sequence[Comparison], too_small: Container[Comparison]) -> str:
    measures_of: dict[str, list[str]] = {}
    for test in sorted(tests, key=lambda test: (not test.winner, test.winner == test.second)):
        if test.winner:
            phrase = f"{test.winner} beats {test.second if test.winner == test.first else test.first}"
        elif test in too_small:
            phrase = f"there are too few runs to tell {test.first} from {test.second}"
        else:
            phrase = f"{test.first} and {test.second} do not differ significantly"
        measures_of.setdefault(phrase, []).append(NAME_OF[test.measure])
    return "; ".join(f"{phrase} on {listing(names)}" for phrase, names in measures_of.items())


def _on_effects(terms: Sequence[Effect]) -> str:
    tested, residual = [term for term in terms if term.p is not None], terms[-1]
    if not tested and residual.df and not residual.sum_of_squares:
        return "the runs of each setting do not vary, so no effect could be tested"
    if not tested:
        return "there are too few runs for any test to succeed, as it takes at least 2 of each setting"
    found, others = ([term.term for term in tested if term.significant is wanted] for wanted in (True, False))
    clauses = [f"F depends significantly on {listing(found)}"] if found else []
    return "; ".join(clauses + [f"no significant effect of {listing(others, 'or')}"] * bool(others))
