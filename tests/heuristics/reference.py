"""The decoder as its definition reads, in plain Python, and small helpers for the tests."""

from fractions import Fraction

import numpy as np
import pytest

from spindleshop.heuristics.chromosome.genes import pack
from spindleshop.heuristics.memetic import Memetic
from spindleshop.heuristics.moga import Moga
from spindleshop.heuristics.nsga2 import Nsga2
from spindleshop.instances import Goal, weight_lattice

every_heuristic = pytest.mark.parametrize("heuristic", [Moga, Memetic, Nsga2], ids=["moga", "memetic", "nsga2"])


def earliest_starts(instance, jobs, speeds):
    """By operation. Each takes the first time at which it overlaps nothing that is already on its machine."""
    routes = [list(route) for route in instance.routes.values()]
    job_free, busy, starts = {}, {}, {}
    for job, speed in zip(jobs, speeds, strict=True):
        index = routes[job].pop(0)
        operation = instance.operations[index]
        time = Fraction(str(operation.speeds[speed % len(operation.speeds)].time))
        ready, taken = job_free.get(job, 0), busy.setdefault(operation.machine, [])
        candidates = sorted({ready, *(end for _, end in taken if end > ready)})
        starts[index] = next(t for t in candidates if all(t + time <= start or end <= t for start, end in taken))
        job_free[job] = starts[index] + time
        taken.append((starts[index], job_free[job]))
    return [float(starts[index]) for index in sorted(starts)]


def strings_of(genes):
    return genes >> 8, genes & 255


def genes_of(jobs, speeds=None):
    return pack(np.array(jobs), np.array([0] * len(jobs) if speeds is None else speeds))


def lattice_goals(instance, box, order=5):
    return [Goal.weighted(weights, box) for weights in weight_lattice(instance, order)]
