import numpy as np
import pytest

from spindleshop.heuristics import GaSettings
from spindleshop.heuristics.chromosome.randomness import new_stream
from spindleshop.heuristics.population.selection import build_wheel, choose_elite, elite_count, new_wheel, spin


@pytest.mark.parametrize(
    ("values", "shares"),
    [
        ([4.0, 3.9, 3.9, 4.0, 3.9, 3.3], [0, 0.1, 0.1, 0, 0.1, 0.7]),
        ([1.0, 4.0, 3.0], [0.75, 0, 0.25]),
        ([2.0, 2.0], [0.5, 0.5]),
    ],
)
def test_a_roulette_share_is_the_lead_over_the_worst(values, shares):
    wheel, stream = new_wheel(len(values)), new_stream(0)
    build_wheel(np.array(values), wheel)
    counts = np.bincount([spin(wheel, stream) for _ in range(10_000)], minlength=len(values))
    assert counts / 10_000 == pytest.approx(shares, abs=0.02)


@pytest.mark.parametrize("count", [0, 1, 7, 50])
def test_the_elite_are_the_best(count):
    values, elite = np.random.default_rng(count).random(50), np.zeros(count, np.uint32)
    choose_elite(values, elite)
    assert sorted(elite) == sorted(np.argsort(values)[:count])


@pytest.mark.parametrize(("share", "count"), [(0, 0), (0.001, 1), (0.1, 10), (1, 100)])
def test_the_size_of_the_elite(share, count):
    assert elite_count(GaSettings(population=100, elite=share)) == count
