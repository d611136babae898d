"""The problem: instances, schedules, objectives, and the validator that every solver answers to."""

from .box import Box
from .errors import DefectError, InputError
from .formats import read, write
from .generator import add_speeds, generate
from .goal import Goal, weight_lattice
from .instance import Instance, Operation, Speed
from .objectives import Objectives, evaluate
from .schedule import Schedule, ScheduledOperation, build_schedule
from .solution import Solution, Status
from .validator import Violation, violations

__all__ = [
    "Box",
    "DefectError",
    "Goal",
    "InputError",
    "Instance",
    "Objectives",
    "Operation",
    "Schedule",
    "ScheduledOperation",
    "Solution",
    "Speed",
    "Status",
    "Violation",
    "add_speeds",
    "build_schedule",
    "evaluate",
    "generate",
    "read",
    "violations",
    "weight_lattice",
    "write",
]
