"""From a chromosome to an active schedule: each operation goes into the earliest gap that holds it.

A machine's timeline is a list of its gaps or, where operations are short, a set of bits. Both give the same schedule.
"""

from typing import NamedTuple

import numpy as np

from spindleshop.instances.solving.jit import inlined, kernel

from .bit_timelines import BitTimelines, clear_bits, new_bit_timelines, place_in_bits
from .genes import Genes, job_of, read_gene
from .shop import FOREVER, Floats, Indices, Integers, Point, Shop
from .timetable import Snapshot, Timetable, copy, fill, measure, new_timetable, snapshot_of, sort_by, time_in_order

_ONE = np.uint64(1)  # which keeps an index unsigned


class Gaps(NamedTuple):
    """The free stretches of each machine."""

    opens: Integers  # by gap, in order of time; each machine has a stretch, after a sentinel that closes at −1
    closes: Integers
    first: Indices  # by machine: its first gap
    last: Indices  # its gap that never ends
    shortest: Integers  # no operation fits a gap that is shorter


class Decoder(NamedTuple):
    """One thread's working space. After `decode`, `table` holds the schedule."""

    table: Timetable
    next_operation: Indices  # by job
    bits: BitTimelines
    gaps: Gaps


def new_decoder(shop: Shop) -> Decoder:
    shortest = np.full(len(shop.standby), FOREVER)
    np.minimum.at(shortest, shop.machine, shop.ticks)
    room = np.bincount(shop.machine) + 2
    first = (np.cumsum(room) - room + 1).astype(np.uint32)
    gaps = Gaps(np.zeros(room.sum(), np.int64), np.full(room.sum(), -1), first, first.copy(), shortest)
    return Decoder(new_timetable(shop), shop.first_operation.copy(), new_bit_timelines(shop), gaps)


@inlined
def decode(shop: Shop, decoder: Decoder, genes: Genes, timed: bool) -> Point:
    """The chromosome's objectives. If not `timed`, nothing is scheduled, and only what the modes decide is right."""
    copy(shop.first_operation, decoder.next_operation)
    if timed:
        return measure(shop, decoder.table, _insert_all(shop, decoder, genes))
    for position in range(len(genes)):
        operation, mode = read_gene(shop, genes[position], decoder.next_operation)
        decoder.table.mode[operation] = mode
    return measure(shop, decoder.table, 0)


@kernel
def decode_all(shop: Shop, decoder: Decoder, genes: Genes, points: Floats) -> None:
    for row in range(len(genes)):
        points[row, 0], points[row, 1], points[row, 2] = decode(shop, decoder, genes[row], True)


def decoded(shop: Shop, decoder: Decoder, genes: Genes) -> Snapshot:
    decode_all(shop, decoder, genes[None], np.zeros((1, 3)))
    return snapshot_of(decoder.table)


@inlined
def _insert_all(shop: Shop, decoder: Decoder, genes: Genes) -> int:
    """Schedule the genes from left to right, and return the makespan."""
    table, gaps = decoder.table, decoder.gaps
    in_bits = len(decoder.bits.recipes) > 0
    fill(table.job_free, 0)
    for machine in range(0 if in_bits else len(gaps.first)):
        gap = gaps.last[machine] = gaps.first[machine]
        gaps.opens[gap], gaps.closes[gap] = 0, FOREVER
    # A constant gives each kind of timeline a loop of its own.
    makespan = _place_all(shop, decoder, genes, True) if in_bits else _place_all(shop, decoder, genes, False)
    if in_bits:
        clear_bits(decoder.bits, makespan)
    if shop.waiting_can_pay:
        _retime(shop, table)
    return makespan


@inlined
def _place_all(shop: Shop, decoder: Decoder, genes: Genes, in_bits: bool) -> int:
    table, makespan = decoder.table, 0
    for position in range(len(genes)):
        job = job_of(genes[position])
        operation, mode = read_gene(shop, genes[position], decoder.next_operation)
        table.mode[operation] = mode
        if in_bits:
            start, length = place_in_bits(decoder.bits, mode, table.job_free[job])
        else:
            length = shop.ticks[mode]
            start = _place_in_gaps(decoder.gaps, shop.machine[mode], table.job_free[job], length)
        table.start[operation], table.job_free[job] = start, start + length
    for job in range(len(table.job_free)):
        makespan = max(makespan, table.job_free[job])
    return makespan


@kernel
def _retime(shop: Shop, table: Timetable) -> None:
    """Shifting right needs the operations in order of time. Their midpoints give one that also suits zero times."""
    midpoints = table.start
    for operation in range(len(midpoints)):
        table.order[operation] = operation
        midpoints[operation] = 2 * table.start[operation] + shop.ticks[table.mode[operation]]
    sort_by(midpoints, table.order, table.spare)
    time_in_order(shop, table)


@inlined
def _place_in_gaps(gaps: Gaps, machine: int, ready: int, length: int) -> int:
    """Search back from the last gap, as most operations land near the end. Then keep what is left of the gap."""
    opens, closes, last = gaps.opens, gaps.closes, np.uint64(gaps.last[machine])
    chosen, gap = last, last - _ONE
    while closes[gap] >= ready + length:
        chosen = gap if closes[gap] - opens[gap] >= length else chosen
        gap -= _ONE
    start: int = max(ready, opens[chosen])
    room_before = start - opens[chosen] >= gaps.shortest[machine]
    room_after = closes[chosen] - start - length >= gaps.shortest[machine]
    if room_before & room_after:
        gap = gaps.last[machine] = last + _ONE
        while gap > chosen:
            opens[gap], closes[gap] = opens[gap - _ONE], closes[gap - _ONE]
            gap -= _ONE
        closes[chosen], opens[chosen + _ONE] = start, start + length
    else:  # a gap with no room on either side stays in the list, too short for anything
        opens[chosen] = start + length if room_after else opens[chosen]
        closes[chosen] = closes[chosen] if room_after else start
    return start
