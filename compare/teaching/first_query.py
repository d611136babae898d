"""The first model that `solve` gives to HiGHS, for a reader to look at."""

from spindleshop.instances import Goal, Instance
from spindleshop.models.linear.backend import LinearBackend
from spindleshop.models.linear.query import GAVE_UP, Query
from spindleshop.models.search.backend import Node
from spindleshop.models.search.pool import Pool
from spindleshop.models.search.problem import Problem
from spindleshop.models.search.search import Search


def first_query(instance: Instance, goal: Goal, formulation: str) -> Query:
    """What the search would ask, though always with start times, and even if a dispatched schedule is proven best."""
    is_strong, problem = formulation == "strong", Problem(goal)
    pool = Pool.at_start(instance, load_bound=is_strong)
    backend = LinearBackend(lambda query, budget: GAVE_UP, uses_loads=is_strong, always_timed=True)
    search = Search(pool, backend, problem)
    shortest, longest = pool.makespans_up_to(search.value, goal, problem.limits)
    relaxations = backend.node_solver(pool, problem).relaxations(Node((shortest, min(longest, pool.horizon))))
    lowest = min(relaxations, key=lambda relaxation: relaxation.bound)
    return lowest.query(search.value + 1, search.incumbent, timed=True)
