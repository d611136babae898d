"""What a user can do to one of the two models only."""

import numpy as np
import pyomo.environ as pyo
import pytest
from ortools.sat.python import cp_model

from spindleshop.instances import Goal, InputError
from spindleshop.models import cpsat_model, mip_model
from tests.models.custom.support import CROSSED, ENERGY, ONE_CUT, QUEUE, solved
from tests.support import enumerate_points, enumerated_box, shop

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
# The routes and the loads allow 5 min, so it takes a solver to show that the two orders on M2 need 6 and 7.
NEEDS_A_SOLVER = shop([("M2", 3)], [("M1", 1), ("M2", 2), ("M3", 2)])


@pytest.mark.parametrize("formulation", ["strong", "textbook"])
def test_a_makespan_off_the_grid_is_not_rounded(formulation):
    # J2 first gives 0.9 + 5 and J1 first 0.6 + 5. A bound rounded up to 6 would pass both.
    model = mip_model(QUEUE, formulation=formulation, horizon=9)
    model.start[0].setlb(0.6)
    model.release = pyo.Constraint(expr=10 * model.start[1] >= 9)
    solution = solved(model)
    assert (solution.status, solution.value) == ("optimal", 5.6)
    assert [row.start for row in solution.schedule] == [0.6, 3.6]


def test_a_row_that_is_no_difference_of_two_times_is_solved_too():
    # J1 first: s + (s + 3) >= 4 gives 0.5 + 5. J2 first: s + (s + 2) >= 4 gives 1 + 5, or 0, 4 and 7.
    model = mip_model(QUEUE, horizon=9)
    model.together = pyo.Constraint(expr=model.start[0] + model.start[1] >= 4)
    solution = solved(model)
    assert (solution.value, solution.bound) == pytest.approx((5.5, 5.5), abs=1e-5)


def test_the_named_expressions_are_the_objectives():
    model = mip_model(ONE_CUT)
    model.quiet = pyo.Constraint(expr=model.exposure <= 10 ** ((79 - model.reference_level) / 10) * model.total_time)
    assert solved(model).objectives == pytest.approx((6, 0.1, 70))
    exposure = 6 * 10 ** ((70 - pyo.value(model.reference_level)) / 10)
    assert [pyo.value(one) for one in (model.energy, model.total_time, model.exposure)] == pytest.approx(
        [0.1, 6, exposure]
    )


def test_a_users_components_survive_under_any_name_and_get_their_values():
    model = mip_model(ONE_CUT, ENERGY)
    model.noise_bound = pyo.Var()
    model.horizon_row = pyo.Constraint(expr=model.noise_bound == 60 * model.energy)
    model.caps = pyo.Constraint(expr=model.total_time <= 5)
    assert solved(model).value == 0.2
    assert model.noise_bound.value == pytest.approx(12)
    model.caps.deactivate()
    assert solved(model).value == 0.1
    model.runs_at[0, 1].fix(1)
    assert solved(model).value == 0.2


def test_fixing_an_order_is_no_change_of_the_objective():
    model = mip_model(CROSSED)
    model.goes_first[1, 2].fix(1)
    assert solved(model).value == 10


@pytest.mark.parametrize(
    "families", [("start", "runs_at"), ("runs_at", "goes_first"), ("start", "runs_at", "makespan")]
)
@pytest.mark.parametrize(
    ("instance", "goal", "least"),
    [
        (shop([("M1", 0.1), ("M2", 0.2), ("M3", 0.4)]), None, 0.7),
        (shop([("M1", 0.1), ("M2", 0.7)], [("M1", 0.2), ("M2", 0.1)]), None, 0.9),
        (shop([("M1", 1 / 3), ("M1", 1 / 3)], [("M1", 1 / 3)]), None, 1),
        (
            shop(
                [("M1", (0.1, 6, 70)), ("M2", (0.2, 6, 70))], standby_power={"M1": 0, "M2": 6}, machines_on="until-last"
            ),
            ENERGY,
            0.04,
        ),
    ],
)
def test_a_model_fixed_at_its_own_answer_gives_that_answer(instance, goal, least, families):
    model = mip_model(instance, goal)
    first = solved(model)
    for name in families:
        model.component(name).fix()
    again = solved(model)
    assert (again.status, again.schedule) == ("optimal", first.schedule)
    assert (again.value, again.bound) == pytest.approx((least, least), abs=1e-6)


def test_numpys_numbers_are_numbers():
    model = mip_model(QUEUE, horizon=np.int64(9))
    model.release = pyo.Constraint(expr=np.float64(2) * model.start[0] >= np.float64(2.5))
    model.start[1].setlb(np.float32(1.5))
    assert solved(model).value == 1.25 + 5


@pytest.mark.parametrize("formulation", ["strong", "textbook"])
def test_big_m_is_the_m_of_every_pair(formulation):
    model = mip_model(CROSSED, formulation=formulation, big_m=1234)
    rows = [*model.first_ends_before_second.values(), *model.second_ends_before_first.values()]
    assert ["1234" in str(row.expr) for row in rows] == [True] * 4
    assert (solved(model).status, solved(model).value) == ("optimal", 6)


def test_a_small_m_never_gives_a_wrong_claim_in_silence():
    # The least makespan is 7. M = 5 holds J2's end within 5 of J1's start, so J1 starts at 2 and ends at 8.
    instance = shop([("M1", 1), ("M2", 5)], [("M3", 3), ("M4", 3), ("M1", 1)])
    for big_m, status, value in ((5, "feasible", 8), (1, "infeasible", None)):
        with pytest.warns(UserWarning, match=f"M = {big_m} can cut off schedules"):
            solution = solved(mip_model(instance, big_m=big_m))
        assert (solution.status, solution.value) == (status, value)
        assert (solution.bound or 0) <= 7
    assert solved(mip_model(instance, big_m=7)).status == "optimal"
    with pytest.warns(UserWarning, match=r"an M of 1e\+09"):
        assert solved(mip_model(NEEDS_A_SOLVER, big_m=1e9)).status == "feasible"
    assert solved(mip_model(instance, big_m=1e9)).status == "optimal"  # J2's route proves it without the solver


@pytest.mark.parametrize("big_m", [-1, "large", True, float("inf")])
def test_an_m_that_is_no_time_is_refused(big_m):
    with pytest.raises(InputError, match=r"big_m is .* but must be a number of min"):
        mip_model(QUEUE, big_m=big_m)


def _relax_speeds(model):
    model.runs_at.domain = pyo.UnitInterval
    model.limits.add(model.total_time == 4)


@pytest.mark.parametrize(
    ("instance", "change", "message"),
    [
        (QUEUE, lambda m: m.first_ends_before_second.deactivate(), "no valid schedule: .* overlap"),
        (QUEUE, lambda m: setattr(m.goes_first, "domain", pyo.UnitInterval), "no valid schedule: .* overlap"),
        (ONE_CUT, _relax_speeds, "exactly one speed"),
        (QUEUE, lambda m: m.makespan_covers_job.deactivate(), "makespan is 0 but that of its schedule is 5"),
        (ONE_CUT, lambda m: m.limits.add(m.makespan >= m.duration[0] + 1), "makespan is 3 but .* is 2"),
        (QUEUE, lambda m: m.objective.set_value(m.start[0]), "objective was changed"),
        (QUEUE, lambda m: m.objective.set_sense(pyo.maximize), "objective was changed"),
        (QUEUE, lambda m: m.objective.deactivate(), "objective was changed"),
        (QUEUE, lambda m: m.add_component("own", pyo.Objective(expr=m.start[0])), "objective was changed"),
        (QUEUE, lambda m: m.limits.add(m.start[0] * m.start[1] <= 1), r"limits\[1\] is not linear"),
        (ONE_CUT, lambda m: m.limits.add(pyo.log10(m.exposure / m.total_time) <= 1), "not linear"),
        (QUEUE, lambda m: m.add_component("own", pyo.SOSConstraint(var=m.start, sos=1)), "own is a SOSConstraint"),
    ],
)
def test_a_change_that_cannot_be_honoured_is_refused(instance, change, message):
    model = mip_model(instance, formulation="textbook")
    change(model)
    with pytest.raises(InputError, match=message):
        solved(model)


def test_a_mip_with_wide_times_gives_a_schedule_and_no_proof():
    with pytest.warns(UserWarning, match="beyond a MIP solver's precision; use cpsat_model"):
        solution = solved(mip_model(shop([("M2", 900_000)], [("M1", 1), ("M2", 2), ("M3", 2)])))
    assert solution.status == "feasible"


def test_a_users_own_huge_m_gives_no_proof_either():
    model = mip_model(NEEDS_A_SOLVER)
    model.late = pyo.Var(domain=pyo.Binary)
    model.is_late = pyo.Constraint(expr=model.start[0] <= 1e9 * model.late)
    with pytest.warns(UserWarning, match=r"an M of 1e\+09"):
        assert solved(model).status == "feasible"


def test_cpsat_refuses_another_objective_and_an_invalid_constraint():
    model = cpsat_model(QUEUE)
    model.minimize(model.start[0])
    with pytest.raises(InputError, match="objective was changed"):
        solved(model)
    model = cpsat_model(QUEUE)
    model.add(2**62 * model.start[0] + 2**62 * model.start[1] <= 1)
    with pytest.raises(InputError, match="CP-SAT refuses the model"):
        solved(model)


def test_cpsat_takes_the_makespan_as_the_last_end():
    model = cpsat_model(ONE_CUT)
    model.add(model.makespan >= 4)
    model.add_hint(model.start[0], 0)
    assert solved(model).value == 4


def test_the_interval_model_can_go_to_cpsat_as_it_is():
    instance = shop([("M1", (6, 1, 70), (2.5, 6, 74))], [("M1", (3, 2, 75), (2, 5, 77))])
    points = enumerate_points(instance)
    for goal in (Goal.single("makespan"), ENERGY, Goal.weighted((1, 1, 1), enumerated_box(points))):
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = 1
        assert solver.solve(cpsat_model(instance, goal)) == cp_model.OPTIMAL
        assert solver.objective_value == pytest.approx(min(map(goal.value, points)), abs=2e-4)
