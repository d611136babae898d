"""The problem: instances, schedules, objectives, and the validator that every solver answers to."""

from .box import Box
from .errors import DefectError, InputError
from .formats import read, write
from .generator import add_speeds, generate
from .instance import Instance
from .objectives import Objectives, evaluate
from .operation import Mode, Operation, Speed
from .schedule import Schedule, ScheduledOperation, build_schedule
from .solving.goal import Goal, weight_lattice
from .solving.solution import Solution, Status
from .validator import Violation, violations

__all__ = [
    "Box",
    "DefectError",
    "Goal",
    "InputError",
    "Instance",
    "Mode",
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
