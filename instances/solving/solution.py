"""A solver's answer, with what is proven about it."""

from dataclasses import dataclass, field
from enum import StrEnum

from ..display import Table, plain
from ..errors import DefectError, InputError
from ..instance import Instance
from ..objectives import Objectives, evaluate
from ..schedule import Schedule
from ..tolerances import OPTIMALITY_TOLERANCE, beats_bound
from .goal import Goal, Weights


class Status(StrEnum):
    OPTIMAL = "optimal"  # value − bound <= 1e-6, or a point of a front that is proven complete
    FEASIBLE = "feasible"
    UNKNOWN = "unknown"  # no schedule in time
    INFEASIBLE = "infeasible"  # only a model with constraints of your own can be


@dataclass(frozen=True)
class Solution:
    """A point of a front has no `goal`, `value` or `bound`. A heuristic has no `bound`.

    `history` is a heuristic's best value after each generation, and `evaluations` counts the schedules it decoded.
    `history_evaluations` is that count at each entry of `history`. The first solution of a run that keeps a whole
    `front`, as nsga2's does, holds its points.
    `ties_broken` is False if an exact solver did not finish showing that its answer is not dominated.
    """

    solver: str
    goal: Goal | None
    status: Status
    value: float | None = None
    bound: float | None = None
    objectives: Objectives | None = None
    schedule: Schedule | None = field(default=None, repr=False)
    seconds: float = 0.0
    seed: int | None = None
    evaluations: int | None = None
    history: tuple[float, ...] = field(default=(), repr=False)
    ties_broken: bool | None = None
    history_evaluations: tuple[int, ...] = field(default=(), repr=False)
    front: tuple[Objectives, ...] = field(default=(), repr=False)

    @property
    def weights(self) -> Weights | None:
        return self.goal.weights if self.goal else None

    def __repr__(self) -> str:
        return f"<Solution: {', '.join(f'{name} {cell}' for name, cell in self._facts().items())}>"

    def _repr_html_(self) -> str:
        facts = self._facts()
        return Table("Solution", list(facts), [list(facts.values())], label_columns=2)._repr_html_()

    def _facts(self) -> dict[str, str]:
        numbers = {"value": self.value, "bound": self.bound, **(self.objectives._asdict() if self.objectives else {})}
        facts = {"solver": self.solver, "status": self.status.value}
        if self.seed is not None:
            facts["seed"] = str(self.seed)
        if self.weights:
            facts["weights"] = " ".join(f"{weight:.3g}" for weight in self.weights)
        return facts | {name: plain(round(number, 6)) for name, number in numbers.items() if number is not None}


def checked_solution(
    instance: Instance,
    solver: str,
    goal: Goal | None,
    schedule: Schedule | None,
    *,
    bound: float | None = None,
    seconds: float = 0.0,
    seed: int | None = None,
    evaluations: int | None = None,
    history: tuple[float, ...] = (),
) -> Solution:
    """Validate a solver's schedule, compute its value afresh, and call it optimal only if the bound says so."""
    status, value, objectives = Status.UNKNOWN, None, None
    if schedule is not None:
        try:
            objectives = evaluate(instance, schedule)
        except InputError as error:
            raise DefectError(f"{solver} on {error}") from error
        status = Status.FEASIBLE
        value = goal.value(objectives) if goal else None
    if value is not None and bound is not None:
        if beats_bound(value, bound):
            raise DefectError(f"{solver} on {instance.name}: the value {value!r} is below its own bound {bound!r}")
        bound = min(bound, value)
        if value - bound <= OPTIMALITY_TOLERANCE:
            status = Status.OPTIMAL
    return Solution(solver, goal, status, value, bound, objectives, schedule, seconds, seed, evaluations, history)
