"""The search with back ends that the tests control, and its defences against one that is wrong."""

import math
from dataclasses import dataclass, replace

import pytest

from spindleshop.instances import Goal, Status
from spindleshop.instances.solving.budget import Budget
from spindleshop.models.cpsat.solver import CpSat
from spindleshop.models.exact import ExactSolver
from spindleshop.models.linear.backend import LinearBackend
from spindleshop.models.linear.query import INFEASIBLE, Reply
from spindleshop.models.search import turns
from spindleshop.models.search.audit import counterexample
from spindleshop.models.search.backend import Answer, Node
from spindleshop.models.search.candidate import Candidate, machine_order
from spindleshop.models.search.pool import Pool
from spindleshop.models.search.problem import MAKESPAN, Limits, Problem
from spindleshop.models.search.search import Search
from tests.support import shop

# M2 has 11 min of work, and the rule "most work left" leaves it idle at a bad moment. The optimum is 12.
TRICKY = shop([("M1", 1), ("M2", 5), ("M3", 1)], [("M1", 4), ("M3", 4)], [("M1", 2), ("M2", 6)])
# The front has the makespans 2, 3 and 4, and dispatching finds only the two ends.
TWO_STEPS = shop([("A", (2, 1), (1, 4)), ("B", (2, 1), (1, 5))])


@dataclass(frozen=True)
class SolverWith(ExactSolver):
    linear_solver: object = None

    def backend(self, instance):
        return LinearBackend(self.linear_solver, uses_loads=False)


def finished_search(backend, load_bound=True):
    search = Search(Pool.at_start(TRICKY, load_bound=load_bound), backend, Problem(MAKESPAN))
    search.run(Budget())
    return search


def test_the_node_of_lowest_bound_goes_first_and_one_that_is_given_up_keeps_the_bound_down():
    asked = []

    class Backend:
        def node_solver(self, pool, problem):
            return self

        def solve(self, node, incumbent, budget):
            asked.append(node.bound)
            if len(asked) == 1:
                return Answer(children=[Node((7, 30), 7), Node((0, 4), 3), Node((5, 6))])
            return Answer(gave_up=True) if node.bound == 5 else Answer(bound=math.inf)

    search = finished_search(Backend(), load_bound=False)
    assert asked == [0, 3, 5, 7]
    assert (search.bound, search.proven) == (5, False)


def test_a_solver_that_overlooks_its_own_start_is_not_believed():
    assert not finished_search(LinearBackend(lambda query, budget: INFEASIBLE)).proven


def test_a_solver_that_answers_the_same_for_ever_is_given_up():
    def imprecise(query, budget):
        reply = CpSat(TRICKY)(replace(query, caps=()), budget)
        return replace(reply, bound=reply.bound - 3, least_time_cost=reply.least_time_cost - 3)

    search = finished_search(LinearBackend(imprecise), load_bound=False)
    assert (search.value, search.bound, search.proven) == (12, 9, False)


def test_a_neighbour_outside_the_front_withdraws_the_claim_that_it_is_complete():
    def trusts_its_start(query, budget):
        return Reply(bound=Goal.single("energy").value(query.start.objectives), finished=True)

    with pytest.warns(UserWarning, match=r"proof of the front is withdrawn, as the schedule with \(3, 0.1\)"):
        points, complete = SolverWith("lazy", linear_solver=trusts_its_start).solve_front(TWO_STEPS, [], Budget())
    assert not complete
    assert [(point.objectives.makespan, point.status) for point in points] == [(t, Status.FEASIBLE) for t in (2, 3, 4)]


def test_a_schedule_below_a_recorded_bound_is_a_counterexample():
    pool = Pool.at_start(TWO_STEPS)
    pool.add([Candidate.in_order(TWO_STEPS, [0, 1], [1, 0])])
    assert counterexample(pool) is None
    pool.record(Goal.single("energy"), Limits(makespan=3), 0.15)
    assert counterexample(pool).objectives.makespan == 3


def test_ties_get_a_share_of_the_time_and_the_answer_says_when_that_was_too_little(monkeypatch):
    monkeypatch.setattr(turns, "_SECONDS_FOR_TIES", 0.01)
    monkeypatch.setattr(turns, "_SHARE_FOR_TIES", 1e-9)
    instance = shop([("A", (9, 1))], [("B", (1, 9), (5, 1), (10, 0.1))])
    never_done = SolverWith("slow", linear_solver=lambda query, budget: Reply())
    [solution] = never_done.solve_goals(instance, [MAKESPAN], Budget.of(1e6))
    assert (solution.status, solution.ties_broken) == (Status.OPTIMAL, False)


def test_the_order_survives_overlaps_within_a_tolerance():
    # The instant of J2 belongs before J1's cut, and J2's second instant after its first.
    assert machine_order([3 - 1e-6, 3, 3 - 1e-7], [8 - 1e-6, 3, 3 - 1e-7], [[0], [1, 2]]) == [1, 2, 0]
