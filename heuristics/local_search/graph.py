"""A schedule as local search sees it: each operation's neighbours, and the longest paths through it.

Time reads the same backwards, so everything has two sides, and one piece of code serves both directions.
"""

from typing import NamedTuple

import numpy as np

from spindleshop.instances.solving.jit import inlined, kernel

from ..chromosome.genes import Genes, gene_of
from ..chromosome.shop import Indices, Integers, Shop

BEFORE, AFTER = 0, 1


class Graph(NamedTuple):
    """Arrays by operation have one more entry, of zero length, which stands for "no operation"."""

    in_job: Indices  # by side and operation: the neighbour in the route
    on_machine: Indices  # likewise on the machine
    reach: Integers  # by side and operation: its own length, and the longest path on that side (head or tail)
    length: Integers
    speed: Indices
    order: Indices  # every operation comes after its two neighbours BEFORE
    place: Indices  # by operation: where it is in `order`
    last_in_job: Indices  # by job


def new_graph(shop: Shop) -> Graph:
    none = len(shop.job)
    in_job = np.arange(none + 1) + np.array([[-1], [1]])
    in_job[BEFORE, shop.first_operation] = in_job[AFTER, shop.first_operation[1:] - 1] = in_job[AFTER, none] = none
    return Graph(
        in_job=in_job.astype(np.uint32),
        on_machine=np.full((2, none + 1), none, np.uint32),
        reach=np.zeros((2, none + 1), np.int64),
        length=np.zeros(none + 1, np.int64),
        speed=np.zeros(none, np.uint32),
        order=np.zeros(none, np.uint32),
        place=np.zeros(none + 1, np.uint32),
        last_in_job=shop.first_operation[1:] - 1,
    )


def load(shop: Shop, graph: Graph, order: Indices, speeds: Indices) -> int:
    """Take on the schedule that runs the operations in this order at these speeds, and return its makespan."""
    none = len(order)
    graph.order[:], graph.speed[:] = order, speeds
    graph.place[order] = np.arange(none)
    graph.length[:none] = shop.ticks[np.arange(none), speeds]
    queue = order[np.argsort(shop.machine[order], kind="stable")]
    graph.on_machine[BEFORE, queue[1:]], graph.on_machine[AFTER, queue[:-1]] = queue[:-1], queue[1:]
    graph.on_machine[BEFORE, queue[shop.first_slot[:-1]]] = none
    graph.on_machine[AFTER, queue[shop.first_slot[1:] - 1]] = none
    return retime(graph, 0, none - 1)


@kernel
def retime(graph: Graph, first: int, last: int) -> int:
    """Bring heads and tails up to date after a change between these two places, and return the makespan."""
    for place in range(max(first, 0), len(graph.order)):
        _extend(graph, BEFORE, graph.order[place])
    for place in range(last, -1, -1):
        _extend(graph, AFTER, graph.order[np.uint64(place)])
    makespan = 0
    for job in range(len(graph.last_in_job)):
        makespan = max(makespan, graph.reach[BEFORE, graph.last_in_job[job]])
    return makespan


@inlined
def _extend(graph: Graph, side: int, operation: int) -> None:
    graph.reach[side, operation] = longest_beside(graph, side, operation) + graph.length[operation]


@inlined
def longest_beside(graph: Graph, side: int, operation: int) -> int:
    """The operation's head (BEFORE) or tail (AFTER), from its two neighbours on that side."""
    reach = graph.reach[side]
    longest: int = max(reach[graph.in_job[side, operation]], reach[graph.on_machine[side, operation]])
    return longest


@inlined
def relink(graph: Graph, mover: int, target: int, side: int) -> None:
    """Take `mover` out of its machine's sequence, and put it back on this side of `target`."""
    ahead, behind = graph.on_machine[side], graph.on_machine[1 - side]
    ahead[behind[mover]], behind[ahead[mover]] = ahead[mover], behind[mover]
    ahead[mover], behind[mover] = ahead[target], target
    behind[ahead[target]] = mover
    ahead[target] = mover


@inlined
def write_genes(shop: Shop, graph: Graph, genes: Genes) -> None:
    """A chromosome that decodes to this schedule, or to one in which some operations start earlier."""
    for place in range(len(genes)):
        operation = graph.order[place]
        genes[place] = gene_of(shop.job[operation], graph.speed[operation])


def makespan_bound(shop: Shop) -> int:
    """In ticks: the longest job, or a machine's load with the least that must come before it and after it."""
    lengths = shop.ticks.min(axis=1)
    ends = np.concatenate(([0], np.cumsum(lengths)))
    heads = ends[:-1] - ends[shop.first_operation[shop.job]]
    tails = ends[shop.first_operation[shop.job + 1]] - ends[1:]
    queue, starts = np.argsort(shop.machine), shop.first_slot[:-1]
    busy = np.add.reduceat(lengths[queue], starts)
    idle = np.minimum.reduceat(heads[queue], starts) + np.minimum.reduceat(tails[queue], starts)
    return int(max((busy + idle).max(), (heads + lengths + tails).max()))
