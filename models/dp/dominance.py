"""Choosing among the labels of one tick: those that no other dominates, and no more of them than the width."""

from typing import Any

import numpy as np

from spindleshop.instances.solving.jit import inlined, kernel

from ..bounds.tick_shop import Floats, Ints, TickShop
from .labels import NONE, Labels, Rules, discard, state_size

# To sort labels, each is put into the low bits of a word whose high bits are its key.
_LABEL_BITS = 25
MOST_LABELS = 1 << _LABEL_BITS
_PROGRESS_BITS, _HASH_BITS = 23, 15


@kernel
def gather(shop: TickShop, rules: Rules, labels: Labels, at: Any, waiting: Ints) -> int:
    """Make the labels of these lists due, with similar ones side by side, and return their number."""
    count = 0
    for label in waiting:
        while label != NONE:
            labels.due[count] = label
            count, label = count + 1, labels.link[label]
    at["work"] += count
    count = _drop_dominated(shop, rules.criteria, labels, at, count)
    if count <= rules.width:
        return count
    due = labels.due[:count]
    for place, label in enumerate(due):
        room = min(max((rules.cutoff - labels.estimate[label]) / rules.question.spread, -2.0), 2.0)
        due[place] = int((2 - room) * 2**34) << _LABEL_BITS | label
    _sort(due)
    for word in due[rules.width :]:
        at["dropped"] += 1
        discard(labels, at, word % MOST_LABELS)
    return _drop_dominated(shop, rules.criteria, labels, at, rules.width)


@kernel
def _drop_dominated(shop: TickShop, criteria: Floats, labels: Labels, at: Any, count: int) -> int:
    """Sorting brings equal states together, so each label need only meet those kept with the same key."""
    due = labels.due
    for place in range(count):
        label = due[place] % MOST_LABELS
        due[place] = _key(shop, labels, label) << _LABEL_BITS | label
    _sort(due[:count])
    kept, first, last_key = 0, 0, -1
    for index in range(count):
        key, label = divmod(due[index], MOST_LABELS)
        if key != last_key:
            first, last_key = kept, key
        place = first
        while place < kept and not _dominates(shop, criteria, labels, due[place], label):
            if _dominates(shop, criteria, labels, label, due[place]):
                discard(labels, at, due[place])
                kept -= 1
                due[place] = due[kept]
            else:
                place += 1
        if place < kept:
            discard(labels, at, label)
        else:
            due[kept] = label
            kept += 1
    return kept


@inlined
def _key(shop: TickShop, labels: Labels, label: int) -> int:
    """How far the jobs have come, then a hash of the state."""
    row, progress, scale, mixed = labels.row[label], 0.0, float(1 << _PROGRESS_BITS), 0
    for job in range(shop.jobs):
        scale /= shop.first_operation[job + 1] - shop.first_operation[job]
        progress += scale * (row[job] - shop.first_operation[job])
    for place in range(state_size(shop)):
        mixed = (mixed + int(row[place])) * 48271 & 0xFFFFFFFFFFF
    return min(int(progress), (1 << _PROGRESS_BITS) - 1) << _HASH_BITS | (mixed >> 12) % (1 << _HASH_BITS)


@inlined
def _dominates(shop: TickShop, criteria: Floats, labels: Labels, label: int, other: int) -> bool:
    for row in range(len(criteria)):
        excess = 0.0
        for column in range(3):
            excess += criteria[row, column] * (labels.sums[label, column] - labels.sums[other, column])
        if excess > 0:
            return False
    place = 0
    while place < state_size(shop) and labels.row[label, place] == labels.row[other, place]:
        place += 1
    return place == state_size(shop)


@kernel
def _sort(words: Ints) -> None:
    """Shell's sort, since numba's own allocates, which a kernel cannot."""
    gap = len(words) // 3 + 1
    while gap:
        for index in range(gap, len(words)):
            word, place = words[index], index
            while place >= gap and words[np.uint64(place - gap)] > word:
                words[np.uint64(place)] = words[np.uint64(place - gap)]
                place -= gap
            words[np.uint64(place)] = word
        gap = 0 if gap == 1 else gap * 2 // 5 | 1
