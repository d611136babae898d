"""Limits as linear rows. A cap is a `Linear` that may be 1 at most, so its numbers are shares, whatever the data."""

import math
from collections.abc import Sequence
from dataclasses import replace

from spindleshop.instances import Instance
from spindleshop.instances.tolerances import loosened

from ..bounds.quantities import Linear, above_least, linear_energy, per_mode
from ..search.problem import Limits


def caps_for(instance: Instance, limits: Limits, energy_step: float = 0.0) -> list[Linear]:
    """The rows for energy and noise. N <= L means X <= 10^(L/10)·P, which is linear."""
    caps = []
    if limits.energy < math.inf:
        caps.append(_cap(replace(linear_energy(instance), step=energy_step), loosened(limits.energy)))
    if limits.noise < math.inf:
        ratio = 10 ** (loosened(limits.noise) / 10)
        caps.append(_cap(Linear(per_mode(instance, lambda speed: (speed.exposure or 0.0) / ratio - speed.time)), 0.0))
    return caps


def excluding(instance: Instance, modes: Sequence[int]) -> Linear:
    """Any choice of modes but this one."""
    operations = zip(instance.operations, modes, strict=True)
    chosen = [[float(k == mode) for k in range(len(operation.speeds))] for operation, mode in operations]
    return _cap(Linear(chosen, step=1.0), len(modes) - 1)


def _cap(total: Linear, limit: float) -> Linear:
    """total <= limit, loosened by what floating point may have lost."""
    least, extras = above_least(total.per_mode)
    room = limit - least + 1e-14 * (abs(limit) + math.fsum(abs(min(row)) for row in total.per_mode)) + 1e-300
    if total.step:
        # Between two steps, the limit is safe from any solver's tolerance.
        room = (math.floor(room / total.step + 0.01) + 0.25) * total.step
    if room < 0:
        return Linear([[2.0] * len(row) for row in extras])
    # A mode that alone breaks the cap still does so when its number is cut short.
    extras = [[min(extra, 2 * room + total.step) for extra in row] for row in extras]
    return replace(total, per_mode=extras).scaled(1 / room)
