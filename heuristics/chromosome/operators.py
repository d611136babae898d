"""The paper's crossovers and mutation."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spindleshop.instances.solving.jit import inlined, kernel

from ..settings import GaSettings
from .genes import Genes, gene_of, job_of, mode_of
from .randomness import Stream, below, uniform
from .shop import Indices, Shop, mode_count
from .timetable import copy


class Breeder(NamedTuple):
    """How children are made, and one thread's working space for making them."""

    crossover_rate: float
    mutation_rate: float
    pmx: bool
    balance: NDArray[np.int32]  # by job
    spare: Genes
    operations: Indices  # for each parent, the operation at each position
    place: Indices  # by operation


def new_breeder(shop: Shop, settings: GaSettings) -> Breeder:
    """From settings that `for_instance` has filled in."""
    operations = len(shop.job)
    return Breeder(
        crossover_rate=settings.crossover_rate or 0.0,
        mutation_rate=settings.mutation_rate or 0.0,
        pmx=settings.crossover == "pmx",
        balance=np.zeros(len(shop.first_operation) - 1, np.int32),
        spare=np.zeros(operations + 1, np.uint32),
        operations=np.zeros((2, operations), np.uint32),
        place=np.zeros(operations, np.uint32),
    )


@inlined
def breed(shop: Shop, breeder: Breeder, mother: Genes, father: Genes, child: Genes, stream: Stream) -> bool:
    """Make a child. Return False if neither operator was drawn, which leaves it a copy of its mother."""
    length = len(child)
    crossed = uniform(stream) < breeder.crossover_rate
    if not crossed:
        copy(mother, child)
    elif breeder.pmx:
        one, other = below(stream, length), below(stream, length)
        cross_pmx(shop, breeder, mother, father, child, min(one, other), max(one, other) + 1)
    else:
        cross_at_point(breeder, mother, father, child, 1 + below(stream, length - 1))
    mutated = uniform(stream) < breeder.mutation_rate
    if mutated:
        mutate(shop, child, stream)
    return crossed or mutated


@inlined
def cross_at_point(breeder: Breeder, mother: Genes, father: Genes, child: Genes, cut: int) -> None:
    """The mother's genes before the cut, and the father's after it.

    A gene after the cut is surplus if the mother has already supplied its operation. It gives way to the next gene
    that is missing, taken with its mode from before the father's cut.
    """
    ahead, missing = breeder.balance, breeder.spare  # how many more of a job's genes the child has than the father
    for job in range(len(ahead)):
        ahead[job] = 0
    for position in range(cut):
        child[position] = mother[position]
        ahead[job_of(mother[position])] += 1
    # Both loops count with the outcome of a test and do not branch on it, as it is close to a coin toss.
    count = 0
    for position in range(cut):
        gene = father[position]
        ahead[job_of(gene)] -= 1
        missing[np.uint64(count)] = gene
        count += ahead[job_of(gene)] < 0
    count = 0
    for position in range(max(cut, 0), len(child)):
        gene, substitute = father[position], missing[np.uint64(count)]
        surplus = ahead[job_of(gene)] > 0
        ahead[job_of(gene)] -= 1
        child[position] = substitute if surplus else gene
        count += surplus


@kernel
def cross_pmx(shop: Shop, breeder: Breeder, mother: Genes, father: Genes, child: Genes, begin: int, end: int) -> None:
    """Partially mapped crossover, on the parents read as permutations of the operations.

    The child has the mother's genes from `begin` to before `end`, and elsewhere the father's. One whose operation the
    mother has supplied gives way to the father's gene at the place where she has it, until no operation is doubled.
    """
    mothers, fathers = breeder.operations[0], breeder.operations[1]
    _name_operations(shop, breeder, mother, mothers)
    _name_operations(shop, breeder, father, fathers)
    for position in range(len(child)):
        breeder.place[mothers[position]] = position
    for position in range(len(child)):
        if begin <= position < end:
            child[position] = mother[position]
            continue
        source = position
        while begin <= breeder.place[fathers[source]] < end:
            source = breeder.place[fathers[source]]
        child[position] = father[source]


@inlined
def _name_operations(shop: Shop, breeder: Breeder, genes: Genes, operations: Indices) -> None:
    for job in range(len(breeder.balance)):
        breeder.balance[job] = shop.first_operation[job]
    for position in range(len(genes)):
        operations[position] = breeder.balance[job_of(genes[position])]
        breeder.balance[job_of(genes[position])] += 1


@inlined
def mutate(shop: Shop, genes: Genes, stream: Stream) -> None:
    """Swap two positions, then give one gene another of its operation's modes, if it has another."""
    length = len(genes)
    if length > 1:
        one, other = below(stream, length), below(stream, length - 1)
        other += other >= one
        genes[one], genes[other] = genes[other], genes[one]
    position = below(stream, length)
    job = job_of(genes[position])
    operation = shop.first_operation[job] + 0
    for earlier in range(position):
        operation += job_of(genes[earlier]) == job
    count = mode_count(shop, operation)
    genes[position] = gene_of(job, (mode_of(genes[position]) + 1 + below(stream, count - 1)) % count)
