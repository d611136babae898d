"""Tabu search for the makespan, with moves on one critical path.

A block is a stretch of the path on one machine. Only a move that changes a block's first or last operation can shorten
the path, so a move slides an operation to an end of its block, or an end into the block (the N7 moves). With a choice
of machines, a move may also transfer an operation to another machine (Mastrolilli and Gambardella, 2000).
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from spindleshop.instances.solving.jit import inlined, kernel

from ..chromosome.randomness import Stream, below
from ..chromosome.shop import FOREVER, Floats, Indices, Integers, Shop
from ..chromosome.timetable import MODE, START, Snapshot
from .graph import AFTER, BEFORE, Graph, relink, retime

STEP, MAKESPAN, BEST, COUNT = range(4)
COST, RECORD, LOAD = range(3)
_SLIDE_TENURE, _TRANSFER_TENURE = (2, 7), (3, 10)  # the least and most steps; short, as one pair forbids many moves
_FARTHEST = 40  # how many operations one may slide past, which keeps long blocks from costing their square
_MOST_TRANSFERS = 64  # operations of a path that are tried on other machines, for the same reason
_MOST_PAIRS = 1 << 20
_HELD = (1 << 32) - 1
_FORBIDDEN = 1e30


class Tabu(NamedTuple):
    """For a while, two operations that have changed places may not change back, nor one return to a machine."""

    until: NDArray[np.int32]  # by pair of nodes; on a huge shop, pairs share entries
    costs: Floats  # by mode, in ticks; infinite for a mode that no transfer may choose
    path: Indices
    held: Indices
    moves: Indices  # rows of (mover, target, side, mode)
    scores: Floats  # by move
    progress: Integers  # the STEP, the current MAKESPAN and that of the BEST, and the COUNT of moves
    values: Floats  # the COST of the transfers so far, the RECORD of that plus the makespan, and the weight of LOAD


def new_tabu(shop: Shop) -> Tabu:
    operations, nodes = len(shop.job), len(shop.job) + len(shop.standby)
    most_moves = 4 * operations + len(shop.ticks)
    return Tabu(
        until=np.zeros(min(_MOST_PAIRS, 1 << (operations * nodes).bit_length()), np.int32),
        costs=np.zeros(len(shop.ticks)),
        path=np.zeros(operations + 1, np.uint32),
        held=np.zeros(operations, np.uint32),
        moves=np.zeros((most_moves, 4), np.uint32),
        scores=np.zeros(most_moves),
        progress=np.zeros(4, np.int64),
        values=np.zeros(3),
    )


def restart(tabu: Tabu, makespan: int, costs: Floats, load: float) -> None:
    tabu.until[:], tabu.costs[:] = 0, costs
    tabu.progress[:] = 0, makespan, makespan, 0
    tabu.values[:] = 0, makespan, load


@kernel
def search(shop: Shop, graph: Graph, tabu: Tabu, best: Snapshot, stream: Stream, bound: int, last_step: int) -> bool:
    """Move until `last_step`, and keep each new record in `best`. Return whether there is no point in going on."""
    progress, values = tabu.progress, tabu.values
    while progress[STEP] < last_step:
        length = _trace_critical_path(graph, tabu.path, progress[MAKESPAN], stream)
        progress[COUNT] = 0
        _list_slides(graph, tabu, length)
        if shop.has_choice:
            first = below(stream, max(1, length - _MOST_TRANSFERS + 1))
            for index in range(first, min(length, first + _MOST_TRANSFERS)):
                _list_transfers(shop, graph, tabu, tabu.path[np.uint64(index)])
        if progress[BEST] <= bound or not progress[COUNT]:
            return True
        move = tabu.moves[_choose(tabu.scores, progress[COUNT], stream)]
        progress[STEP] += 1
        progress[MAKESPAN] = _make_move(shop, graph, tabu, move[0], move[1], int(move[2]), move[3], stream)
        if progress[MAKESPAN] + values[COST] < values[RECORD]:
            progress[BEST], values[RECORD] = progress[MAKESPAN], progress[MAKESPAN] + values[COST]
            for operation in range(len(graph.order)):
                best[START, operation] = graph.reach[BEFORE, operation] - graph.length[operation]
                best[MODE, operation] = graph.mode[operation]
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
    while operation < none:
        path[count] = operation
        count += 1
        by_job, by_machine = graph.in_job[BEFORE, operation], graph.on_machine[BEFORE, operation]
        lead = ends[by_job] - ends[by_machine]
        if lead == 0:
            lead = below(stream, 2)
        operation = by_job if lead > 0 else by_machine
    return count


@inlined
def _list_slides(graph: Graph, tabu: Tabu, length: int) -> None:
    """The path's first block gains nothing from a new first operation, nor its last block from a new last one."""
    path, last = tabu.path, 0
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
                    _slide(graph, tabu, mover, side, 1 if anywhere else distance, distance)
        last = first + 1


@inlined
def _slide(graph: Graph, tabu: Tabu, mover: int, side: int, least: int, most: int) -> None:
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
        forbidden |= tabu.until[_pair(graph, tabu, mover, target)] > tabu.progress[STEP]
        if distance >= least:
            own = max(free, heads[earlier[mover]]) + length[mover] + max(tails[follower], tails[ahead[target]])
            _list_move(tabu, max(longest, own), 0.0, forbidden, mover, target, side, graph.mode[mover])
        target = ahead[target]


@inlined
def _list_transfers(shop: Shop, graph: Graph, tabu: Tabu, mover: int) -> None:
    """List the move of `mover` to the best place on each of its other machines.

    Work that a transfer adds to the machines' load counts against it, as that leaves less room for later moves.
    """
    now = graph.mode[mover]
    side = AFTER if graph.reach[BEFORE, mover] < graph.reach[AFTER, mover] else BEFORE  # to search from the nearer end
    without = graph.reach[BEFORE, graph.on_machine[BEFORE, mover]] + graph.reach[AFTER, graph.on_machine[AFTER, mover]]
    for mode in range(shop.first_mode[mover], shop.first_mode[mover + 1]):
        if tabu.costs[mode] < math.inf and shop.machine[mode] != shop.machine[now]:
            sentinel = len(graph.order) + shop.machine[mode]
            target, around = _best_place(graph, mover, sentinel, side)
            extra = tabu.costs[mode] - tabu.costs[now] + tabu.values[LOAD] * (shop.ticks[mode] - shop.ticks[now])
            forbidden = tabu.until[_pair(graph, tabu, mover, sentinel)] > tabu.progress[STEP]
            _list_move(tabu, max(around + shop.ticks[mode], without), extra, forbidden, mover, target, side, mode)


@inlined
def _best_place(graph: Graph, mover: int, sentinel: int, side: int) -> tuple[int, int]:
    """The node of this machine on whose `side` the mover would have the least head plus tail, and that sum.

    It goes after those that end by the time its job is ready, and before the first other whose tail is no longer than
    its job's. So it closes no cycle, and loses no better place. Among zero times, the order breaks the tie.
    """
    heads, tails, step = graph.reach[1 - side], graph.reach[side], 2 * side - 1
    ready, rest = heads[graph.in_job[1 - side, mover]], tails[graph.in_job[side, mover]]
    chosen = behind = np.uint32(sentinel)
    least = FOREVER
    while True:
        ahead = graph.on_machine[side, behind]
        is_late = heads[ahead] > ready
        is_last = tails[ahead] <= rest and (
            is_late or ahead == sentinel or step * graph.place[ahead] > step * graph.place[mover]
        )
        around = max(ready, heads[behind]) + max(rest, tails[ahead])
        if (is_late | is_last) & (around < least):
            chosen, least = behind, around
        if is_last:
            return chosen, least  # type: ignore[return-value]
        behind = ahead


@inlined
def _list_move(
    tabu: Tabu, estimate: int, extra: float, forbidden: bool, mover: int, target: int, side: int, mode: int
) -> None:
    """A forbidden move is allowed if it promises a record."""
    row = np.uint64(tabu.progress[COUNT])
    tabu.scores[row] = _FORBIDDEN if forbidden and estimate >= tabu.progress[BEST] else estimate + extra
    tabu.moves[row, 0], tabu.moves[row, 1], tabu.moves[row, 2], tabu.moves[row, 3] = mover, target, side, mode
    tabu.progress[COUNT] += 1


@inlined
def _pair(graph: Graph, tabu: Tabu, one: int, other: int) -> int:
    return np.uint64((one * len(graph.length) + other) & (len(tabu.until) - 1))  # type: ignore[return-value]


@inlined
def _choose(scores: Floats, count: int, stream: Stream) -> int:
    """The move with the least score, with ties broken at random. If all are forbidden, that is any of them."""
    luck = 2 * below(stream, 1 << 20) + 1
    chosen, least = 0, (math.inf, 0)
    for index in range(count):
        rank = scores[index], (luck * (index + 1) * 40503) & 0xFFFFF  # one draw shuffles all the ties
        if rank < least:
            chosen, least = index, rank
    return chosen


@inlined
def _make_move(
    shop: Shop, graph: Graph, tabu: Tabu, mover: int, target: int, side: int, mode: int, stream: Stream
) -> int:
    least, most = _SLIDE_TENURE if mode == graph.mode[mover] else _TRANSFER_TENURE
    until = tabu.progress[STEP] + least + below(stream, most - least + 1)
    if mode == graph.mode[mover]:
        passed = mover
        while passed != target:
            passed = graph.on_machine[side, passed]
            tabu.until[_pair(graph, tabu, mover, passed)] = tabu.until[_pair(graph, tabu, passed, mover)] = until
    else:
        tabu.until[_pair(graph, tabu, mover, len(graph.order) + shop.machine[graph.mode[mover]])] = until
        tabu.values[COST] += tabu.costs[mode] - tabu.costs[graph.mode[mover]]
        graph.mode[mover], graph.length[mover] = mode, shop.ticks[mode]
    relink(graph, mover, target, side)
    origin: Any = np.int64(graph.place[mover])
    goal = origin
    for towards in range(2):
        # At most one of its new neighbours stands on the wrong side of it in the order.
        neighbour = graph.on_machine[1 - towards, mover]
        if neighbour < len(graph.order) and (graph.place[neighbour] > origin) == towards:
            goal, side = graph.place[neighbour], towards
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
