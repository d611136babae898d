"""Ruling out a schedule that misses a deadline by less than a MIP solver can see.

The operations on its critical path run one after another. So wherever they keep their machines and their order, and
none is faster, the schedule is as long. A row over those binaries forbids that, and holds no time for a tolerance to
blur.
"""

from itertools import pairwise
from typing import NamedTuple

from spindleshop.instances import Instance

from ..search.candidate import Candidate, machine_order
from .model import Expression, Model


class Path(NamedTuple):
    length: float
    steps: tuple[tuple[int, int], ...]  # operations, each with its mode


def critical_path(instance: Instance, candidate: Candidate) -> Path:
    """The longest chain of operations that follow each other in a job or on a machine."""
    length: dict[int | None, float] = {None: 0.0}
    before: dict[int, int | None] = {}
    last_of_job: dict[str, int] = {}
    last_on_machine: dict[str, int] = {}
    for i in machine_order(*candidate.times, instance.routes.values()):
        row = candidate.schedule.operations[i]
        before[i] = max(last_of_job.get(row.job), last_on_machine.get(row.machine), key=length.__getitem__)
        length[i] = length[before[i]] + instance.operations[i].speeds[candidate.modes[i]].time
        last_of_job[row.job] = last_on_machine[row.machine] = i
    last = step = max(length, key=length.__getitem__)
    steps: list[tuple[int, int]] = []
    while step is not None:
        steps.insert(0, (step, candidate.modes[step]))
        step = before[step]
    return Path(length[last], tuple(steps))


def without_path(model: Model, instance: Instance, path: Path) -> Expression:
    """One of the path's operations must be faster, on another machine, or in another order."""
    holds = []
    for i, own in path.steps:
        modes = instance.operations[i].modes
        as_slow = (
            k for k, mode in enumerate(modes) if mode.machine == modes[own].machine and mode.time >= modes[own].time
        )
        holds.append(sum(model.runs_at[i, k] for k in as_slow))
    for (a, _), (b, _) in pairwise(path.steps):
        if (a, b) in model.pairs:
            holds.append(model.goes_first[a, b])
        elif (b, a) in model.pairs:
            holds.append(1 - model.goes_first[b, a])
    return sum(holds) <= len(holds) - 1
