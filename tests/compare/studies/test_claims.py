"""The page on the paper's claims says what the data says, whichever way that falls."""

from types import SimpleNamespace

import pytest

from spindleshop.compare.studies.scoring.analysis import Comparison, Effect, Summary
from spindleshop.heuristics import GaSettings
from tests.benchmarks import claims
from tests.support import shop


@pytest.mark.parametrize(
    ("tests", "outcome"),
    [
        ([(0.9, 0.01), (0.8, 0.04)], "Holds: of 2 comparisons, a wins 2, b wins 0, and 0 show"),
        ([(0.9, 0.01), (0.8, 0.06)], "Holds in part: of 2 comparisons, a wins 1, b wins 0, and 1 show"),
        ([(0.1, 0.01), (0.8, 0.06)], "Not supported: of 2 comparisons, a wins 0, b wins 1, and 1 show"),
    ],
)
def test_a_duel_follows_the_corrected_tests(tests, outcome):
    result = SimpleNamespace(
        scales=[],
        summaries=[Summary("shop", name, "f", 30, 0.5, 0.1) for name in "ab"],
        comparisons=[Comparison("shop", "f", "a", "b", a12, 0.001, p_holm) for a12, p_holm in tests],
    )
    assert claims.duel("a beats b", [result], "a", "b", ("f",)).outcome.startswith(outcome)


@pytest.mark.parametrize(
    ("p_holm", "outcome"),
    [
        (0.2, "Holds: 0 of 1 effects are significant."),
        (0.01, "Not supported: 1 of 1 effects are significant (MUTR on shop)."),
    ],
)
def test_the_claim_of_no_effect_follows_the_anova(p_holm, outcome):
    result = SimpleNamespace(
        scales=[],
        summaries=[Summary("shop", "setting", "f", 30, 0.5, 0.1)],
        effects=[Effect("shop", "MUTR", 2, 1.0, 3.0, 0.001, 0.1, p_holm)],
    )
    assert claims.on_parameters([result]).outcome == outcome


def test_the_ga_beats_only_an_exact_solver_that_is_held_to_one_speed():
    finding = claims.on_fixed_speed([shop([("M1", 15, 12), ("M2", 12, 10)])], 2, 0, GaSettings(population=20))
    makespans = {row[1:3]: float(row[4]) for row in finding.tables[0].rows}
    assert (makespans["cpsat", "held to slowest"], makespans["cpsat", "free"], makespans["moga", "free"]) == (
        27,
        22,
        22,
    )
    assert "beats it on 1 of 1 instances" in finding.outcome
    assert finding.outcome.endswith("beats it on 0.")
