"""Each ingredient of a bound, against every choice of modes."""

import math
from itertools import pairwise, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spindleshop.instances import Goal, violations
from spindleshop.instances.grid import time_grid
from spindleshop.instances.standby import standby_spans
from spindleshop.models.bounds.loads import bounded_bands, exposure_edges, makespan_spans
from spindleshop.models.bounds.noise import NoiseBound, bend, cells_of
from spindleshop.models.bounds.quantities import chosen_sum, linear_energy
from spindleshop.models.linear.caps import caps_for, excluding
from spindleshop.models.search.dispatch import dispatch
from spindleshop.models.search.pool import Pool
from spindleshop.models.search.problem import MAKESPAN, Limits
from tests.support import enumerate_points, enumerated_box, enumerated_front, shop, tiny_instances, wider_instances

any_instances = st.one_of(tiny_instances(), wider_instances())


def every_candidate(instance):
    return [dispatch(instance, modes) for modes in product(*(range(len(op.speeds)) for op in instance.operations))]


def value_of(total, instance, candidate):
    waits = standby_spans(instance, candidate.schedule)
    idle = sum(total.per_idle_minute.get(wait.machine, 0) * (wait.end - wait.start) for wait in waits)
    return chosen_sum(total.per_mode, candidate.modes) + total.per_minute * candidate.objectives.makespan + idle


@settings(max_examples=40)
@given(any_instances)
def test_the_horizon_and_the_load_bound_enclose_the_front(instance):
    pool, makespans = Pool.at_start(instance), [point[0] for point in enumerated_front(enumerate_points(instance))]
    assert pool.bound(MAKESPAN, Limits()) <= min(makespans) + 1e-9
    assert max(makespans) <= pool.horizon + 1e-9
    assert all(violations(instance, candidate.schedule) == [] for candidate in pool.candidates)


@settings(max_examples=30)
@given(wider_instances())
def test_the_linear_energy_is_the_energy(instance):
    for candidate in every_candidate(instance)[:20]:
        assert value_of(linear_energy(instance), instance, candidate) == pytest.approx(candidate.objectives.energy)


@settings(max_examples=40)
@given(tiny_instances())
def test_the_noise_bound_lies_below_the_noise_and_meets_it_at_its_marks(instance):
    candidates = every_candidate(instance)
    for candidate in candidates:
        assert any(cell.holds(candidate.totals) for cell in cells_of(instance))
    for cell in cells_of(instance):
        inside = [candidate for candidate in candidates if cell.holds(candidate.totals)]
        bound = NoiseBound.of(instance, 1.0, cell, None, [candidate.totals for candidate in inside[:1]])
        for one in inside:
            u, v = (ratio.least + chosen_sum(ratio.extras, one.modes) for ratio in (bound.exposure, bound.total_time))
            secant = np.interp(u, bound.exposure.marks, [bend(mark) for mark in bound.exposure.marks])
            tangent = max((1 - 1 / mark) * v - math.log(mark) for mark in bound.total_time.marks)
            below = bound.constant + chosen_sum(bound.mode_costs, one.modes) + bound.weight * (secant + tangent)
            error = one.objectives.noise - below
            assert -1e-9 <= error <= (1e-8 if one is inside[0] else bound.worst_error + 1e-9)


@settings(max_examples=60)
@given(any_instances, st.sampled_from([(3, 1, 1), (1, 0, 4), (1, 1, 0), (1, 2, 2), (0, 1, 0)]))
def test_no_schedule_beats_the_bound_of_its_band_and_slice(instance, weights):
    goal, candidates = Goal.weighted(weights, enumerated_box(enumerate_points(instance))), every_candidate(instance)
    spans = makespan_spans(time_grid(instance), 0, max(one.objectives.makespan for one in candidates))
    cells = cells_of(instance) if goal.slopes[2] else [None]
    bands = {cell: bounded_bands(instance, goal, cell, spans) for cell in cells}
    for candidate in candidates:
        bounds = [
            bound
            for cell in cells
            if cell is None or cell.holds(candidate.totals)
            for band in bands[cell]
            if band.makespans[0] - 1e-9 <= candidate.objectives.makespan <= band.makespans[1]
            for bound, (low, high) in zip(
                band.slice_bounds, pairwise(exposure_edges(cell)) if cell else [(0, math.inf)], strict=True
            )
            if low <= candidate.totals[0] <= high
        ]
        assert bounds
        assert max(bounds) <= goal.value(candidate.objectives) + 1e-9


def test_the_load_bound_is_tight_on_one_machine():
    # Under a deadline of 5, one of two operations must be fast: 3/60 + 2·4/60 kWh.
    instance = shop([("M1", (3, 1), (2, 4))], [("M1", (3, 1), (2, 4))])
    [band] = bounded_bands(instance, Goal.single("energy"), None, [(0, 5)])
    assert band.bound == pytest.approx(11 / 60)


@settings(max_examples=40)
@given(any_instances, st.randoms(), st.booleans())
def test_the_rows_of_a_limit_admit_exactly_the_schedules_within_it(instance, random, in_steps):
    candidates = every_candidate(instance)
    limits = Limits(
        energy=random.choice(candidates).objectives.energy, noise=random.choice(candidates).objectives.noise
    )
    caps = caps_for(instance, limits, Pool.at_start(instance).grid_of(Goal.single("energy")).unit * in_steps)
    for candidate in candidates:
        _, energy, noise = candidate.objectives
        within = energy <= limits.energy + 1e-10 and noise <= limits.noise + 1e-9
        assert all(value_of(cap, instance, candidate) <= 1 for cap in caps) is within


def test_an_exclusion_excludes_one_choice_of_modes():
    instance = shop([("M1", 1, 2, 3), ("M2", 1), ("M1", 4, 5)])
    cap = excluding(instance, (2, 0, 1))
    assert [one.modes for one in every_candidate(instance) if chosen_sum(cap.per_mode, one.modes) > 1] == [(2, 0, 1)]
