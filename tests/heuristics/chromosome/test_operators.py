import numpy as np

from spindleshop.heuristics import GaSettings
from spindleshop.heuristics.chromosome.operators import cross_at_point, cross_pmx, mutate, new_breeder
from spindleshop.heuristics.chromosome.randomness import new_stream
from spindleshop.heuristics.chromosome.shop import shop_of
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
