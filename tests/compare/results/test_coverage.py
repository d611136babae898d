import pytest

from spindleshop.compare.results.coverage import beyond_front, check_covered
from spindleshop.instances import DefectError, Objectives
from tests.support import shop

ROUTE = [("A", (2, 6, None)), ("B", (4, 6, None))]
PLAIN = shop(ROUTE)
WAITING = shop(ROUTE, standby_power={"A": 1, "B": 1}, machines_on="first-to-last")  # its grid has steps of 2 min
FRONT = [Objectives(6, 3.0, None), Objectives(8, 2.0, None)]


def test_a_point_is_beyond_unless_the_front_has_one_as_good():
    points = [(6, 3.0, None), (9, 2.5, None), (7, 2.5, None), (5, 9.0, None), (8, 1.99, None)]
    assert beyond_front(PLAIN, FRONT, points) == [False, False, True, True, True]


def test_a_makespan_off_the_grid_is_matched_by_the_next_one_on_it():
    assert beyond_front(WAITING, FRONT, [(7, 2.5, None), (6, 2.5, None), (7, 1.9, None)]) == [False, True, True]


def test_a_schedule_beyond_a_complete_front_is_a_defect():
    check_covered(WAITING, FRONT, [Objectives(7, 2.5, None)])
    with pytest.raises(DefectError, match=r"reaches \(7, 2.5, None\)"):
        check_covered(PLAIN, FRONT, [Objectives(7, 2.5, None)])
