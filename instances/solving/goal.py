"""What a solver minimises: one objective, or a weighted sum of all of them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import TYPE_CHECKING

from ..box import Box
from ..errors import InputError
from ..instance import OBJECTIVES, Instance
from ..limits import MAX_LATTICE_ORDER

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike, NDArray

Weights = tuple[float, ...]  # on makespan, energy and noise


@dataclass(frozen=True)
class Goal:
    """value = Σ slope · (objective − origin), over makespan, energy and noise. Make one with `single` or `weighted`."""

    slopes: tuple[float, ...]
    origin: tuple[float, ...]
    objective: str | None = None
    weights: Weights | None = None
    box: Box | None = None

    @classmethod
    def single(cls, objective: str) -> "Goal":
        """One objective, in its own unit."""
        if objective not in OBJECTIVES:
            raise InputError(f"minimize is {objective!r} but must be makespan, energy or noise")
        return cls(tuple(float(name == objective) for name in OBJECTIVES), (0.0, 0.0, 0.0), objective=objective)

    @classmethod
    def weighted(cls, weights: Sequence[float], box: Box) -> "Goal":
        """F = Σ w · (x − min) / (max − min), with the weights scaled to sum to 1."""
        scaled = scaled_weights(weights)
        for name, weight in zip(OBJECTIVES, scaled, strict=True):
            if weight and getattr(box, name) is None:
                raise InputError(f"weights: {name} has the weight {weight:g} but there is no {name} data; make it 0")
        slopes = tuple(weight * scale for weight, scale in zip(scaled, box.scales, strict=True))
        return cls(slopes, box.lows, weights=scaled, box=box)

    def value(self, objectives: Sequence[float | None]) -> float:
        """The value of one (makespan, energy, noise). Lower is better."""
        terms = zip(self.slopes, objectives, self.origin, strict=True)
        return math.fsum(slope * (x - origin) for slope, x, origin in terms if slope and x is not None)

    def values(self, objectives: "ArrayLike") -> "NDArray[np.float64]":
        """`value` for each row of an array with three columns. An absent objective may be NaN."""
        import numpy as np  # kept out of start-up

        shifted = np.nan_to_num(np.asarray(objectives, dtype=float)) - np.array(self.origin)
        return np.asarray(shifted @ np.array(self.slopes), dtype=np.float64)


def scaled_weights(weights: Sequence[float]) -> Weights:
    """Three checked weights that sum to 1."""
    try:
        numbers = [float(weight) for weight in weights]
    except (TypeError, ValueError):
        numbers = []
    if len(numbers) != 3 or not all(number >= 0 for number in numbers) or not 0 < sum(numbers) < math.inf:
        shown = ",".join(f"{number:g}" for number in numbers) or repr(weights)
        raise InputError(
            f"weights are {shown} but must be three numbers, for makespan, energy and noise, "
            "none negative and not all zero, such as 0.6,0.2,0.2"
        )
    total = math.fsum(numbers)
    # Scaling twice changes nothing, so weights read back from a result still name the same goal.
    return tuple(numbers) if abs(total - 1) < 1e-12 else tuple(number / total for number in numbers)


def weight_lattice(instance: Instance, order: int = 5) -> list[Weights]:
    """Every weight vector of multiples of 1/order over the instance's objectives, from (1, 0, 0) to (0, 0, 1)."""
    if not isinstance(order, int) or not 1 <= order <= MAX_LATTICE_ORDER:
        raise InputError(f"order is {order!r} but must be a whole number from 1 to {MAX_LATTICE_ORDER}")
    lattice: list[Weights] = []
    for makespan, energy in product(range(order, -1, -1), repeat=2):
        noise = order - makespan - energy
        if noise >= 0 and (instance.has_energy or not energy) and (instance.has_noise or not noise):
            lattice.append((makespan / order, energy / order, noise / order))
    return lattice
