import math
from itertools import product
from statistics import mean

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx  # noqa: PT013

from spindleshop.compare import indicators
from spindleshop.instances import Box, InputError

# Normalised, a point is ((T − 10) / 10, (E − 2) / 4, (N − 80) / 5).
BOX = Box((10, 20), (2, 6), (80, 85))
PLANE = Box((10, 20), (2, 6))
CORNERS = [(10, 6, None), (20, 2, None)]  # (0, 1) and (1, 0)


def test_two_objectives_by_hand():
    reference = [*CORNERS, (14, 3.2, None)]  # and (0.4, 0.3)
    score = indicators([(13, 6, None), (17, 4.8, None)], reference, PLANE)  # (0.3, 1) and (0.7, 0.7)
    to_last = math.hypot(0.3, 0.7)
    assert score.gd == approx((0.3 + 0.5) / 2)
    assert score.igd == approx((0.3 + 0.5 + to_last) / 3)
    assert score.igd_plus == approx((0.3 + 0.5 + 0.7) / 3)  # against (1, 0), the shorter makespan costs nothing
    assert score.hypervolume == approx(0.4 * 0.1 + 0.4 * 0.4)
    assert score.spread == approx((0.3 + to_last) / (0.3 + to_last + 2 * 0.5))


def test_three_objectives_by_hand():
    reference = [(10, 6, 85), (20, 2, 85), (20, 6, 80)]  # (0, 1, 1), (1, 0, 1) and (1, 1, 0)
    score = indicators(reference[:2], reference, BOX)
    assert (score.gd, score.igd, score.igd_plus) == approx((0, math.sqrt(2) / 3, 1 / 3))
    assert score.hypervolume == approx(2 * 1.1 * 0.1 * 0.1 - 0.1**3)
    assert score.spread == approx(math.sqrt(2) / (math.sqrt(2) + 2 * math.sqrt(2)))


def test_spread_counts_uneven_neighbours():
    uneven = [*CORNERS, (12, 5.2, None)]  # neighbours at 0.2, 0.2 and 0.8 times √2, whose mean is 0.4 times √2
    assert indicators(uneven, CORNERS, PLANE).spread == approx((0.2 + 0.2 + 0.4) / 1.2)
    assert indicators([*CORNERS, (15, 4, None)], CORNERS, PLANE).spread == approx(0)


def test_one_point():
    point = [(15, 4, None)]
    assert indicators(point, CORNERS, PLANE) == approx((math.sqrt(0.5), math.sqrt(0.5), 0.5, 0.36, 1))
    assert indicators(point, point, PLANE) == approx((0, 0, 0, 0.36, 0))
    assert indicators([(15, 4 + 1e-15, None)], point, PLANE).spread == 0


def test_makespan_alone():
    assert indicators([(66, None, None)], [(55, None, None)], Box((55, 55))) == approx((0.2, 0.2, 0.2, 0.9, 1))


def test_a_flat_objective_counts_as_absent():
    flat = indicators([(13, 6, 80), (17, 4.8, 80)], [(10, 6, 80), (20, 2, 80)], Box((10, 20), (2, 6), (80, 80)))
    assert flat == approx(indicators([(13, 6, None), (17, 4.8, None)], CORNERS, PLANE))


def test_a_box_that_is_flat_everywhere():
    assert indicators([(0, 0, None)], [(0, 0, None)], Box((0, 0), (0, 0))) == (0, 0, 0, 1, 0)


@pytest.mark.parametrize(("makespan", "volume"), [(20, 0.1 * 1.1), (21, 0), (50, 0), (5, 1.6 * 1.1)])
def test_points_on_and_beyond_the_boundary(makespan, volume):
    assert indicators([(makespan, 2, None)], CORNERS, PLANE).hypervolume == approx(volume)


def test_dominated_and_repeated_points_change_nothing():
    front = [(13, 6, None), (17, 4.8, None)]
    assert indicators([*front, *front, (18, 5, None)], CORNERS * 2, PLANE) == indicators(front, CORNERS, PLANE)


@pytest.mark.parametrize(
    ("points", "reference", "message"),
    [
        ([], CORNERS, "points: is empty"),
        (CORNERS, [], "reference: is empty"),
        ([(10, 6)], CORNERS, r"point 1: is \(10, 6\)"),
        ([10, 6, None], CORNERS, "point 1: is 10"),
        ([(10, None, None)], CORNERS, "energy is None"),
        (CORNERS, [(10, 6, None), (math.nan, 2, None)], "reference, point 2: makespan is nan"),
    ],
)
def test_bad_fronts_are_refused(points, reference, message):
    with pytest.raises(InputError, match=message):
        indicators(points, reference, PLANE)


GRID_POINTS = st.sets(st.tuples(*[st.integers(0, 12)] * 3), min_size=1, max_size=6)


@given(GRID_POINTS, GRID_POINTS)
def test_against_the_definitions(points, reference):
    def covers(one, other):
        return all(x <= y for x, y in zip(one, other, strict=True))

    def shortfall(point, target):
        return math.hypot(*(max(0, x - y) for x, y in zip(point, target, strict=True)))

    front, targets = ([p for p in ps if not any(q != p and covers(q, p) for q in ps)] for ps in (points, reference))
    cells = sum(any(covers(point, cell) for point in front) for cell in product(range(11), repeat=3))
    score = indicators(points, reference, Box((0, 10), (0, 10), (0, 10)))
    assert score.gd == approx(mean(min(math.dist(p, t) for t in targets) for p in front) / 10)
    assert score.igd == approx(mean(min(math.dist(p, t) for p in front) for t in targets) / 10)
    assert score.igd_plus == approx(mean(min(shortfall(p, t) for p in front) for t in targets) / 10)
    assert score.hypervolume == approx(cells / 1000)
