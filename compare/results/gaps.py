"""How far the heuristics are from the best values and the best bounds."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, TypeVar

from spindleshop.instances import DefectError, Goal, Objectives, Solution, Status
from spindleshop.instances.solving.goal import Weights
from spindleshop.instances.tolerances import OPTIMALITY_TOLERANCE, beats_bound

from ..solvers.table import EXACT_SOLVERS

Key = TypeVar("Key")


class Gap(NamedTuple):
    """In units of F: `gap` is against the best value found, `gap_at_most` against the best bound."""

    solver: str
    seed: int | None
    weights: Weights | None
    gap: float | None
    gap_at_most: float | None


class MakespanGap(NamedTuple):
    """In percent: of the shortest makespan found, and of the best bound on it."""

    solver: str
    seed: int | None
    makespan: float
    percent: float | None
    percent_at_most: float | None


class Reference(NamedTuple):
    """What all solvers together know about one goal: its optimum lies from `bound` to the value of `best`."""

    best: Solution | None
    bound: float | None

    @property
    def value(self) -> float | None:
        return self.best.value if self.best else None

    @property
    def proven(self) -> bool:
        return self.value is not None and self.bound is not None and self.value - self.bound <= OPTIMALITY_TOLERANCE

    def gaps_of(self, solution: Solution) -> tuple[float | None, float | None]:
        """To the best value, and to the bound."""
        return _excess(solution.value, self.value), _excess(solution.value, self.bound)


class MakespanReference(NamedTuple):
    """In min: the shortest makespan of any schedule found, and the best bound on it."""

    shortest: float | None
    bound: float | None
    proven: bool


def is_heuristic(solution: Solution) -> bool:
    return solution.solver not in EXACT_SOLVERS


def verified(solutions: Iterable[Solution]) -> list[Solution]:
    """Those with a schedule. A bare point in a grade has a value too, but is only a claim and sets no reference."""
    return [solution for solution in solutions if solution.status is not Status.UNKNOWN]


def points_of(solutions: Iterable[Solution]) -> list[Objectives]:
    """Their objectives, and those of any whole front that a run kept beside them."""
    return [point for solution in solutions for point in (solution.objectives, *solution.front) if point]


def references(solutions: Sequence[Solution]) -> dict[Goal, Reference]:
    """The reference of each goal. A value below another solver's bound raises DefectError."""
    groups = grouped(solutions, lambda solution: solution.goal)
    return {goal: _reference(goal, group) for goal, group in groups.items() if goal}


def _reference(goal: Goal, solutions: list[Solution]) -> Reference:
    valued = [(solution.value, solution) for solution in verified(solutions) if solution.value is not None]
    bounded = [(solution.bound, solution.solver) for solution in solutions if solution.bound is not None]
    bound, prover = max(bounded) if bounded else (None, None)
    if not valued:
        return Reference(None, bound)
    least, finder = min(valued, key=lambda pair: pair[0])
    if bound is not None and beats_bound(least, bound):
        raise DefectError(
            f"at {goal.weights or goal.objective}, {finder.solver} found {least!r}, below the bound {bound!r} that "
            f"{prover} claims; this is a defect in spindleshop, so please report it with the instance"
        )
    # Of equals an exact solver's is shown, as that one is not dominated.
    return Reference(min((solution for value, solution in valued if value <= least + 1e-12), key=is_heuristic), bound)


def gaps(solutions: Sequence[Solution]) -> list[Gap]:
    reference_of = references(solutions)
    return [
        Gap(one.solver, one.seed, one.weights, *reference_of[one.goal].gaps_of(one))
        for one in solutions
        if one.goal and is_heuristic(one)
    ]


def makespan_gaps(solutions: Sequence[Solution]) -> list[MakespanGap]:
    """One for each run of a heuristic."""
    shortest, bound, _ = makespan_reference(solutions)
    runs = grouped(filter(is_heuristic, solutions), lambda one: (one.solver, one.seed))
    return [
        MakespanGap(solver, seed, makespan, percent_above(makespan, shortest), percent_above(makespan, bound))
        for (solver, seed), run in runs.items()
        if (makespan := run_makespan(run)) is not None
    ]


def run_makespan(run: Sequence[Solution]) -> float | None:
    """A run's answer to the makespan alone or, if it was not asked that, its shortest."""
    return _shortest([solution for solution in run if _is_for_makespan(solution)] or run)


def makespan_reference(solutions: Sequence[Solution]) -> MakespanReference:
    shortest, bound = _shortest(verified(solutions)), makespan_bound(solutions)
    proven = shortest is not None and bound is not None and shortest - bound <= OPTIMALITY_TOLERANCE
    return MakespanReference(shortest, bound, proven)


def makespan_bound(solutions: Iterable[Solution]) -> float | None:
    """The best lower bound on the makespan, in min."""
    bounds = [
        solution.bound / solution.goal.slopes[0] + solution.goal.origin[0]
        for solution in solutions
        if solution.goal and solution.bound is not None and _is_for_makespan(solution)
    ]
    return float(f"{max(bounds):.14g}") if bounds else None


def grouped(solutions: Iterable[Solution], key: Callable[[Solution], Key]) -> dict[Key, list[Solution]]:
    groups: dict[Key, list[Solution]] = {}
    for solution in solutions:
        groups.setdefault(key(solution), []).append(solution)
    return groups


def _is_for_makespan(solution: Solution) -> bool:
    return solution.goal is not None and solution.goal.slopes[0] > 0 and not any(solution.goal.slopes[1:])


def _shortest(solutions: Iterable[Solution]) -> float | None:
    return min((solution.objectives.makespan for solution in solutions if solution.objectives), default=None)


def _excess(value: float | None, base: float | None) -> float | None:
    return None if value is None or base is None else max(0.0, value - base)


def percent_above(value: float, base: float | None) -> float | None:
    if base is None or base <= 0:
        return 0.0 if value == base else None
    return max(0.0, 100 * (value - base) / base)
