"""The cases with known answers, and public benchmarks with published optima."""

import csv

import pytest

from spindleshop.instances import Goal, Status, read
from spindleshop.instances.solving.budget import Budget
from spindleshop.models.box import compute_box
from tests.models.support import CPSAT, MIP, assert_same_front, both_solvers, solve_front, solve_goals
from tests.support import expected_answers, expected_box, shared_file

ENUMERATED = ["tiny-3x3", "awkward", "zeros", "one-speed", "wide"]


def case_and_goals(case):
    optima = expected_answers(case)["optima"]
    goals = [Goal.weighted(optimum["weights"], expected_box(case)) for optimum in optima]
    return read(shared_file(f"cases/{case}.csv")), goals, optima


@pytest.mark.parametrize("case", [*ENUMERATED, "small-4x5"])
def test_the_box(case):
    box, expected = compute_box(read(shared_file(f"cases/{case}.csv")), Budget()), expected_box(case)
    assert box.proven
    for name in ("makespan", "energy", "noise"):
        assert getattr(box, name) == pytest.approx(getattr(expected, name), abs=1e-6)


@both_solvers
@pytest.mark.parametrize("case", [*ENUMERATED, "small-4x5"])
def test_the_lattice(solver, case):
    instance, goals, optima = case_and_goals(case)
    for solution, optimum in zip(solve_goals(solver, instance, goals), optima, strict=True):
        assert solution.bound <= optimum["fitness"] + 1e-6
        assert solution.status is Status.OPTIMAL or (solver.name, case) == ("mip", "wide")
        if solution.status is Status.OPTIMAL:
            assert solution.value == pytest.approx(optimum["fitness"], abs=1e-6)


@both_solvers
@pytest.mark.parametrize("case", ENUMERATED)
def test_the_front(solver, case):
    solutions, complete = solve_front(solver, read(shared_file(f"cases/{case}.csv")))
    assert complete or (solver.name, case) == ("mip", "wide")
    if complete:
        assert_same_front(solutions, expected_answers(case)["front"])


@both_solvers
@pytest.mark.parametrize("case", ["medium-10x6", "large-20x5"])
def test_open_answers_contradict_nothing(solver, case):
    instance, goals, optima = case_and_goals(case)
    for solution, optimum in zip(solver.solve_goals(instance, goals, Budget.of(3, 1)), optima, strict=True):
        assert solution.bound <= optimum["fitness"] + 1e-6
        assert solution.value >= optimum.get("bound", optimum["fitness"]) - 1e-6


@pytest.mark.parametrize(
    ("solver", "name", "optimum"),
    [(CPSAT, "ft06", 55), (MIP, "ft06", 55), (CPSAT, "la01", 666), (MIP, "la01", 666), (CPSAT, "ft10", 930)],
)
def test_published_optima(solver, name, optimum):
    [solution] = solve_goals(solver, read(shared_file(f"public/jsplib/{name}")), [Goal.single("makespan")])
    assert (solution.status, solution.value, solution.bound) == (Status.OPTIMAL, optimum, optimum)


FATTAHI = [f"fattahi{number}" for number in range(1, 11)]


@pytest.mark.parametrize(
    ("solver", "name"),
    [(MIP, name) for name in (*FATTAHI, "kacem1")]
    + [(CPSAT, name) for name in (*FATTAHI, "kacem1", "kacem2", "kacem3", "mk01", "mk03", "mk04", "mk08")],
    ids=lambda value: getattr(value, "name", value),
)
def test_published_optima_with_a_choice_of_machines(solver, name):
    rows = csv.DictReader(shared_file("public/flexible/best-known.csv").read_text().splitlines())
    [optimum] = [int(row["upper"]) for row in rows if row["instance"] == name]
    [solution] = solve_goals(solver, read(shared_file(f"public/flexible/{name}.fjs")), [Goal.single("makespan")])
    assert (solution.status, solution.value) == (Status.OPTIMAL, optimum)


@both_solvers
@pytest.mark.parametrize("case", ["choice", "standby-fixed", "standby-choice", "standby-4x4"])
def test_fronts_with_a_choice_of_machines_or_standby(solver, case):
    for way in expected_answers(case):
        path = shared_file(f"cases/{case}.csv")
        instance = read(path, machines_on=way["machines_on"], base_power=way["base_power"])
        for objectives, expected in (
            (["energy"], way["least_energy_by_makespan"]),
            (instance.objectives, way["front"]),
        ):
            if expected:
                solutions, complete = solve_front(solver, instance.with_objectives(objectives))
                assert complete
                assert_same_front(solutions, expected)
