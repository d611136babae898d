"""The functions `solve`, `lattice`, `front` and `compare`, and the results that they return."""

import json
import signal

import pytest
from hypothesis import given, settings

from spindleshop.compare import Interrupted, compare, front, lattice, read_result, solve
from spindleshop.compare.solvers.table import SOLVERS, Entry
from spindleshop.heuristics import GaSettings
from spindleshop.instances import Box, InputError, Schedule, Status, build_schedule, read
from spindleshop.instances.notes import note
from spindleshop.instances.solving.solution import checked_solution
from spindleshop.instances.solving.solver import Front, Solver
from tests.support import enumerate_points, enumerated_box, enumerated_front, shop, tiny_instances

SMALL_GA = GaSettings(population=8, generations=3)
SHOP = shop(
    [("M1", (3, 2, 72), (2, 5, 80)), ("M2", (4, 1, 75), (1, 6, 88))],
    [("M2", (5, 2, 70), (3, 4, 77)), ("M1", (2, 3, 81))],
    name="two-jobs",
)
POINTS = enumerate_points(SHOP)


@settings(max_examples=15)
@given(tiny_instances())
def test_no_heuristic_is_below_the_optimum_and_each_gap_is_its_distance_to_it(instance):
    points = enumerate_points(instance)
    result = compare(instance, ["cpsat", "moga", "nsga2"], order=2, ga=SMALL_GA, workers=1)
    heuristic = [solution for solution in result.solutions if solution.solver != "cpsat"]
    for solution, gap in zip(heuristic, result.gaps, strict=True):
        excess = solution.value - min(map(solution.goal.value, points))
        assert excess >= -1e-9
        assert (gap.gap, gap.gap_at_most) == pytest.approx((excess, excess), abs=1e-6)


def test_every_solver_gets_the_same_box_and_runs_count_up_from_the_seed():
    result = compare(SHOP, order=1, runs=2, seed=7, ga=SMALL_GA)
    assert result.box.makespan == enumerated_box(POINTS).makespan
    assert {solution.goal.box for solution in result.solutions} == {result.box}
    runs = [(solution.solver, solution.seed) for solution in result.solutions[::3]]
    assert runs == [("cpsat", None), ("mip", None), ("moga", 7), ("moga", 8)]


def test_a_box_of_ones_own_changes_the_scale_but_cuts_off_no_schedule():
    box = Box((1, 2), (0, 1), (60, 90))
    for solution in lattice(SHOP, order=2, box=box).solutions:
        assert solution.goal.box == box
        assert solution.value == pytest.approx(min(map(solution.goal.value, POINTS)), abs=1e-6)


def test_the_same_seed_gives_the_same_result_with_one_worker_and_with_two():
    one, two = (compare(read("example-3x3"), ["moga"], seed=3, ga=SMALL_GA, workers=n) for n in (1, 2))
    assert [solution.schedule for solution in one.solutions] == [solution.schedule for solution in two.solutions]


def test_an_exact_solver_held_to_one_speed_loses_and_says_so():
    held, free = solve(SHOP, fixed_speed="slowest"), solve(SHOP)
    assert (held.solutions[0].value, free.solutions[0].value) == (9, 5)
    assert "held to one speed (slowest)" in str(held)


def test_only_an_exact_front_is_complete():
    exact, heuristic = front(SHOP), front(SHOP, "moga", ga=SMALL_GA)
    assert (exact.complete, len(exact.solutions)) == (True, len(enumerated_front(POINTS)))
    assert heuristic.complete is False
    assert {solution.status for solution in heuristic.solutions} == {Status.FEASIBLE}


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: solve("shop.csv"), "must be an Instance"),
        (lambda: solve(SHOP, "gurobi"), "solver is 'gurobi' but must be one of cpsat"),
        (lambda: solve(SHOP, minimize="cost"), "minimize is 'cost'"),
        (lambda: solve(SHOP, minimize="noise", weights=(1, 1, 1)), "give one of them"),
        (lambda: solve(shop([("M1", 1)]), weights=(1, 1, 0)), "has no energy data"),
        (lambda: solve(SHOP, starts=[Schedule(())]), "not scheduled"),
        (lambda: solve(SHOP, "mip", formulation="weak"), "formulation is 'weak'"),
        (lambda: lattice(SHOP, order=0), "order is 0"),
        (lambda: lattice(SHOP, box=Box((1, 2))), "has no energy range"),
        (lambda: compare(SHOP, ["moga", "moga"]), "given twice"),
        (lambda: compare(SHOP, runs=0), "runs is 0"),
        (lambda: compare(SHOP, seed=-1), "seed is -1"),
    ],
)
def test_bad_arguments_are_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_ctrl_c_stops_a_script_but_keeps_what_was_found():
    pressed = []

    def press_once(step, done):
        if step == "moga" and not pressed:
            pressed.append(step)
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(Interrupted) as caught:
        compare(SHOP, ["cpsat", "moga", "mip"], order=1, progress=press_once)
    result = caught.value.result
    assert result.interrupted
    assert [one.status for one in result.solutions if one.solver != "moga"] == [Status.OPTIMAL] * 3
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


@pytest.mark.parametrize(
    "run",
    [
        lambda: solve(SHOP, minimize="noise"),
        lambda: solve(SHOP, "mip", weights=(1, 2, 4), fixed_speed="fastest"),
        lambda: front(SHOP),
        lambda: compare(SHOP, ["cpsat", "moga", "nsga2"], order=2, ga=SMALL_GA),
    ],
)
def test_a_saved_result_opens_whole(run, tmp_path):
    result = run()
    result.save(tmp_path / "result.json")
    assert read_result(tmp_path / "result.json", SHOP).to_json() == result.to_json()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda document: document.update(schema=2), "schema is 2"),
        (lambda document: document.pop("solutions"), "not a whole result"),
        (lambda document: document["solutions"][0]["schedule"][0].update(start=-1), "not valid"),
        (lambda document: document["solutions"][0]["objectives"].update(energy=9), "a stored energy is 9"),
    ],
)
def test_a_damaged_result_is_refused(change, message, tmp_path):
    document = json.loads(solve(SHOP).to_json())
    change(document)
    (tmp_path / "result.json").write_text(json.dumps(document))
    with pytest.raises(InputError, match=message):
        read_result(tmp_path / "result.json", SHOP)


def test_two_objectives_take_two_weights_and_open_again_with_the_whole_shop(tmp_path):
    result = solve(SHOP, weights=(3, 1), objectives="makespan,energy")
    (solution,) = result.solutions
    assert (solution.weights, solution.objectives.noise, result.box.noise) == ((0.75, 0.25, 0), None, None)
    assert solution.value == pytest.approx(min(map(solution.goal.value, POINTS)), abs=1e-6)
    assert "noise" not in str(result)
    assert "\n0.75 0.25  optimal" in str(result)
    result.save(tmp_path / "result.json")
    assert read_result(tmp_path / "result.json", SHOP).to_json() == result.to_json()


class Doubting(Solver):
    def solve_front(self, instance, goals, budget):
        note("the proof is withdrawn", warn=True)
        return Front([checked_solution(instance, "doubting", None, build_schedule(instance, range(4), [0] * 4))])


def test_a_new_solver_is_one_line_and_its_warning_stays_with_the_result(monkeypatch, tmp_path):
    monkeypatch.setitem(SOLVERS, "doubting", Entry("exact", lambda options: Doubting()))
    with pytest.warns(UserWarning, match="the proof is withdrawn"):
        result = front(SHOP, "doubting")
    result.save(tmp_path / "result.json")
    assert json.loads(result.to_json())["notes"] == ["the proof is withdrawn"]
    assert str(read_result(tmp_path / "result.json", SHOP)).endswith("Warning: the proof is withdrawn")


def test_a_result_shows_itself_in_a_notebook():
    result = compare(SHOP, ["cpsat", "moga"], order=1, runs=2, ga=SMALL_GA)
    assert repr(result) == "<Result: compare of 'two-jobs', 9 solutions by cpsat, moga>"
    assert "3 of 3 optima proven" in result._repr_html_()
    frame = result.to_frame()
    assert list(frame["makespan"]) == [solution.objectives.makespan for solution in result.solutions]
    assert list(frame["gap"].dropna()) == [gap.gap for gap in result.gaps]
