"""One pass forward through time, over all partial schedules whose bound is below a cutoff.

At each tick the labels that are due are compared, priced in batches of similar ones, and expanded into children that
wait for later ticks. Those that reach the end are whole schedules.
"""

from collections.abc import Callable
from copy import deepcopy

import numpy as np

from spindleshop.instances.solving.budget import Budget, available_cores
from spindleshop.instances.solving.jit import kernel

from ..bounds.prices import Prices, bound_of
from ..bounds.subgradient import Steps, raise_bounds
from ..bounds.tick_shop import NEVER, Floats, Ints, TickShop
from .dominance import MOST_LABELS, gather
from .labels import BATCH_SIZE, NONE, Labels, Rules, Worker, discard, push
from .moves import decide, look_ahead

_WORK_IN_ONE_CALL = 30_000  # some 15 ms; the budget is checked between calls
_WORTH_SHARING = 512  # labels of one tick
_FIRST_SIZE = 2048


@kernel
def advance(shop: TickShop, rules: Rules, labels: Labels, worker: Worker, waiting: Ints, alone: bool) -> None:
    """Work for a while on the worker's share of the labels. One that is `alone` goes on to the next ticks."""
    at, batch = worker.at, worker.batch
    enough = at["work"] + _WORK_IN_ONE_CALL
    first_decision = -shop.jobs if _any(shop.instant) else 0
    while at["work"] < enough and at["spares"] >= len(worker.room):
        if at["depth"]:
            if at["children"] < rules.width or not _drop_top(shop, rules, labels, worker):
                decide(shop, rules, labels, worker, at["priced"])
        elif at["priced"]:
            entry = at["priced"] = at["priced"] - 1
            bound = bound_of(shop, worker.prices, batch, entry)
            at["children"], at["shift"] = 0, batch.bound[entry] - bound
            push(worker, batch.label[entry], first_decision, rules.cutoff - bound)
        elif at["next"] < at["last"]:
            _price_batch(shop, rules, labels, worker)
        elif alone and at["now"] <= rules.question.deadline:
            at["now"] += 1
            at["next"], at["last"] = 0, gather(shop, rules, labels, at, waiting[:, at["now"]])
            if at["last"] >= _WORTH_SHARING or at["now"] > rules.question.deadline:
                return
        else:
            return


@kernel
def _any(flags: Ints) -> bool:
    total = 0
    for flag in flags:
        total += flag
    return total > 0


@kernel
def _price_batch(shop: TickShop, rules: Rules, labels: Labels, worker: Worker) -> None:
    """Prices that suit these very labels rule out far more of them than those of the empty schedule do."""
    at, batch, question, now, count = worker.at, worker.batch, rules.question, worker.at["now"], 0
    while at["next"] < at["last"] and count < BATCH_SIZE:
        label = labels.due[at["next"]]
        at["next"] += 1
        if look_ahead(shop, labels, label, now, question.deadline, batch, count) == NEVER:
            discard(labels, at, label)
        else:
            batch.label[count], batch.bound[count] = label, -np.inf
            count += 1
    steps = Steps(count, 2.0, 0.4, 0.5, rules.most_gain)
    at["priced"] = raise_bounds(shop, question, worker.prices, batch, count, now, rules.cutoff, steps)
    for entry in range(at["priced"], count):
        discard(labels, at, batch.label[entry])
    at["work"] += count + (steps.number + 4) * (2 + len(shop.tail) * (question.deadline - now) // 800)


@kernel
def _drop_top(shop: TickShop, rules: Rules, labels: Labels, worker: Worker) -> bool:
    """One label may have millions of children. Past the width they need ever more room, and at twice that, all."""
    at, depth = worker.at, worker.at["depth"] - 1
    room = rules.cutoff - bound_of(shop, worker.prices, worker.batch, at["priced"])
    if worker.room[depth] > room * (at["children"] / rules.width - 1):
        return False
    at["depth"], at["dropped"] = depth, at["dropped"] + 1
    discard(labels, at, worker.stack[depth, 0])
    return True


class Sweep:
    """It can be paused, and uses as many threads as each budget has. `may_take` is asked before it takes more bytes."""

    def __init__(self, shop: TickShop, rules: Rules, prices: Prices, may_take: Callable[[int], bool]) -> None:
        self.shop, self.rules, self._may_take = shop, rules, may_take
        self.out_of_memory = False
        self._labels, self._used = Labels.empty(shop, _FIRST_SIZE), 1
        self._waiting = np.full((available_cores(), rules.question.deadline + 2), NONE)
        self._leader = Worker.idle(shop, prices, self._waiting[0])  # the worker that gathered the present tick
        self._workers = [self._leader]
        # Label 0 is the empty schedule.
        labels = self._labels
        labels.row[0], labels.sums[0], labels.link[0], self._waiting[0, 0] = 0, 0, NONE, 0
        labels.row[0, : shop.jobs] = shop.first_operation[:-1]

    @property
    def finished(self) -> bool:
        return bool(self._leader.at["now"] > self.rules.question.deadline)

    @property
    def dropped_any(self) -> bool:
        return any(worker.at["dropped"] for worker in self._workers)

    @property
    def work(self) -> int:
        return int(sum(worker.at["work"] for worker in self._workers))

    @property
    def nbytes(self) -> int:
        return sum(array.nbytes for array in self._labels)

    def schedules(self) -> list[tuple[Floats, Ints]]:
        """Of a finished sweep: the (E, X, P) of each schedule that keeps to the caps, and its modes in order."""
        labels, caps, operations = self._labels, self.rules.question.rows[1:], len(self.shop.tail) - self.shop.jobs
        whole = labels.due[: self._leader.at["last"]]
        within = whole[(labels.sums[whole] @ caps[:, :3].T + caps[:, 3] <= 0).all(axis=1)]
        return list(zip(labels.sums[within], labels.row[within, -operations:].astype(np.int64), strict=True))

    def run(self, budget: Budget, most_work: float = np.inf) -> None:
        while not (self.finished or self.out_of_memory or budget.expired or self.work >= most_work):
            self._share(min(budget.workers, len(self._waiting)))
            busy = [worker for worker in self._workers if _left(worker) or worker.at["priced"] or worker.at["depth"]]
            # Gathering frees labels, so it falls to the worker that has the fewest.
            busy = busy or [min(self._workers, key=lambda worker: int(worker.at["spares"]))]
            if not all(map(self._supply, busy)):
                self.out_of_memory = True
            elif len(busy) > 1:
                budget.map(self._advance, busy)
            else:
                busy[0].at["now"], self._leader = self._leader.at["now"], busy[0]
                self._advance(self._leader, alone=True)

    def _advance(self, worker: Worker, alone: bool = False) -> None:
        advance(self.shop, self.rules, self._labels, worker, self._waiting, alone)

    def _share(self, threads: int) -> None:
        """Each thread that has no labels takes half of the largest share."""
        for index in range(threads):
            giver = max(self._workers, key=_left)
            if _left(giver) < _WORTH_SHARING // 4:
                return
            if index == len(self._workers):
                self._workers.append(Worker.idle(self.shop, deepcopy(giver.prices), self._waiting[index]))
            if not _left(taker := self._workers[index]):
                middle = giver.at["last"] - _left(giver) // 2
                taker.at["now"], taker.at["next"], taker.at["last"] = giver.at["now"], middle, giver.at["last"]
                giver.at["last"] = middle

    def _supply(self, worker: Worker) -> bool:
        """See to it that the worker has spare labels. False if the memory for them is refused."""
        if worker.at["spares"] >= 2 * len(worker.room):
            return True
        first, size = self._used, len(self._labels.link)
        end = first + 2 * len(worker.room) + min(first + 512, _WORK_IN_ONE_CALL)
        if end > size:
            wanted = max(2 * size, end)
            if wanted > MOST_LABELS or not self._may_take(self.nbytes // size * wanted):
                return False
            larger = Labels.empty(self.shop, wanted)
            for name in Labels._fields:
                getattr(larger, name)[:first] = getattr(self._labels, name)[:first]
            self._labels = larger
        self._labels.link[first:end] = np.append(np.arange(first + 1, end), worker.at["spare"])
        worker.at["spare"], worker.at["spares"], self._used = first, worker.at["spares"] + end - first, end
        return True


def _left(worker: Worker) -> int:
    return int(worker.at["last"] - worker.at["next"])
