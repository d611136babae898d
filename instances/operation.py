"""One step of a job, and the ways in which it can run."""

from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from numbers import Integral, Real

from .errors import InputError
from .limits import MAX_MODES, MAX_NOISE, MAX_QUANTITY, MAX_SPEEDS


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
        check_label("speed", self.label)
        for name in ("time", "power", "noise", "energy"):
            value = getattr(self, name)
            if value is not None or name == "time":
                most = MAX_NOISE if name == "noise" else MAX_QUANTITY
                if not (type(value) is float and 0 <= value <= most):
                    object.__setattr__(self, name, checked_quantity(f"speed {self.label!r}: {name}", value, most))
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

    def on(self, machine: str) -> "Mode":
        """This speed on that machine."""
        return Mode(self.label, self.time, self.power, self.noise, self.energy, machine=machine)


@dataclass(frozen=True, slots=True)
class Mode(Speed):
    """A speed on a machine. An operation runs in exactly one of its modes."""

    machine: str = field(kw_only=True)

    def __post_init__(self) -> None:
        Speed.__post_init__(self)
        check_label("machine", self.machine)


@dataclass(frozen=True)
class Operation:
    """One step of a job. `number` orders the steps of the route and need not start at 1 or be consecutive.

    With a choice of machines, `machine` is None and each of `speeds` is a `Mode`.
    """

    job: str
    number: int
    machine: str | None
    speeds: tuple[Speed, ...]

    def __post_init__(self) -> None:
        check_label("job", self.job)
        if not isinstance(self.number, Integral):
            raise InputError(f"job {self.job!r}: operation is {self.number!r} but must be a whole number")
        object.__setattr__(self, "number", int(self.number))
        object.__setattr__(self, "speeds", tuple(self.speeds))
        if not self.speeds:
            raise InputError(f"{self} has 0 speeds but must have from 1 to {MAX_SPEEDS}")
        if not any(isinstance(speed, Mode) for speed in self.speeds):
            check_label("machine", self.machine)
            self._check_speeds(self.speeds, "")
            return
        self._check_modes()
        if len(self.machines) == 1:  # so that a fixed route is equal to itself however it was given
            plain = (Speed(mode.label, mode.time, mode.power, mode.noise, mode.energy) for mode in self.modes)
            object.__setattr__(self, "machine", self.machines[0])
            object.__setattr__(self, "speeds", tuple(plain))

    def _check_speeds(self, speeds: tuple[Speed, ...], where: str) -> None:
        if len(speeds) > MAX_SPEEDS:
            raise InputError(f"{self} has {len(speeds)} speeds{where} but must have from 1 to {MAX_SPEEDS}")
        if len({speed.label for speed in speeds}) < len(speeds):
            labels = ", ".join(repr(speed.label) for speed in speeds)
            raise InputError(f"{self} has the speeds {labels}{where}; give each a label of its own")

    def _check_modes(self) -> None:
        if len(self.speeds) > MAX_MODES:
            raise InputError(f"{self} has {len(self.speeds):,} modes but may have {MAX_MODES:,} at most")
        for speed in self.speeds:
            if self.machine not in (None, getattr(speed, "machine", self.machine)):
                raise InputError(
                    f"{self} is on machine {self.machine!r} but its speed {speed.label!r} is on another; "
                    "for a choice of machines, give None as the operation's machine"
                )
            if self.machine is None and not isinstance(speed, Mode):
                raise InputError(f'{self}: speed {speed.label!r} has no machine; give it one, as in speed.on("M1")')
        for machine, count in Counter(mode.machine for mode in self.modes).items():
            if count > 1:
                self._check_speeds(self.modes_on(machine), f" on machine {machine!r}")

    def __str__(self) -> str:
        return f"job {self.job!r} operation {self.number}"

    @cached_property
    def modes(self) -> tuple[Mode, ...]:
        """Each of `speeds` with its machine, whether there is a choice or not."""
        return tuple(speed if isinstance(speed, Mode) else speed.on(str(self.machine)) for speed in self.speeds)

    @property
    def machines(self) -> tuple[str, ...]:
        """Those that can do it, in the order of the modes."""
        return (self.machine,) if self.machine else tuple(dict.fromkeys(mode.machine for mode in self.modes))

    def machine_in(self, mode: int) -> str:
        """The machine of the mode with this index."""
        return self.machine or self.modes[mode].machine

    def modes_on(self, machine: str) -> tuple[Mode, ...]:
        return tuple(mode for mode in self.modes if mode.machine == machine)

    def speed_index(self, label: str, machine: str | None = None) -> int | None:
        """Where this speed stands in `speeds` and `modes`, or None. Only a choice of machines needs the `machine`."""
        for index, speed in enumerate(self.speeds):
            if speed.label == label and (not isinstance(speed, Mode) or machine in (None, speed.machine)):
                return index
        return None


def check_label(kind: str, label: object) -> None:
    if not isinstance(label, str) or not label.strip():
        raise InputError(f'{kind} is {label!r} but must be a label in text, such as "1"')


def checked_quantity(what: str, value: object, most: float = MAX_QUANTITY) -> float:
    if not isinstance(value, Real) or not 0 <= float(value) <= most:
        raise InputError(f"{what} is {value!r} but must be a number from 0 to {most:,.0f}")
    return float(value)
