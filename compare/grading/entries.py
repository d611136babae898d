"""One solution from a user's file, whatever form it came in."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from spindleshop.instances import Goal, Objectives, Schedule
from spindleshop.instances.solving.goal import Weights
from spindleshop.instances.tables.table import Printed

YOURS = "yours"  # the solver's name where a file gives none
Form = Literal["schedule", "chromosome", "point"]


class Fault(NamedTuple):
    """A violation in one solution. The kinds are the validator's, and "claim" and "impossible"."""

    solution: str
    kind: str
    message: str


class Stored(NamedTuple):
    """What a JSON result says of its own value and of the optimum, on the scale of its own box."""

    goal: Goal
    value: Printed | None
    bound: float | None
    optimal: bool


@dataclass
class Entry:
    """A reader fills in what the file says. The checks add `objectives`, unless the entry is invalid or impossible."""

    name: str
    solver: str = YOURS
    run: str = ""  # as the file names it
    seed: int | None = None  # the run's number among all the files
    weights: Weights | None = None
    seconds: float = 0.0
    schedule: Schedule | None = None
    form: Form = "schedule"
    claims: list[tuple[str, Printed]] = field(default_factory=list)
    stored: Stored | None = None
    time_slack: float = 0.0  # how far the schedule's times may be off, by their rounding
    faults: list[Fault] = field(default_factory=list)
    objectives: Objectives | None = None

    def add_fault(self, kind: str, message: str) -> None:
        self.faults.append(Fault(self.name, kind, message))

    @property
    def is_point(self) -> bool:
        """Whether it has only objectives, with no schedule behind them."""
        return self.form == "point"

    def claims_on(self, objective: str) -> list[Printed]:
        return [claim for name, claim in self.claims if name == objective]

    @property
    def status(self) -> Literal["valid", "invalid", "unverified", "impossible"]:
        if self.is_point:
            return "unverified" if self.objectives else "impossible"
        return "valid" if self.objectives else "invalid"


class Graded(NamedTuple):
    """One of the user's solutions. A schedule is "valid" or "invalid"; a bare point "unverified" or "impossible"."""

    solution: str
    solver: str
    seed: int | None
    weights: Weights | None
    status: str
    objectives: Objectives | None
    schedule: Schedule | None

    @classmethod
    def of(cls, entry: Entry) -> "Graded":
        return cls(entry.name, entry.solver, entry.seed, entry.weights, entry.status, entry.objectives, entry.schedule)
