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
            answers.append(_answer(Goal.weighted(weights, box), some))
    return answers


def _answer(goal: Goal, entries: Sequence[Entry]) -> Solution:
    value, objectives, place = min(
        (goal.value(e.objectives), e.objectives, i) for i, e in enumerate(entries) if e.objectives
    )
    best = entries[place]
    # A bare point has no schedule behind it, so it never counts as the best value found.
    status = Status.UNKNOWN if best.is_point else Status.FEASIBLE
    return Solution(best.solver, goal, status, value, None, objectives, best.schedule, seed=best.seed)


def _runs(entries: Iterable[Entry]) -> dict[tuple[str, int | None], list[Entry]]:
    runs: dict[tuple[str, int | None], list[Entry]] = {}
    for entry in entries:
        if entry.objectives:
            runs.setdefault((entry.solver, entry.seed), []).append(entry)
    return runs
