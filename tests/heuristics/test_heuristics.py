"""What all three heuristics promise."""

import signal
import time
from dataclasses import replace

import pytest

from spindleshop.compare import solve
from spindleshop.compare.running.interrupts import Interrupted
from spindleshop.heuristics import GaSettings
from spindleshop.heuristics.memetic import Memetic
from spindleshop.heuristics.moga import Moga
from spindleshop.heuristics.nsga2 import Nsga2
from spindleshop.heuristics.runs import slices
from spindleshop.instances import Box, Goal, InputError, Status, generate, read
from spindleshop.instances.box import energy_range, noise_range
from spindleshop.instances.pareto import non_dominated
from spindleshop.instances.solving.budget import Budget
from tests.heuristics.reference import every_heuristic, lattice_goals
from tests.support import expected_answers, expected_box, shared_file, shop

SHOP = generate(5, 4, seed=1)
GOALS = lattice_goals(SHOP, Box((20, 45), energy_range(SHOP), noise_range(SHOP)), order=2)
MAKESPAN = [Goal.single("makespan")]
BRIEF = GaSettings(population=6, generations=3)
ENDLESS = GaSettings(generations=1_000_000)


def solutions_of(heuristic, command, *arguments):
    answer = getattr(heuristic, command)(*arguments)
    return answer.points if command == "solve_front" else answer


def untimed(solutions):
    return [replace(solution, seconds=0) for solution in solutions]


@every_heuristic
@pytest.mark.parametrize("command", ["solve_goals", "solve_front"])
def test_the_result_follows_the_seed_and_neither_the_workers_nor_the_clock(heuristic, command, monkeypatch):
    def run(seed, workers):
        return untimed(solutions_of(heuristic(BRIEF, seed), command, SHOP, GOALS, Budget(workers=workers)))

    first = run(7, 1)
    assert run(7, 2) == first
    assert [solution.schedule for solution in run(8, 1)] != [solution.schedule for solution in first]
    monkeypatch.setattr(slices, "_FIRST_SLICE", 1)
    assert run(7, 3) == first


@every_heuristic
def test_a_front_has_no_goals_and_no_dominated_point(heuristic):
    front = heuristic(BRIEF).solve_front(SHOP, GOALS, Budget()).points
    assert len(non_dominated([point.objectives for point in front])) == len(front) > 1
    assert {(point.goal, point.value, point.status) for point in front} == {(None, None, Status.FEASIBLE)}


@every_heuristic
def test_seconds_add_up_to_the_run_and_progress_to_one(heuristic):
    shares, began = [], time.monotonic()
    solutions = heuristic(BRIEF).solve_goals(SHOP, GOALS, Budget(workers=2, report=shares.append))
    assert 0 < sum(solution.seconds for solution in solutions) <= time.monotonic() - began
    assert 0 <= min(shares) < max(shares) == shares[-1] == 1


@every_heuristic
@pytest.mark.parametrize("case", ["awkward", "zeros", "wide", "one-speed"])
def test_the_hard_cases_come_close_to_their_optima_and_never_below(heuristic, case):
    instance, optima = read(shared_file(f"cases/{case}.csv")), expected_answers(case)["optima"]
    goals = [Goal.weighted(optimum["weights"], expected_box(case)) for optimum in optima]
    settings = GaSettings(generations=3 if heuristic is Memetic else 20)
    solutions = heuristic(settings).solve_goals(instance, goals, Budget())
    gaps = [solution.value - optimum["fitness"] for solution, optimum in zip(solutions, optima, strict=True)]
    assert min(gaps) > -1e-6
    assert sum(gaps) / len(gaps) < 0.005


@every_heuristic
@pytest.mark.parametrize(
    ("routes", "makespan"),
    [
        ([[("M1", 3, 2), ("M2", 4), ("M1", 1, 5)]], 2 + 4 + 1),
        ([[("M1", 3, 2)], [("M1", 4), ("M1", 0.5)], [("M1", 6, 1)]], 2 + 4 + 0.5 + 1),
        ([[("M1", 3)]], 3),
        ([[("M1", 0)], [("M1", 0), ("M2", 0)]], 0),
    ],
    ids=["one job", "one machine", "one operation", "no time"],
)
def test_degenerate_shops(heuristic, routes, makespan):
    for command in ("solve_goals", "solve_front"):
        solver = heuristic(GaSettings(population=30, generations=5))
        [solution] = solutions_of(solver, command, shop(*routes), MAKESPAN, Budget())
        assert solution.objectives == (makespan, None, None)


@every_heuristic
def test_orb07_with_its_operation_of_zero_time(heuristic):
    [solution] = heuristic().solve_goals(read(shared_file("public/jsplib/orb07")), MAKESPAN, Budget())
    assert 397 <= solution.value <= 397 * 1.2


@every_heuristic
@pytest.mark.parametrize("settings", [{"elite": 1}, {"crossover_rate": 0, "mutation_rate": 0}, {"generations": 0}])
def test_settings_under_which_nothing_is_bred_still_end(heuristic, settings):
    solutions = heuristic(replace(BRIEF, **settings)).solve_goals(SHOP, GOALS, Budget())
    assert all(solution.schedule for solution in solutions)


@every_heuristic
def test_no_time_gives_no_schedule(heuristic):
    assert {found.status for found in heuristic(BRIEF).solve_goals(SHOP, GOALS, Budget.of(0))} == {Status.UNKNOWN}
    assert heuristic(BRIEF).solve_front(SHOP, GOALS, Budget.of(0)) == ([], False)


# The next two count processor time, which a busy machine does not stretch.


@every_heuristic
@pytest.mark.parametrize("command", ["solve_goals", "solve_front"])
def test_a_time_limit_stops_a_run_within_a_second(heuristic, command):
    instance = generate(20, 20)
    heuristic().compile()
    began = time.process_time()
    solutions = solutions_of(heuristic(ENDLESS), command, instance, GOALS[1:2], Budget.of(0.5, workers=1))
    assert time.process_time() - began < 0.5 + 1
    assert solutions[0].schedule


@every_heuristic
def test_ctrl_c_stops_a_run_within_a_second_and_keeps_its_best(heuristic):
    pressed = []

    def press_once(label, share):
        if share > 0 and not pressed:
            pressed.append(time.process_time())
            signal.raise_signal(signal.SIGINT)

    name, handler = heuristic.name, signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(Interrupted) as caught:
            solve(generate(20, 20), name, minimize="makespan", ga=ENDLESS, workers=1, progress=press_once)
    finally:
        signal.signal(signal.SIGINT, handler)
    assert time.process_time() - pressed[0] < 1
    assert caught.value.result.solutions[0].schedule


@every_heuristic
def test_a_population_that_cannot_fit_in_memory_is_refused_at_once(heuristic):
    with pytest.raises(InputError, match="population is 100,000 but must be at most 50,000 for 5,000 operations"):
        heuristic(GaSettings(population=100_000)).check(shop(*[[("M1", 1)]] * 5000))


@every_heuristic
def test_a_choice_and_standby_power_with_two_objectives(heuristic):
    """M2 would be quicker for J2, but dearer. On M1, the order J2, J1 leaves M3 no wait between its operations."""
    routes = [("M1", (2, 3)), ("M3", (1, 3))], [[("M1", (3, 3)), ("M2", (1, 20))], ("M3", (2, 3))]
    instance = shop(*routes, standby_power={"M1": 1, "M2": 1, "M3": 1}, machines_on="first-to-last")
    goals = [*MAKESPAN, Goal.single("energy")]
    front = heuristic(GaSettings(population=20, generations=3)).solve_front(instance, goals, Budget()).points
    assert front[0].objectives == pytest.approx((4, (5 * 3 + 20) / 60, None))
    assert front[-1].objectives.energy == pytest.approx(8 * 3 / 60)


def test_moga_decodes_neither_its_elite_nor_untouched_children_again():
    def run(**rates):
        settings = GaSettings(population=50, generations=10, elite=0.1, **rates)
        return Moga(settings).solve_goals(SHOP, MAKESPAN, Budget())[0]

    assert run(crossover_rate=0, mutation_rate=0).evaluations == 50
    solution = run(mutation_rate=1)
    assert solution.evaluations == 50 + 10 * 45
    assert len(solution.history) == 11
    assert list(solution.history) == sorted(solution.history, reverse=True)


def test_one_weight_vector_alone_repeats_its_row_of_mogas_lattice():
    alone, among = (Moga(BRIEF, 3).solve_goals(SHOP, goals, Budget()) for goals in (GOALS[-2:-1], GOALS))
    assert untimed(alone) == untimed(among[-2:-1])


@pytest.mark.parametrize(
    ("heuristic", "name", "crossover", "objectives", "evaluations"),
    [
        (Moga, "example-4x5", "pmx", (25, 5.857833, 80.855296), 1748),
        (Moga, "example-10x6", "single-point", (55, 15.298167, 80.66328), 5608),
        (Nsga2, "example-10x6", "single-point", (54, 15.505, 80.638413), 5592),
    ],
)
def test_a_seed_gives_what_it_gave_in_the_first_release(heuristic, name, crossover, objectives, evaluations):
    """So that published runs can be repeated."""
    goal = Goal.weighted((2, 2, 1), Box((20, 90), (1, 20), (75, 90)))
    [solution] = heuristic(GaSettings(generations=20, crossover=crossover), 5).solve_goals(read(name), [goal], Budget())
    assert solution.objectives == pytest.approx(objectives, abs=1e-6)
    assert solution.evaluations == evaluations


def test_moga_is_as_good_as_a_plain_version_of_the_papers_ga():
    """That hits 14 to 16 of the 21 optima, with a mean gap under 0.005."""
    instance, optima = read(shared_file("cases/small-4x5.csv")), expected_answers("small-4x5")["optima"]
    goals = [Goal.weighted(optimum["weights"], expected_box("small-4x5")) for optimum in optima]
    gaps = [
        solution.value - optimum["fitness"]
        for seed in range(5)
        for solution, optimum in zip(
            Moga(GaSettings(), seed).solve_goals(instance, goals, Budget()), optima, strict=True
        )
    ]
    assert sum(gap < 1e-6 for gap in gaps) >= 14 * 5
    assert sum(gaps) / len(gaps) < 0.005
