"""What holds on every instance. test_jit.py runs this file again with bounds checking on."""

import os

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spindleshop.heuristics import Encoding, GaSettings
from spindleshop.heuristics.chromosome.decoder import decode, new_decoder
from spindleshop.heuristics.chromosome.genes import pack
from spindleshop.heuristics.chromosome.operators import breed, new_breeder
from spindleshop.heuristics.chromosome.randomness import new_stream
from spindleshop.heuristics.chromosome.shop import Aim, shop_of
from spindleshop.heuristics.local_search.graph import AFTER, BEFORE, load, makespan_bound, new_graph
from spindleshop.heuristics.local_search.search import LocalSearch
from spindleshop.heuristics.memetic import Memetic
from spindleshop.instances import evaluate, generate, violations
from spindleshop.instances.solving.budget import Budget
from tests.heuristics.reference import earliest_starts, every_heuristic, lattice_goals, strings_of
from tests.support import enumerate_points, enumerated_box, enumerated_front, shop, tiny_instances

SEEDS = st.integers(0, 2**32 - 1)


@st.composite
def busy_instances(draw):
    """Too large to enumerate. The times reach both kinds of timeline, and several words of the one in bits."""
    random = np.random.default_rng(draw(SEEDS))
    least, most, unit = draw(st.sampled_from([(1, 4, 1), (1, 16, 1), (9, 16, 1), (0, 2, 1), (0, 99, 1), (1, 17, 10)]))
    machines = draw(st.integers(1, 5))

    def operation(least):
        times = random.integers(least, most + 1, random.integers(1, 5)) / unit
        return f"M{random.integers(machines)}", *(
            (time, random.uniform(1, 6), random.uniform(70, 90)) for time in times
        )

    routes = [[operation(least) for _ in range(random.integers(1, 9))] for _ in range(draw(st.integers(1, 9)))]
    return shop([operation(1)], *routes)


INSTANCES = st.one_of(tiny_instances(), busy_instances())


@given(INSTANCES, SEEDS)
def test_a_chromosome_decodes_as_the_definition_says(instance, seed):
    encoding = Encoding(instance)
    jobs, speeds = encoding.random(3, seed)
    for job_string, speed_string, point in zip(jobs, speeds, encoding.evaluate(jobs, speeds), strict=True):
        schedule = encoding.decode(job_string, speed_string)
        assert [row.start for row in schedule] == earliest_starts(instance, job_string, speed_string)
        assert tuple(point) == pytest.approx(evaluate(instance, schedule), rel=1e-12)


@pytest.mark.parametrize(
    ("crossover", "crossover_rate", "mutation_rate"), [("single-point", 1, 0), ("pmx", 1, 0), ("pmx", 0, 1)]
)
@settings(max_examples=50)
@given(INSTANCES, SEEDS)
def test_chromosomes_are_valid_before_and_after_each_operator(crossover, crossover_rate, mutation_rate, instance, seed):
    encoding, tables, stream = Encoding(instance), shop_of(instance), new_stream(seed)
    rates = GaSettings(crossover=crossover, crossover_rate=crossover_rate, mutation_rate=mutation_rate)
    family = list(pack(*encoding.random(2, seed)))
    for _ in range(4):
        family.append(np.zeros_like(family[0]))
        assert breed(tables, new_breeder(tables, rates), *family[-3:], stream)
    for genes in family:
        assert not violations(instance, encoding.decode(*strings_of(genes)))


@given(INSTANCES, SEEDS, st.integers(1, 60))
def test_local_search_keeps_its_graph_true_and_never_ends_worse(instance, seed, steps):
    tables = shop_of(instance)
    search = LocalSearch(tables, Budget())
    search.seed(seed)
    start = search.decoded(pack(*Encoding(instance).random(1, seed))[0])

    shorter = search.shorten(start, steps, 0)
    assert makespan_bound(tables) <= shorter.makespan <= start.makespan
    assert (shorter.speeds == start.speeds).all()
    assert_matches_a_fresh_graph(tables, search.graph, [BEFORE, AFTER])

    aim = Aim(0.02, 0.3, 0.1, 0.0)
    tuned = search.retune(shorter, aim, shorter.makespan + 1, steps)
    assert np.dot(aim[:3], tuned.point) <= np.dot(aim[:3], shorter.point) + 1e-12
    assert_matches_a_fresh_graph(tables, search.graph, [BEFORE if steps % 2 else AFTER])


def assert_matches_a_fresh_graph(tables, graph, sides):
    assert (np.diff(np.argsort(graph.order))[np.diff(tables.job) == 0] > 0).all()
    fresh = new_graph(tables)
    load(tables, fresh, graph.order, graph.speed)
    assert (fresh.on_machine[:, :-1] == graph.on_machine[:, :-1]).all()
    assert (fresh.reach[sides] == graph.reach[sides]).all()


@every_heuristic
@settings(max_examples=25)
@given(tiny_instances(), SEEDS, st.sampled_from(["single-point", "pmx"]))
def test_no_heuristic_is_below_the_optimum(heuristic, instance, seed, crossover):
    points = enumerate_points(instance)
    goals = lattice_goals(instance, enumerated_box(points), order=2)
    brief = GaSettings(population=4, generations=2, crossover=crossover)
    for goal, solution in zip(goals, heuristic(brief, seed).solve_goals(instance, goals, Budget()), strict=True):
        assert solution.value >= min(map(goal.value, points)) - 1e-9
        assert solution.history[-1] == pytest.approx(solution.value, abs=1e-9)


@settings(max_examples=15)
@given(tiny_instances())
def test_memetic_finds_the_optima_of_a_tiny_shop(instance):
    points = enumerate_points(instance)
    goals = lattice_goals(instance, enumerated_box(points), order=2)
    values = [solution.value for solution in Memetic().solve_goals(instance, goals, Budget())]
    assert values == pytest.approx([min(map(goal.value, points)) for goal in goals], abs=1e-9)


def test_memetic_finds_a_whole_front_with_the_points_that_no_weights_reach():
    instance = generate(3, 2, seed=4)
    points = enumerate_points(instance)
    box = enumerated_box(points)
    exact = enumerated_front(points)
    found = Memetic().solve_front(instance, lattice_goals(instance, box, order=2), Budget()).points
    assert np.array([solution.objectives for solution in found]) == pytest.approx(np.array(exact))
    assert len({goal.values(exact).argmin() for goal in lattice_goals(instance, box, order=60)}) < len(exact)


if os.environ.get("NUMBA_BOUNDSCHECK"):

    def test_bounds_checking_reaches_into_the_kernels():
        tables = shop_of(shop([("M1", 1)]))
        with pytest.raises(IndexError):
            decode(tables, new_decoder(tables), pack(np.array([1]), np.array([0])))
