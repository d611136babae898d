"""What makes a solver. Exact solvers, heuristics and a user's function all fit it."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

from ..instance import Instance
from .budget import Budget
from .goal import Goal
from .solution import Solution


class Front(NamedTuple):
    points: list[Solution]
    complete: bool = False  # it is proven that no point is missing


class Solver(Protocol):
    """A solver holds its own settings, such as its seed. Inherit from this to get the default `check`."""

    def check(self, instance: Instance) -> None:
        """Raise InputError at once for a shop that the solver cannot take."""
        return

    def solve_goals(self, instance: Instance, goals: Sequence[Goal], budget: Budget) -> list[Solution]:
        """One solution for each goal."""
        ...

    def solve_front(self, instance: Instance, goals: Sequence[Goal], budget: Budget) -> Front:
        """The non-dominated points that it finds. The goals are there to spread its search."""
        ...
