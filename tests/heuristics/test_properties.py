"""What holds on every instance. test_jit.py runs this file again with bounds checking on."""

import os
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spindleshop.heuristics import Encoding, GaSettings
from spindleshop.heuristics.chromosome.decoder import decoded, new_decoder
from spindleshop.heuristics.chromosome.genes import pack
from spindleshop.heuristics.chromosome.operators import breed, new_breeder
from spindleshop.heuristics.chromosome.randomness import new_stream
from spindleshop.heuristics.chromosome.shop import Aim, cheapest_modes, shop_of
from spindleshop.heuristics.chromosome.timetable import new_timetable, schedule_of
from spindleshop.heuristics.local_search.graph import AFTER, BEFORE, link, makespan_bound, new_graph
from spindleshop.heuristics.local_search.search import LocalSearch
from spindleshop.heuristics.memetic import Memetic
from spindleshop.instances import evaluate, generate, violations
from spindleshop.instances.instance import MACHINES_ON
from spindleshop.instances.solving.budget import Budget
from tests.heuristics.reference import decoded_starts, every_heuristic, lattice_goals, strings_of
from tests.support import enumerate_points, enumerated_box, enumerated_front, shop, tiny_instances, wider_instances

SEEDS = st.integers(0, 2**32 - 1)


@st.composite
def busy_instances(draw):
    """Too large to enumerate. The times reach both kinds of timeline, and several words of the one in bits."""
    random = np.random.default_rng(draw(SEEDS))
    least, most, unit = draw(st.sampled_from([(1, 4, 1), (1, 16, 1), (9, 16, 1), (0, 2, 1), (0, 99, 1), (1, 17, 10)]))
    machines, choices = draw(st.integers(1, 5)), draw(st.sampled_from([1, 3]))

    def speeds(least):
        times = random.integers(least, most + 1, random.integers(1, 5)) / unit
        return [(time, random.uniform(1, 6), random.uniform(70, 90)) for time in times]

    def operation(least):
        eligible = random.permutation(machines)[: random.integers(choices) + 1]
        return [(f"M{machine}", *speeds(least)) for machine in eligible]

    routes = [[operation(least) for _ in range(random.integers(1, 9))] for _ in range(draw(st.integers(1, 9)))]
    instance = shop([operation(1)], *routes)
    machines_on = draw(st.sampled_from([None, "first-to-last", *MACHINES_ON]))
    standby = {machine: random.uniform(0, 2) for machine in instance.machines if machines_on}
    return replace(instance, standby_power=standby, machines_on=machines_on, base_power=draw(st.sampled_from([0, 1.5])))


TINY = st.one_of(tiny_instances(), wider_instances())
INSTANCES = st.one_of(TINY, busy_instances(), busy_instances())


@given(INSTANCES, SEEDS)
def test_a_chromosome_decodes_as_the_definition_says(instance, seed):
    encoding = Encoding(instance)
    jobs, speeds = encoding.random(3, seed)
    for job_string, speed_string, point in zip(jobs, speeds, encoding.evaluate(jobs, speeds), strict=True):
        schedule = encoding.decode(job_string, speed_string)
        assert [row.start for row in schedule] == decoded_starts(instance, job_string, speed_string)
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


@settings(max_examples=150)
@given(INSTANCES, SEEDS, st.integers(1, 60))
def test_local_search_keeps_its_graph_true_and_never_ends_worse(instance, seed, steps):
    tables = shop_of(instance)
    search = LocalSearch(tables, Budget())
    search.seed(seed)
    modes = cheapest_modes(tables, search.random.random(len(tables.ticks)))
    start = search.decoded(np.arange(len(modes)), modes)

    shorter = search.shorten(start, np.zeros(len(tables.ticks)), steps, 0)
    assert makespan_bound(tables) <= shorter.makespan <= start.makespan
    assert instance.has_choice or (shorter.modes == start.modes).all()
    assert_matches_a_fresh_graph(tables, search.graph, [BEFORE, AFTER])

    aim = Aim(0.02, 0.3, 0.1, 0.0)
    tuned = search.retune(shorter, aim, shorter.makespan + 1, steps)
    assert_matches_a_fresh_graph(tables, search.graph, [BEFORE if steps % 2 else AFTER])

    members = [shorter, tuned, search.save_standby(tuned, aim, steps)]
    assert (np.diff([np.dot(aim[:3], member.point) for member in members]) <= 1e-12).all()
    for member in members:
        assert member.point == pytest.approx(evaluate(instance, schedule_of(instance, tables, member.snapshot)))


def assert_matches_a_fresh_graph(tables, graph, sides):
    assert (np.diff(np.argsort(graph.order))[np.diff(tables.job) == 0] > 0).all()
    fresh = new_graph(tables, new_timetable(tables)._replace(order=graph.order, mode=graph.mode))
    link(tables, fresh)
    assert (fresh.on_machine == graph.on_machine).all()
    assert (fresh.reach[sides] == graph.reach[sides]).all()


@every_heuristic
@settings(max_examples=25)
@given(TINY, SEEDS, st.sampled_from(["single-point", "pmx"]))
def test_no_heuristic_is_below_the_optimum(heuristic, instance, seed, crossover):
    points = enumerate_points(instance)
    goals = lattice_goals(instance, enumerated_box(points), order=2)
    brief = GaSettings(population=4, generations=2, crossover=crossover)
    for goal, solution in zip(goals, heuristic(brief, seed).solve_goals(instance, goals, Budget()), strict=True):
        assert solution.value >= min(map(goal.value, points)) - 1e-9
        assert solution.history[-1] == pytest.approx(solution.value, abs=1e-9)
        assert len(solution.history_evaluations) == len(solution.history)
        assert solution.history_evaluations[-1] == solution.evaluations


@settings(max_examples=20)
@given(TINY)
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
            decoded(tables, new_decoder(tables), pack(np.array([2]), np.array([0])))
