"""The settings of a GA, and the paper's values for them."""

from dataclasses import dataclass, replace
from numbers import Integral, Real
from typing import Any

from spindleshop.instances import InputError, Instance
from spindleshop.instances.limits import MAX_GENERATIONS, MAX_POPULATION

CROSSOVERS = ("single-point", "pmx")

# By number of operations: the paper's 4×5, 10×6 and 20×5.
_PAPER_ROWS: dict[int, dict[str, Any]] = {
    20: {"population": 100, "generations": 200, "elite": 0.1, "crossover_rate": 0.8, "mutation_rate": 0.6},
    60: {"population": 300, "generations": 200, "elite": 0.1, "crossover_rate": 0.9, "mutation_rate": 0.8},
    100: {"population": 500, "generations": 200, "elite": 0.1, "crossover_rate": 0.9, "mutation_rate": 0.8},
}


@dataclass(frozen=True, kw_only=True)
class GaSettings:
    """None means the default. `elite` is the share of a population that passes on unchanged."""

    population: int | None = None
    generations: int | None = None
    elite: float | None = None
    crossover_rate: float | None = None
    mutation_rate: float | None = None
    crossover: str = "single-point"

    def __post_init__(self) -> None:
        for name, least, most in (("population", 2, MAX_POPULATION), ("generations", 0, MAX_GENERATIONS)):
            if (count := getattr(self, name)) is None:
                continue
            if isinstance(count, bool) or not isinstance(count, Integral) or not least <= int(count) <= most:
                raise InputError(f"{name} is {count!r} but must be a whole number from {least} to {most:,}")
            object.__setattr__(self, name, int(count))
        for name in ("elite", "crossover_rate", "mutation_rate"):
            if (share := getattr(self, name)) is None:
                continue
            if isinstance(share, bool) or not isinstance(share, Real) or not 0 <= float(share) <= 1:
                raise InputError(f"{name.replace('_', ' ')} is {share!r} but must be a number from 0 to 1, such as 0.5")
            object.__setattr__(self, name, float(share))
        if self.crossover not in CROSSOVERS:
            raise InputError(f"crossover is {self.crossover!r} but must be {' or '.join(CROSSOVERS)}")

    def for_instance(self, instance: Instance) -> "GaSettings":
        """These settings, with each None taken from the paper's row that is nearest in number of operations."""
        nearest = min(_PAPER_ROWS, key=lambda operations: abs(operations - len(instance.operations)))
        return replace(self, **{name: x for name, x in _PAPER_ROWS[nearest].items() if getattr(self, name) is None})
