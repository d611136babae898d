import threading
from dataclasses import replace

import numpy as np
import pytest

from spindleshop.heuristics import GaSettings
from spindleshop.heuristics.chromosome.shop import shop_of
from spindleshop.heuristics.local_search.archive import Archive
from spindleshop.heuristics.local_search.graph import makespan_bound
from spindleshop.heuristics.local_search.search import LocalSearch
from spindleshop.heuristics.memetic import Memetic
from spindleshop.instances import Box, Goal, generate, read
from spindleshop.instances.box import energy_range, noise_range
from spindleshop.instances.solving.budget import Budget
from tests.heuristics.reference import lattice_goals
from tests.support import enumerated_box, expected_answers, expected_box, shared_file, shop

MAKESPAN = [Goal.single("makespan")]


def test_every_optimum_of_the_papers_first_size():
    instance, optima = read(shared_file("cases/small-4x5.csv")), expected_answers("small-4x5")["optima"]
    goals = [Goal.weighted(optimum["weights"], expected_box("small-4x5")) for optimum in optima]
    solutions = Memetic().solve_goals(instance, goals, Budget())
    assert [solution.value for solution in solutions] == pytest.approx([x["fitness"] for x in optima], abs=1e-6)
    assert all(list(solution.history) == sorted(solution.history, reverse=True) for solution in solutions)


@pytest.mark.parametrize(("name", "optimum"), [("ft06", 55), ("ft10", 930), ("la01", 666)])
def test_published_optima(name, optimum):
    [solution] = Memetic().solve_goals(read(shared_file(f"public/jsplib/{name}")), MAKESPAN, Budget())
    assert solution.value == optimum


@pytest.mark.parametrize(("name", "optimum"), [("mk01", 40), ("mk04", 60), ("kacem3", 7), ("la01-edata", 609)])
def test_published_optima_with_a_choice_of_machines(name, optimum):
    instance = read(shared_file(f"public/flexible/{name}.fjs"))
    [solution] = Memetic(GaSettings(generations=2)).solve_goals(instance, MAKESPAN, Budget())
    assert solution.value == optimum


@pytest.mark.parametrize("case", ["choice", "standby-fixed", "standby-choice", "standby-4x4"])
def test_the_weighted_optima_for_each_way_of_running_a_shop(case):
    for answer in expected_answers(case):
        running = {name: answer[name] for name in ("machines_on", "base_power")}
        objectives = None if answer["front"] else "makespan,energy"
        instance = read(shared_file(f"cases/{case}.csv"), objectives=objectives, **running)
        front = answer["front"] or [[*point, None] for point in answer["least_energy_by_makespan"]]
        goals = lattice_goals(instance, enumerated_box(front), order=3)
        values = [solution.value for solution in Memetic().solve_goals(instance, goals, Budget())]
        assert values == pytest.approx([min(map(goal.value, front)) for goal in goals], abs=1e-6)


def test_transfers_alone_spread_a_load_that_starts_on_one_machine():
    """The times add up to 3 × 20, as 9 + 8 + 3, 7 + 7 + 6 and 5 + 5 + 6 + 4."""
    tables = shop_of(shop(*([[(f"M{m}", time) for m in range(3)]] for time in (9, 8, 7, 7, 6, 6, 5, 5, 4, 3))))
    search = LocalSearch(tables, Budget())
    start = search.decoded(np.arange(10), tables.first_mode[:-1])
    assert (start.makespan, makespan_bound(tables)) == (60, 20)
    assert search.shorten(start, np.zeros(30), 500, 0).makespan == 20


def test_a_slower_speed_is_taken_where_it_only_replaces_standby():
    """M2 is on for 10 min. Working for 2 uses 2 × 3 + 8 × 2 = 22 kW·min, and working for 10 uses 10 × 2.1 = 21."""
    running = {"standby_power": {"M1": 0, "M2": 2}, "machines_on": "until-makespan"}
    instance = shop([("M1", (10, 6))], [("M2", (2, 3), (10, 2.1))], **running)
    [solution] = Memetic().solve_goals(instance, [Goal.single("energy")], Budget())
    assert solution.value == pytest.approx((60 + 21) / 60)


def test_a_front_holds_every_step_from_the_shortest_schedule_to_the_one_without_standby():
    """At a makespan of 8, M2 waits from 2 to 5. Each minute less of that delays J1, and the makespan, by a minute."""
    instance = shop([("M1", (1, 1)), ("M2", (1, 1)), ("M3", (6, 1))], [("M4", (5, 1)), ("M2", (1, 1)), ("M5", (2, 1))])
    standby = dict.fromkeys(instance.machines, 0) | {"M2": 6}
    instance = replace(instance, standby_power=standby, machines_on="first-to-last")
    goals = lattice_goals(instance, Box((8, 11), (16 / 60, 34 / 60)), order=2)
    front = Memetic(GaSettings(generations=3)).solve_front(instance, goals, Budget()).points
    expected = [(8 + later, (16 + 6 * (3 - later)) / 60, None) for later in range(4)]
    assert [point.objectives for point in front] == [pytest.approx(point) for point in expected]


def test_a_planted_schedule_without_idle_time_is_found():
    """Eight jobs and eight machines are all busy from 0 to the end, in rounds of different lengths."""
    random = np.random.default_rng(0)
    rounds = [(random.permutation(8), int(random.integers(5, 50))) for _ in range(8)]
    instance = shop(*([(f"M{machines[job]}", time) for machines, time in rounds] for job in range(8)))
    [solution] = Memetic().solve_goals(instance, MAKESPAN, Budget())
    assert solution.value == sum(time for _, time in rounds)


@pytest.mark.parametrize(("objective", "extremes"), [("energy", energy_range), ("noise", noise_range)])
def test_energy_and_noise_alone_reach_their_true_minima(objective, extremes):
    instance = generate(8, 6, speeds=5, seed=2)
    [solution] = Memetic().solve_goals(instance, [Goal.single(objective)], Budget())
    assert solution.value == pytest.approx(extremes(instance)[0], rel=1e-12)


def test_slack_is_spent_on_energy_even_where_only_the_makespan_counts():
    instance = shop([("M1", (10, 6))], [("M2", (2, 60), (6, 10), (12, 1))])
    [solution] = Memetic().solve_goals(instance, MAKESPAN, Budget())
    assert solution.objectives == (10, (10 * 6 + 6 * 10) / 60, None)


def test_a_makespan_that_meets_the_bound_ends_the_run():
    instance = shop([("M1", 2), ("M2", 5), ("M3", 3)], [("M3", 1), ("M2", 6, 9), ("M1", 4)])
    assert makespan_bound(shop_of(instance)) == 1 + (5 + 6) + 3
    [solution] = Memetic(GaSettings(generations=1000)).solve_goals(instance, MAKESPAN, Budget())
    assert solution.history == (15,)


def test_a_single_goal_keeps_every_worker_busy():
    together, met = threading.Barrier(3, timeout=30), set()

    def meet(share):
        if share < 1 and len(met) < 3 and threading.get_ident() not in met:
            met.add(threading.get_ident())
            together.wait()

    Memetic(GaSettings(generations=1)).solve_goals(generate(4, 4), MAKESPAN, Budget(workers=3, report=meet))
    assert len(met) == 3


def test_a_full_front_drops_its_most_crowded_point():
    points = np.array([[0, 9, 0], [4, 5, 0], [4.1, 4.8, 0], [9, 0, 0], [9, 9, 0]])
    front = Archive(points, np.arange(5)[:, None]).merged([]).thinned(3)
    assert front.snapshots.ravel().tolist() == [0, 2, 3]  # the second adds 0.1 × 4, and the third 4.9 × 0.2
