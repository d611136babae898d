"""Start schedules from a dispatching rule, so that there is an answer and a horizon before any solver runs."""

from collections.abc import Callable, Sequence
from heapq import heappop, heappush

from spindleshop.instances import Instance, Speed

from .candidate import Plan


def speeds_by(instance: Instance, cost: Callable[[Speed], float]) -> list[int]:
    """Each operation's speed of least cost, and of those the fastest."""
    return [
        operation.speeds.index(min(operation.speeds, key=lambda speed: (cost(speed), speed.time)))
        for operation in instance.operations
    ]


def dispatch(instance: Instance, speeds: Sequence[int]) -> Plan:
    """Whenever a machine is free, it takes the waiting operation whose job has the most work left."""
    operations = instance.operations
    times = [operation.speeds[speed].time for operation, speed in zip(operations, speeds, strict=True)]
    work_left = list(times)
    for route in instance.routes.values():
        for index in reversed(route[:-1]):
            work_left[index] += work_left[index + 1]
    waiting: dict[str, list[tuple[float, int]]] = {machine: [] for machine in instance.machines}
    busy: set[str] = set()
    running: list[tuple[float, int]] = []
    order = []

    def arrive(index: int) -> str:
        heappush(waiting[operations[index].machines[0]], (-work_left[index], index))
        return operations[index].machines[0]

    now, changed = 0.0, [arrive(route[0]) for route in instance.routes.values()]
    while True:
        for machine in changed:
            if machine not in busy and waiting[machine]:
                _, index = heappop(waiting[machine])
                busy.add(machine)
                order.append(index)
                heappush(running, (now + times[index], index))
        if not running:
            return Plan.in_order(instance, order, speeds)
        now, changed = running[0][0], []
        while running and running[0][0] == now:
            _, index = heappop(running)
            busy.remove(operations[index].machines[0])
            changed.append(operations[index].machines[0])
            if index != instance.routes[operations[index].job][-1]:
                changed.append(arrive(index + 1))
