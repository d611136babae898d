"""The decoder's fast path for short operations: a machine's timeline is a set of bits, one for each tick."""

import sys
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spindleshop.instances.solving.jit import inlined, lowest_bit

from .shop import Indices, Shop

_STEPS = 4  # each doubles the length of run that can be recognised
_LONGEST = 2**_STEPS  # ticks
_MOST_BYTES = 1 << 25
_ONE, _ALL = np.uint64(1), ~np.uint64(0)
# The columns of a recipe: its length, its first byte in `windows`, its place in `no_room_before`, and its shifts.
_LENGTH, _TIMELINE, _HINT, _SHIFTS, _RECIPE_SIZE = (np.uint64(column) for column in (0, 1, 2, 3, 3 + _STEPS))


class BitTimelines(NamedTuple):
    busy: NDArray[np.uint64]  # by machine and word
    windows: NDArray[np.uint64]  # the same memory, as the 64 bits that start at each byte
    no_room_before: Indices  # by machine and length: a hint that saves searching the same stretch again
    recipes: Indices  # for each mode, all that placing it needs; empty if bits do not suit the shop


def new_bit_timelines(shop: Shop) -> BitTimelines:
    machines, longest = len(shop.standby), int(shop.ticks.max())
    words = int(np.maximum.reduceat(shop.ticks, shop.first_mode[:-1]).sum()) // 64 + 2
    # An operation of zero time has no bit, yet nothing may be placed across it.
    suits = shop.ticks.min() > 0 and longest <= _LONGEST and 8 * words * machines <= _MOST_BYTES
    if suits and sys.byteorder == "little":
        lengths, machine = shop.ticks, shop.machine
        # x &= x >> shift, for each of these shifts, leaves the bits at which a run of so many set bits starts.
        shifts = [np.clip(lengths - 2**step, 0, 2**step) for step in range(_STEPS)]
        columns = np.broadcast_arrays(lengths, machine * 8 * words, machine * longest + lengths - 1, *shifts)
        recipes = np.stack(columns, axis=-1).astype(np.uint32).ravel()
    else:
        machines, words, longest, recipes = 1, 2, 0, np.zeros(0, np.uint32)
    busy = np.zeros((machines, words), np.uint64)
    windows: NDArray[np.uint64] = np.ndarray((busy.nbytes - 7,), np.uint64, busy, strides=(1,))
    return BitTimelines(busy, windows, np.zeros(machines * longest, np.uint32), recipes)


@inlined
def place_in_bits(bits: BitTimelines, mode: int, ready: int) -> tuple[int, int]:
    """Take the first free run that holds an operation in this mode. Return its start and its length."""
    row = np.uint64(mode) * _RECIPE_SIZE
    length, earliest = bits.recipes[row + _LENGTH], ready
    fits = _fits(bits, row, earliest)
    if not fits:
        hint = bits.recipes[row + _HINT]
        known = bits.no_room_before[hint]
        earliest = max(ready, known)
        while True:
            fits = _fits(bits, row, earliest)
            if fits:
                break
            earliest = (earliest & ~7) + 65 - length
        if ready <= known:
            bits.no_room_before[hint] = (earliest & ~7) + lowest_bit(fits)
    first = fits & (~fits + _ONE)
    bits.windows[bits.recipes[row + _TIMELINE] + np.uint64(earliest >> 3)] |= (first << length) - first
    return (earliest & ~7) + lowest_bit(fits), length


@inlined
def _fits(bits: BitTimelines, row: np.uint64, earliest: int) -> np.uint64:
    """Where the operation could start, as the bits of the window that begins with the byte of `earliest`."""
    window = bits.windows[bits.recipes[row + _TIMELINE] + np.uint64(earliest >> 3)]
    fits: np.uint64 = ~window & _ALL << np.uint64(earliest & 7)
    for step in range(_STEPS):
        fits &= fits >> bits.recipes[row + _SHIFTS + np.uint64(step)]
    return fits


@inlined
def clear_bits(bits: BitTimelines, makespan: int) -> None:
    for word in range((makespan >> 6) + 1):
        for machine in range(len(bits.busy)):
            bits.busy[machine, word] = 0
    for hint in range(len(bits.no_room_before)):
        bits.no_room_before[hint] = 0
