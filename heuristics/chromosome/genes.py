"""A chromosome is an array of genes. Each gene holds a job and a speed, which keeps the paper's two strings aligned."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from spindleshop.instances.solving.jit import inlined, kernel

from .randomness import Stream, below
from .shop import Shop

Genes = NDArray[np.uint32]  # one chromosome, or one in each row

SPEED_BITS = 8
SPEED_MASK = (1 << SPEED_BITS) - 1


def blank_chromosomes(shop: Shop, count: int) -> Genes:
    return np.zeros((count, len(shop.job)), np.uint32)


def pack(jobs: NDArray[Any], speeds: NDArray[Any]) -> Genes:
    return np.ascontiguousarray(jobs.astype(np.uint32) << SPEED_BITS | speeds.astype(np.uint32), np.uint32)


@inlined
def gene_of(job: int, speed: int) -> int:
    return job << SPEED_BITS | speed


@inlined
def job_of(gene: int) -> int:
    return gene >> SPEED_BITS


@inlined
def speed_of(gene: int) -> int:
    return gene & SPEED_MASK


@inlined
def copy(source: NDArray[Any], target: NDArray[Any]) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@kernel
def randomise(shop: Shop, genes: Genes, counts: NDArray[np.uint32], stream: Stream) -> None:
    """Any job string with equal chance, and any of each operation's speeds. `counts` is scratch, one for each job."""
    for position in range(len(genes)):
        other = below(stream, position + 1)
        genes[position] = genes[other]
        genes[other] = shop.job[position]
    for job in range(len(shop.first_operation) - 1):
        counts[job] = shop.first_operation[job]
    for position in range(len(genes)):
        job = genes[position]
        genes[position] = gene_of(job, below(stream, shop.speed_count[counts[job]]))
        counts[job] += 1
