"""Each ingredient of a bound, against every choice of speeds."""

import math
from itertools import pairwise, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spindleshop.instances import Goal, violations
from spindleshop.models.bounds.loads import exposure_edges
from spindleshop.models.bounds.noise import NoiseBound, bend, cells_of
from spindleshop.models.search.candidate import machine_order
from spindleshop.models.search.dispatch import dispatch
from spindleshop.models.search.limits import Cap, Limits
from spindleshop.models.search.nodes import first_regions
from spindleshop.models.search.pool import MAKESPAN, Knowledge
from tests.support import enumerate_points, enumerated_box, shop, tiny_instances


def every_plan(instance):
    """In the order of `enumerate_points`."""
    return [dispatch(instance, speeds) for speeds in product(*(range(len(op.speeds)) for op in instance.operations))]


def chosen_sum(numbers, plan):
    return sum(row[speed] for row, speed in zip(numbers, plan.speeds, strict=True))


@settings(max_examples=40)
@given(tiny_instances())
def test_the_horizon_and_the_load_bound_enclose_every_optimal_makespan(instance):
    knowledge, makespans = Knowledge.at_start(instance), [point[0] for point in enumerate_points(instance)]
    assert knowledge.bound(MAKESPAN, Limits()) <= min(makespans) + 1e-9
    assert max(makespans) <= knowledge.horizon + 1e-9
    assert all(violations(instance, plan.schedule) == [] for plan in knowledge.plans)


@settings(max_examples=40)
@given(tiny_instances())
def test_the_noise_bound_lies_below_the_noise_and_meets_it_at_its_marks(instance):
    plans = every_plan(instance)
    for plan in plans:
        assert any(cell.holds(plan) for cell in cells_of(instance))
    for cell in cells_of(instance):
        inside = [plan for plan in plans if cell.holds(plan)]
        bound = NoiseBound.of(instance, 1.0, cell, None, inside[:1])
        for plan in inside:
            u, v = (ratio.least + chosen_sum(ratio.extras, plan) for ratio in (bound.exposure, bound.total_time))
            secant = np.interp(u, bound.exposure.marks, [bend(mark) for mark in bound.exposure.marks])
            tangent = max((1 - 1 / mark) * v - math.log(mark) for mark in bound.total_time.marks)
            below = bound.constant + chosen_sum(bound.speed_costs, plan) + bound.weight * (secant + tangent)
            error = plan.objectives.noise - below
            assert -1e-9 <= error <= (1e-8 if plan is inside[0] else bound.worst_error + 1e-9)


@settings(max_examples=60)
@given(tiny_instances(), st.sampled_from([(3, 1, 1), (1, 0, 4), (1, 1, 0), (1, 2, 2)]))
def test_no_schedule_beats_the_bound_of_its_band_and_slice(instance, weights):
    points, knowledge = enumerate_points(instance), Knowledge.at_start(instance)
    goal = Goal.weighted(weights, enumerated_box(points))
    regions = first_regions(knowledge, goal, (0, knowledge.horizon), relax=True)
    for point, plan in zip(points, every_plan(instance), strict=True):
        bounds = [
            bound
            for region in regions
            if region.cell is None or region.cell.holds(plan)
            for band in region.bands
            if band.makespans[0] - 1e-9 <= point[0] <= band.makespans[1] + 1e-9
            for bound, (low, high) in zip(
                band.bounds, pairwise(exposure_edges(region.cell)) if region.cell else [(0, math.inf)], strict=True
            )
            if low <= plan.exposure <= high
        ]
        assert bounds
        assert max(bounds) <= goal.value(point) + 1e-9


def test_the_load_bound_is_tight_on_one_machine():
    # Under a deadline of 5, one of two operations must be fast: 3/60 + 2·4/60 kWh.
    instance = shop([("M1", (3, 1), (2, 4))], [("M1", (3, 1), (2, 4))])
    [region] = first_regions(Knowledge.at_start(instance), Goal.single("energy"), (0, 5), relax=True)
    assert region.bound(0) == pytest.approx(11 / 60)


@settings(max_examples=40)
@given(tiny_instances(), st.randoms())
def test_the_rows_of_a_limit_admit_exactly_the_speeds_within_it(instance, random):
    plans = every_plan(instance)
    limits = Limits(energy=random.choice(plans).objectives.energy, noise=random.choice(plans).objectives.noise)
    caps = limits.caps(instance)
    for plan in plans:
        _, energy, noise = plan.objectives
        within = energy <= limits.energy + 1e-10 and noise <= limits.noise + 1e-9
        assert all(chosen_sum(cap.shares, plan) <= 1 for cap in caps) is within


def test_an_exclusion_excludes_one_choice_of_speeds():
    instance = shop([("M1", 1, 2, 3), ("M2", 1), ("M1", 4, 5)])
    cap = Cap.excluding(instance, (2, 0, 1))
    assert [plan.speeds for plan in every_plan(instance) if chosen_sum(cap.shares, plan) > 1] == [(2, 0, 1)]


def test_the_order_survives_overlaps_within_a_tolerance():
    # The instant of J2 belongs before J1's cut, and J2's second instant after its first.
    instance = shop([("M1", 5)], [("M1", 0), ("M2", 0)])
    assert machine_order(instance, [3 - 1e-6, 3, 3 - 1e-7], [8 - 1e-6, 3, 3 - 1e-7]) == [1, 2, 0]
