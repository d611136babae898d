"""SplitMix64 random numbers. Each piece of work owns a stream, so results do not depend on the threads."""

import hashlib

import numpy as np
from numpy.typing import NDArray

from spindleshop.instances.solving.jit import inlined

Stream = NDArray[np.uint64]


def new_stream(*key: object) -> Stream:
    """The same key, of plain numbers and text, always gives the same stream."""
    stream = np.zeros(16, np.uint64)  # one word is used; the rest keeps other threads' streams off its cache line
    stream[0] = int.from_bytes(hashlib.sha256(repr(key).encode()).digest()[:8])
    return stream


@inlined
def random_bits(stream: Stream) -> int:
    """32 random bits."""
    word = stream[0] + np.uint64(0x9E3779B97F4A7C15)
    stream[0] = word
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64(word >> np.uint64(32))  # type: ignore[return-value]


@inlined
def below(stream: Stream, count: int) -> int:
    """A whole number from 0 to count − 1."""
    return (random_bits(stream) * count) >> 32


@inlined
def uniform(stream: Stream) -> float:
    """A number in [0, 1)."""
    return random_bits(stream) * 2.0**-32
