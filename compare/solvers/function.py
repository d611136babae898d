"""A user's own function as a solver."""

import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from spindleshop.instances import Goal, InputError, Instance, Schedule, Solution
from spindleshop.instances.pareto import non_dominated
from spindleshop.instances.solving.budget import Budget
from spindleshop.instances.solving.solution import checked_solution
from spindleshop.instances.solving.solver import Front, Solver


@dataclass(frozen=True)
class Task:
    """What a solver function is asked: to minimise `goal` on `instance`, in `time_limit` seconds if that is set."""

    instance: Instance
    goal: Goal
    seed: int
    time_limit: float | None


SolverFunction = Callable[[Task], Schedule | Iterable[Schedule] | None]
NameOrFunction = str | SolverFunction


def solver_name(solver: NameOrFunction) -> str:
    """A function goes by its own name, also inside `functools.partial`, and any other callable by its class's."""
    if isinstance(solver, str):
        return solver
    if not hasattr(solver, "__name__"):
        solver = getattr(solver, "func", solver)
    return str(getattr(solver, "__name__", type(solver).__name__))


@dataclass(frozen=True)
class FunctionSolver(Solver):
    function: SolverFunction
    seed: int

    def solve_goals(self, instance: Instance, goals: Sequence[Goal], budget: Budget) -> list[Solution]:
        """For each goal, the best of the schedules that the function returned for it."""
        return [min(found, key=lambda one: one.value or 0.0) for found in self._answers(instance, goals, budget)]

    def solve_front(self, instance: Instance, goals: Sequence[Goal], budget: Budget) -> Front:
        """The non-dominated ones among all the schedules that the function returned."""
        answers = self._answers(instance, goals, budget)
        found = [(solution, solution.objectives) for answer in answers for solution in answer if solution.objectives]
        kept = non_dominated([objectives for _, objectives in found])
        seconds = sum(answer[0].seconds for answer in answers)
        return Front([replace(found[index][0], goal=None, value=None, seconds=seconds / len(kept)) for index in kept])

    def _answers(self, instance: Instance, goals: Sequence[Goal], budget: Budget) -> list[list[Solution]]:
        name, seed, answers = solver_name(self.function), self.seed, []
        for done, goal in enumerate(goals):
            started = time.monotonic()
            share = budget.remaining / (len(goals) - done) if budget.timed else None
            returned = None if budget.expired else self.function(Task(instance, goal, seed, share))
            found = _schedules(name, returned) or [None]
            seconds = time.monotonic() - started
            answers.append([checked_solution(instance, name, goal, one, seconds=seconds, seed=seed) for one in found])
            budget.report((done + 1) / len(goals))
        return answers


def _schedules(name: str, returned: object) -> Sequence[Schedule | None]:
    if returned is None:
        return []
    items: list[Any] = (
        list(returned) if isinstance(returned, Iterable) and not isinstance(returned, Schedule) else [returned]
    )
    for item in items:
        if not isinstance(item, Schedule):
            raise InputError(
                f"solver {name} returned a {type(item).__name__} but must return a Schedule, several, or None; "
                "Encoding.decode and build_schedule make one"
            )
    return items
