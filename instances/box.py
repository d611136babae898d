"""The range of each objective, which puts the three on one scale."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any

from .errors import InputError
from .instance import OBJECTIVES, Instance
from .objectives import mean_noise, total_energy
from .operation import Speed
from .tolerances import ROUNDING

Range = tuple[float, float]


@dataclass(frozen=True)
class Box:
    """(min, max) of each objective that the instance has. `proven` says that all are the true extremes."""

    makespan: Range
    energy: Range | None = None
    noise: Range | None = None
    proven: bool = False

    def __post_init__(self) -> None:
        for name in OBJECTIVES:
            given = getattr(self, name)
            if given is None and name != "makespan":
                continue
            try:
                low, high = map(float, given)
            except (TypeError, ValueError):
                low = high = math.nan
            if not 0 <= low <= high < math.inf:
                raise InputError(f"box: the {name} range is {given!r} but must be two numbers with 0 <= min <= max")
            object.__setattr__(self, name, (low, high))

    @property
    def lows(self) -> tuple[float, ...]:
        """Each objective's minimum, or 0 where it is absent."""
        return tuple(span[0] if span else 0.0 for span in (self.makespan, self.energy, self.noise))

    @property
    def scales(self) -> tuple[float, ...]:
        """What x − min is multiplied by: 1 / (max − min), or 0 for an absent or flat objective.

        With one speed everywhere the makespan range is flat but schedules still differ, so it takes 1 / min.
        """
        shortest = self.makespan[0]
        return _scale(self.makespan) or (1 / shortest if shortest else 0.0), _scale(self.energy), _scale(self.noise)


def _scale(span: Range | None) -> float:
    if span is None or math.isclose(*span, rel_tol=ROUNDING):
        return 0.0
    return 1 / (span[1] - span[0])


def energy_range(instance: Instance, longest_makespan: float = 0.0) -> Range | None:
    """From the cheapest mode of every operation to the dearest.

    At the top, the base power and every machine's standby power are drawn for the longest makespan too.
    """
    if not instance.has_energy:
        return None
    low, high = (
        total_energy([pick(operation.speeds, key=lambda speed: speed.kwh or 0.0) for operation in instance.operations])
        for pick in (min, max)
    )
    standby = math.fsum(instance.standby_power.values()) if instance.has_standby else 0.0
    return low, high + (instance.base_power + standby) * longest_makespan / 60


def noise_range(instance: Instance) -> Range | None:
    """The true extremes of the noise."""
    if not instance.has_noise:
        return None
    low, high = sorted(max(0.0, mean_noise(extreme_noise_speeds(instance, pick))) for pick in (min, max))
    return low, high


def extreme_noise_speeds(instance: Instance, pick: Callable[..., Any]) -> Sequence[Speed]:
    """The speeds with the least (`min`) or the most (`max`) noise, by Dinkelbach's iteration.

    Each operation's quietest speed is not the answer, as a long quiet operation pulls the mean down more than a
    short one. X/P beats a ratio r exactly when X − r·P beats 0, and that sum splits by operation.
    """
    best: list[Speed] = [operation.speeds[0] for operation in instance.operations]
    ratio = _exact_ratio(best)
    while True:
        rival: list[Speed] = [pick(op.speeds, key=partial(_excess, ratio=ratio)) for op in instance.operations]
        rival_ratio = _exact_ratio(rival)
        if rival_ratio == ratio:
            return best
        best, ratio = rival, rival_ratio


# In whole numbers, because beside a very long operation floating point cannot see what a short one changes.
def _exact_ratio(speeds: Sequence[Speed]) -> Fraction:
    return Fraction(sum(_whole(speed.exposure) for speed in speeds), sum(_whole(speed.time) for speed in speeds))


def _excess(speed: Speed, ratio: Fraction) -> int:
    """Its share of X − r·P, times a positive number."""
    return _whole(speed.exposure) * ratio.denominator - _whole(speed.time) * ratio.numerator


def _whole(number: float | None) -> int:
    return math.ceil(math.ldexp(number or 0.0, 128))
