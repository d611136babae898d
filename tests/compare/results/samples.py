"""One operation, whose speeds give the makespans 20, 25 and 30. F is (makespan − 10) / 40."""

from spindleshop.compare import Result
from spindleshop.instances import Box, Goal, build_schedule
from spindleshop.instances.solving.solution import checked_solution
from tests.support import shop

SHOP = shop([("M1", 20, 25, 30)])
BOX = Box((10, 50))
GOAL = Goal.weighted((1, 0, 0), BOX)


def answer(solver, speed, **extra):
    return checked_solution(SHOP, solver, GOAL, build_schedule(SHOP, [0], [speed]), **extra)


def comparison(*solutions):
    return Result("compare", SHOP, BOX, solutions)
