"""Who passes on unchanged, and who becomes a parent."""

from typing import NamedTuple

import numpy as np

from spindleshop.instances.solving.jit import inlined, kernel

from ..chromosome.randomness import Stream, uniform
from ..chromosome.shop import Floats, Indices
from ..settings import GaSettings


def elite_count(settings: GaSettings) -> int:
    """The elite's share of the population, to the nearest individual, and at least one unless the share is 0."""
    return max(1, round(settings.elite * (settings.population or 0))) if settings.elite else 0


@kernel
def choose_elite(values: Floats, elite: Indices) -> None:
    """Fill `elite` with the indices of the least values. It is kept as a heap, with the worst of them on top."""
    count = len(elite)
    for index in range(count):
        elite[index] = index
    for place in range(count // 2 - 1, -1, -1):
        _sift_down(values, elite, place)
    for index in range(count, len(values) if count else 0):
        if values[index] < values[elite[0]]:
            elite[0] = index
            _sift_down(values, elite, 0)


@inlined
def _sift_down(values: Floats, heap: Indices, place: int) -> None:
    while 2 * place + 1 < len(heap):
        child = 2 * place + 1
        child += child + 1 < len(heap) and values[heap[child + 1]] > values[heap[child]]
        if values[heap[child]] <= values[heap[place]]:
            return
        heap[place], heap[child] = heap[child], heap[place]
        place = child


class Wheel(NamedTuple):
    """A roulette, cut into equal sectors so that a ball's slot is found without a search through all."""

    ends: Floats  # by individual: where its slot ends, in sectors
    first_slot: Indices  # by sector: the first slot that reaches into it


def new_wheel(size: int) -> Wheel:
    return Wheel(np.zeros(size), np.zeros(size + 2, np.uint32))


@kernel
def build_wheel(values: Floats, wheel: Wheel) -> None:
    """A slot's share is the lead over the worst value. If all are equal, so are the shares."""
    ends, first_slot = wheel
    best = worst = values[0]
    for index in range(len(values)):
        best, worst = min(best, values[index]), max(worst, values[index])
    total = 0.0
    for index in range(len(values)):
        total += worst - values[index] if worst > best else 1.0
        ends[index] = total
        first_slot[index] = 0
    for index in range(len(values)):
        ends[index] = ends[index] / total * len(values)
        first_slot[np.uint64(ends[index] + 1)] = index + 1
    for sector in range(1, len(values)):
        first_slot[sector] = max(first_slot[sector], first_slot[sector - 1])


@inlined
def spin(wheel: Wheel, stream: Stream) -> int:
    """An index, with a chance in proportion to its share."""
    ball = uniform(stream) * len(wheel.ends)
    slot: int = wheel.first_slot[np.uint64(ball)]
    slot += 1 if wheel.ends[slot] <= ball else 0  # the usual one step, without a branch to mispredict
    while wheel.ends[slot] <= ball:
        slot += 1
    return slot
