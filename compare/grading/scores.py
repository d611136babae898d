"""Each run's answer to each weight vector, and the quality of its points as a front."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from spindleshop.instances import Box, Goal, Instance, Objectives, Solution, Status
from spindleshop.instances.pareto import non_dominated
from spindleshop.instances.solving.goal import Weights

from .entries import Entry


class Score(NamedTuple):
    """The indicators of one run's non-dominated `points`. Without the exact front there is only the hypervolume."""

    solver: str
    seed: int | None
    points: int
    gd: float | None
    igd: float | None
    igd_plus: float | None
    hypervolume: float
    spread: float | None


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


def scores(
    instance: Instance, entries: Iterable[Entry], front: Sequence[Objectives] | None, box: Box | None
) -> list[Score]:
    if box is None or len(instance.objectives) < 2:
        return []
    from ..results.indicators import indicators

    found = []
    for (solver, seed), run in _runs(entries).items():
        points = [entry.objectives for entry in run if entry.objectives]
        score = Score(solver, seed, len(non_dominated(points)), **indicators(points, front or points, box)._asdict())
        found.append(score if front else score._replace(gd=None, igd=None, igd_plus=None, spread=None))
    return found


def _runs(entries: Iterable[Entry]) -> dict[tuple[str, int | None], list[Entry]]:
    runs: dict[tuple[str, int | None], list[Entry]] = {}
    for entry in entries:
        if entry.objectives:
            runs.setdefault((entry.solver, entry.seed), []).append(entry)
    return runs
