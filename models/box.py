"""The box of an instance. Its makespan range takes two exact solves."""

from functools import partial

from spindleshop.instances import Box, Instance
from spindleshop.instances.box import energy_range, noise_range
from spindleshop.instances.solving.budget import Budget

from .linear.backend import LinearBackend
from .linear.query import GAVE_UP, Query, Reply
from .search.lattice import take_turns
from .search.lexicographic import LexicographicSearch
from .search.pool import Pool
from .search.problem import MAKESPAN
from .size import fits


def compute_box(instance: Instance, budget: Budget) -> Box:
    """Where the budget ends before a proof, the best makespans found are used and `proven` is False."""
    shops = [instance.with_objectives([]).with_fixed_speed(speed) for speed in ("fastest", "slowest")]
    backends = {shop: LinearBackend(partial(_cpsat, shop)) for shop in shops}  # with one speed, just one
    searches = [LexicographicSearch(Pool.at_start(shop), backend, MAKESPAN) for shop, backend in backends.items()]
    take_turns(searches, budget)
    makespans = [search.optimum.value for search in searches]
    # A schedule at the slowest speeds also works at the fastest, so an unproven minimum never exceeds the maximum.
    span = min(makespans), makespans[-1]
    proven = all(search.optimum.proven for search in searches)
    return Box(span, energy_range(instance, span[1]), noise_range(instance), proven)


def _cpsat(instance: Instance, query: Query, budget: Budget) -> Reply:
    """CP-SAT, which is not even loaded if the dispatched schedule already meets the load bound."""
    if not fits("cpsat", instance):
        return GAVE_UP
    from .cpsat.solver import CpSat

    return CpSat(instance)(query, budget)
