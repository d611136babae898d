"""The exact solvers at their limits: of time and of size."""

import subprocess
import sys
from dataclasses import replace

import pytest

from spindleshop.instances import Goal, InputError, Status, build_schedule, generate, read, weight_lattice
from spindleshop.instances.solving.budget import Budget
from spindleshop.models.box import compute_box
from spindleshop.models.size import MOST_PAIRS, MOST_SPEEDS, check_size, pair_count
from tests.models.support import MIP, TEXTBOOK, both_solvers, solve_goals
from tests.support import ROOT, shop

MAKESPAN = Goal.single("makespan")
# M2 has 11 min of work, and the rule "most work left" leaves it idle at a bad moment.
TRICKY = shop([("M1", 1), ("M2", 5), ("M3", 1)], [("M1", 4), ("M3", 4)], [("M1", 2), ("M2", 6)])


@both_solvers
@pytest.mark.parametrize("limit", [0, 0.001, 0.05])
def test_a_time_limit_that_ends_at_once_gives_a_start_schedule_and_a_true_bound(solver, limit):
    instance = read("example-10x6")
    box = compute_box(instance, Budget.of(0))
    goals = [Goal.weighted(weights, box) for weights in weight_lattice(instance, 2)]
    solutions = solver.solve_goals(instance, goals, Budget.of(limit))
    assert not box.proven
    assert all(solution.schedule and solution.bound <= solution.value for solution in solutions)
    assert solutions[1].status is Status.FEASIBLE

    points, complete = solver.solve_front(instance, goals, Budget.of(limit))
    assert not complete
    assert {point.status for point in points} == {Status.FEASIBLE}


@both_solvers
def test_stopping_ends_a_solve_that_has_no_time_limit(solver):
    instance, budget = generate(jobs=20, machines=20, seed=1), Budget.of(workers=1)
    with budget.at_most(1).calling_on_stop(budget.stop.set):
        [solution] = solver.solve_goals(instance, [MAKESPAN], budget)
    assert solution.status is Status.FEASIBLE


@both_solvers
def test_a_start_schedule_is_used(solver):
    start = build_schedule(TRICKY, [0, 1, 5, 3, 2, 6, 4], [0] * 7)
    [alone] = solver.solve_goals(TRICKY, [MAKESPAN], Budget.of(0))
    [started] = replace(solver, starts=[start]).solve_goals(TRICKY, [MAKESPAN], Budget.of(0))
    assert alone.value > started.value == 12
    assert started.status is Status.OPTIMAL


def test_the_strong_model_knows_the_load_bound_and_the_textbook_one_does_not():
    instance = shop(*[[("M1", time)] for time in range(1, 21)])
    [strong], [textbook] = (solve_goals(solver, instance, [MAKESPAN], seconds=0.5) for solver in (MIP, TEXTBOOK))
    assert (strong.status, strong.bound) == (Status.OPTIMAL, sum(range(1, 21)))
    assert textbook.status is Status.FEASIBLE


@both_solvers
def test_an_objective_without_weight_is_improved_too(solver):
    # The second job has slack, which it should spend on the cheaper and then the quieter speed.
    instance = shop([("M1", (9, 1, 70))], [("M2", (1, 9, 90), (8, 1, 85), (4, 2, 75), (10, 0.1, 60))])
    [solution] = solve_goals(solver, instance, [MAKESPAN])
    assert [row.speed for row in solution.schedule] == ["s1", "s3"]


def test_the_docs_state_the_limits_on_size():
    page = (ROOT / "docs/limits.md").read_text(encoding="utf-8")
    assert all(f"| {limit:,} |" in page for limit in (*MOST_PAIRS.values(), MOST_SPEEDS))


def test_pairs_are_those_of_different_jobs_on_one_machine():
    assert pair_count(shop([("M1", 1), ("M2", 1), ("M1", 1)], [("M1", 1)], [("M1", 1), ("M2", 1)])) == 5 + 1


@pytest.mark.parametrize(
    ("solver", "jobs", "message"),
    [("mip", 225, r"25,200 pairs .* 25,000 at most; use cpsat"), ("cpsat", 2300, r"2,643,850 pairs .* use memetic")],
)
def test_a_model_too_large_is_refused_naming_a_solver_that_suits(solver, jobs, message):
    with pytest.raises(InputError, match=message):
        check_size(solver, shop(*[[("M1", 1)]] * jobs))


@pytest.mark.parametrize("imports", ["highspy, ortools.sat.python.cp_model", "ortools.sat.python.cp_model, highspy"])
def test_both_libraries_work_in_one_process_and_with_changing_workers(imports):
    script = f"""
import {imports}
from spindleshop.compare import solve
from spindleshop.instances import read

own = highspy.Highs()
own.setOptionValue("output_flag", False)
own.setOptionValue("threads", 2)
own.minimize(own.addIntegral(1, 2))
for solver, workers in [("mip", 1), ("cpsat", 2), ("mip", 2), ("mip", 3), ("cpsat", 1)]:
    [solution] = solve(read("example-3x3"), solver, weights=(2, 1, 1), workers=workers).solutions
    print(solution.status, round(solution.value, 6))
"""
    done = subprocess.run([sys.executable, "-P", "-c", script], capture_output=True, text=True, check=True)
    lines = done.stdout.splitlines()
    assert (len(lines), len(set(lines)), done.stderr) == (5, 1, "")
    assert lines[0].startswith("optimal")
