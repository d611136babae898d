"""The box of an instance. Its makespan range takes two exact solves."""

import time
from dataclasses import replace
from functools import partial
from importlib import import_module

from spindleshop.instances import Box, Instance
from spindleshop.instances.box import energy_range, noise_range
from spindleshop.instances.solving.budget import Budget

from .linear.backend import LinearBackend
from .linear.query import GAVE_UP, Query, Reply
from .search.lexicographic import LexicographicSearch
from .search.pool import Pool
from .search.problem import MAKESPAN
from .search.turns import take_turns
from .size import fits


def compute_box(instance: Instance, budget: Budget) -> Box:
    """Where the budget ends before a proof, the best makespans found are used and `proven` is False."""
    shops = [instance.with_objectives([]).with_fixed_speed(speed) for speed in ("fastest", "slowest")]
    backends = {shop: LinearBackend(partial(_cpsat, shop)) for shop in shops}  # with one speed, just one
    searches = [LexicographicSearch(Pool.at_start(shop), backend, MAKESPAN) for shop, backend in backends.items()]
    if not budget.expired and not all(search.optimum.proven for search in searches):
        take_turns(searches, _after_loading_cpsat(budget))
    makespans = [search.optimum.value for search in searches]
    # A schedule at the slowest speeds also works at the fastest, so an unproven minimum never exceeds the maximum.
    span = min(makespans), makespans[-1]
    proven = all(search.optimum.proven for search in searches)
    return Box(span, energy_range(instance, span[1]), noise_range(instance), proven)


def _after_loading_cpsat(budget: Budget) -> Budget:
    """Loading takes longer than a small shop's proof, so it does not count."""
    began = time.monotonic()
    import_module(".cpsat.solver", __package__)
    return replace(budget, deadline=budget.deadline + time.monotonic() - began)


def _cpsat(instance: Instance, query: Query, budget: Budget) -> Reply:
    if not fits("cpsat", instance):
        return GAVE_UP
    from .cpsat.solver import CpSat

    return CpSat(instance)(query, budget)
