"""What the three heuristics have in common as solvers."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import ClassVar

from spindleshop.instances import Goal, InputError, Instance, Operation, Speed
from spindleshop.instances.limits import MAX_GENES
from spindleshop.instances.solving.budget import Budget
from spindleshop.instances.solving.jit import after_compiling
from spindleshop.instances.solving.solver import Solver

from ..chromosome.shop import Shop, shop_of
from ..settings import GaSettings
from .run import Run

# Kernels compile for types and not for sizes, so the smallest shop is enough to have them compiled.
_SMALLEST_SHOP = Instance("smallest", (Operation("J", 1, "M", (Speed("1", 1, 1, 1), Speed("2", 2, 0, 0))),))


@dataclass(frozen=True)
class Heuristic(Solver):
    """Without a time limit, the settings and the seed alone decide the result."""

    name: ClassVar[str]
    settings: GaSettings = field(default_factory=GaSettings)
    seed: int = 0

    def check(self, instance: Instance) -> None:
        """Refuse a population that cannot fit in memory."""
        population, operations = self.settings.population or 0, len(instance.operations)
        if population > (most := MAX_GENES // operations):
            raise InputError(f"population is {population:,} but must be at most {most:,} for {operations:,} operations")

    def compile(self, instance: Instance | None = None) -> None:
        """Have the kernels compiled, or loaded from the cache. Some are needed only for a shop with standby power."""
        has_standby = instance is not None and instance.has_standby
        self._call_kernels(shop_of(_SMALLEST_SHOP)._replace(has_standby=has_standby))

    @abstractmethod
    def _call_kernels(self, shop: Shop) -> None:
        """Call once each kernel that a run calls."""

    def _start(self, instance: Instance, goals: Sequence[Goal], budget: Budget) -> Run:
        self.check(instance)
        return Run(self.name, self.seed, instance, goals, after_compiling(lambda: self.compile(instance), budget))
