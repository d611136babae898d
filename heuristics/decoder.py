"""From a chromosome to an active schedule: each operation goes into the earliest gap that holds it.

A machine's timeline is a set of bits, one a tick, where operations are short, and otherwise a list of its gaps.
Both give the same schedule.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spindleshop.instances import Instance, Schedule, build_schedule

from .genes import Genes, job_of, speed_of
from .jit import inlined, kernel, lowest_bit
from .shop import Indices, Integers, Point, Shop, measure

LONGEST_IN_BITS = 32  # ticks
_MOST_WORDS = 1 << 22
_FOREVER = 1 << 62
_ONE = np.uint64(1)

# x &= x >> shift, for each shift in row d, leaves the bits at which a run of d set bits starts.
_RUN_SHIFTS = np.array(
    [[min(2**step, max(0, length - 2**step)) for step in range(5)] for length in range(LONGEST_IN_BITS + 1)], np.uint8
)


class Decoder(NamedTuple):
    """One thread's working space. After `decode`, `start` and `speed` describe the schedule."""

    start: Integers  # by operation
    speed: Indices
    next_operation: Indices  # by job
    job_free: Integers
    busy: NDArray[np.uint64]  # by word and machine; empty if gaps are used
    no_room_before: Indices  # by machine and length
    gaps: Integers  # rows of (from, to), in order of time; each machine has a stretch of rows
    last_gap: Indices  # by machine: the row of the gap that never ends
    shortest: Integers  # by machine: no operation fits a gap that is shorter


def new_decoder(shop: Shop) -> Decoder:
    operations, jobs, machines = len(shop.job), len(shop.first_operation) - 1, len(shop.first_slot) - 1
    longest = int(shop.ticks.max())
    words = int(shop.ticks.max(axis=1).sum()) // 64 + 3
    # An operation of zero time has no bit, yet nothing may be placed across it.
    in_bits = shop.ticks.min() > 0 and longest <= LONGEST_IN_BITS and words * machines <= _MOST_WORDS
    shortest = np.full(machines, _FOREVER)
    np.minimum.at(shortest, shop.machine, shop.ticks.min(axis=1))
    return Decoder(
        start=np.zeros(operations, np.int64),
        speed=np.zeros(operations, np.uint32),
        next_operation=np.zeros(jobs, np.uint32),
        job_free=np.zeros(jobs, np.int64),
        busy=np.zeros((words if in_bits else 0, machines), np.uint64),
        no_room_before=np.zeros((machines, longest + 1 if in_bits else 0), np.uint32),
        gaps=np.zeros((operations + machines, 2), np.int64),
        last_gap=np.zeros(machines, np.uint32),
        shortest=shortest,
    )


@kernel
def decode(shop: Shop, decoder: Decoder, genes: Genes) -> Point:
    """Schedule the genes from left to right, and return the objectives."""
    for job in range(len(decoder.job_free)):
        decoder.next_operation[job] = shop.first_operation[job]
        decoder.job_free[job] = 0
    if len(decoder.busy):
        makespan = _place_all(shop, decoder, genes, True)
        _clear_bits(decoder, makespan)
    else:
        _open_gaps(shop, decoder)
        makespan = _place_all(shop, decoder, genes, False)
    return measure(shop, makespan, decoder.speed)


@inlined
def _place_all(shop: Shop, decoder: Decoder, genes: Genes, in_bits: bool) -> int:
    makespan = 0
    for position in range(len(genes)):
        job, speed = job_of(genes[position]), speed_of(genes[position])
        operation = decoder.next_operation[job]
        decoder.next_operation[job] = operation + 1
        machine, ready, length = shop.machine[operation], decoder.job_free[job], shop.ticks[operation, speed]
        if in_bits:
            start = _place_in_bits(decoder, machine, ready, length)
        else:
            start = _place_in_gaps(shop, decoder, machine, ready, length)
        decoder.start[operation] = start
        decoder.speed[operation] = speed
        decoder.job_free[job] = start + length
        makespan = max(makespan, start + length)
    return makespan


@inlined
def _place_in_bits(decoder: Decoder, machine: int, ready: int, length: int) -> int:
    """Look for `length` free bits in a row, 64 ticks at a time."""
    busy, size = decoder.busy, np.uint64(length)
    known = decoder.no_room_before[machine, size]
    start = max(ready, known)
    while True:
        word, bit = np.uint64(start >> 6), np.uint64(start & 63)
        fits = ~(busy[word, machine] >> bit | busy[word + _ONE, machine] << _ONE << (np.uint64(63) - bit))
        for step in range(5):
            fits &= fits >> _RUN_SHIFTS[size, step]
        if fits:
            break
        start += 65 - length
    start += lowest_bit(fits)
    decoder.no_room_before[machine, size] = start if ready <= known else known
    word, bit, run = np.uint64(start >> 6), np.uint64(start & 63), (_ONE << size) - _ONE
    busy[word, machine] |= run << bit
    busy[word + _ONE, machine] |= run >> _ONE >> (np.uint64(63) - bit)
    return start


@inlined
def _clear_bits(decoder: Decoder, makespan: int) -> None:
    for machine in range(decoder.busy.shape[1]):
        for word in range((makespan >> 6) + 1):
            decoder.busy[word, machine] = 0
        for length in range(decoder.no_room_before.shape[1]):
            decoder.no_room_before[machine, length] = 0


@inlined
def _open_gaps(shop: Shop, decoder: Decoder) -> None:
    for machine in range(len(decoder.last_gap)):
        row = shop.first_slot[machine] + machine
        decoder.last_gap[machine] = row
        decoder.gaps[row, 0] = 0
        decoder.gaps[row, 1] = _FOREVER


@inlined
def _place_in_gaps(shop: Shop, decoder: Decoder, machine: int, ready: int, length: int) -> int:
    """Search back from the last gap, as most operations land near the end. Then keep what is left of the gap."""
    gaps, first, last = decoder.gaps, shop.first_slot[machine] + machine, np.int64(decoder.last_gap[machine])
    chosen, row = last, last - 1
    while row >= first and gaps[row, 1] >= ready + length:
        chosen = row if gaps[row, 1] - gaps[row, 0] >= length else chosen
        row -= 1
    opens, closes = gaps[chosen, 0], gaps[chosen, 1]
    start: int = max(ready, opens)
    room_before = start - opens >= decoder.shortest[machine]
    room_after = closes - start - length >= decoder.shortest[machine]
    if room_before and room_after:
        for later in range(last, chosen - 1, -1):
            gaps[later + 1, 0], gaps[later + 1, 1] = gaps[later, 0], gaps[later, 1]
        gaps[chosen, 1], gaps[chosen + 1, 0] = start, start + length
        decoder.last_gap[machine] = last + 1
    elif room_after:
        gaps[chosen, 0] = start + length
    elif room_before:
        gaps[chosen, 1] = start
    else:
        for later in range(chosen, last):
            gaps[later, 0], gaps[later, 1] = gaps[later + 1, 0], gaps[later + 1, 1]
        decoder.last_gap[machine] = last - 1
    return start


def decoded_order(shop: Shop, decoder: Decoder) -> Indices:
    """The operations by start. One of zero time comes before one that starts with it, and ties keep the routes."""
    lengths = shop.ticks[np.arange(len(shop.job)), decoder.speed]
    return np.lexsort((lengths, decoder.start)).astype(np.uint32)


def schedule_of(instance: Instance, shop: Shop, decoder: Decoder, genes: Genes) -> Schedule:
    """The chromosome's schedule, timed afresh with the instance's own numbers."""
    decode(shop, decoder, genes)
    return build_schedule(instance, decoded_order(shop, decoder).tolist(), (decoder.speed % shop.speed_count).tolist())
