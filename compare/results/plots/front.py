"""A result's schedules as series of points."""

from collections.abc import Iterable, Sequence

import numpy as np
from matplotlib.figure import Figure

from spindleshop.instances import InputError, Objectives, Solution

from ...figures.scatter import Exact, Points, draw_front
from ...figures.style import MOST_SOLVERS
from ..gaps import grouped, is_heuristic, points_of, references
from ..record import Record


def front_plot(result: Record, front: Record | None = None, *, title: str = "") -> Figure:
    """The result's schedules in 3-D and in three projections, or in one panel for two objectives.

    `front` is an exact solver's front of the same instance, and is drawn on top.
    """
    names = result.instance.objectives
    if len(names) < 2:
        raise InputError(f"{result.instance.name}: has only a makespan, and a front needs energy or noise data too")
    if front is not None and (front.command != "front" or front.instance != result.instance):
        raise InputError(f"front is a {front.command} of {front.instance.name}; give a front of the result's instance")
    runs_of, exact = _runs_by_solver(result), _exact_series(result, front)
    if not (exact or any(runs_of.values())):
        raise InputError(f"{result.instance.name}: the result has no schedule to draw; give a longer time limit")
    return draw_front(names, runs_of, exact, title)


def _runs_by_solver(result: Record) -> dict[str, list[Points]]:
    """A run's points are its answers to the goals, and its whole front where it kept one."""
    runs_of = {}
    for solver, solutions in grouped(filter(is_heuristic, result.solutions), lambda one: one.solver).items():
        runs = grouped(solutions, lambda one: one.seed).values()
        found = (_points(points_of(run)) for run in runs)
        runs_of[solver] = [points for points in found if len(points)]
    if len(runs_of) > MOST_SOLVERS:
        rest = list(runs_of)[MOST_SOLVERS - 1 :]
        pooled = [points for solver in rest for points in runs_of.pop(solver)]
        runs_of[f"{len(rest)} other solvers"] = [np.concatenate(pooled)] if pooled else []
    return runs_of


def _exact_series(result: Record, front: Record | None) -> list[Exact]:
    """Only what is proven is named exact or optimal. A graded point without a schedule is only a claim."""
    known = references(result.solutions).values()
    best = [(one.best, one.proven) for one in known if one.bound is not None and one.best and one.best.schedule]
    series: list[tuple[str, str, Sequence[Solution]]] = [
        ("best found, not proven", "unproven", [one for one, proven in best if not proven]),
        (
            "optimum" if result.command == "solve" else "lattice optima",
            "optimum",
            [one for one, proven in best if proven],
        ),
    ]
    for one in result, front:
        if one and one.command == "front" and one.solutions and not is_heuristic(one.solutions[0]):
            unproven = f"{one.solutions[0].solver}'s front, not proven"
            series.append(
                ("exact front", "front", one.solutions) if one.complete else (unproven, "unproven", one.solutions)
            )
    return [Exact(name, kind, _points(points_of(shown))) for name, kind, shown in series if shown]


def _points(points: Iterable[Objectives]) -> Points:
    return np.array([[value for value in point if value is not None] for point in dict.fromkeys(points)])
