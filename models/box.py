"""The box of an instance. Its makespan range takes two exact solves."""

from spindleshop.instances import Box, Instance
from spindleshop.instances.box import energy_range, noise_range
from spindleshop.instances.solving.budget import Budget

from .linear.query import GAVE_UP, Answer, Backend, Query
from .search.lattice import Errand, run_errands
from .search.pool import MAKESPAN, Knowledge
from .size import fits


def compute_box(instance: Instance, budget: Budget) -> Box:
    """Where the budget ends before a proof, the best makespans found are used and `proven` is False."""
    shops = dict.fromkeys(instance.with_objectives([]).with_fixed_speed(speed) for speed in ("fastest", "slowest"))
    errands = [Errand(Knowledge.at_start(shop), _on_demand(shop), MAKESPAN) for shop in shops]
    run_errands(errands, budget)
    makespans = [errand.search.value for errand in errands]
    # A schedule at the slowest speeds also works at the fastest, so an unproven minimum never exceeds the maximum.
    span = min(makespans), makespans[-1]
    return Box(span, energy_range(instance), noise_range(instance), all(errand.search.proven for errand in errands))


def _on_demand(instance: Instance) -> Backend:
    """CP-SAT, which is not even loaded if the dispatched schedule already meets the load bound."""

    def ask(query: Query, budget: Budget) -> Answer:
        if not fits("cpsat", instance):
            return GAVE_UP
        from .cpsat.solver import CpSat

        return CpSat(instance)(query, budget)

    return ask
