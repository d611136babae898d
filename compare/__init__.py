"""Run solvers by name and measure the heuristics against the exact ones. Each command has a function here."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .grading.grade_result import Grade
    from .grading.grader import grade
    from .results.indicators import indicators
    from .results.result import Result
    from .results.result_json import read_result
    from .running.commands import compare, front, lattice, solve
    from .running.instance_files import convert, examples, generate
    from .running.interrupts import Interrupted
    from .running.own_solver import Task
    from .studies.result import StudyResult, read_study
    from .studies.running import study
    from .teaching.commands import explain, export
    from .teaching.explanation import Explanation

__all__ = [
    "Explanation",
    "Grade",
    "Interrupted",
    "Result",
    "StudyResult",
    "Task",
    "compare",
    "convert",
    "examples",
    "explain",
    "export",
    "front",
    "generate",
    "grade",
    "indicators",
    "lattice",
    "read_result",
    "read_study",
    "solve",
    "study",
]

# A name's module is imported on first use, so that no command waits for the libraries of another.
_MODULE_OF = {
    "Explanation": "teaching.explanation",
    "Grade": "grading.grade_result",
    "Interrupted": "running.interrupts",
    "Result": "results.result",
    "StudyResult": "studies.result",
    "Task": "running.own_solver",
    "compare": "running.commands",
    "convert": "running.instance_files",
    "examples": "running.instance_files",
    "explain": "teaching.commands",
    "export": "teaching.commands",
    "front": "running.commands",
    "generate": "running.instance_files",
    "grade": "grading.grader",
    "indicators": "results.indicators",
    "lattice": "running.commands",
    "read_result": "results.result_json",
    "read_study": "studies.result",
    "solve": "running.commands",
    "study": "studies.running",
}


def __dir__() -> list[str]:
    return __all__


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _MODULE_OF:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f".{_MODULE_OF[name]}", __name__), name)
