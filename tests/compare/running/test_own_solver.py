from functools import partial

import pytest

from spindleshop.compare import compare, front, lattice, solve
from spindleshop.instances import DefectError, InputError, Schedule, build_schedule
from tests.compare.grading.samples import OBJECTIVES, SHOP
from tests.support import enumerate_points, enumerated_box

BOX = enumerated_box(enumerate_points(SHOP))
MIXED, SLOW = (build_schedule(SHOP, [0, 2, 1, 3], speeds) for speeds in ([0, 1, 1, 0], [0, 0, 0, 0]))


def both(task):
    yield from (MIXED, SLOW)


def test_each_goal_takes_the_best_of_the_schedules_returned():
    result = lattice(SHOP, both, order=1, box=BOX)
    assert [solution.schedule for solution in result.solutions] == [MIXED, SLOW, SLOW]
    assert result.solutions[0].objectives == pytest.approx(OBJECTIVES)
    assert len(front(SHOP, both, order=1, box=BOX).solutions) == 2


def test_each_run_has_its_seed_and_each_goal_its_share_of_the_time():
    tasks = []

    def record(into, task):
        into.append(task)
        return MIXED

    result = compare(SHOP, [partial(record, tasks)], order=1, runs=2, seed=5, time_limit=300, box=BOX)
    assert [task.seed for task in tasks] == [5, 5, 5, 6, 6, 6]
    assert [task.time_limit for task in tasks] == pytest.approx([100, 150, 300] * 2, abs=10)
    assert {gap.solver for gap in result.gaps} == {"record"}


def test_none_means_that_nothing_was_found():
    assert solve(SHOP, lambda task: None).solutions[0].status == "unknown"


def test_a_wrong_answer_is_an_error():
    with pytest.raises(DefectError, match="operation 20 is not scheduled"):
        solve(SHOP, lambda task: Schedule(MIXED.operations[:-1]))
    with pytest.raises(InputError, match="returned a list but must return a Schedule"):
        solve(SHOP, lambda task: ([0, 1], [0, 0]))
