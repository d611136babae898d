"""Where the labels of a sweep are kept. A label is a partial schedule: its state, its sums and how it came about."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from spindleshop.instances.solving.jit import inlined

from ..bounds.prices import Batch, Prices, Question, copy, unsigned
from ..bounds.tick_shop import Floats, Ints, TickShop

Shorts = NDArray[np.int16]
Words = NDArray[np.uint64]  # each holds four times, so that they are compared at once

NONE = -1  # the end of a list of labels
BATCH_SIZE = 32


class Labels(NamedTuple):
    """A label is a number. Each is in one linked list: of those that wait for a tick, or of the spare ones."""

    row: Shorts  # [label]: see `parts`
    ends: Words  # [label]: when each job and each machine comes free, packed
    soonest: Words  # [label]: likewise, the first tick at which each can really start something
    sums: Floats  # [label]: (E, X, P)
    estimate: Floats  # about what its bound will be once it is priced; a beam keeps the lowest
    link: Ints  # the next in its list
    due: Ints  # the labels of the present tick

    @classmethod
    def empty(cls, shop: TickShop, size: int) -> "Labels":
        row = np.empty((size, shop.jobs + shop.machines + len(shop.tail) + 1), np.int16)
        ends, soonest = np.zeros((2, size, (shop.jobs + shop.machines + 3) // 4), np.uint64)
        link, due = np.empty((2, size), np.int64)
        return cls(row, ends, soonest, np.empty((size, 3)), np.empty(size), link, due)


class Rules(NamedTuple):
    """What decides which labels are kept."""

    question: Question
    criteria: Floats  # factors of (E, X, P); a label costs no more than another if it is no higher in any
    cutoff: float
    width: int  # the most labels at one tick
    most_gain: float  # see `Steps`


_COUNTERS = np.dtype(
    [
        ("now", np.int64),
        ("next", np.int64),  # its share of the labels that are due runs from `next` to `last`
        ("last", np.int64),
        ("priced", np.int64),  # entries of the batch that are still to be expanded
        ("depth", np.int64),  # of the stack
        ("children", np.int64),  # of the label that is being expanded
        ("spare", np.int64),  # the first of the spare labels
        ("spares", np.int64),  # their number
        ("work", np.int64),  # in units of about the time that one child takes
        ("dropped", np.int64),  # labels that were given up only for lack of width
        ("shift", np.float64),  # how far the best bound of the label being expanded lies above that of the last prices
    ]
)


class Worker(NamedTuple):
    """What each thread of a sweep has to itself."""

    at: Any  # a record of `_COUNTERS`
    waiting: Ints  # [t]: the first label whose next event is then. Whole schedules wait one past the deadline
    prices: Prices
    batch: Batch  # the last entry is for a child
    stack: Ints  # [depth]: a label that is partly decided, and the decision that is next
    room: Floats  # [depth]: by how much its bound may still rise

    @classmethod
    def idle(cls, shop: TickShop, prices: Prices, waiting: Ints) -> "Worker":
        at, depth = np.zeros(1, _COUNTERS)[0], len(shop.ticks) + 2
        at["now"], at["spare"] = -1, NONE
        return cls(
            at, waiting, prices, Batch.empty(shop, BATCH_SIZE + 1), np.zeros((depth, 2), np.int64), np.zeros(depth)
        )


@inlined
def parts(shop: TickShop, labels: Labels, label: int) -> tuple[Shorts, Shorts, Shorts, Shorts]:
    """Each job's next operation, when each job and each machine comes free, and the modes that were started.

    The first three are the state. The modes are in order, after their number.
    """
    row, jobs, size = labels.row[unsigned(label)], shop.jobs, 2 * shop.jobs + shop.machines
    return row[:jobs], row[jobs : 2 * jobs], row[2 * jobs : size], row[size:]


@inlined
def clone(labels: Labels, at: Any, label: int) -> int:
    new: int = at["spare"]
    at["spare"] = labels.link[new]
    at["spares"] -= 1
    copy(labels.row[new], labels.row[label])
    for column in range(3):
        labels.sums[new, column] = labels.sums[label, column]
    return new


@inlined
def discard(labels: Labels, at: Any, label: int) -> None:
    labels.link[label] = at["spare"]
    at["spare"] = label
    at["spares"] += 1


@inlined
def push(worker: Worker, label: int, decision: int, room: float) -> None:
    depth = worker.at["depth"]
    worker.stack[depth, 0], worker.stack[depth, 1], worker.room[depth] = label, decision, room
    worker.at["depth"] = depth + 1
