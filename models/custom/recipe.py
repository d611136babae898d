"""What a model was built from, and what has to be known about the constraints that a user has added to it."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, Protocol, Self

from spindleshop.instances import Goal, InputError, Instance
from spindleshop.instances.grid import MOST_TICKS, Grid, grid_of
from spindleshop.instances.solving.budget import Budget

from ..bounds.quantities import per_mode
from ..linear.query import Query, Reply
from ..search.candidate import Candidate
from ..search.problem import Limits


class OwnBackend(Protocol):
    """Answers each query with a copy of the user's model."""

    name: str
    grid: Grid  # exact only if the least makespan still lies on it
    can_delay: bool  # a constraint of the user's may make operations wait, as a release date does
    deadline: float  # the user's limit on the makespan
    doubt: str  # if not empty, why the solver's bounds prove nothing

    def __call__(self, query: Query, budget: Budget) -> Reply: ...

    def load(self, plan: Candidate) -> None:
        """Leave the values behind this plan in the user's model, if it has a place for them."""


@dataclass(frozen=True)
class Recipe(ABC):
    """It travels with a model, and with the model's clones, as the attribute `_recipe`."""

    instance: Instance
    goal: Goal
    horizon: float

    def __deepcopy__(self, memo: object) -> Self:
        return self

    @abstractmethod
    def add_limits(self, model: Any, limits: Limits) -> None: ...

    @abstractmethod
    def backend(self, model: Any) -> OwnBackend: ...

    def changed_objective(self) -> InputError:
        return InputError(
            f"{self.instance.name}: the model's objective was changed, but solve_model minimises the goal that the "
            "model was built with; build it with another goal, or give it to a solver yourself"
        )


def recipe_of(model: object) -> Recipe:
    recipe = getattr(model, "_recipe", None)
    if not isinstance(recipe, Recipe):
        raise InputError(f"model is of type {type(model).__name__} but must come from mip_model or cpsat_model")
    return recipe


def grid_with(instance: Instance, further: Iterable[float]) -> Grid:
    """The grid of the times, made fine enough to hold these further ones."""
    times = per_mode(instance, lambda speed: speed.time)
    grid = grid_of([*times, *([time] for time in set(further))], MOST_TICKS)
    return replace(grid, ticks=grid.ticks[: len(times)])
