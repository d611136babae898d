"""Tabu search for the makespan at fixed speeds, with the N7 moves on the blocks of one critical path.

A block is a stretch of the path on one machine. Only a move that changes a block's first or last operation can shorten
the path, so a move slides an operation to an end of its block, or an end into the block.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from spindleshop.instances.solving.jit import inlined, kernel

from ..chromosome.genes import Genes
from ..chromosome.randomness import Stream, below
from ..chromosome.shop import Indices, Integers, Shop
from .graph import AFTER, BEFORE, Graph, relink, retime, write_genes

STEP, MAKESPAN, BEST = range(3)
_LEAST_TENURE, _MOST_TENURE = 2, 7  # steps; short, as one pair forbids many moves
_FARTHEST = 40  # how many operations one may slide past, which keeps long blocks from costing their square
_MOST_PAIRS = 1 << 20
_HELD = (1 << 32) - 1
_FORBIDDEN = 1 << 60


class Tabu(NamedTuple):
    """Two operations that have changed places may not change back for a while."""

    until: NDArray[np.int32]  # by pair; on a huge shop, pairs share entries
    row: Indices  # by operation: the entry of a pair is the one's row plus the other's column
    column: Indices
    path: Indices
    held: Indices
    moves: Integers  # rows of (estimate, mover, target, side)
    progress: Integers  # the STEP, and the current MAKESPAN and the BEST


def new_tabu(shop: Shop) -> Tabu:
    operations, loads = len(shop.job), np.diff(shop.first_slot).astype(np.int64)
    column = np.argsort(np.argsort(shop.machine)) - shop.first_slot[shop.machine]
    rows = np.cumsum(loads[shop.machine])
    size = min(_MOST_PAIRS, 1 << int(rows[-1]).bit_length())
    return Tabu(
        until=np.zeros(size, np.int32),
        row=((rows - loads[shop.machine]) % size).astype(np.uint32),
        column=column.astype(np.uint32),
        path=np.zeros(operations + 1, np.uint32),
        held=np.zeros(operations, np.uint32),
        moves=np.zeros((4 * operations, 4), np.int64),
        progress=np.zeros(3, np.int64),
    )


def restart(tabu: Tabu, makespan: int) -> None:
    tabu.until[:] = 0
    tabu.progress[:] = 0, makespan, makespan


@kernel
def search(shop: Shop, graph: Graph, tabu: Tabu, best: Genes, stream: Stream, bound: int, last_step: int) -> bool:
    """Move until `last_step`, and keep each new record in `best`. Return whether there is no point in going on."""
    progress = tabu.progress
    while progress[STEP] < last_step:
        if progress[BEST] <= bound:
            return True
        count = _list_moves(graph, tabu, _trace_critical_path(graph, tabu.path, progress[MAKESPAN], stream))
        if not count:
            return True
        move = tabu.moves[_choose(tabu.moves, count, stream)]
        progress[STEP] += 1
        progress[MAKESPAN] = _make_move(graph, tabu, move[1], move[2], move[3], stream)
        if progress[MAKESPAN] < progress[BEST]:
            progress[BEST] = progress[MAKESPAN]
            write_genes(shop, graph, best)
    return False


@inlined
def _trace_critical_path(graph: Graph, path: Indices, makespan: int, stream: Stream) -> int:
    """Write one of the longest paths, chosen at random, from its end to its start. Return its number of operations."""
    none, ends = len(graph.order), graph.reach[BEFORE]
    operation, ties = np.uint32(none), 0
    for job in range(len(graph.last_in_job)):
        if ends[graph.last_in_job[job]] == makespan:
            ties += 1
            operation = operation if below(stream, ties) else graph.last_in_job[job]
    count = 0
    while operation != none:
        path[count] = operation
        count += 1
        by_job, by_machine = graph.in_job[BEFORE, operation], graph.on_machine[BEFORE, operation]
        lead = ends[by_job] - ends[by_machine]
        if lead == 0:
            lead = 1 if by_job == by_machine else below(stream, 2)
        operation = by_job if lead > 0 else by_machine
    path[count] = none
    return count


@inlined
def _list_moves(graph: Graph, tabu: Tabu, length: int) -> int:
    """The path's first block gains nothing from a new first operation, nor its last block from a new last one."""
    path, count, last = tabu.path, 0, 0
    for first in range(length):
        if first + 1 < length and graph.on_machine[BEFORE, path[first]] == path[first + 1]:
            continue
        span, first_matters, last_matters = first - last, first + 1 < length, last > 0
        for side in range(2):
            near, step = (last, 1) if side == AFTER else (first, -1)
            near_matters, far_matters = (
                (last_matters, first_matters) if side == AFTER else (first_matters, last_matters)
            )
            # The operation at the far end may stop anywhere in the block, and the others go to the near end.
            for distance in range(1, span + 1):
                anywhere = distance == span and far_matters
                if anywhere or (near_matters and distance <= _FARTHEST):
                    mover = path[np.uint64(near + step * distance)]
                    count = _slide(graph, tabu, mover, side, 1 if anywhere else distance, distance, count)
        last = first + 1
    return count


@inlined
def _slide(graph: Graph, tabu: Tabu, mover: int, side: int, least: int, most: int, count: int) -> int:
    """List the moves of `mover` past `least` to `most` operations, each with the longest path through those.

    That path is an estimate of the new makespan, from heads and tails as they are now.
    """
    back = 1 - side
    heads, tails, length = graph.reach[back], graph.reach[side], graph.length
    earlier, later, ahead = graph.in_job[back], graph.in_job[side], graph.on_machine[side]
    follower = later[mover]
    free, longest, forbidden = heads[graph.on_machine[back, mover]], 0, False
    target = ahead[mover]
    for distance in range(1, min(most, _FARTHEST) + 1):
        # A path from the mover's follower in the job to the target would close a cycle. These are its signs.
        if target == follower or (
            tails[follower] - length[follower] >= tails[target]
            and heads[follower] <= heads[target] - length[target]
            and follower != len(graph.order)
        ):
            break
        free = max(free, heads[earlier[target]]) + length[target]
        longest = max(longest, free + tails[later[target]])
        forbidden |= tabu.until[_pair(tabu, mover, target)] > tabu.progress[STEP]
        if distance >= least:
            own = max(free, heads[earlier[mover]]) + length[mover] + max(tails[follower], tails[ahead[target]])
            estimate = max(longest, own)
            move = tabu.moves[np.uint64(count)]
            move[0] = _FORBIDDEN if forbidden and estimate >= tabu.progress[BEST] else estimate
            move[1], move[2], move[3] = mover, target, side
            count += 1
        target = ahead[target]
    return count


@inlined
def _pair(tabu: Tabu, one: int, other: int) -> int:
    return np.uint64((tabu.row[one] + tabu.column[other]) & (len(tabu.until) - 1))  # type: ignore[return-value]


@inlined
def _choose(moves: Integers, count: int, stream: Stream) -> int:
    """The move with the least estimate, with ties broken at random. If all are forbidden, that is any of them."""
    luck = 2 * below(stream, 1 << 20) + 1
    chosen, least = 0, (_FORBIDDEN + 1, 0)
    for index in range(count):
        rank = moves[index, 0], (luck * (index + 1) * 40503) & 0xFFFFF  # one draw shuffles all the ties
        if rank < least:
            chosen, least = index, rank
    return chosen


@kernel
def _make_move(graph: Graph, tabu: Tabu, mover: int, target: int, side: int, stream: Stream) -> int:
    until = tabu.progress[STEP] + _LEAST_TENURE + below(stream, _MOST_TENURE - _LEAST_TENURE + 1)
    passed = mover
    while passed != target:
        passed = graph.on_machine[side, passed]
        tabu.until[_pair(tabu, mover, passed)] = tabu.until[_pair(tabu, passed, mover)] = until
    relink(graph, mover, target, side)
    origin: Any = np.int64(graph.place[mover])
    goal: Any = np.int64(graph.place[target])
    _reorder(graph, tabu.held, origin, goal, side)
    return retime(graph, min(origin, goal), max(origin, goal))


@inlined
def _reorder(graph: Graph, held: Indices, origin: int, goal: int, side: int) -> None:
    """Mend `order`: the mover, and all between the two places that must follow it, go behind the target."""
    order, place, step = graph.order, graph.place, 2 * side - 1
    by_job, by_machine = graph.in_job[1 - side], graph.on_machine[1 - side]
    free, count = origin, 0
    for index in range(abs(goal - origin) + 1):
        operation = order[np.uint64(origin + step * index)]
        follows = (index == 0) | (place[by_job[operation]] == _HELD) | (place[by_machine[operation]] == _HELD)
        held[np.uint64(count)] = order[np.uint64(free)] = operation
        place[operation] = _HELD if follows else free
        count += follows
        free += 0 if follows else step
    for index in range(count):
        order[np.uint64(free)], place[held[index]] = held[index], free
        free += step
