"""Start schedules from a dispatching rule, so that there is an answer and a horizon before any solver runs."""

from collections.abc import Callable, Sequence
from heapq import heappop, heappush

from spindleshop.instances import Instance, Speed
from spindleshop.instances.box import extreme_noise_speeds

from .candidate import Candidate


def extreme_modes(instance: Instance) -> list[tuple[int, ...]]:
    """The slowest modes, and then those that are best for each objective, unless they are the same."""
    choices = [_modes_by(instance, lambda speed: -speed.time), _balanced_modes(instance)]
    if instance.has_energy:
        choices.append(_modes_by(instance, lambda speed: speed.kwh or 0.0))
    if instance.has_noise:
        quietest = zip(instance.operations, extreme_noise_speeds(instance, min), strict=True)
        choices.append([operation.speeds.index(speed) for operation, speed in quietest])
    return list(dict.fromkeys(map(tuple, choices)))


def _modes_by(instance: Instance, cost: Callable[[Speed], float]) -> list[int]:
    """Each operation's mode of least cost, and of those the fastest."""
    return [
        operation.speeds.index(min(operation.speeds, key=lambda speed: (cost(speed), speed.time)))
        for operation in instance.operations
    ]


def _balanced_modes(instance: Instance) -> list[int]:
    """The fastest modes. An operation with a choice takes the machine whose load it leaves least."""
    modes, load = _modes_by(instance, lambda speed: speed.time), dict.fromkeys(instance.machines, 0.0)
    for index, operation in sorted(enumerate(instance.operations), key=lambda pair: len(pair[1].machines)):
        if not operation.machine:
            loads = [load[mode.machine] + mode.time for mode in operation.modes]
            modes[index] = loads.index(min(loads))
        load[operation.machine_in(modes[index])] += operation.speeds[modes[index]].time
    return modes


def dispatch(instance: Instance, modes: Sequence[int]) -> Candidate:
    """Whenever a machine is free, it takes the waiting operation whose job has the most work left."""
    operations = instance.operations
    times = [operation.speeds[mode].time for operation, mode in zip(operations, modes, strict=True)]
    machines = [operation.machine_in(mode) for operation, mode in zip(operations, modes, strict=True)]
    work_left = list(times)
    for route in instance.routes.values():
        for index in reversed(route[:-1]):
            work_left[index] += work_left[index + 1]
    waiting: dict[str, list[tuple[float, int]]] = {machine: [] for machine in instance.machines}
    busy: set[str] = set()
    running: list[tuple[float, int]] = []
    order = []

    def arrive(index: int) -> str:
        heappush(waiting[machines[index]], (-work_left[index], index))
        return machines[index]

    now, changed = 0.0, [arrive(route[0]) for route in instance.routes.values()]
    while True:
        for machine in changed:
            if machine not in busy and waiting[machine]:
                _, index = heappop(waiting[machine])
                busy.add(machine)
                order.append(index)
                heappush(running, (now + times[index], index))
        if not running:
            return Candidate.in_order(instance, order, modes)
        now, changed = running[0][0], []
        while running and running[0][0] == now:
            _, index = heappop(running)
            busy.remove(machines[index])
            changed.append(machines[index])
            if index != instance.routes[operations[index].job][-1]:
                changed.append(arrive(index + 1))
