"""A job shop whose operations can run at several speeds."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from numbers import Integral, Real

from .errors import InputError
from .limits import MAX_NOISE, MAX_OPERATIONS, MAX_QUANTITY, MAX_SPEEDS


@dataclass(frozen=True, slots=True)
class Speed:
    """One way to run an operation: its time in min, power in kW and noise in dB(A).

    `energy`, in kWh for the whole operation, may stand in for `power`.
    """

    label: str
    time: float
    power: float | None = None
    noise: float | None = None
    energy: float | None = None

    def __post_init__(self) -> None:
        _check_label("speed", self.label)
        for name in ("time", "power", "noise", "energy"):
            value = getattr(self, name)
            if value is None and name != "time":
                continue
            most = MAX_NOISE if name == "noise" else MAX_QUANTITY
            if not (type(value) is float or isinstance(value, Real)) or not 0 <= float(value) <= most:
                raise InputError(
                    f"speed {self.label!r}: {name} is {value!r} but must be a number from 0 to {most:,.0f}"
                )
            object.__setattr__(self, name, float(value))
        if self.power is not None and self.energy is not None:
            raise InputError(f"speed {self.label!r} has both a power and an energy; give one of them")

    @property
    def kwh(self) -> float | None:
        """The energy that the operation uses at this speed, however it was given."""
        return self.energy if self.power is None else self.time * self.power / 60

    @property
    def exposure(self) -> float | None:
        """t · 10^(v/10): this speed's share of the noise exposure X."""
        return None if self.noise is None else self.time * 10 ** (self.noise / 10)


@dataclass(frozen=True, slots=True)
class Operation:
    """One step of a job. `number` orders the steps of the route and need not start at 1 or be consecutive."""

    job: str
    number: int
    machine: str
    speeds: tuple[Speed, ...]

    def __post_init__(self) -> None:
        _check_label("job", self.job)
        _check_label("machine", self.machine)
        if not isinstance(self.number, Integral):
            raise InputError(f"job {self.job!r}: operation is {self.number!r} but must be a whole number")
        object.__setattr__(self, "number", int(self.number))
        object.__setattr__(self, "speeds", tuple(self.speeds))
        if not 1 <= len(self.speeds) <= MAX_SPEEDS:
            raise InputError(f"{self} has {len(self.speeds)} speeds but must have from 1 to {MAX_SPEEDS}")
        if len({speed.label for speed in self.speeds}) < len(self.speeds):
            labels = ", ".join(repr(speed.label) for speed in self.speeds)
            raise InputError(f"{self} has the speeds {labels}; give each a label of its own")

    def __str__(self) -> str:
        return f"job {self.job!r} operation {self.number}"

    def speed_index(self, label: str) -> int | None:
        """Where the speed with this label stands in `speeds`, or None if the operation has no such speed."""
        return next((index for index, speed in enumerate(self.speeds) if speed.label == label), None)


@dataclass(frozen=True)
class Instance:
    """The operations of a shop. They are stored job by job, in route order; an operation's index is its place there.

    Two instances with the same operations are equal, whatever their names.
    """

    name: str = field(compare=False)
    operations: tuple[Operation, ...] = field(repr=False)

    def __post_init__(self) -> None:
        operations = tuple(self.operations)
        if not 1 <= len(operations) <= MAX_OPERATIONS:
            raise InputError(f"{self.name}: has {len(operations):,} operations but must have 1 to {MAX_OPERATIONS:,}")
        rank = {job: rank for rank, job in enumerate(dict.fromkeys(operation.job for operation in operations))}
        object.__setattr__(self, "operations", tuple(sorted(operations, key=lambda op: (rank[op.job], op.number))))
        for index, operation in enumerate(self.operations):
            if self.index_of[operation.job, operation.number] != index:
                raise InputError(f"{self.name}: {operation} appears twice; give each step of a route its own number")
        self._check_all_or_none("kwh", "power or energy")
        self._check_all_or_none("noise", "noise")
        if self.has_noise and all(any(speed.time == 0 for speed in op.speeds) for op in self.operations):
            raise InputError(
                f"{self.name}: every operation can take zero time, so the noise would be undefined; "
                "give one operation a positive time at all its speeds, or leave out the noise"
            )

    def _check_all_or_none(self, attribute: str, what: str) -> None:
        speeds = [(operation, speed) for operation in self.operations for speed in operation.speeds]
        lacking = [(operation, speed) for operation, speed in speeds if getattr(speed, attribute) is None]
        if 0 < len(lacking) < len(speeds):
            operation, speed = lacking[0]
            raise InputError(
                f"{self.name}: {operation} has no {what} at speed {speed.label!r}; give it for every speed or for none"
            )

    @property
    def has_energy(self) -> bool:
        return self.operations[0].speeds[0].kwh is not None

    @property
    def has_noise(self) -> bool:
        return self.operations[0].speeds[0].noise is not None

    @property
    def objectives(self) -> tuple[str, ...]:
        """The names of the objectives that this instance has data for."""
        return ("makespan",) + ("energy",) * self.has_energy + ("noise",) * self.has_noise

    @cached_property
    def index_of(self) -> Mapping[tuple[str, int], int]:
        """(job, operation number) -> index in `operations`."""
        return {(operation.job, operation.number): index for index, operation in enumerate(self.operations)}

    @cached_property
    def routes(self) -> Mapping[str, tuple[int, ...]]:
        """Job -> the indices of its operations, in route order."""
        return _indices_by_label(operation.job for operation in self.operations)

    @cached_property
    def operations_on(self) -> Mapping[str, tuple[int, ...]]:
        """Machine -> the indices of its operations. M2 comes before M10."""
        groups = _indices_by_label(operation.machine for operation in self.operations)
        return {machine: groups[machine] for machine in sorted(groups, key=natural_order)}

    @cached_property
    def jobs(self) -> tuple[str, ...]:
        return tuple(self.routes)

    @cached_property
    def machines(self) -> tuple[str, ...]:
        return tuple(self.operations_on)

    def with_fixed_speed(self, speed: str) -> "Instance":
        """This instance with every operation held to one speed: "slowest", "fastest" or a speed's label."""
        return Instance(self.name, tuple(replace(op, speeds=(_fixed_speed(op, speed),)) for op in self.operations))


def check_instance(instance: object) -> None:
    """Refuse what a caller gave in place of an instance, such as a path."""
    if not isinstance(instance, Instance):
        raise InputError(f"instance is {instance!r} but must be an Instance; spindleshop.instances.read makes one")


def times_only(instance: Instance) -> Instance:
    """The same shop with every speed, but with no energy or noise to break ties on."""
    operations = (
        replace(operation, speeds=tuple(Speed(speed.label, speed.time) for speed in operation.speeds))
        for operation in instance.operations
    )
    return Instance(instance.name, tuple(operations))


def natural_order(label: str) -> tuple[list[tuple[str, int, str]], str]:
    """A sort key under which the numbers inside labels count by value."""
    parts = re.findall(r"([^0-9]*)0*([0-9]*)", label)
    return [(text, len(digits), digits) for text, digits in parts], label


def _fixed_speed(operation: Operation, wanted: str) -> Speed:
    if wanted in ("slowest", "fastest"):
        return (max if wanted == "slowest" else min)(operation.speeds, key=lambda speed: speed.time)
    index = operation.speed_index(wanted)
    if index is None:
        labels = ", ".join(repr(speed.label) for speed in operation.speeds)
        raise InputError(f"fixed speed is {wanted!r}, which {operation} lacks; use slowest, fastest or one of {labels}")
    return operation.speeds[index]


def _indices_by_label(labels: Iterable[str]) -> dict[str, tuple[int, ...]]:
    groups: dict[str, list[int]] = {}
    for index, label in enumerate(labels):
        groups.setdefault(label, []).append(index)
    return {label: tuple(indices) for label, indices in groups.items()}


def _check_label(kind: str, label: object) -> None:
    if not isinstance(label, str) or not label.strip():
        raise InputError(f'{kind} is {label!r} but must be a label in text, such as "1"')
