"""A study's outcome in plain words. One thing "beats" another only where the corrected test is significant."""

from collections import Counter
from collections.abc import Sequence
from itertools import groupby

from spindleshop.instances.display import listing

from .analysis import Comparison, Effect
from .record import StudyRecord
from .scores import NAME_OF


def verdict(result: StudyRecord) -> list[str]:
    """A line for each instance and pair of variants, or for each analysis of variance; then one on absent runs."""
    pairs = groupby(result.comparisons, lambda one: (one.instance, one.first, one.second))
    lines = [f"{key[0]}: {_on_pair(list(tests))}." for key, tests in pairs]
    analyses = groupby(result.effects, lambda one: one.instance)
    lines += [f"{instance}: {_on_effects(list(terms))}." for instance, terms in analyses]
    count = Counter(row.status for row in result.rows)
    if count["finished"] and not lines:
        lines.append("No two sets of runs could be compared, so nothing was tested.")
    for status, words in (("failed", "failed"), ("missing", "have not finished")):
        if count[status]:
            lines.append(f"{count[status]} of {len(result.rows)} runs {words}. Repeat the study to have them made.")
    return lines


def _on_pair(tests: Sequence[Comparison]) -> str:
    first, second = tests[0].first, tests[0].second
    phrase_of = {
        first: f"{first} beats {second}",
        second: f"{second} beats {first}",
        None: f"{first} and {second} do not differ significantly",
    }
    measures_of = {winner: [NAME_OF[test.measure] for test in tests if test.winner == winner] for winner in phrase_of}
    return "; ".join(f"{phrase_of[winner]} on {listing(names)}" for winner, names in measures_of.items() if names)


def _on_effects(terms: Sequence[Effect]) -> str:
    tested = [term for term in terms if term.p is not None]
    if not tested:
        return "the runs of each setting do not vary, or are too few, so no effect could be tested"
    found, others = ([term.term for term in tested if term.significant is wanted] for wanted in (True, False))
    clauses = [f"F depends significantly on {listing(found)}"] if found else []
    return "; ".join(clauses + [f"no significant effect of {listing(others, 'or')}"] * bool(others))
