"""A job shop whose operations can run at several speeds, and perhaps on several machines."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

from .display import Table, counted, frame, listing, plain
from .errors import InputError
from .limits import MAX_OPERATIONS
from .operation import Mode, Operation, checked_quantity

if TYPE_CHECKING:
    from pandas import DataFrame

OBJECTIVES = ("makespan", "energy", "noise")

# The ways of running a shop, each with when a machine is on.
MACHINES_ON = {
    "until-makespan": "from 0 to the makespan",
    "until-last": "from 0 to the end of its last operation",
    "first-to-last": "from the start of its first operation to the end of its last",
    "while-working": "only while it works",
}


@dataclass(frozen=True)
class Instance:
    """The operations of a shop. They are stored job by job, in route order; an operation's index is its place there.

    A machine draws its `standby_power`, in kW, while it is on and not working; `machines_on` says when it is on. The
    shop itself draws `base_power` until the makespan. Instances that differ only in name are equal.
    """

    name: str = field(compare=False)
    operations: tuple[Operation, ...] = field(repr=False)
    _: KW_ONLY
    standby_power: Mapping[str, float] = field(default_factory=dict, repr=False, hash=False)
    machines_on: str | None = field(default=None, repr=False)
    base_power: float = field(default=0.0, repr=False)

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
        object.__setattr__(self, "standby_power", self._checked_standby_power())
        object.__setattr__(self, "base_power", checked_quantity(f"{self.name}: the base power", self.base_power))
        self._check_running()

    def _check_all_or_none(self, attribute: str, what: str) -> None:
        speeds = [(operation, speed) for operation in self.operations for speed in operation.speeds]
        lacking = [(operation, speed) for operation, speed in speeds if getattr(speed, attribute) is None]
        if 0 < len(lacking) < len(speeds):
            operation, speed = lacking[0]
            raise InputError(
                f"{self.name}: {operation} has no {what} at speed {speed.label!r}; give it for every speed or for none"
            )

    def _checked_standby_power(self) -> dict[str, float]:
        given = self.standby_power
        if not isinstance(given, Mapping):
            raise InputError(f'{self.name}: standby power is {given!r} but must be kW by machine, such as {{"M1": 1}}')
        if not given:
            return {}
        for machine in given:
            if machine not in self.operations_on:
                raise InputError(f"{self.name}: machine {machine!r} has standby power but no operation; leave it out")
        for machine in self.machines:
            if machine not in given:
                raise InputError(
                    f"{self.name}: machine {machine!r} has no standby power; give it for every machine or for none"
                )
        return {
            machine: checked_quantity(f"{self.name}: the standby power of machine {machine!r}", given[machine])
            for machine in self.machines
        }

    def _check_running(self) -> None:
        has_standby = any(self.standby_power.values())
        if (has_standby or self.base_power) and not self.has_energy:
            raise InputError(
                f"{self.name}: has {'standby' if has_standby else 'base'} power but no working power, so the energy "
                "would be incomplete; give each operation a power or an energy too"
            )
        ways = ", ".join(f"{name} ({meaning})" for name, meaning in MACHINES_ON.items())
        if self.machines_on not in (None, *MACHINES_ON):
            raise InputError(f"{self.name}: machines-on is {self.machines_on!r} but must be one of {ways}")
        if has_standby and self.machines_on is None:
            raise InputError(
                f"{self.name}: has standby power, so say when a machine is on, with --machines-on "
                f"(machines_on in Python): {ways}"
            )

    @property
    def has_energy(self) -> bool:
        return self.operations[0].speeds[0].kwh is not None

    @property
    def has_noise(self) -> bool:
        return self.operations[0].speeds[0].noise is not None

    @cached_property
    def has_choice(self) -> bool:
        """Whether any operation can run on more than one machine."""
        return any(operation.machine is None for operation in self.operations)

    @property
    def has_standby(self) -> bool:
        """Whether a machine that waits can use energy."""
        return self.machines_on != "while-working" and any(self.standby_power.values())

    @property
    def energy_depends_on_timing(self) -> bool:
        """If not, the modes alone decide the energy."""
        return self.has_standby or self.base_power > 0

    @property
    def waiting_can_pay(self) -> bool:
        """Whether starting an operation later than it could can save energy."""
        return self.has_standby and self.machines_on == "first-to-last"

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
        return _indices_by_label((operation.job,) for operation in self.operations)

    @cached_property
    def operations_on(self) -> Mapping[str, tuple[int, ...]]:
        """Machine -> the indices of the operations that it can do. M2 comes before M10."""
        groups = _indices_by_label(operation.machines for operation in self.operations)
        return {machine: groups[machine] for machine in sorted(groups, key=natural_order)}

    @cached_property
    def jobs(self) -> tuple[str, ...]:
        return tuple(self.routes)

    @cached_property
    def machines(self) -> tuple[str, ...]:
        return tuple(self.operations_on)

    def with_fixed_speed(self, speed: str) -> "Instance":
        """This instance held to one speed on each machine: "slowest", "fastest" or a speed's label."""
        operations = (
            replace(op, speeds=tuple(_fixed_speed(op, machine, speed) for machine in op.machines))
            for op in self.operations
        )
        return replace(self, operations=tuple(operations))

    def with_objectives(self, objectives: Iterable[str]) -> "Instance":
        """This instance without the data of the other objectives. The makespan always stays."""
        wanted = [name.strip() for name in objectives.split(",")] if isinstance(objectives, str) else list(objectives)
        for name in wanted:
            if name not in OBJECTIVES:
                raise InputError(f"objectives: {name!r} is unknown; choose among makespan, energy and noise")
            if name not in self.objectives:
                raise InputError(f"{self.name}: has no {name} data; leave {name} out of the objectives, or add it")
        if {"makespan", *wanted} == set(self.objectives):
            return self
        dropped = dict.fromkeys(("power", "energy") * ("energy" not in wanted) + ("noise",) * ("noise" not in wanted))
        operations = tuple(
            replace(op, speeds=tuple(replace(speed, **dropped) for speed in op.speeds))  # type: ignore[arg-type]
            for op in self.operations
        )
        return replace(self, operations=operations) if "energy" in wanted else Instance(self.name, operations)

    def to_frame(self) -> "DataFrame":
        """A row for each mode, with the columns that the instance has data for."""
        columns = self._columns()
        return frame(list(columns), zip(*columns.values(), strict=True))

    def __str__(self) -> str:
        """What was understood, in one line."""
        sizes = {"job": self.jobs, "machine": self.machines, "operation": self.operations}
        shop = [counted(len(things), noun) for noun, things in sizes.items()]
        speeds = [count for op in self.operations for count in Counter(mode.machine for mode in op.modes).values()]
        shop.append(f"{min(speeds)} to " * (min(speeds) < max(speeds)) + counted(max(speeds), "speed"))
        if self.has_choice:
            shop.append(f"a choice of up to {max(len(op.machines) for op in self.operations)} machines")
        if any(self.standby_power.values()):
            shop.append(f"standby power ({self.machines_on})")
        if self.base_power:
            shop.append(f"base power {plain(self.base_power)} kW")
        return f"{self.name}: {', '.join(shop)}; {listing(self.objectives)}"

    def __repr__(self) -> str:
        return f"<Instance {self}>"

    def _repr_html_(self) -> str:
        columns = self._columns()
        rows = zip(*columns.values(), strict=True)
        cells = [[cell if isinstance(cell, str) else plain(cell) for cell in row] for row in rows]
        return Table(str(self), list(columns), cells, label_columns=4)._repr_html_()

    def _columns(self) -> dict[str, Sequence[str | float | None]]:
        names = ("job", "operation", "machine", "speed", "time", "power", "energy", "noise", "standby_power")
        standby = self.standby_power
        rows = [
            (op.job, op.number, m.machine, m.label, m.time, m.power, m.energy, m.noise, standby.get(m.machine))
            for op in self.operations
            for m in op.modes
        ]
        columns = zip(names, zip(*rows, strict=True), strict=True)
        return {name: cells for name, cells in columns if any(cell is not None for cell in cells)}


def check_instance(instance: object) -> None:
    """Refuse what a caller gave in place of an instance, such as a path."""
    if not isinstance(instance, Instance):
        raise InputError(f"instance is {instance!r} but must be an Instance; spindleshop.instances.read makes one")


def natural_order(label: str) -> tuple[list[tuple[str, int, str]], str]:
    """A sort key under which the numbers inside labels count by value."""
    parts = re.findall(r"([^0-9]*)0*([0-9]*)", label)
    return [(text, len(digits), digits) for text, digits in parts], label


def _fixed_speed(operation: Operation, machine: str, wanted: str) -> Mode:
    modes = operation.modes_on(machine)
    if wanted in ("slowest", "fastest"):
        return (max if wanted == "slowest" else min)(modes, key=lambda mode: mode.time)
    for mode in modes:
        if mode.label == wanted:
            return mode
    where = "" if operation.machine else f" on machine {machine!r}"
    labels = ", ".join(repr(mode.label) for mode in modes)
    raise InputError(
        f"fixed speed is {wanted!r}, which {operation} lacks{where}; use slowest, fastest or one of {labels}"
    )


def _indices_by_label(labels_of_each: Iterable[Iterable[str]]) -> dict[str, tuple[int, ...]]:
    groups: dict[str, list[int]] = {}
    for index, labels in enumerate(labels_of_each):
        for label in labels:
            groups.setdefault(label, []).append(index)
    return {label: tuple(indices) for label, indices in groups.items()}
