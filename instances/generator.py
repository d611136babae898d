"""Seeded synthetic instances. The model of time, power and noise is invented: see docs/formats.md."""

import math
from numbers import Integral
from random import Random
from typing import NamedTuple

from .errors import InputError
from .formats.parts.shop import operation_of
from .instance import Instance, natural_order
from .limits import MAX_OPERATIONS, MAX_SPEED_ROWS, MAX_SPEEDS
from .operation import Speed

_SLOWEST_RPM, _FASTEST_RPM = 500, 1200
_FASTEST_TIME_SHARE = 0.6

_Times = dict[tuple[str, int], dict[str, float]]  # by job and operation, the slowest time on each machine


class _Gear(NamedTuple):
    """One speed of one machine. An operation takes `time_share` of its time at the slowest."""

    label: str
    time_share: float
    power: float
    noise: float


def generate(
    jobs: int,
    machines: int,
    *,
    speeds: int = 3,
    seed: int = 0,
    choice: int = 1,
    machines_on: str | None = None,
    base_power: float = 0.0,
) -> Instance:
    """A synthetic shop in which every job visits every machine once, in random order.

    With a `choice` above 1, each operation can run on that many machines. With `machines_on`, they have standby power.
    """
    _check_count("jobs", jobs, MAX_OPERATIONS)
    _check_count("machines", machines, MAX_OPERATIONS)
    _check_count("choice", choice, machines)
    _check_size(jobs * machines, jobs * machines * choice, speeds)
    random = _seeded(seed)
    names = [f"M{machine}" for machine in range(1, machines + 1)]
    gears = {machine: _gears(speeds, random) for machine in names}

    def time() -> int:
        return max(3, speeds) + math.floor(random.random() * 2 * max(3, speeds))

    times: _Times = {}
    for job in range(1, jobs + 1):
        for number, machine in enumerate(sorted(names, key=lambda _: random.random()), 1):
            times[f"J{job}", number] = {machine: time()}
    # Drawn after the routes, so that a seed gives the same shop with more machines to choose from.
    for time_on in times.values():
        while len(time_on) < choice:
            time_on.setdefault(names[math.floor(random.random() * machines)], time())
    return _shop(f"synthetic-{jobs}x{machines}-seed{seed}", times, gears, random, machines_on, base_power)


def add_speeds(
    instance: Instance, *, speeds: int = 3, seed: int = 0, machines_on: str | None = None, base_power: float = 0.0
) -> Instance:
    """Give a classic or flexible instance synthetic speeds, powers and noise levels. Its times become the slowest."""
    if (
        instance.has_energy
        or instance.has_noise
        or any(len(op.speeds) > len(op.machines) for op in instance.operations)
    ):
        raise InputError(
            f"{instance.name}: already has speeds, energy or noise, which synthetic ones would replace; "
            "give an instance with one time for each operation and machine, and nothing else"
        )
    times = {(op.job, op.number): {mode.machine: mode.time for mode in op.modes} for op in instance.operations}
    _check_size(len(times), sum(map(len, times.values())), speeds)
    random = _seeded(seed)
    gears = {machine: _gears(speeds, random) for machine in instance.machines}
    return _shop(f"{instance.name}-synthetic-seed{seed}", times, gears, random, machines_on, base_power)


def _shop(
    name: str, times: _Times, gears: dict[str, list[_Gear]], random: Random, machines_on: str | None, base_power: float
) -> Instance:
    operations = tuple(
        operation_of(*key, {on: _speeds(time_on[on], gears[on]) for on in sorted(time_on, key=natural_order)}, name)
        for key, time_on in times.items()
    )
    standby = {on: round(own[0].power * _between(0.2, 0.5, random), 2) for on, own in gears.items() if machines_on}
    return Instance(name, operations, standby_power=standby, machines_on=machines_on, base_power=base_power)


def _gears(count: int, random: Random) -> list[_Gear]:
    power, noise = _between(2.0, 3.5, random), _between(74, 82, random)
    power_growth, noise_growth = _between(1.8, 2.3, random), _between(2.5, 5, random)
    gears = []
    for step in range(count):
        pace = step / max(1, count - 1)
        rpm = _SLOWEST_RPM * (_FASTEST_RPM / _SLOWEST_RPM) ** pace
        gears.append(
            _Gear(
                label=str(int(round(rpm, -2 if count <= 5 else 0))),
                time_share=_FASTEST_TIME_SHARE**pace,
                power=round(power * power_growth**pace * _between(0.92, 1.08, random), 2),
                noise=round(noise + noise_growth * pace + _between(-0.5, 0.5, random), 1),
            )
        )
    return gears


def _speeds(slowest: float, gears: list[_Gear]) -> tuple[Speed, ...]:
    """Whole times stay whole, and each speed saves at least a minute for as long as more than one is left."""
    times = [slowest]
    for gear in gears[1:]:
        if slowest == int(slowest):
            times.append(max(min(1, slowest), min(round(slowest * gear.time_share), times[-1] - 1)))
        else:
            times.append(float(f"{slowest * gear.time_share:.3g}"))
    return tuple(Speed(gear.label, time, gear.power, gear.noise) for gear, time in zip(gears, times, strict=True))


def _between(low: float, high: float, random: Random) -> float:
    """Only `random()` is promised to give the same numbers in every version of Python."""
    return low + (high - low) * random.random()


def _seeded(seed: int) -> Random:
    if not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"seed is {seed!r} but must be a whole number, 0 or more")
    return Random(int(seed))


def _check_count(name: str, count: int, most: int) -> None:
    if not isinstance(count, Integral) or not 1 <= count <= most:
        raise InputError(f"{name} is {count!r} but must be a whole number from 1 to {most:,}")


def _check_size(operations: int, options: int, speeds: int) -> None:
    _check_count("speeds", speeds, MAX_SPEEDS)
    if operations > MAX_OPERATIONS or options * speeds > MAX_SPEED_ROWS:
        raise InputError(
            f"{operations:,} operations with {options * speeds:,} modes are too many; "
            f"the limits are {MAX_OPERATIONS:,} operations and {MAX_SPEED_ROWS:,} modes"
        )
