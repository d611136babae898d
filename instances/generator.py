"""Seeded synthetic instances. The model of time, power and noise is invented: see docs/formats.md."""

import math
from dataclasses import replace
from numbers import Integral
from random import Random
from typing import NamedTuple

from .errors import InputError
from .instance import Instance
from .limits import MAX_OPERATIONS, MAX_SPEED_ROWS, MAX_SPEEDS
from .operation import Operation, Speed

_SLOWEST_RPM, _FASTEST_RPM = 500, 1200
_FASTEST_TIME_SHARE = 0.6


class _Gear(NamedTuple):
    """One speed of one machine. An operation takes `time_share` of its time at the slowest."""

    label: str
    time_share: float
    power: float
    noise: float


def generate(jobs: int, machines: int, *, speeds: int = 3, seed: int = 0) -> Instance:
    """A synthetic shop in which every job visits every machine once, in random order."""
    _check_count("jobs", jobs, MAX_OPERATIONS)
    _check_count("machines", machines, MAX_OPERATIONS)
    _check_size(jobs * machines, speeds)
    random = _seeded(seed)
    gears = {f"M{machine}": _gears(speeds, random) for machine in range(1, machines + 1)}
    operations = []
    for job in range(1, jobs + 1):
        for number, machine in enumerate(sorted(gears, key=lambda _: random.random()), 1):
            slowest = max(3, speeds) + math.floor(random.random() * 2 * max(3, speeds))
            operations.append(Operation(f"J{job}", number, machine, _speeds(slowest, gears[machine])))
    return Instance(f"synthetic-{jobs}x{machines}-seed{seed}", tuple(operations))


def add_speeds(instance: Instance, *, speeds: int = 3, seed: int = 0) -> Instance:
    """Give a classic instance synthetic speeds, powers and noise levels. Its own times become the slowest speed's."""
    if instance.has_energy or instance.has_noise or any(len(op.speeds) > 1 for op in instance.operations):
        raise InputError(
            f"{instance.name}: already has speeds, energy or noise, which synthetic ones would replace; "
            "give an instance with one time for each operation and nothing else"
        )
    _check_size(len(instance.operations), speeds)
    random = _seeded(seed)
    gears = {machine: _gears(speeds, random) for machine in instance.machines}
    operations = (replace(op, speeds=_speeds(op.speeds[0].time, gears[op.machines[0]])) for op in instance.operations)
    return Instance(f"{instance.name}-synthetic-seed{seed}", tuple(operations))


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


def _check_size(operations: int, speeds: int) -> None:
    _check_count("speeds", speeds, MAX_SPEEDS)
    if operations > MAX_OPERATIONS or operations * speeds > MAX_SPEED_ROWS:
        raise InputError(
            f"{operations:,} operations with {speeds} speeds each are too many; "
            f"the limits are {MAX_OPERATIONS:,} operations and {MAX_SPEED_ROWS:,} speeds in all"
        )
