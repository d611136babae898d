"""A chromosome is an array of genes. Each gene holds a job and a mode, which keeps the paper's two strings aligned."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from spindleshop.instances.limits import MAX_MODES
from spindleshop.instances.solving.jit import inlined, kernel

from .randomness import Stream, below
from .shop import Indices, Shop, mode_count
from .timetable import copy

Genes = NDArray[np.uint32]  # one chromosome, or one in each row

MODE_BITS = MAX_MODES.bit_length()
MODE_MASK = (1 << MODE_BITS) - 1


def blank_chromosomes(shop: Shop, count: int) -> Genes:
    return np.zeros((count, len(shop.job)), np.uint32)


def pack(jobs: NDArray[Any], modes: NDArray[Any]) -> Genes:
    return np.ascontiguousarray(jobs.astype(np.uint32) << MODE_BITS | modes.astype(np.uint32), np.uint32)


@inlined
def gene_of(job: int, mode: int) -> int:
    return job << MODE_BITS | mode


@inlined
def job_of(gene: int) -> int:
    return gene >> MODE_BITS


@inlined
def mode_of(gene: int) -> int:
    """A place among the operation's own modes."""
    return gene & MODE_MASK


@kernel
def randomise(shop: Shop, genes: Genes, next_operation: Indices, stream: Stream) -> None:
    """Any job string with equal chance, and any of each operation's modes. `next_operation` is working space."""
    for position in range(len(genes)):
        other = below(stream, position + 1)
        genes[position] = genes[other]
        genes[other] = shop.job[position]
    copy(shop.first_operation, next_operation)
    for position in range(len(genes)):
        job = genes[position]
        genes[position] = gene_of(job, below(stream, mode_count(shop, next_operation[job])))
        next_operation[job] += 1


@inlined
def read_gene(shop: Shop, gene: int, next_operation: Indices) -> tuple[int, int]:
    """The gene's operation and mode. A job's k-th gene is its k-th operation, and a mode that it lacks wraps around."""
    job, place = job_of(gene), mode_of(gene)
    operation = next_operation[job]
    next_operation[job] = operation + 1
    mode = shop.first_mode[operation] + place
    if mode >= shop.first_mode[operation + 1]:
        mode = shop.first_mode[operation] + place % mode_count(shop, operation)
    return operation, np.uint64(mode)  # type: ignore[return-value]
