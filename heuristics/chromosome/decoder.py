"""From a chromosome to an active schedule: each operation goes into the earliest gap that holds it.

A machine's timeline is a list of its gaps or, where operations are short, a set of bits. Both give the same schedule.
"""

from typing import NamedTuple

import numpy as np

from spindleshop.instances import Instance, Schedule, build_schedule
from spindleshop.instances.solving.jit import inlined

from .bit_timelines import BitTimelines, clear_bits, new_bit_timelines, place_in_bits
from .genes import Genes, job_of, speed_of
from .shop import Indices, Integers, Point, Shop, measure

_FOREVER = 1 << 62


class Decoder(NamedTuple):
    """One thread's working space. After `decode`, `start` and `speed` describe the schedule."""

    start: Integers  # by operation
    speed: Indices
    next_operation: Indices  # by job
    job_free: Integers
    bits: BitTimelines
    gaps: Integers  # rows of (from, to), in order of time; each machine has a stretch of rows
    last_gap: Indices  # by machine: the row of the gap that never ends
    shortest: Integers  # by machine: no operation fits a gap that is shorter


def new_decoder(shop: Shop) -> Decoder:
    operations, jobs, machines = len(shop.job), len(shop.first_operation) - 1, len(shop.first_slot) - 1
    shortest = np.full(machines, _FOREVER)
    np.minimum.at(shortest, shop.machine, shop.ticks.min(axis=1))
    return Decoder(
        start=np.zeros(operations, np.int64),
        speed=np.zeros(operations, np.uint32),
        next_operation=np.zeros(jobs, np.uint32),
        job_free=np.zeros(jobs, np.int64),
        bits=new_bit_timelines(shop),
        gaps=np.zeros((operations + machines, 2), np.int64),
        last_gap=np.zeros(machines, np.uint32),
        shortest=shortest,
    )


@inlined
def decode(shop: Shop, decoder: Decoder, genes: Genes) -> Point:
    """Schedule the genes from left to right, and return the objectives."""
    for job in range(len(decoder.job_free)):
        decoder.next_operation[job] = shop.first_operation[job]
        decoder.job_free[job] = 0
    if len(decoder.bits.recipes):
        makespan = _place_all(shop, decoder, genes, True)
        clear_bits(decoder.bits, makespan)
    else:
        _open_gaps(shop, decoder)
        makespan = _place_all(shop, decoder, genes, False)
    return measure(shop, makespan, decoder.speed)


@inlined
def _place_all(shop: Shop, decoder: Decoder, genes: Genes, in_bits: bool) -> int:
    for position in range(len(genes)):
        job, speed = job_of(genes[position]), speed_of(genes[position])
        operation, ready = decoder.next_operation[job], decoder.job_free[job]
        decoder.next_operation[job] = operation + 1
        decoder.speed[operation] = speed
        if in_bits:
            start, length = place_in_bits(decoder.bits, operation * shop.ticks.shape[1] + speed, ready)
        else:
            length = shop.ticks[operation, speed]
            start = _place_in_gaps(shop, decoder, shop.machine[operation], ready, length)
        decoder.start[operation] = start
        decoder.job_free[job] = start + length
    makespan = 0
    for job in range(len(decoder.job_free)):
        makespan = max(makespan, decoder.job_free[job])
    return makespan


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
