"""Speed moves: spend slack on energy and noise, and buy it back where that is cheapest, under a cap on the makespan.

A sweep goes through the operations in order of time. Behind it the heads are new, and ahead of it the tails still hold,
so the longest path through an operation is known exactly, and a change is judged in constant time. Sweeps go forwards
and backwards by turns, and each leaves the heads or the tails that the next one needs.
"""

from typing import NamedTuple

import numpy as np

from .archive import Finds, offer
from .genes import Genes, copy
from .graph import Graph, relink, write_genes
from .jit import inlined, kernel
from .randomness import Stream, random_bits
from .shop import Aim, Floats, Indices, Shop, measure, value_of

_LUCK = -np.log((np.arange(1024) + 0.5) / 1024)  # the quantiles of the exponential distribution
_SORTING = 4  # how many places an operation may rise in the order in one sweep
_QUENCH = 4  # the last sweeps accept nothing that is worse


class Annealing(NamedTuple):
    aim: Aim
    costs: Floats  # by operation and speed: its share of the energy and noise terms
    cap: int  # in ticks
    fine: float  # for each tick by which the path through an operation exceeds the cap
    heat: float  # at the first sweep
    cooling: float  # the factor from one sweep to the next
    sweeps: int
    record: Floats  # the best value, in an array so that it can be written


def speed_costs(shop: Shop, aim: Aim, speeds: Indices) -> Floats:
    """Noise is no sum over operations, so it takes its tangent at these speeds. Records use the true value."""
    _, exposure, time = shop.amounts[np.arange(len(speeds)), speeds].sum(axis=0)
    slope = aim.noise * 10 / np.log(10) if shop.has_noise else 0
    return shop.amounts @ np.array([aim.energy, slope / exposure, -slope / time] if slope else [aim.energy, 0, 0])


@kernel
def anneal(
    shop: Shop, graph: Graph, plan: Annealing, finds: Finds, best: Genes, stream: Stream, first: int, last: int
) -> None:
    """Do the sweeps from `first` to before `last`, and keep each new record in `best`."""
    for sweep in range(first, last):
        heat = plan.heat * plan.cooling ** float(sweep) if sweep < plan.sweeps - _QUENCH else 0.0
        point = measure(shop, _sweep(shop, graph, plan, ~sweep & 1, heat, stream), graph.speed)
        if value_of(plan.aim, point) < plan.record[0]:
            plan.record[0] = value_of(plan.aim, point)
            write_genes(shop, graph, best)
        if len(finds.genes):
            offer(shop, graph, finds, point)


@inlined
def _sweep(shop: Shop, graph: Graph, plan: Annealing, side: int, heat: float, stream: Stream) -> int:
    """Each operation may let the next on its machine go first, and may change its speed. Return the makespan."""
    none, back, step = len(graph.order), 1 - side, 2 * side - 1
    heads, tails, length = graph.reach[back], graph.reach[side], graph.length
    earlier, later = graph.in_job[back], graph.in_job[side]
    behind, ahead = graph.on_machine[back], graph.on_machine[side]
    waiting, order = graph.place, graph.order
    copy(order, waiting)
    for operation in range(none):
        heads[operation] = -1
    start = 0 if side else none - 1
    makespan = done = index = 0
    while done < none:
        operation = waiting[np.uint64(start + step * index)]
        if heads[operation] >= 0:
            index += 1
            continue
        bits = random_bits(stream)
        free, rival = heads[behind[operation]], ahead[operation]
        head = max(free, heads[earlier[operation]])
        if (rival != none) & (heads[earlier[rival]] >= 0) & (bits & 1 == 0):
            rivals_head = max(free, heads[earlier[rival]])
            tail = length[operation] + max(tails[later[operation]], tails[ahead[rival]])
            swapped = max(
                rivals_head + length[rival] + max(tails[later[rival]], tail), heads[earlier[operation]] + tail
            )
            now = max(head + tails[operation], rivals_head + tails[rival])
            if plan.fine * (swapped - max(now, plan.cap)) <= heat * _LUCK[bits >> 2 & 1023]:
                relink(graph, operation, rival, side)
                tails[operation] = tail
                operation, head = rival, rivals_head
                index -= 1
        index += 1
        room = plan.cap - head - max(tails[later[operation]], tails[ahead[operation]])
        old, new = graph.speed[operation], np.uint32(((bits >> 22) * shop.speed_count[operation]) >> 10)
        late = max(shop.ticks[operation, new], room) - max(length[operation], room)
        worse = plan.costs[operation, new] - plan.costs[operation, old] + plan.fine * late
        speed = new if worse <= heat * _LUCK[bits >> 12 & 1023] else old
        graph.speed[operation] = speed
        length[operation] = shop.ticks[operation, speed]
        end = heads[operation] = head + length[operation]
        makespan = max(makespan, end)
        place = start + step * done
        for _ in range(min(done, _SORTING)):
            if heads[order[np.uint64(place - step)]] <= end:
                break
            order[np.uint64(place)] = order[np.uint64(place - step)]
            place -= step
        order[np.uint64(place)] = operation
        done += 1
    return makespan
