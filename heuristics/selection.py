"""Who passes on unchanged, and who becomes a parent."""

import numpy as np

from .jit import inlined, kernel
from .randomness import Stream, uniform
from .settings import GaSettings
from .shop import Floats, Indices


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


@kernel
def build_wheel(values: Floats, wheel: Floats) -> None:
    """Running totals of the roulette shares. A share is the lead over the worst value, or 1 if all are equal."""
    best = worst = values[0]
    for index in range(len(values)):
        best, worst = min(best, values[index]), max(worst, values[index])
    total = 0.0
    for index in range(len(values)):
        total += worst - values[index] if worst > best else 1.0
        wheel[index] = total


@inlined
def spin(wheel: Floats, stream: Stream) -> int:
    """An index, with a chance in proportion to its share."""
    ball = uniform(stream) * wheel[len(wheel) - 1]
    low, count = 0, len(wheel)
    while count > 1:
        half = count >> 1
        low += half * (wheel[np.uint64(low + half - 1)] <= ball)
        count -= half
    return low
