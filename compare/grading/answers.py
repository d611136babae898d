"""Each run's best solution for each weight vector."""

from collections.abc import Iterable, Sequence

from spindleshop.instances import Box, Goal, Solution, Status
from spindleshop.instances.solving.goal import Weights

from .entries import Entry


def best_answers(entries: Iterable[Entry], lattice: Sequence[Weights], box: Box) -> list[Solution]:
    """An entry with weights answers those. Entries without are a front, whose best point answers any weights."""
    answers = []
    for run in _runs(entries).values():
        rivals: dict[Weights, list[Entry]] = {}
        for entry in run:
            for weights in [entry.weights] if entry.weights else lattice:
                rivals.setdefault(weights, []).append(entry)
        for weights, some in sorted(rivals.items(), reverse=True, key=lambda item: item[0]):
            answers.append(_answer(Goal.weighted(weights, box), some, _seconds(run) / len(rivals)))
    return answers


def _answer(goal: Goal, entries: Sequence[Entry], seconds: float) -> Solution:
    value, objectives, place = min(
        (goal.value(e.objectives), e.objectives, i) for i, e in enumerate(entries) if e.objectives
    )
    best = entries[place]
    # A bare point has no schedule behind it, so it never counts as the best value found.
    status = Status.UNKNOWN if best.is_point else Status.FEASIBLE
    return Solution(best.solver, goal, status, value, None, objectives, best.schedule, seconds, best.seed)


def _seconds(run: Sequence[Entry]) -> float:
    """Each weight vector takes a time of its own, and the points of a front all repeat that of their run."""
    longest: dict[Weights | None, float] = {}
    for entry in run:
        longest[entry.weights] = max(longest.get(entry.weights, 0.0), entry.seconds)
    return sum(longest.values())


def _runs(entries: Iterable[Entry]) -> dict[tuple[str, int | None], list[Entry]]:
    runs: dict[tuple[str, int | None], list[Entry]] = {}
    for entry in entries:
        if entry.objectives:
            runs.setdefault((entry.solver, entry.seed), []).append(entry)
    return runs
