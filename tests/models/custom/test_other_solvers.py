"""A model given to another MIP solver, by solve_model or by the user."""

import pyomo.environ as pyo
import pytest
from ortools.sat.python import cp_model

from spindleshop.instances import InputError, read, violations
from spindleshop.models import add_limits, cpsat_model, mip_model, schedule_of, solve_model
from tests.models.custom.support import CROSSED, ONE_CUT, QUEUE, check_within_limits, solved
from tests.support import shop

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@pytest.fixture(params=["glpk", "cbc", "scip"])
def solver(request):
    try:
        solved(mip_model(QUEUE), solver=request.param, time_limit=0)
    except InputError as missing:
        pytest.skip(str(missing))
    return request.param


def test_the_optimum_within_limits_is_that_of_enumeration(solver):
    assert all(check_within_limits(mip_model, seed, solver=solver) for seed in (2, 3, 4, 5, 7, 9))


def test_a_users_rows_are_kept_and_the_model_holds_the_answer(solver):
    model = mip_model(CROSSED, horizon=20)
    model.window = pyo.Constraint(expr=pyo.inequality(0, model.start[0] - 4.5, 1))
    solution = solved(model, solver=solver)
    assert (solution.solver, solution.status, solution.value) == (solver, "optimal", 4.5 + 3 + 2)
    assert schedule_of(model) == solution.schedule
    add_limits(model, makespan=9.4995)
    assert solved(model, solver=solver).status == "infeasible"


@pytest.mark.parametrize("name", ["highs", "appsi_highs"])
def test_highs_goes_by_pyomos_names_too(name):
    assert solved(mip_model(CROSSED), solver=name).value == 6


@pytest.mark.parametrize(
    ("build", "name", "message"),
    [
        (mip_model, "glpk", "'glpk' is not installed; install it with `apt install glpk-utils`"),
        (mip_model, "baron", "'baron' is not installed; install it from its makers"),
        (mip_model, "glpsol", "'glpsol' is unknown to Pyomo; name one such as glpk"),
        (mip_model, "mindtpy", "'mindtpy' failed on the model"),
        (mip_model, 3, "solver is 3 but must be the name"),
        (cpsat_model, "glpk", "only CP-SAT takes this model"),
    ],
)
def test_a_solver_that_cannot_be_used_is_named(monkeypatch, build, name, message):
    monkeypatch.setattr(type(pyo.SolverFactory("_glpk_shell")), "available", lambda *_, **__: False)
    with pytest.raises(InputError, match=message):
        solve_model(build(QUEUE), solver=name)


def by_hand(model):
    pyo.assert_optimal_termination(pyo.SolverFactory("highs").solve(model))
    return schedule_of(model)


def test_a_model_solved_by_hand_gives_a_valid_schedule():
    instance = read("example-flexible")
    model = mip_model(instance)
    schedule = by_hand(model)
    assert not violations(instance, schedule)
    assert schedule.makespan == pytest.approx(model.makespan.value, abs=1e-4)


def test_an_lp_relaxation_keeps_its_overlaps():
    # With y = 1/2 and M = 10 both jobs can start at once, so the LP's makespan is the longer one's.
    model = mip_model(QUEUE, formulation="textbook", big_m=10)
    schedule = by_hand(pyo.TransformationFactory("core.relax_integer_vars").create_using(model))
    assert schedule.makespan == 3
    assert [fault.kind for fault in violations(QUEUE, schedule)] == ["overlap"]


def test_a_mixture_of_speeds_has_its_own_length_and_the_name_of_its_largest_part():
    model = mip_model(ONE_CUT)
    model.runs_at.domain = pyo.UnitInterval
    model.runs_at[0, 0].fix(0.75)
    [row] = by_hand(model)
    assert (row.speed, row.start, row.end) == ("s1", 0, 0.75 * 6 + 0.25 * 2)


def test_the_interval_model_needs_its_solver_too():
    instance = shop([("M1", 0.5), ("M2", 0.25)])
    model, solver = cpsat_model(instance), cp_model.CpSolver()
    for unsolved in ((mip_model(instance),), (model,), (model, solver)):
        with pytest.raises(InputError, match=r"has no value; solve the model first|give the CpSolver"):
            schedule_of(*unsolved)
    solver.solve(model)
    assert [(row.start, row.end) for row in schedule_of(model, solver)] == [(0, 0.5), (0.5, 0.75)]
