"""Speed moves: spend slack on energy and noise, and buy it back where that is cheapest, under a cap on the makespan.

A sweep goes through the operations in order of time. Behind it the heads are new, and ahead of it the tails still hold,
so the longest path through an operation is known exactly, and a change is judged in constant time. Sweeps go forwards
and backwards by turns, and each leaves the heads or the tails that the next one needs.
"""

from typing import NamedTuple

import numpy as np

from spindleshop.instances.solving.jit import inlined, kernel

from ..chromosome.genes import Genes, copy
from ..chromosome.randomness import Stream, random_bits
from ..chromosome.shop import ENERGY, EXPOSURE, Aim, Floats, Indices, Point, Shop, measure, value_of
from .archive import Finds, offer
from .graph import Graph, longest_beside, relink, write_genes

_HOT, _COLD = 0.55, 0.06  # the first and the last heat, as shares of what a change of speed costs on average
_QUENCH = 4  # so many sweeps at the end accept nothing that is worse
_FINE = 0.7  # for passing the cap, as a share of what the goal charges for as much makespan
_HEAT_RANGE, _FINE_RANGE = 2.0, 3.5  # no one value suits every shop, so each run draws up to so many times more
_SMALL_SHOP = 20  # operations; larger shops settle better with less of both, down to half
_WAITING = -1  # in the place of a head
# A change is accepted if its harm is below the heat times one of these quantiles of the exponential distribution.
_LUCK = -np.log((np.arange(1024) + 0.5) / 1024)


class Annealing(NamedTuple):
    aim: Aim
    costs: Floats  # by operation and speed: its share of the energy and noise terms
    cap: int  # in ticks
    fine: float  # for each tick by which the path through an operation exceeds the cap
    heat: float  # at the first sweep
    sweeps: int
    record: Floats  # the best value so far, in an array so that a kernel can change it


def plan_annealing(
    shop: Shop, aim: Aim, start: Point, speeds: Indices, cap: int, sweeps: int, random: np.random.Generator
) -> Annealing:
    costs = speed_costs(shop, aim, speeds)
    usual_change = float((np.ptp(costs, axis=1) / np.maximum(1, shop.speed_count - 1)).mean())
    vigour = max(0.5, min(1.0, (_SMALL_SHOP / len(speeds)) ** 0.5))
    fine = vigour * _FINE * _FINE_RANGE ** random.random() * aim.makespan * shop.tick
    heat = vigour * _HOT * _HEAT_RANGE ** random.random() * usual_change
    record = sum(slope * x for slope, x in zip(aim[:3], start, strict=True)) - aim.offset
    return Annealing(aim, costs, cap, fine, heat, sweeps, np.array([record]))


def speed_costs(shop: Shop, aim: Aim, speeds: Indices) -> Floats:
    """Noise is no sum over operations, so it takes its tangent at these speeds. Records use the true value."""
    costs = aim.energy * shop.amounts[:, :, ENERGY]
    if aim.noise and shop.has_noise:
        shares = shop.amounts[:, :, EXPOSURE:] / shop.amounts[np.arange(len(speeds)), speeds, EXPOSURE:].sum(axis=0)
        costs += aim.noise * 10 / np.log(10) * (shares[:, :, 0] - shares[:, :, 1])  # d ln(X / P) = dX / X − dP / P
    return costs


@kernel
def anneal(
    shop: Shop, graph: Graph, plan: Annealing, finds: Finds, best: Genes, stream: Stream, first: int, last: int
) -> None:
    """Do the sweeps from `first` to before `last`, and keep each new record in `best`."""
    for sweep in range(first, last):
        heat = plan.heat * (_COLD / _HOT) ** (sweep / plan.sweeps) if sweep < plan.sweeps - _QUENCH else 0.0
        point = measure(shop, _sweep(shop, graph, plan, ~sweep & 1, heat, stream), graph.speed)
        if value_of(plan.aim, point) < plan.record[0]:
            plan.record[0] = value_of(plan.aim, point)
            write_genes(shop, graph, best)
        if len(finds.genes):
            offer(shop, graph, finds, point)


@inlined
def _sweep(shop: Shop, graph: Graph, plan: Annealing, side: int, heat: float, stream: Stream) -> int:
    """Each operation may let the next on its machine go first, and may change its speed. Return the makespan."""
    count, step, heads = len(graph.order), 2 * side - 1, graph.reach[1 - side]
    queue = graph.place  # borrowed: only tabu search needs the places, and it starts with `load`
    copy(graph.order, queue)
    for operation in range(count):
        heads[operation] = _WAITING
    first = 0 if side else count - 1
    makespan = done = index = 0
    while done < count:
        operation = queue[np.uint64(first + step * index)]
        if heads[operation] != _WAITING:
            index += 1
            continue
        bits = random_bits(stream)  # 2 on whether to try a swap, 10 for each change's luck, and 10 for the speed
        rival = graph.on_machine[side, operation]
        if bits & 3 and _swaps(graph, plan, operation, rival, side, heat * _LUCK[bits >> 2 & 1023]):
            operation = rival
        else:
            index += 1
        speed = (bits >> 22) * shop.speed_count[operation] >> 10
        makespan = max(makespan, _place(shop, graph, plan, operation, speed, side, heat * _LUCK[bits >> 12 & 1023]))
        graph.order[np.uint64(first + step * done)] = operation
        done += 1
    return makespan


@inlined
def _swaps(graph: Graph, plan: Annealing, operation: int, rival: int, side: int, tolerance: float) -> bool:
    """Put the rival first if its job is ready, and if that adds no more to the fine than can be tolerated."""
    heads, tails, length = graph.reach[1 - side], graph.reach[side], graph.length
    earlier, later = graph.in_job[1 - side], graph.in_job[side]
    if (rival == len(graph.order)) | (heads[earlier[rival]] == _WAITING):
        return False
    free, ready = heads[graph.on_machine[1 - side, operation]], heads[earlier[operation]]
    rivals_head = max(free, heads[earlier[rival]])
    tail = length[operation] + max(tails[later[operation]], tails[graph.on_machine[side, rival]])
    now = max(max(free, ready) + tails[operation], rivals_head + tails[rival])
    swapped = max(rivals_head + length[rival] + max(tails[later[rival]], tail), ready + tail)
    if plan.fine * (swapped - max(now, plan.cap)) > tolerance:
        return False
    relink(graph, operation, rival, side)
    tails[operation] = tail
    return True


@inlined
def _place(shop: Shop, graph: Graph, plan: Annealing, operation: int, speed: int, side: int, tolerance: float) -> int:
    """Take the new speed if its cost and its fine can be tolerated. Return when the operation ends."""
    head = longest_beside(graph, 1 - side, operation)
    room = plan.cap - head - longest_beside(graph, side, operation)
    old, new = graph.speed[operation], np.uint32(speed)
    later_by = max(shop.ticks[operation, new], room) - max(graph.length[operation], room)
    harm = plan.costs[operation, new] - plan.costs[operation, old] + plan.fine * later_by
    chosen = graph.speed[operation] = new if harm <= tolerance else old
    length = graph.length[operation] = shop.ticks[operation, chosen]
    end: int = head + length
    graph.reach[1 - side, operation] = end
    return end
