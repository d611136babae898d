"""Holding an exact solver's answers against enumeration."""

import pytest

from spindleshop.instances import Goal, Status, weight_lattice
from spindleshop.instances.solving.budget import Budget
from spindleshop.models import exact
from tests.support import enumerate_points, enumerated_box, enumerated_front

both_solvers = pytest.mark.parametrize("solver", ["cpsat", "mip"])
AMPLE = 120  # seconds; no test should come near it


def solve_goals(solver, instance, goals, workers=1, **options):
    return exact.solve_goals(solver, instance, goals, Budget.of(AMPLE, workers), **options)


def solve_front(solver, instance, workers=1):
    return exact.solve_front(solver, instance, [], Budget.of(AMPLE, workers))


def check_optima(solver, instance, order=2, must_prove=True, **options):
    """Every bound is valid, and every `optimal` is true. With `must_prove`, all are optimal and none is dominated."""
    points = enumerate_points(instance)
    goals = [Goal.weighted(weights, enumerated_box(points)) for weights in weight_lattice(instance, order)]
    goals += [Goal.single(name) for name in instance.objectives]
    for goal, solution in zip(goals, solve_goals(solver, instance, goals, **options), strict=True):
        optimum = min(map(goal.value, points))
        assert solution.bound <= optimum + 1e-9 * max(1, abs(optimum)), goal
        if must_prove:
            assert solution.status is Status.OPTIMAL, goal
            assert not any(_clearly_dominates(point, solution.objectives) for point in points), goal
        if solution.status is Status.OPTIMAL:
            assert solution.value == pytest.approx(optimum, abs=1e-6), goal


def check_front(solver, instance, must_complete=True, workers=1):
    solutions, complete = solve_front(solver, instance, workers)
    assert complete or not must_complete
    if complete:
        assert_same_front(solutions, enumerated_front(enumerate_points(instance)))


def assert_same_front(solutions, expected):
    found = sorted(tuple(round(x or 0, 9) for x in solution.objectives) for solution in solutions)
    assert len(found) == len(expected)
    for point, wanted in zip(found, sorted(map(tuple, expected)), strict=True):
        assert point == pytest.approx(wanted, abs=1e-6, rel=1e-10)


def _clearly_dominates(point, objectives):
    gains = [(own or 0) - (other or 0) for other, own in zip(point, objectives, strict=True)]
    return min(gains) > -1e-12 and max(gains) > 2e-6
