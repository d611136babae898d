"""From a chromosome to an active schedule: each operation goes into the earliest gap that holds it.

A machine's timeline is a list of its gaps or, where operations are short, a set of bits. Both give the same schedule.
"""

from typing import NamedTuple

import numpy as np

from spindleshop.instances.solving.jit import inlined, kernel

from .bit_timelines import BitTimelines, clear_bits, new_bit_timelines, place_in_bits
from .genes import Genes, read_genes
from .shop import FOREVER, Floats, Indices, Integers, Point, Shop
from .timetable import Snapshot, Timetable, fill, measure, new_timetable, snapshot_of, sort_by, time_in_order


class Gaps(NamedTuple):
    """The free stretches of each machine."""

    rows: Integers  # of (from, to), in order of time; each machine has a stretch of rows
    first: Indices  # by machine: its first row
    last: Indices  # the row of its gap that never ends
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
    room = np.bincount(shop.machine) + 1
    first = (np.cumsum(room) - room).astype(np.uint32)
    gaps = Gaps(np.zeros((room.sum(), 2), np.int64), first, first.copy(), shortest)
    return Decoder(new_timetable(shop), shop.first_operation.copy(), new_bit_timelines(shop), gaps)


@inlined
def decode(shop: Shop, decoder: Decoder, genes: Genes, timed: bool) -> Point:
    """The chromosome's objectives. If not `timed`, nothing is scheduled, and only what the modes decide is right."""
    read_genes(shop, genes, decoder.next_operation, decoder.table)
    return measure(shop, decoder.table, _insert_all(shop, decoder) if timed else 0)


@kernel
def decode_all(shop: Shop, decoder: Decoder, genes: Genes, points: Floats) -> None:
    for row in range(len(genes)):
        points[row, 0], points[row, 1], points[row, 2] = decode(shop, decoder, genes[row], True)


def decoded(shop: Shop, decoder: Decoder, genes: Genes) -> Snapshot:
    decode_all(shop, decoder, genes[None], np.zeros((1, 3)))
    return snapshot_of(decoder.table)


@inlined
def _insert_all(shop: Shop, decoder: Decoder) -> int:
    """Schedule the table's operations in its order and modes, and return the makespan."""
    table, gaps = decoder.table, decoder.gaps
    in_bits = len(decoder.bits.recipes) > 0
    fill(table.job_free, 0)
    for machine in range(0 if in_bits else len(gaps.first)):
        row = gaps.last[machine] = gaps.first[machine]
        gaps.rows[row, 0], gaps.rows[row, 1] = 0, FOREVER
    makespan = _place_all(shop, decoder, True) if in_bits else _place_all(shop, decoder, False)
    if in_bits:
        clear_bits(decoder.bits, makespan)
    if shop.waiting_can_pay:
        _retime(shop, table)
    return makespan


@inlined
def _place_all(shop: Shop, decoder: Decoder, in_bits: bool) -> int:
    table, makespan = decoder.table, 0
    for place in range(len(table.order)):
        operation = table.order[place]
        job, mode = shop.job[operation], table.mode[operation]
        if in_bits:
            start, length = place_in_bits(decoder.bits, mode, table.job_free[job])
        else:
            length = shop.ticks[mode]
            start = _place_in_gaps(decoder.gaps, shop.machine[mode], table.job_free[job], length)
        table.start[operation], table.job_free[job] = start, start + length
        makespan = max(makespan, start + length)
    return makespan


@kernel
def _retime(shop: Shop, table: Timetable) -> None:
    """Shifting right needs the operations in order of time. Their midpoints give one that also suits zero times."""
    midpoints = table.start
    for operation in range(len(midpoints)):
        midpoints[operation] = 2 * table.start[operation] + shop.ticks[table.mode[operation]]
    sort_by(midpoints, table.order, table.spare)
    time_in_order(shop, table)


@inlined
def _place_in_gaps(gaps: Gaps, machine: int, ready: int, length: int) -> int:
    """Search back from the last gap, as most operations land near the end. Then keep what is left of the gap."""
    rows, first, last = gaps.rows, np.int64(gaps.first[machine]), np.int64(gaps.last[machine])
    chosen, row = last, last - 1
    while row >= first and rows[row, 1] >= ready + length:
        chosen = row if rows[row, 1] - rows[row, 0] >= length else chosen
        row -= 1
    opens, closes = rows[chosen, 0], rows[chosen, 1]
    start: int = max(ready, opens)
    room_before = start - opens >= gaps.shortest[machine]
    room_after = closes - start - length >= gaps.shortest[machine]
    if room_before and room_after:
        for later in range(last, chosen - 1, -1):
            rows[later + 1, 0], rows[later + 1, 1] = rows[later, 0], rows[later, 1]
        rows[chosen, 1], rows[chosen + 1, 0] = start, start + length
        gaps.last[machine] = last + 1
    elif room_after:
        rows[chosen, 0] = start + length
    elif room_before:
        rows[chosen, 1] = start
    else:
        for later in range(chosen, last):
            rows[later, 0], rows[later, 1] = rows[later + 1, 0], rows[later + 1, 1]
        gaps.last[machine] = last - 1
    return start
