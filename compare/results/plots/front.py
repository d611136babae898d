"""A result's schedules as series of points."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

from spindleshop.instances import InputError, Solution

from ...figures.scatter import Series, draw_front
from ...figures.style import GREY, INK, MOST_SOLVERS, colour, marker
from ..gaps import grouped, is_heuristic, references
from ..result import Result


def front_plot(result: Result, front: Result | None = None, *, title: str = "") -> Figure:
    """The result's schedules in 3-D and in three projections, or in one panel for two objectives.

    `front` is an exact solver's front of the same instance, and is drawn beneath.
    """
    names = result.instance.objectives
    if len(names) < 2:
        raise InputError(f"{result.instance.name}: has only a makespan, and a front needs energy or noise data too")
    if front is not None and (front.command != "front" or front.instance != result.instance):
        raise InputError(f"front is a {front.command} of {front.instance.name}; give a front of the result's instance")
    series = series_of(result, front)
    if not series:
        raise InputError(f"{result.instance.name}: the result has no schedule to draw; give a longer time limit")
    return draw_front(names, series, title)


def series_of(result: Result, front: Result | None) -> list[Series]:
    """From the bottom layer to the top. Only what is proven is named exact or optimal."""
    groups: list[tuple[str, Sequence[Solution], dict[str, Any]]] = []
    for one in front, result:
        if one and one.command == "front" and one.solutions and not is_heuristic(one.solutions[0]):
            name = "exact front" if one.complete else f"{one.solutions[0].solver}'s front, not proven"
            size = 22 if len(one.solutions) < 200 else 9
            groups.append((name, one.solutions, {"color": INK if one is result else GREY, "s": size, "linewidths": 0}))
    known = [one for one in references(result.solutions).values() if one.bound is not None]
    known = [one for one in known if one.best and one.best.schedule]  # a graded point alone is only a claim
    proven = [one.best for one in known if one.best and one.proven]
    unproven = [one.best for one in known if one.best and not one.proven]
    groups.append(
        ("optimum" if result.command == "solve" else "lattice optima", proven, {"color": INK, "s": 18, "linewidths": 0})
    )
    groups.append(("best found, not proven", unproven, {"color": INK, "s": 24, "marker": "x", "linewidths": 1}))
    heuristics = list(grouped(filter(is_heuristic, result.solutions), lambda solution: solution.solver).items())
    if len(heuristics) > MOST_SOLVERS:
        rest = heuristics[MOST_SOLVERS - 1 :]
        heuristics[MOST_SOLVERS - 1 :] = [(f"{len(rest)} other solvers", [one for _, group in rest for one in group])]
    for place, (solver, solutions) in enumerate(heuristics):
        hollow = {"edgecolors": colour(place), "facecolors": "none", "marker": marker(place), "linewidths": 1.2}
        groups.append((solver, solutions, {**hollow, "s": 60 if len(solutions) < 100 else 25}))
    return [Series(name, points, style) for name, solutions, style in groups if len(points := _points(solutions))]


def _points(solutions: Sequence[Solution]) -> NDArray[np.float64]:
    distinct = dict.fromkeys(solution.objectives for solution in solutions)
    return np.array([[value for value in point if value is not None] for point in distinct if point])
