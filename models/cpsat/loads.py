"""What a machine's speeds must cost, given its load. These constraints are implied, but they make hard proofs fast.

Without them the solver sees one long sum over all speeds, and learns little from each conflict. With them it reasons
as a person would: this machine must idle so long, so its load is at most l, so its speeds cost at least cheapest[l].
"""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from ortools.sat.python.cp_model import IntVar, LinearExpr

from ..bounds.windows import fixed_operations
from .model import IntervalModel

_MOST_LEVELS = 64  # of one machine's load
_MOST_OPERATIONS = 30  # on a machine, for the tables with one speed given
_UNREACHABLE = 2**61

Option = tuple[int, int]  # a speed's load, in levels above the operation's fastest, and its cost


def cost_by_machine(model: IntervalModel, costs: Sequence[Sequence[int]]) -> LinearExpr:
    """Σ costs[i][k]·runs_at[i][k], with one variable for the operations that are fixed to each machine."""
    fixed = fixed_operations(model.instance).items()
    with_choice = [i for i, operation in enumerate(model.instance.operations) if not operation.machine]
    terms = [_machine_cost(model, model.load[machine], operations, costs) for machine, operations in fixed]
    return LinearExpr.sum([*terms, *(LinearExpr.weighted_sum(model.runs_at[i], costs[i]) for i in with_choice)])


def _machine_cost(
    model: IntervalModel, load: IntVar, operations: Sequence[int], costs: Sequence[Sequence[int]]
) -> LinearExpr:
    times = model.grid.ticks
    total = LinearExpr.sum([LinearExpr.weighted_sum(model.runs_at[i], costs[i]) for i in operations])
    least_load = sum(min(times[i]) for i in operations)
    # The load at the cheapest speeds; to allow more saves nothing.
    span = sum(min(zip(costs[i], times[i], strict=True))[1] for i in operations) - least_load
    if span == 0:
        return total
    ticks_per_level = math.ceil(span / _MOST_LEVELS)
    levels = math.ceil(span / ticks_per_level)
    options = [
        [((time - min(times[i])) // ticks_per_level, cost) for time, cost in zip(times[i], costs[i], strict=True)]
        for i in operations
    ]
    cost = model.new_int_var(0, sum(max(costs[i]) for i in operations), f"cost of {load.name}")
    model.add(cost == total)
    cheapest = _cheapest(options, levels)
    is_low = [model.new_bool_var(f"{load.name} at level {level} or less") for level in range(levels)]
    for level, literal in enumerate(is_low):
        next_level = least_load + (level + 1) * ticks_per_level
        model.add(load < next_level).only_enforce_if(literal)
        model.add(load >= next_level).only_enforce_if(~literal)
        model.add(cost >= cheapest[level]).only_enforce_if(literal)
    if len(operations) > _MOST_OPERATIONS:
        return cost
    for place, i in enumerate(operations):
        # The same again with one speed given, which rules a speed out as soon as the rest cannot make up for it.
        others = _cheapest(options[:place] + options[place + 1 :], levels)
        for runs_at, (own_level, own_cost) in zip(model.runs_at[i], options[place], strict=True):
            for level in range(own_level, levels):
                if (least := own_cost + others[level - own_level]) > cheapest[level]:
                    model.add(cost >= least).only_enforce_if([is_low[level], runs_at])
    return cost


def _cheapest(options: Sequence[Sequence[Option]], levels: int) -> list[int]:
    """The least cost of one option from each operation with their levels summing to at most 0, 1, 2…: a knapsack."""
    best: NDArray[np.int64] = np.zeros(levels, dtype=np.int64)
    for speeds in options:
        extended = np.full(levels, _UNREACHABLE, dtype=np.int64)
        for level, cost in speeds:
            if level < levels:
                np.minimum(extended[level:], best[: levels - level] + cost, out=extended[level:])
        best = extended
    return [int(cost) for cost in best]
