"""Run solvers by name and measure the heuristics against the exact ones. Each command has a function here."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .commands import compare, front, lattice, solve
    from .grading.grade_result import Grade
    from .grading.grader import grade
    from .instance_files import convert, examples, generate
    from .interrupts import Interrupted
    from .own_solver import Task
    from .quality_indicators import indicators
    from .result import Result
    from .result_json import read_result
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
    "Interrupted": "interrupts",
    "Result": "result",
    "StudyResult": "studies.result",
    "Task": "own_solver",
    "compare": "commands",
    "convert": "instance_files",
    "examples": "instance_files",
    "explain": "teaching.commands",
    "export": "teaching.commands",
    "front": "commands",
    "generate": "instance_files",
    "grade": "grading.grader",
    "indicators": "quality_indicators",
    "lattice": "commands",
    "read_result": "result_json",
    "read_study": "studies.result",
    "solve": "commands",
    "study": "studies.running",
}


def __dir__() -> list[str]:
    return __all__


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _MODULE_OF:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f".{_MODULE_OF[name]}", __name__), name)
