"""Holding an exact solver's answers against enumeration."""

import numpy as np
import pytest

from spindleshop.compare.solvers.exact import Exact
from spindleshop.instances import Goal, Status, weight_lattice
from spindleshop.instances.solving.budget import Budget
from spindleshop.models.dp.solver import Dp
from spindleshop.models.exact import ExactSolver
from tests.support import enumerate_points, enumerated_box

CPSAT, MIP, TEXTBOOK = ExactSolver("cpsat"), ExactSolver("mip"), ExactSolver("mip", "textbook")
DP, EXACT = Dp(), Exact()
SOLVERS = [CPSAT, MIP, DP, EXACT]  # every exact solver, for the differential test and the soak
AMPLE = 120  # seconds; no test should come near it


def each_of(solvers):
    return pytest.mark.parametrize("solver", solvers, ids=lambda solver: solver.name)


both_solvers = each_of([CPSAT, MIP])


def solve_goals(solver, instance, goals, workers=1, seconds=AMPLE):
    return solver.solve_goals(instance, goals, Budget.of(seconds, workers))


def solve_front(solver, instance, workers=1, seconds=AMPLE):
    return solver.solve_front(instance, [], Budget.of(seconds, workers))


def check_optima(solver, instance, order=2, must_prove=True, points=None, **budget):
    """Every bound is valid, every `optimal` is true, and no answer with its ties broken is dominated.

    Returns whether all were proven and their ties broken, which `must_prove` demands.
    """
    points = points or enumerate_points(instance)
    goals = [Goal.weighted(weights, enumerated_box(points)) for weights in weight_lattice(instance, order)]
    solutions = solve_goals(solver, instance, goals, **budget)
    # Alone, these cannot lean on the schedules and bounds of the others.
    solutions += [solve_goals(solver, instance, [Goal.single(name)], **budget)[0] for name in instance.objectives]
    for solution in solutions:
        goal = solution.goal
        optimum = min(map(goal.value, points))
        rounding = 1e-9 + 1e-14 * sum(slope * (x or 0) for slope, x in zip(goal.slopes, points[0], strict=True))
        assert solution.bound <= optimum + rounding * max(1, abs(optimum)), goal
        if solution.status is Status.OPTIMAL:
            assert solution.value == pytest.approx(optimum, abs=1e-6 + rounding), goal
        if solution.ties_broken:
            assert not _clearly_dominated(solution.objectives, points), goal
        assert not must_prove or (solution.status, solution.ties_broken) == (Status.OPTIMAL, True), goal
    return all(solution.status is Status.OPTIMAL and solution.ties_broken for solution in solutions)


def check_front(solver, instance, must_complete=True, points=None, **budget):
    """A front that is called complete lacks no point, and has no dominated one. Returns whether it is so called."""
    solutions, complete = solve_front(solver, instance, **budget)
    assert complete or not must_complete
    if complete:
        points = points or enumerate_points(instance)
        found = _array([solution.objectives for solution in solutions])
        for point in _array(points):
            assert (found <= point * (1 + 1e-10) + (1e-9, 1e-13, 1e-6)).all(axis=1).any(), f"{point} is missing"
        assert not any(_clearly_dominated(solution.objectives, points) for solution in solutions)
    return complete


def assert_same_front(solutions, expected):
    found = sorted(tuple(round(x or 0, 9) for x in solution.objectives) for solution in solutions)
    assert len(found) == len(expected)
    for point, wanted in zip(found, sorted(map(tuple, expected)), strict=True):
        assert point[: len(wanted)] == pytest.approx(wanted, abs=1e-6, rel=1e-10)


def _array(points):
    return np.array([[x or 0.0 for x in point] for point in points])


def _clearly_dominated(objectives, points):
    [own] = _array([objectives])
    gains = own - _array(points)
    return ((gains >= -1e-13 * own).all(axis=1) & (gains > 2e-6 + 1e-10 * own).any(axis=1)).any()
