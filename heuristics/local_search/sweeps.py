"""Mode moves: spend slack on energy and noise, and buy it back where that is cheapest, under a cap on the makespan.

A sweep goes through the operations in order of time. Behind it the heads are new, and ahead of it the tails still hold,
so the longest path through an operation is known exactly, and a change is judged in constant time. Sweeps go forwards
and backwards by turns, and each leaves the heads or the tails that the next one needs.
"""

from typing import NamedTuple

import numpy as np

from spindleshop.instances.solving.jit import inlined, kernel

from ..chromosome.randomness import Stream, random_bits
from ..chromosome.shop import Floats, Indices, Shop, mode_count
from ..chromosome.timetable import Timetable, copy, measure, sort_by, time_in_order
from .annealing import LUCK, Annealing, heat_at, keep_if_good
from .graph import Graph, relink

_WAITING = -1  # in the place of a head
_SORT_EVERY = 3  # sweeps


class Prices(NamedTuple):
    costs: Floats  # by mode
    cap: int  # in ticks
    fine: float  # for each tick by which the path through an operation exceeds the cap
    last_placed: Indices  # by machine; working space


@kernel
def sweep(
    shop: Shop, graph: Graph, table: Timetable, prices: Prices, plan: Annealing, stream: Stream, first: int, last: int
) -> None:
    """Do the sweeps from `first` to before `last`."""
    for step in range(first, last):
        side = ~step & 1
        makespan = _sweep_once(shop, graph, prices, side, heat_at(plan, step), stream)
        if shop.has_standby:
            time_in_order(shop, table)
        keep_if_good(shop, table, plan, measure(shop, table, makespan))
        # An operation joins another machine where the sweep has got to, so the order must stay one of time.
        if shop.has_choice and step % _SORT_EVERY == 0:
            midpoints = table.start
            for operation in range(len(midpoints)):
                midpoints[operation] = (2 * side - 1) * (2 * graph.reach[1 - side, operation] - graph.length[operation])
            sort_by(midpoints, graph.order, table.spare)


@inlined
def _sweep_once(shop: Shop, graph: Graph, prices: Prices, side: int, heat: float, stream: Stream) -> int:
    """Each operation may let the next on its machine go first, and may change its mode. Return the makespan."""
    count, step, heads = len(graph.order), 2 * side - 1, graph.reach[1 - side]
    queue = graph.place  # borrowed: only tabu search needs the places, and it starts with `link`
    copy(graph.order, queue)
    for operation in range(count):
        heads[operation] = _WAITING
    for machine in range(len(prices.last_placed)):
        prices.last_placed[machine] = count + machine
    first = 0 if side else count - 1
    makespan = done = index = 0
    while done < count:
        operation = queue[np.uint64(first + step * index)]
        if heads[operation] != _WAITING:
            index += 1
            continue
        bits = random_bits(stream)  # 2 on whether to try a swap, 10 for each change's luck, and 10 for the mode
        rival = graph.on_machine[side, operation]
        if bits & 3 and _swaps(graph, prices, operation, rival, side, heat * LUCK[bits >> 2 & 1023]):
            operation = rival
        else:
            index += 1
        mode = shop.first_mode[operation] + ((bits >> 22) * mode_count(shop, operation) >> 10)
        makespan = max(makespan, _place(shop, graph, prices, operation, mode, side, heat * LUCK[bits >> 12 & 1023]))
        graph.order[np.uint64(first + step * done)] = operation
        done += 1
    return makespan


@inlined
def _swaps(graph: Graph, prices: Prices, operation: int, rival: int, side: int, tolerance: float) -> bool:
    """Put the rival first if its job is ready, and if that adds no more to the fine than can be tolerated."""
    heads, tails, length = graph.reach[1 - side], graph.reach[side], graph.length
    earlier, later = graph.in_job[1 - side], graph.in_job[side]
    if (rival >= len(graph.order)) | (heads[earlier[rival]] == _WAITING):
        return False
    free, ready = heads[graph.on_machine[1 - side, operation]], heads[earlier[operation]]
    rivals_head = max(free, heads[earlier[rival]])
    tail = length[operation] + max(tails[later[operation]], tails[graph.on_machine[side, rival]])
    now = max(max(free, ready) + tails[operation], rivals_head + tails[rival])
    swapped = max(rivals_head + length[rival] + max(tails[later[rival]], tail), ready + tail)
    if prices.fine * (swapped - max(now, prices.cap)) > tolerance:
        return False
    relink(graph, operation, rival, side)
    tails[operation] = tail
    return True


@inlined
def _place(shop: Shop, graph: Graph, prices: Prices, operation: int, mode: int, side: int, tolerance: float) -> int:
    """Take the new mode if its cost and its fine can be tolerated. Return when the operation ends."""
    heads, tails, old, new = graph.reach[1 - side], graph.reach[side], graph.mode[operation], np.uint32(mode)
    ready, rest = heads[graph.in_job[1 - side, operation]], tails[graph.in_job[side, operation]]
    head = max(ready, heads[graph.on_machine[1 - side, operation]])
    around = new_around = head + max(rest, tails[graph.on_machine[side, operation]])
    transfers = shop.has_choice and shop.machine[new] != shop.machine[old]
    behind = prices.last_placed[shop.machine[new]]
    if transfers:
        new_around = max(ready, heads[behind]) + max(rest, tails[graph.on_machine[side, behind]])
    later_by = max(new_around + shop.ticks[new], prices.cap) - max(around + graph.length[operation], prices.cap)
    accepted = prices.costs[new] - prices.costs[old] + prices.fine * later_by <= tolerance
    if transfers and accepted:
        relink(graph, operation, behind, side)
        head = max(ready, heads[behind])
    chosen = graph.mode[operation] = new if accepted else old
    length = graph.length[operation] = shop.ticks[chosen]
    prices.last_placed[shop.machine[chosen]] = operation
    end: int = head + length
    heads[operation] = end
    return end
