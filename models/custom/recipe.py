"""What a model was built from, and what the search has to know about the constraints that a user has added to it."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Protocol, Self

from spindleshop.instances import Goal, InputError, Instance, Schedule
from spindleshop.instances.grid import MOST_TICKS, Grid, grid_of
from spindleshop.instances.solving.budget import Budget
from spindleshop.instances.tolerances import loosened

from ..bounds.quantities import mode_times
from ..bounds.windows import Windows
from ..linear.query import Query, Reply
from ..search.candidate import Candidate
from ..search.problem import Limits


class CustomSolver(Protocol):
    """A linear solver that answers each query with a copy of the user's model."""

    name: str
    grid: Grid  # exact only if an optimum still lies on it
    limits: Limits  # those of `add_limits`, which the search checks without a solver's tolerance
    deadline: float  # a row's limit on the makespan
    longest_wait: float  # for which the user's constraints, such as release dates, can keep all machines idle
    doubt: str  # if not empty, why its bounds prove nothing

    def __call__(self, query: Query, budget: Budget) -> Reply: ...

    def load(self, candidate: Candidate) -> None:
        """Leave the values behind this candidate in the user's model, if it has a place for them."""


@dataclass(frozen=True)
class Recipe(ABC):
    """It travels with a model, and with the model's clones, as the attribute `_recipe`."""

    instance: Instance
    goal: Goal
    horizon: float
    big_m: float | None = field(default=None, kw_only=True)  # the user's choice
    limits: tuple[tuple[str, Limits], ...] = field(default=(), kw_only=True)  # each with the text of its row, if any

    def __deepcopy__(self, memo: object) -> Self:
        return self

    @abstractmethod
    def add_limit(self, model: Any, limit: Limits) -> str:
        """Add the row for a limit on one objective. Return its text if the user can take it out again."""

    @abstractmethod
    def solver(self, model: Any, name: str | None) -> CustomSolver: ...

    @abstractmethod
    def schedule(self, model: Any, solver: Any) -> Schedule: ...

    def limits_among(self, rows: Iterable[str]) -> Limits:
        """The tightest of the limits whose rows are still there."""
        texts = {"", *rows}
        return Limits(*map(min, zip(Limits(), *(limit for text, limit in self.limits if text in texts), strict=True)))

    def refusal(self, message: str) -> InputError:
        return InputError(f"{self.instance.name}: {message}")


CHANGED_OBJECTIVE = (
    "the model's objective was changed, but solve_model minimises the goal that the model was built with; build it "
    "with another goal, or give it to a solver yourself and read the answer with schedule_of"
)


def recipe_of(model: object) -> Recipe:
    recipe = getattr(model, "_recipe", None)
    if not isinstance(recipe, Recipe):
        raise InputError(f"model is of type {type(model).__name__} but must come from mip_model or cpsat_model")
    return recipe


def least_makespan(instance: Instance) -> float:
    """The bound of the routes and the machines' loads, which no constraint can lower."""
    return Windows.of(instance, mode_times(instance)).makespan_bound(instance)


class _StrictGrid(Grid):
    def ticks_within(self, quantity: float) -> int:
        """A user's limit can lie just short of a tick, so only rounding is forgiven."""
        return math.floor((loosened(quantity) + self.excess) / self.unit)


def grid_with(instance: Instance, further: Iterable[float]) -> Grid:
    """The grid of the times, made fine enough to hold these further ones."""
    times = mode_times(instance)
    grid = grid_of([*times, *([float(time)] for time in set(further))], MOST_TICKS)
    return _StrictGrid(grid.unit, grid.ticks[: len(times)], grid.exact, grid.excess, grid.shortfall)
