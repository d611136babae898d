"""What a run found, as plain data."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from spindleshop.instances import Box, Instance, Solution
from spindleshop.instances.objectives import EnergyParts, energy_parts

from .gaps import Gap, MakespanGap, gaps, makespan_gaps, references


@dataclass(frozen=True, repr=False)
class Record:
    """`complete` is None except for a front. `front` is the complete exact front under a comparison, if it is known.

    `notes` say how the user's files were read, and `warnings` what the solvers had to add, such as a withdrawn proof.
    """

    command: str
    instance: Instance
    box: Box | None
    solutions: tuple[Solution, ...]
    complete: bool | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)
    versions: Mapping[str, str] = field(default_factory=dict)
    interrupted: bool = False
    _: KW_ONLY
    front: "Record | None" = None
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        references(self.solutions)  # no result exists in which a value beats a bound

    @property
    def is_comparison(self) -> bool:
        return self.command in ("compare", "grade")

    @property
    def gaps(self) -> list[Gap]:
        """One for each heuristic, run and weight vector."""
        return gaps(self.solutions)

    @property
    def makespan_gaps(self) -> list[MakespanGap]:
        """One for each heuristic and run."""
        return makespan_gaps(self.solutions)

    def energy_parts(self, solution: Solution) -> EnergyParts | None:
        """The working, standby and base energy of one of the solutions."""
        return (
            energy_parts(self.instance, solution.schedule) if solution.schedule and self.instance.has_energy else None
        )


def shop_settings(instance: Instance) -> dict[str, Any]:
    """What a result records of its instance, as one file can be read in several ways."""
    return {
        "objectives": list(instance.objectives),
        "machines_on": instance.machines_on,
        "base_power": instance.base_power,
    }
