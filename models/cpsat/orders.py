"""A Boolean for each pair on a machine, as in the MIP. No-overlap needs none, but some searches go better with them."""

from collections.abc import Mapping, Sequence
from itertools import combinations

from ortools.sat.python.cp_model import LinearExpr, LiteralT

from .model import IntervalModel

_MOST_OPERATIONS = 40  # on a machine, as the pairs grow with their square


def add_orders(model: IntervalModel, *, with_idle_times: bool) -> None:
    """Without them CP-SAT branches on start times, and on a fine grid it then creeps forward tick by tick."""
    for machine, operations in model.instance.operations_on.items():
        if len(operations) > _MOST_OPERATIONS:
            continue
        goes_first: dict[tuple[int, int], LiteralT] = {}
        for a, b in combinations(operations, 2):
            literal = model.new_bool_var(f"goes_first[{a},{b}]")
            goes_first |= {(a, b): literal, (b, a): ~literal}
            both_here = model.if_on(machine, a, b)
            model.add(model.end[a] <= model.start[b]).only_enforce_if([literal, *both_here])
            model.add(model.end[b] <= model.start[a]).only_enforce_if([~literal, *both_here])
        if with_idle_times and not model.if_on(machine, *operations):
            _add_idle_times(model, operations, model.load[machine], goes_first)


def _add_idle_times(
    model: IntervalModel, operations: Sequence[int], load: LinearExpr, goes_first: Mapping[tuple[int, int], LiteralT]
) -> None:
    """Tie a machine's load to its start times: idle time early or late in the schedule leaves room for less work."""
    opens, closes = model.new_int_var(0, model.horizon, "opens"), model.new_int_var(0, model.horizon, "closes")
    model.add_min_equality(opens, [model.start[i] for i in operations])
    model.add_max_equality(closes, [model.end[i] for i in operations])
    model.add(opens + load <= closes)
    for i in operations:
        others = [j for j in operations if j != i]
        longest = [max(model.grid.ticks[j]) for j in others]
        most_before = LinearExpr.weighted_sum([goes_first[j, i] for j in others], longest)
        most_after = LinearExpr.weighted_sum([goes_first[i, j] for j in others], longest)
        # What does not run before operation i must fit between its start and the close, and likewise backwards.
        model.add(load - most_before <= closes - model.start[i])
        model.add(load - most_after <= model.end[i] - opens)
