"""A schedule at a solver's own start times. Starting anything earlier could break a user's constraint."""

from collections.abc import Sequence

from spindleshop.instances import InputError, Instance, Schedule, ScheduledOperation, violations
from spindleshop.instances.grid import Grid
from spindleshop.instances.schedule import exact_sum

from ..search.candidate import Candidate, machine_order

_SOLVER_TOLERANCE = 1e-5  # min: a few rows' worth of what HiGHS lets pass


def time_tolerance(grid: Grid, latest: float) -> float:
    """How far from a solver's time the meant one can lie."""
    return _SOLVER_TOLERANCE + 1e-11 * latest + grid.excess + grid.shortfall


def schedule_at(
    instance: Instance, grid: Grid, modes: Sequence[int], starts: Sequence[float], times: Sequence[float] = ()
) -> Schedule:
    """Starts move only within the tolerance: onto the grid, and past the operation before. Real overlaps remain.

    The operations take their modes' times, unless `times` says otherwise.
    """
    slack = time_tolerance(grid, max(starts))
    chosen = [operation.modes[k] for operation, k in zip(instance.operations, modes, strict=True)]
    times = times or [mode.time for mode in chosen]
    ends = [start + time for start, time in zip(starts, times, strict=True)]
    job_free, machine_free = dict.fromkeys(instance.jobs, 0.0), dict.fromkeys(instance.machines, 0.0)
    rows = {}
    for i in machine_order(starts, ends, instance.routes.values()):
        operation, mode, nearest = instance.operations[i], chosen[i], grid.nearest(starts[i])
        start = (nearest if grid.exact and abs(nearest - starts[i]) <= slack else float(f"{starts[i]:.15g}")) + 0.0
        free = max(job_free[operation.job], machine_free[mode.machine])
        if start < free <= start + slack:
            start = free
        end = job_free[operation.job] = machine_free[mode.machine] = exact_sum(start, times[i])
        rows[i] = ScheduledOperation(operation.job, operation.number, mode.machine, mode.label, start, end)
    return Schedule(tuple(rows[i] for i in sorted(rows)))


def validated(instance: Instance, schedule: Schedule) -> Candidate:
    if faults := violations(instance, schedule):
        raise no_schedule(instance, faults[0].message)
    return Candidate.of(instance, schedule)


def no_schedule(instance: Instance, fault: str) -> InputError:
    return InputError(
        f"{instance.name}: the model's answer is no valid schedule: {fault}; put back the rows or the binaries that "
        "were removed or loosened, or give the model to a solver yourself and read the answer with schedule_of"
    )
