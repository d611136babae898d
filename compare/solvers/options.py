"""The options that `solve`, `lattice`, `front` and `compare` share."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from spindleshop.heuristics import GaSettings
from spindleshop.instances import Box, InputError, Instance, Schedule
from spindleshop.instances.solving.budget import Budget

FORMULATIONS = ("strong", "textbook")
EXACT_TIME_LIMIT = 120.0
MAX_SEED = 2**32 - 1

Progress = Callable[[str, float], None]  # what is running, and the share of it that is done


@dataclass(frozen=True)
class Options:
    """The keywords, checked and with their defaults. docs/python.md describes each."""

    time_limit: float | None = None
    workers: int | None = None
    seed: int = 0
    box: Box | None = None
    ga: GaSettings = field(default_factory=GaSettings)
    formulation: str = "strong"
    fixed_speed: str | None = None
    starts: Sequence[Schedule] = ()
    progress: Progress | None = None
    objectives: str | Sequence[str] | None = None

    def __post_init__(self) -> None:
        Budget.of(self.time_limit, self.workers)
        if not isinstance(self.seed, int) or not 0 <= self.seed <= MAX_SEED:
            raise InputError(f"seed is {self.seed!r} but must be a whole number from 0 to {MAX_SEED}")
        if self.formulation not in FORMULATIONS:
            raise InputError(f"formulation is {self.formulation!r} but must be strong or textbook")
        if self.box is not None and not isinstance(self.box, Box):
            raise InputError(f"box is {self.box!r} but must be a Box, such as Box((25, 40), (4.5, 5.7), (79, 83))")

    @property
    def exact_time_limit(self) -> float:
        return EXACT_TIME_LIMIT if self.time_limit is None else self.time_limit

    def narrowed(self, instance: Instance) -> Instance:
        """The shop that the solvers get: with the objectives asked for, and held to the fixed speed."""
        if self.objectives is not None:
            instance = instance.with_objectives(self.objectives)
        return instance if self.fixed_speed is None else instance.with_fixed_speed(self.fixed_speed)
