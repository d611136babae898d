"""Choosing among the labels of one tick: those that no other dominates, and no more of them than the width.

A label dominates another if it has started the same operations, costs no more, and frees each job and each machine by
the time that the other could use it. Whatever completes the other then completes it too.

The sweep skips schedules in which something could start earlier, and the two rules must not each rely on a schedule
that the other drops. So among the best schedules, follow the one whose last start is earliest, then its last but one,
and so on. A dominating label leaves its remaining starts as they are, and none of those can be earlier.
"""

from typing import Any

import numpy as np

from spindleshop.instances.solving.jit import inlined, kernel

from ..bounds.prices import unsigned, weighed
from ..bounds.tick_shop import Floats, Ints, TickShop
from .labels import NONE, Labels, Rules, discard

# To sort labels, each is put into the low bits of a word whose high bits are its key.
_LABEL_BITS, _COST_BITS, _PROGRESS_BITS = 25, 12, 26
MOST_LABELS = 1 << _LABEL_BITS
_COST_LEVELS = 1 << _COST_BITS - 1  # in the spread of the costs
# A label is compared with so many of those that were kept before it. To miss a dominated one only costs time.
_MAY_DOMINATE_IT, _IT_MAY_DOMINATE = 256, 16
_TOP_BITS = np.uint64(0x8000_8000_8000_8000)


@kernel
def gather(shop: TickShop, rules: Rules, labels: Labels, at: Any, waiting: Ints) -> int:
    """Make the labels of these lists due, with similar ones side by side, and return their number."""
    count = 0
    for label in waiting:
        while label != NONE:
            labels.due[count] = label
            count, label = count + 1, labels.link[label]
    at["work"] += count
    count = _drop_dominated(shop, rules, labels, at, count)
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
    return _drop_dominated(shop, rules, labels, at, rules.width)


@kernel
def _drop_dominated(shop: TickShop, rules: Rules, labels: Labels, at: Any, count: int) -> int:
    """Sorting brings together the labels that have come equally far, the cheapest first."""
    due = labels.due
    for place in range(count):
        label = due[place] % MOST_LABELS
        due[place] = _key(shop, rules, labels, label) << _LABEL_BITS | label
    _sort(due[:count])
    kept, first, last_progress = 0, 0, -1
    for index in range(count):
        progress, label = due[index] >> _LABEL_BITS + _COST_BITS, due[index] % MOST_LABELS
        if progress != last_progress:
            first, last_progress = kept, progress
        place, stop = kept - 1, max(first, kept - _MAY_DOMINATE_IT)
        while place >= stop and not _dominates(shop, rules.criteria, labels, due[place], label):
            place -= 1
        if place >= stop:
            discard(labels, at, label)
            continue
        place = kept - 1
        while place >= max(first, kept - _IT_MAY_DOMINATE):
            if _dominates(shop, rules.criteria, labels, label, due[place]):
                discard(labels, at, due[place])
                kept -= 1
                due[place] = due[kept]
            place -= 1
        due[kept] = label
        kept += 1
    return kept


@inlined
def _key(shop: TickShop, rules: Rules, labels: Labels, label: int) -> int:
    """How far the jobs have come, then about what that has cost."""
    row, progress, scale = labels.row[label], 0.0, float(1 << _PROGRESS_BITS)
    for job in range(shop.jobs):
        scale /= shop.first_operation[job + 1] - shop.first_operation[job]
        progress += scale * (row[job] - shop.first_operation[job])
    cost = weighed(rules.question.rows[0], labels.sums[label]) / rules.question.spread
    return min(int(progress), (1 << _PROGRESS_BITS) - 1) << _COST_BITS | int(cost * _COST_LEVELS) % (1 << _COST_BITS)


@inlined
def _dominates(shop: TickShop, criteria: Floats, labels: Labels, label: int, other: int) -> bool:
    ends, soonest, late = labels.ends[unsigned(label)], labels.soonest[unsigned(other)], unsigned(0)
    for word in range(len(ends)):  # a time that is too late borrows the top bit, which is set in `soonest`
        late |= soonest[word] & ~(soonest[word] - ends[word])
    if late & _TOP_BITS:
        return False
    for row in range(len(criteria)):
        excess = 0.0
        for column in range(3):
            excess += criteria[row, column] * (labels.sums[label, column] - labels.sums[other, column])
        if excess > 0:
            return False
    job = 0
    while job < shop.jobs and labels.row[label, job] == labels.row[other, job]:
        job += 1
    return job == shop.jobs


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
