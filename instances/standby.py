"""When a machine is on without working."""

from typing import NamedTuple

from .instance import Instance
from .schedule import Schedule


class StandbySpan(NamedTuple):
    machine: str
    start: float
    end: float


def standby_spans(instance: Instance, schedule: Schedule) -> list[StandbySpan]:
    """Every wait in which a machine is on, by the instance's `machines_on`. Without standby power there are none."""
    if not instance.has_standby:
        return []
    spans = []
    free_since = {} if instance.machines_on == "first-to-last" else dict.fromkeys(instance.machines, 0.0)
    for row in sorted(schedule, key=lambda row: (row.start, row.end)):
        since = free_since.get(row.machine, row.start)
        spans.append(StandbySpan(row.machine, since, row.start))
        free_since[row.machine] = max(since, row.end)
    if instance.machines_on == "until-makespan":
        makespan = schedule.makespan
        spans += [StandbySpan(machine, since, makespan) for machine, since in free_since.items()]
    return [span for span in spans if span.start < span.end]
