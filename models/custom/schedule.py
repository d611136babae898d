"""A schedule at a solver's own start times. Starting anything earlier could break a user's constraint."""

from collections.abc import Sequence

from spindleshop.instances import InputError, Instance, Schedule, ScheduledOperation, violations
from spindleshop.instances.grid import Grid
from spindleshop.instances.schedule import exact_sum

from ..search.candidate import Candidate, machine_order

_SOLVER_TOLERANCE = 1e-5  # min: a few rows' worth of what HiGHS lets pass


def tolerance(grid: Grid, latest: float) -> float:
    """How far from a solver's time the meant one can lie."""
    return _SOLVER_TOLERANCE + 1e-11 * latest + grid.excess + grid.shortfall


def schedule_at(instance: Instance, grid: Grid, speeds: Sequence[int], starts: Sequence[float]) -> Schedule:
    """Starts move only within the tolerance: onto the grid, and past the operation before. Real overlaps remain."""
    slack = tolerance(grid, max(starts))
    chosen = [operation.speeds[speed] for operation, speed in zip(instance.operations, speeds, strict=True)]
    ends = [start + speed.time for start, speed in zip(starts, chosen, strict=True)]
    job_free, machine_free = dict.fromkeys(instance.jobs, 0.0), dict.fromkeys(instance.machines, 0.0)
    rows = {}
    for index in machine_order(starts, ends, instance.routes.values()):
        operation, speed, start = instance.operations[index], chosen[index], _snapped(starts[index], grid, slack)
        free = max(job_free[operation.job], machine_free[operation.machines[0]])
        if start < free <= start + slack:
            start = free
        end = exact_sum(start, speed.time)
        job_free[operation.job] = machine_free[operation.machines[0]] = end
        rows[index] = ScheduledOperation(
            operation.job, operation.number, operation.machines[0], speed.label, start, end
        )
    return Schedule(tuple(rows[index] for index in sorted(rows)))


def plan_at(instance: Instance, grid: Grid, speeds: Sequence[int], starts: Sequence[float]) -> Candidate:
    schedule = schedule_at(instance, grid, speeds, starts)
    if faults := violations(instance, schedule):
        raise no_schedule(instance, faults[0].message)
    return Candidate.of(instance, schedule)


def no_schedule(instance: Instance, fault: str) -> InputError:
    return InputError(
        f"{instance.name}: the model's answer is no valid schedule: {fault}; "
        "put back the rows or the binaries that were removed or loosened"
    )


def _snapped(time: float, grid: Grid, slack: float) -> float:
    nearest = round(time / grid.unit) * grid.unit
    return float(f"{nearest if grid.exact and abs(nearest - time) <= slack else time:.15g}") + 0.0
