"""A schedule as local search sees it: each operation's neighbours, and the longest paths through it.

Time reads the same backwards, so everything has two sides, and one piece of code serves both directions.
"""

from typing import NamedTuple

import numpy as np

from spindleshop.instances.solving.jit import inlined, kernel

from ..chromosome.shop import Indices, Integers, Shop
from ..chromosome.timetable import Timetable

BEFORE, AFTER = 0, 1


class Graph(NamedTuple):
    """The nodes are the operations, and then a sentinel of zero length for each machine.

    A machine's operations form a ring with its sentinel. The first sentinel also stands at both ends of every route.
    """

    in_job: Indices  # by side and node: the neighbour in the route
    on_machine: Indices  # likewise on the machine
    reach: Integers  # by side and node: its own length, and the longest path on that side (head or tail)
    length: Integers
    place: Indices  # by node: where it is in `order`
    order: Indices  # every operation comes after its two neighbours BEFORE
    mode: Indices  # by operation
    last_in_job: Indices  # by job


def new_graph(shop: Shop, table: Timetable) -> Graph:
    """It shares its order and its modes with the timetable."""
    none, nodes = len(shop.job), len(shop.job) + len(shop.standby)
    in_job = np.arange(nodes) + np.array([[-1], [1]])
    in_job[BEFORE, shop.first_operation] = in_job[AFTER, shop.first_operation[1:] - 1] = in_job[:, none:] = none
    return Graph(
        in_job=in_job.astype(np.uint32),
        on_machine=np.zeros((2, nodes), np.uint32),
        reach=np.zeros((2, nodes), np.int64),
        length=np.zeros(nodes, np.int64),
        place=np.zeros(nodes, np.uint32),
        order=table.order,
        mode=table.mode,
        last_in_job=shop.first_operation[1:] - 1,
    )


@kernel
def link(shop: Shop, graph: Graph) -> int:
    """Set up the graph from its order and its modes, and return the makespan."""
    count = len(graph.order)
    for sentinel in range(count, len(graph.length)):
        graph.on_machine[BEFORE, sentinel] = graph.on_machine[AFTER, sentinel] = sentinel
    for place in range(count):
        operation = graph.order[place]
        graph.place[operation], graph.length[operation] = place, shop.ticks[graph.mode[operation]]
        graph.on_machine[BEFORE, operation] = graph.on_machine[AFTER, operation] = operation
        relink(graph, operation, count + shop.machine[graph.mode[operation]], BEFORE)
    return retime(graph, 0, count - 1)


@inlined
def retime(graph: Graph, first: int, last: int) -> int:
    """Bring heads and tails up to date after a change between these two places, and return the makespan."""
    for place in range(max(first, 0), len(graph.order)):
        operation = graph.order[place]
        graph.reach[BEFORE, operation] = longest_beside(graph, BEFORE, operation) + graph.length[operation]
    for place in range(last, -1, -1):
        operation = graph.order[np.uint64(place)]
        graph.reach[AFTER, operation] = longest_beside(graph, AFTER, operation) + graph.length[operation]
    makespan = 0
    for job in range(len(graph.last_in_job)):
        makespan = max(makespan, graph.reach[BEFORE, graph.last_in_job[job]])
    return makespan


@inlined
def longest_beside(graph: Graph, side: int, operation: int) -> int:
    """The operation's head (BEFORE) or tail (AFTER), from its two neighbours on that side."""
    reach = graph.reach[side]
    longest: int = max(reach[graph.in_job[side, operation]], reach[graph.on_machine[side, operation]])
    return longest


@inlined
def relink(graph: Graph, mover: int, target: int, side: int) -> None:
    """Take `mover` out of its machine's sequence, and put it on this side of `target`."""
    ahead, behind = graph.on_machine[side], graph.on_machine[1 - side]
    ahead[behind[mover]], behind[ahead[mover]] = ahead[mover], behind[mover]
    ahead[mover], behind[mover] = ahead[target], target
    behind[ahead[target]] = mover
    ahead[target] = mover


def makespan_bound(shop: Shop) -> int:
    """In ticks: the longest job, the mean load, or the load that a machine cannot pass on, with its least waits."""
    firsts, machines = shop.first_mode[:-1], len(shop.standby)
    lengths = np.minimum.reduceat(shop.ticks, firsts)
    ends = np.concatenate(([0], np.cumsum(lengths)))
    heads = ends[:-1] - ends[shop.first_operation[shop.job]]
    tails = ends[shop.first_operation[shop.job + 1]] - ends[1:]
    fixed = np.flatnonzero(np.minimum.reduceat(shop.machine, firsts) == np.maximum.reduceat(shop.machine, firsts))
    queue = fixed[np.argsort(shop.machine[firsts[fixed]])]
    starts = np.unique(shop.machine[firsts[queue]], return_index=True)[1]
    busy = np.add.reduceat(lengths[queue], starts)
    idle = np.minimum.reduceat(heads[queue], starts) + np.minimum.reduceat(tails[queue], starts)
    return int(max((heads + lengths + tails).max(), -(-ends[-1] // machines), (busy + idle).max(initial=0)))
