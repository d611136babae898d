"""From a label to its children: at an event, each job that can start does so in one of its modes, or waits.

An operation may start only at the tick at which its job or its machine comes free, since it could otherwise have
started earlier. So a job that waits at a free machine is blocked, until another job has come and gone there. Where an
operation of zero time can come and go within one tick, nothing is ever blocked.
"""

import numpy as np

from spindleshop.instances.solving.jit import inlined, kernel

from ..bounds.prices import Batch, bound_of, copy, finish_in_mode, is_done
from ..bounds.tick_shop import NEVER, Ints, TickShop
from .labels import BATCH_SIZE, Labels, Rules, Shorts, Worker, clone, discard, parts


@kernel
def look_ahead(shop: TickShop, labels: Labels, label: int, since: int, deadline: int, batch: Batch, entry: int) -> int:
    """Enter into the batch how soon the label's jobs and machines can go on, if nothing starts before `since`.

    Returns the tick of its next event, one past the deadline for a whole schedule, or NEVER for a dead end.
    """
    operation, ready, free, history = parts(shop, labels, label)
    soonest, event = batch.ready[entry], deadline + 1 if history[0] == len(history) - 1 else NEVER
    for job in range(shop.jobs):
        op = batch.operation[entry, job] = operation[job]
        soonest[job] = 0 if is_done(shop, op) else NEVER
        for mode in range(shop.first_mode[op], shop.first_mode[op + 1]):
            start = max(ready[job], free[shop.machine[mode]])
            soonest[job] = min(soonest[job], max(start, since))
            if start >= since:
                event = min(event, start)
    for job in range(shop.jobs):
        if ready[job] < since == soonest[job] and not is_done(shop, operation[job]):
            soonest[job] = NEVER  # it cannot unblock itself
            soonest[job] = _end_of_wait(shop, operation, free, soonest, job, since)
        if soonest[job] + shop.tail[operation[job]] > deadline:
            return NEVER
    for machine in range(shop.machines):
        arrival, load, after = deadline, 0, NEVER
        for job in range(shop.jobs):
            op = np.uint64(operation[job])
            arrival = min(arrival, soonest[job] + shop.arrival[op, machine])
            load += shop.load[op, machine]
            after = min(after, shop.after[op, machine])
        start = batch.free[entry, machine] = max(arrival, free[machine])
        if load and start + load + after > deadline:
            return NEVER
    copy(batch.sums[entry], labels.sums[label])
    batch.label[entry], batch.bound[entry] = label, labels.bound[label]
    return event


@inlined
def _end_of_wait(shop: TickShop, operation: Shorts, free: Shorts, soonest: Ints, job: int, since: int) -> int:
    """The earliest start of a waiting job. NEVER if, in any mode, it could be done before another job even arrives."""
    op, least, is_needless = operation[job], NEVER, True
    known, arrival, departure = -1, NEVER, NEVER
    for mode in range(shop.first_mode[op], shop.first_mode[op + 1]):
        machine = shop.machine[mode]
        if free[machine] >= since or shop.instant[machine]:
            least, is_needless = min(least, max(free[machine], since)), False
            continue
        if machine != known:
            known, arrival, departure = machine, NEVER, NEVER
            for other in range(shop.jobs):
                arrival = min(arrival, soonest[other] + shop.arrival[operation[other], machine])
                departure = min(departure, soonest[other] + shop.departure[operation[other], machine])
        least = min(least, departure)
        is_needless &= since - 1 + shop.ticks[mode] <= arrival
    return NEVER if is_needless else least


@inlined
def push(worker: Worker, label: int, decision: int, room: float) -> None:
    depth = worker.at["depth"]
    worker.stack[depth, 0], worker.stack[depth, 1], worker.room[depth] = label, decision, room
    worker.at["depth"] = depth + 1


@inlined
def decide(shop: TickShop, rules: Rules, labels: Labels, worker: Worker, entry: int) -> None:
    """Branch on one job of the label on top of the stack, which descends from this entry of the batch.

    Decisions −jobs to −1 are on modes of zero time, which come first. Decisions 0 to jobs − 1 are on the others.
    """
    at, prices, now = worker.at, worker.prices, worker.at["now"]
    depth = at["depth"] = at["depth"] - 1
    label, decision, room = worker.stack[depth, 0], worker.stack[depth, 1], worker.room[depth]
    operation, ready, free, _ = parts(shop, labels, label)
    while decision < shop.jobs and (worker.batch.ready[entry, decision] != now or is_done(shop, operation[decision])):
        decision += 1
    if decision == shop.jobs:
        _file_child(shop, rules, labels, worker, label)
        return
    job = decision + shop.jobs if decision < 0 else decision
    op = operation[job]
    least = prices.finish[op, now]
    left = room if decision < 0 else room - (prices.finish[op, now + 1] - least)
    if left > 0:
        push(worker, label, decision + 1, left)
    for mode in range(shop.first_mode[op], shop.first_mode[op + 1]):
        machine = shop.machine[mode]
        start = max(ready[job], free[machine])
        if (start == now or (start < now and shop.instant[machine])) and (shop.ticks[mode] == 0) == (decision < 0):
            mode_room = room - (finish_in_mode(shop, prices, op, mode, now) - least)
            if mode_room > 0:
                child = clone(labels, at, label)
                _start(shop, labels, child, job, mode, now)
                push(worker, child, decision + (decision >= 0), mode_room)
    if left <= 0:
        discard(labels, at, label)


@inlined
def _start(shop: TickShop, labels: Labels, label: int, job: int, mode: int, now: int) -> None:
    operation, ready, free, history = parts(shop, labels, label)
    operation[job] += 1
    ready[job] = free[shop.machine[mode]] = now + shop.ticks[mode]
    history[0] += 1
    history[history[0]] = mode
    for column in range(3):
        labels.sums[label, column] += shop.amounts[mode, column]


@inlined
def _file_child(shop: TickShop, rules: Rules, labels: Labels, worker: Worker, label: int) -> None:
    """Let a label whose decisions are all made wait for its next event, unless its bound rules it out."""
    at, batch, entry = worker.at, worker.batch, BATCH_SIZE
    operation, ready, free, _ = parts(shop, labels, label)
    at["children"] += 1
    at["work"] += 1
    event, bound = look_ahead(shop, labels, label, at["now"] + 1, rules.question.deadline, batch, entry), np.inf
    if event != NEVER:
        for job in range(shop.jobs):  # what held for its parent holds for it, and the tables start there
            batch.ready[entry, job] = max(batch.ready[entry, job], worker.prices.earliest[operation[job]])
        bound = bound_of(shop, worker.prices, batch, entry)
    if bound >= rules.cutoff:
        discard(labels, at, label)
        return
    # Forget the times that can delay nothing, so that more labels have the same state.
    for job in range(shop.jobs):
        held_until = NEVER
        for mode in range(shop.first_mode[operation[job]], shop.first_mode[operation[job] + 1]):
            held_until = min(held_until, free[shop.machine[mode]])
        if ready[job] < event or ready[job] <= held_until:
            ready[job] = 0
    for machine in range(shop.machines):
        if free[machine] < max(event, batch.free[entry, machine]):
            free[machine] = 0
    labels.bound[label] = max(labels.bound[label], bound)
    labels.link[label] = worker.waiting[event]
    worker.waiting[event] = label
