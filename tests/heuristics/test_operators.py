import numpy as np
import pytest

from spindleshop.heuristics import GaSettings
from spindleshop.heuristics.chromosome.operators import cross_at_point, cross_pmx, mutate, new_breeder
from spindleshop.heuristics.chromosome.randomness import new_stream
from spindleshop.heuristics.chromosome.shop import shop_of
from spindleshop.heuristics.population.selection import build_wheel, choose_elite, elite_count, new_wheel, spin
from tests.heuristics.reference import genes_of, strings_of
from tests.support import shop


def test_single_point_crossover_mends_surplus_genes_with_the_fathers_missing_ones():
    tables = shop_of(shop(*[[("M1", 1, 2, 3)] * 2] * 3))
    mother, father = genes_of([0, 0, 1, 1, 2, 2]), genes_of([2, 1, 2, 0, 1, 0], [2, 1, 1, 1, 1, 1])
    child = np.zeros_like(mother)
    cross_at_point(new_breeder(tables, GaSettings()), mother, father, child, 3)
    # 0 0 1 | 0 1 0 has two surplus 0s. The missing 2s come from before the father's cut, with speeds 2 and 1.
    assert np.array(strings_of(child)).tolist() == [[0, 0, 1, 2, 1, 2], [0, 0, 0, 2, 1, 1]]


def test_pmx_follows_the_mapping_until_nothing_is_doubled():
    tables = shop_of(shop(*[[("M1", 1, 2)]] * 6))
    mother, father = genes_of([0, 1, 2, 3, 4, 5]), genes_of([2, 5, 3, 0, 1, 4], [1] * 6)
    child = np.zeros_like(mother)
    cross_pmx(tables, new_breeder(tables, GaSettings()), mother, father, child, 2, 4)
    # The mother gives 2 and 3. The father's 2 maps to 3, which is taken too, and on to 0.
    assert np.array(strings_of(child)).tolist() == [[0, 5, 2, 3, 1, 4], [1, 1, 0, 0, 1, 1]]


def test_mutation_swaps_two_positions_and_changes_one_speed():
    tables, stream = shop_of(shop(*[[("M1", 1, 2, 3)]] * 5)), new_stream(0)
    outcomes = set()
    for _ in range(2000):
        genes = genes_of(range(5))
        mutate(tables, genes, stream)
        jobs, speeds = strings_of(genes)
        assert (jobs != range(5)).sum() == 2
        assert np.count_nonzero(speeds) == 1
        outcomes.add(genes.tobytes())
    assert len(outcomes) == 10 * 5 * 2  # pairs, places and other speeds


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
