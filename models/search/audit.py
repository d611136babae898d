"""Cheap evidence against a front that is said to be complete. It shares no reasoning with the proof."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from spindleshop.instances import Instance
from spindleshop.instances.tolerances import MAKESPAN_TOLERANCE, NOISE_TOLERANCE, ROUNDING, beats_bound

from ..bounds.quantities import linear_energy, mode_exposures, mode_times
from .candidate import Candidate, machine_order
from .pool import Pool

Array = NDArray[np.float64]


def counterexample(pool: Pool) -> Candidate | None:
    """A schedule that beats a proven bound, or one that is a change of mode away from the front and lies outside it."""
    instance, candidates = pool.instance, pool.candidates
    front = _points(candidates)
    for goal, limits, bound in pool.records():
        values = np.where((front <= limits).all(axis=1), goal.values(front), np.inf)
        if beats_bound(values.min(), bound):
            return candidates[int(values.argmin())]
    neighbours = _Neighbours(instance)
    for candidate in candidates:
        for modes in neighbours.modes_outside(front, candidate):
            neighbour = Candidate.rebuilt(instance, pool.time_grid, modes, *candidate.times)
            if _outside(front, _points([neighbour]))[0]:
                return neighbour
    return None


class _Neighbours:
    """Estimates of all of a schedule's neighbours at once. They ignore waiting, so none is too high."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.energy = instance, linear_energy(instance)
        operations = instance.operations
        # The modes of all operations in one row.
        self.operation = np.array([index for index, operation in enumerate(operations) for _ in operation.modes])
        self.first_mode = np.searchsorted(self.operation, range(len(operations)))
        self.machine = np.array([instance.machines.index(mode.machine) for op in operations for mode in op.modes])
        quantities = mode_times(instance), self.energy.per_mode, mode_exposures(instance)
        self.time, self.kwh, self.exposure = map(np.concatenate, quantities)

    def modes_outside(self, front: Array, candidate: Candidate) -> Iterator[list[int]]:
        instance, rows = self.instance, np.arange(len(self.operation))
        modes = np.tile(self.first_mode + candidate.modes, (len(rows), 1))
        modes[rows, self.operation] = rows
        job_free = {job: np.zeros(len(rows)) for job in instance.jobs}
        machine_free = np.zeros((len(rows), len(instance.machines)))
        for index in machine_order(*candidate.times, instance.routes.values()):
            job, machine = instance.operations[index].job, self.machine[modes[:, index]]
            start = np.maximum(job_free[job], machine_free[rows, machine])
            job_free[job] = machine_free[rows, machine] = start + self.time[modes[:, index]]
        points = np.zeros((len(rows), 3))
        points[:, 0] = machine_free.max(axis=1)
        points[:, 1] = self.kwh[modes].sum(axis=1) + self.energy.per_minute * points[:, 0]
        if instance.has_noise:
            points[:, 2] = 10 * np.log10(self.exposure[modes].sum(axis=1) / self.time[modes].sum(axis=1))
        yield from (modes[_outside(front, points)] - self.first_mode).tolist()


def _outside(front: Array, points: Array) -> NDArray[np.bool_]:
    """For each point, whether no point of the front is as good, within the tolerances."""
    loosened = points * (1 + 10 * ROUNDING) + (MAKESPAN_TOLERANCE, 1e-12, NOISE_TOLERANCE)
    near = front[(front <= loosened.max(axis=0)).all(axis=1)]
    return np.asarray(~(near <= loosened[:, None]).all(axis=2).any(axis=1))


def _points(candidates: Sequence[Candidate]) -> Array:
    return np.array([[x or 0.0 for x in candidate.objectives] for candidate in candidates])
