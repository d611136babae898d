"""What holds for a user's constraints in either model."""

import math
import subprocess
import sys
import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spindleshop.instances import Goal, InputError
from spindleshop.models import add_limits, cpsat_model, find_box, mip_model, solve_model
from tests.models.custom.support import CROSSED, ENERGY, ONE_CUT, check_within_limits, solved
from tests.support import enumerate_points, enumerated_box, shop, tiny_instances

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
both = pytest.mark.parametrize("build", [mip_model, cpsat_model])


def require(model, row):
    if hasattr(model, "ticks"):
        model.add(row)
    else:
        model.limits.add(row)


@both
def test_the_optimum_within_limits_is_that_of_enumeration(build):
    proven = [check_within_limits(build, seed) for seed in range(2, 20)]
    assert sum(proven) >= 16  # all but the two with wide times


@both
@pytest.mark.parametrize(
    ("limits", "value"),
    [
        ({"makespan": 1.9995}, None),
        ({"makespan": 2 - 1e-8}, None),
        ({"makespan": np.float64(2)}, 2),
        ({"energy": 0.2 - 1e-9}, 6),
        ({"energy": 0.1 - 1e-9}, None),
        ({"noise": 80 - 1e-7}, 6),
        ({"noise": 70}, 6),
    ],
)
def test_a_limit_that_is_just_missed_is_missed(build, limits, value):
    model = build(ONE_CUT)
    add_limits(model, **limits)
    solution = solved(model)
    assert (solution.status, solution.value) == ("optimal" if value else "infeasible", value)


@both
def test_a_choice_of_machines_can_be_ruled_out_and_standby_is_counted(build):
    # On M2, J1.2 would end at 4 with M2 idle for 1 min. On M1 it ends at 6, and no machine is ever idle.
    steps = [("M1", (1, 6, 70)), [("M1", (5, 6, 70)), ("M2", (3, 6, 70))]]
    model = build(shop(steps, standby_power={"M1": 3, "M2": 3}, machines_on="until-last"), ENERGY)
    assert solved(model).objectives == pytest.approx((4, (4 * 6 + 1 * 3) / 60, 70))
    require(model, model.runs_on[1, "M2" if build is cpsat_model else 1] == 0)
    assert solved(model).objectives == pytest.approx((6, 6 * 6 / 60, 70))


@both
def test_a_model_is_solved_changed_and_solved_again(build):
    model = build(CROSSED)
    assert solved(model).value == 6
    require(model, model.start[1] + model.duration[1] <= model.start[2])
    assert (solved(model).status, solved(model).value) == ("optimal", 10)
    twin = model.clone()
    add_limits(twin, makespan=9)
    refused = solved(twin)
    assert (refused.status, refused.schedule, refused.value, refused.bound) == ("infeasible", None, None, None)
    assert solved(model).value == 10


@both
def test_a_release_date_is_kept_in_the_schedule(build):
    model = build(CROSSED)
    require(model, model.start[0] >= 4)
    solution = solved(model)
    assert (solution.status, solution.value) == ("optimal", 4 + 3 + 2)
    assert [row.start for row in solution.schedule][:2] == [4, 7]


@both
def test_minutes_stay_minutes_when_all_times_are_tens(build):
    model = build(shop([("M1", 10)], [("M2", 20)]))
    require(model, model.start[1] >= 5)
    assert solved(model).value == 25


@both
def test_a_claim_that_rests_on_the_horizon_says_so(build):
    for release, claim, energy in ((3, "optimal", 0.2), (5, "infeasible", None)):
        model = build(ONE_CUT, ENERGY)
        require(model, model.start[0] >= release)
        with pytest.warns(UserWarning, match=f"'{claim}' holds only among schedules that end by the horizon, 6 min"):
            assert solved(model).value == energy
        longer = build(ONE_CUT, ENERGY, horizon=20)
        require(longer, longer.start[0] >= release)
        assert solved(longer).objectives == pytest.approx((release + 6, 0.1, 70))
    with pytest.warns(UserWarning, match="horizon, 4 min"):
        assert solved(build(ONE_CUT, ENERGY, horizon=4)).value == 0.2


@both
def test_a_horizon_with_room_for_the_waits_needs_no_warning(build):
    # M2 is on from time 0, so every schedule costs more than its work, and no bound rules out a long one.
    instance = shop(
        [("M1", (1, 6, 70)), ("M2", (2, 6, 70))], standby_power={"M1": 0, "M2": 3}, machines_on="until-last"
    )

    def with_waits(horizon):
        model = build(instance, ENERGY, horizon=horizon)
        require(model, model.start[0] >= 4)
        require(model, model.start[1] >= model.start[0] + 2)
        return solved(model)

    assert with_waits(horizon=1 + 2 + 4 + 2).value == pytest.approx((3 * 6 + 6 * 3) / 60)
    with pytest.warns(UserWarning, match="end by the horizon, 8 min"):
        with_waits(horizon=8)


@both
def test_a_deadline_of_ones_own_needs_no_warning(build):
    model = build(ONE_CUT, ENERGY)
    require(model, model.start[0] + model.duration[0] <= 5)
    assert solved(model).value == 0.2
    require(model, model.start[0] >= 4)
    require(model, model.makespan <= 5)
    assert solved(model).status == "infeasible"


@both
@settings(max_examples=4)
@given(instance=tiny_instances(times=st.sampled_from([1, 2, 7, 500, 899_999, 900_000])))
def test_wide_times_never_give_a_wrong_claim(build, instance):
    points = enumerate_points(instance)
    goal = Goal.weighted((2, 1, 1), enumerated_box(points))
    for one in (Goal.single("makespan"), goal):
        with warnings.catch_warnings(action="ignore"):
            solution = solved(build(instance, one))
        least = min(map(one.value, points))
        assert solution.status != "infeasible"
        assert solution.bound <= least + 1e-6
        assert solution.status != "optimal" or solution.value == pytest.approx(least, abs=1e-6)


@both
def test_without_time_the_status_is_unknown(build):
    assert solve_model(build(CROSSED), time_limit=0).status == "unknown"


@both
@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda build: build("example-3x3"), "must be an Instance"),
        (lambda build: build(CROSSED, "energy"), "must be a Goal"),
        (lambda build: build(CROSSED, ENERGY), "no energy data"),
        (lambda build: build(CROSSED, horizon=5), "no schedule of shop ends before 6"),
        (lambda build: build(CROSSED, horizon=math.inf), "horizon is inf"),
        (lambda build: build(shop(*[[("M1", 1)]] * 2300)), "pairs of operations"),
        (lambda build: add_limits(build(CROSSED), noise=80), "no noise data"),
        (lambda build: add_limits(build(CROSSED), makespan=math.nan), "makespan limit is nan"),
        (lambda build: solve_model(build), "must come from mip_model or cpsat_model"),
    ],
)
def test_bad_input_is_refused(build, call, message):
    with pytest.raises(InputError, match=message):
        call(build)


def test_the_box_is_that_of_arithmetic():
    box = find_box(ONE_CUT)
    assert (*box.makespan, *box.energy, *box.noise, box.proven) == pytest.approx((2, 6, 0.1, 0.2, 70, 80, True))


def test_importing_the_package_loads_no_solver():
    code = "import sys, spindleshop.models.size, spindleshop.models.box; print({'pyomo', 'ortools'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"
