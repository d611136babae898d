"""Ruling out a schedule that misses a deadline by less than a MIP solver can see.

The operations on its critical path run one after another. So wherever they have the same modes and the same order, the
schedule is as long. A row over those binaries forbids that, and it holds no time that a tolerance could blur.
"""

from itertools import pairwise

from spindleshop.instances import Instance

from ..search.candidate import Candidate, machine_order
from .model import Expression, Model

Path = list[tuple[int, int]]  # operations, each with its mode


def critical_path(instance: Instance, candidate: Candidate) -> tuple[Path, float]:
    """The longest chain of operations that follow each other in a job or on a machine, and its length."""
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
    path: Path = []
    while step is not None:
        path.insert(0, (step, candidate.modes[step]))
        step = before[step]
    return path, length[last]


def without_path(model: Model, path: Path) -> Expression:
    """One of the path's modes or orders must change."""
    holds = [model.runs_at[i, k] for i, k in path]
    for (a, _), (b, _) in pairwise(path):
        if (a, b) in model.pairs:
            holds.append(model.goes_first[a, b])
        elif (b, a) in model.pairs:
            holds.append(1 - model.goes_first[b, a])
    return sum(holds) <= len(holds) - 1
