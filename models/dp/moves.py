"""From a label to its children: at an event, each job that can start does so in one of its modes, or waits.

An operation may start only at the tick at which its job or its machine comes free, since it could otherwise have
started earlier. So a job that waits at a free machine is blocked, until another job has come and gone there. Where an
operation of zero time can come and go within one tick, nothing is ever blocked.
"""

from spindleshop.instances.solving.jit import inlined, kernel

from ..bounds.prices import Batch, bound_of, finish_in, is_done, priced_mode, unsigned
from ..bounds.tick_shop import NEVER, TickShop
from .labels import BATCH_SIZE, Labels, Rules, Shorts, Words, Worker, clone, discard, parts, push


@kernel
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
    op = int(operation[job])
    least, room_if_waiting = prices.finish[op, now], room
    if decision >= 0:
        start = _end_of_wait(shop, free, worker.batch, entry, job, op, now + 1)
        room_if_waiting -= prices.finish[op, min(start, rules.question.deadline + 1)] - least
    if room_if_waiting > 0:
        push(worker, label, decision + 1, room_if_waiting)
    for mode in range(shop.first_mode[op], shop.first_mode[op + 1]):
        machine = shop.machine[mode]
        start = max(ready[job], free[machine])
        if (start == now or (start < now and shop.instant[machine])) and (shop.ticks[mode] == 0) == (decision < 0):
            room_in_mode = room - (finish_in(prices, op, priced_mode(shop, prices, mode), now) - least)
            if room_in_mode > 0:
                child = clone(labels, at, label)
                _start(shop, labels, child, job, mode, now)
                push(worker, child, decision + (decision >= 0), room_in_mode)
    if room_if_waiting <= 0:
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
    event, bound = look_ahead(shop, labels, label, at["now"] + 1, rules.question.deadline, batch, entry), rules.cutoff
    if event != NEVER:
        for job in range(shop.jobs):  # what held for its parent holds for it, and the tables start there
            batch.ready[entry, job] = max(batch.ready[entry, job], worker.prices.earliest[unsigned(operation[job])])
        bound = bound_of(shop, worker.prices, batch, entry)
    if bound >= rules.cutoff:
        discard(labels, at, label)
        return
    ends, soonest = labels.ends[label], labels.soonest[label]
    for place in range(shop.jobs + shop.machines):
        if place < shop.jobs:
            end, start = ready[place], batch.ready[entry, place] if not is_done(shop, operation[place]) else NEVER
        else:
            end, start = free[place - shop.jobs], batch.free[entry, place - shop.jobs]
        _pack(ends, place, end)
        _pack(soonest, place, min(max(start, event), 0x7FFF) | 0x8000)
    labels.estimate[label] = bound + at["shift"]
    labels.link[label] = worker.waiting[event]
    worker.waiting[event] = label


@inlined
def look_ahead(shop: TickShop, labels: Labels, label: int, since: int, deadline: int, batch: Batch, entry: int) -> int:
    """Enter into the batch how soon the label's jobs and machines can go on, if nothing starts before `since`.

    Returns the tick of its next event, one past the deadline for a whole schedule, or NEVER for a dead end.
    """
    operation, ready, free, history = parts(shop, labels, label)
    soonest, event = batch.ready[entry], deadline + 1 if history[0] == len(history) - 1 else NEVER
    for job in range(shop.jobs):
        op = batch.operation[entry, job] = operation[job]
        least = 0 if is_done(shop, op) else NEVER
        for mode in range(shop.first_mode[unsigned(op)], shop.first_mode[unsigned(op + 1)]):
            start = max(ready[job], free[unsigned(shop.machine[unsigned(mode)])])
            least, event = min(least, max(start, since)), min(event, start if start >= since else NEVER)
        soonest[job] = least
    for job in range(shop.jobs):
        if ready[job] < since == soonest[job]:
            soonest[job] = _end_of_wait(shop, free, batch, entry, job, operation[job], since)
        if soonest[job] + shop.tail[unsigned(operation[job])] > deadline:
            return NEVER
    for machine in range(shop.machines):
        arrival, load, after = deadline, 0, NEVER
        for job in range(shop.jobs):
            place = unsigned(operation[job]), machine
            arrival = min(arrival, soonest[job] + shop.arrival[place])
            load, after = load + shop.load[place], min(after, shop.after[place])
        start = batch.free[entry, machine] = max(arrival, free[machine])
        if load and start + load + after > deadline:
            return NEVER
    for column in range(3):
        batch.sums[entry, column] = labels.sums[label, column]
    return event


@inlined
def _end_of_wait(shop: TickShop, free: Shorts, batch: Batch, entry: int, job: int, op: int, since: int) -> int:
    """The earliest start of a job that was ready before `since`, and waits. The entry tells of the other jobs.

    It is NEVER if waiting is needless, because in any mode the job could be done before another even arrives.
    """
    least, is_needless = NEVER, True
    known, arrival, departure = -1, NEVER, NEVER
    for mode in range(shop.first_mode[unsigned(op)], shop.first_mode[unsigned(op + 1)]):
        machine = shop.machine[unsigned(mode)]
        if free[unsigned(machine)] >= since or shop.instant[unsigned(machine)]:
            least, is_needless = min(least, max(free[unsigned(machine)], since)), False
            continue
        if machine != known:
            known, arrival, departure = machine, NEVER, NEVER
            for other in range(shop.jobs):
                place = unsigned(batch.operation[entry, other]), unsigned(machine)
                ready = NEVER if other == job else batch.ready[entry, other]
                arrival = min(arrival, ready + shop.arrival[place])
                departure = min(departure, ready + shop.departure[place])
        least = min(least, departure)
        is_needless &= since - 1 + shop.ticks[unsigned(mode)] <= arrival
    return NEVER if is_needless else least


@inlined
def _pack(words: Words, place: int, time: int) -> None:
    word = unsigned(place >> 2)
    words[word] = (words[word] << unsigned(16) if place & 3 else unsigned(0)) | unsigned(time)
