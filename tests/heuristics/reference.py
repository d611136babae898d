"""The decoder as its definition reads, in plain Python, and small helpers for the tests."""

from fractions import Fraction
from functools import cache
from itertools import pairwise

import numpy as np
import pytest

from spindleshop.heuristics.chromosome.genes import MODE_BITS, MODE_MASK, pack
from spindleshop.heuristics.memetic import Memetic
from spindleshop.heuristics.moga import Moga
from spindleshop.heuristics.nsga2 import Nsga2
from spindleshop.instances import Goal, weight_lattice

every_heuristic = pytest.mark.parametrize("heuristic", [Moga, Memetic, Nsga2], ids=["moga", "memetic", "nsga2"])


def decoded_starts(instance, jobs, modes):
    """By operation. Each takes the first time at which it overlaps nothing that is already on its machine."""
    routes = [list(route) for route in instance.routes.values()]
    job_free, busy, starts = {}, {}, {}
    for job, gene in zip(jobs, modes, strict=True):
        index = routes[job].pop(0)
        mode = instance.operations[index].modes[gene % len(instance.operations[index].modes)]
        time, ready, taken = Fraction(str(mode.time)), job_free.get(job, 0), busy.setdefault(mode.machine, [])
        candidates = sorted({ready, *(end for _, end, _ in taken if end > ready)})
        starts[index] = next(t for t in candidates if all(t + time <= start or end <= t for start, end, _ in taken))
        job_free[job] = starts[index] + time
        taken.append((starts[index], job_free[job], index))
    if instance.waiting_can_pay:
        starts = _shifted_right(instance, busy.values())
    return [float(starts[index]) for index in sorted(starts)]


def _shifted_right(instance, timelines):
    """Each machine's last operation stays. Every other one ends when the next of its job or of its machine starts."""
    spans, followers = {}, {}
    for timeline in timelines:
        spans |= {index: (start, end) for start, end, index in timeline}
        queue = [index for *_, index in sorted(timeline)]
        followers |= {index: [follower] for index, follower in pairwise(queue)}
    for route in instance.routes.values():
        for index, follower in pairwise(route):
            followers.get(index, []).append(follower)

    @cache
    def latest(index):
        start, end = spans[index]
        return min(map(latest, followers.get(index, [])), default=end) - (end - start)

    return {index: latest(index) for index in spans}


def strings_of(genes):
    return genes >> MODE_BITS, genes & MODE_MASK


def genes_of(jobs, speeds=None):
    return pack(np.array(jobs), np.array([0] * len(jobs) if speeds is None else speeds))


def lattice_goals(instance, box, order=5):
    return [Goal.weighted(weights, box) for weights in weight_lattice(instance, order)]
