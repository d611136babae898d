import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spindleshop.instances.grid import grid_of
from spindleshop.instances.pareto import non_dominated


@pytest.mark.parametrize(
    ("times", "unit", "ticks"),
    [
        ([10, 25, 0], 5, (2, 5, 0)),
        ([0.1 + 0.2, 0.5], 0.1, (3, 5)),
        ([0.333333333333, 0.5], 1 / 6, (2, 3)),
    ],
)
def test_times_lie_on_the_grid_that_was_meant(times, unit, ticks):
    grid = grid_of([times], 10**9)
    assert (grid.exact, grid.unit, grid.ticks) == (True, pytest.approx(unit), (ticks,))


def test_times_on_no_grid_are_rounded_down():
    grid = grid_of([[math.pi], [math.e]], 1000)
    assert (grid.exact, grid.unit, grid.ticks, grid.excess) == (False, 0.01, ((314,), (271,)), 0)
    assert grid.shortfall == pytest.approx(math.pi + math.e - 5.85)


@given(st.lists(st.floats(0, 1e6), min_size=1, max_size=6))
def test_a_sum_lies_within_the_stated_rounding(times):
    grid = grid_of([[time] for time in times], 10**6)
    on_grid, noise = sum(row[0] for row in grid.ticks) * grid.unit, 1e-15 * sum(times) + 1e-300
    assert on_grid - grid.excess - noise <= math.fsum(times) <= on_grid + grid.shortfall + noise


@given(st.lists(st.tuples(*[st.integers(0, 4)] * 3), max_size=25))
def test_non_dominated_points_are_those_that_no_other_beats(points):
    expected = {p for p in points if not any(q != p and all(map(int.__le__, q, p)) for q in points)}
    assert [points[index] for index in non_dominated(points)] == sorted(expected)


def test_noise_within_a_millionth_counts_as_equal():
    assert non_dominated([(1, 1, 80), (2, 1, 80 - 5e-7), (3, 1, 80 - 2e-6)]) == [0, 2]
