"""A comparison's gaps as cells of the weight lattice."""

from statistics import fmean

from matplotlib.figure import Figure

from spindleshop.instances import InputError
from spindleshop.instances.solving.goal import Weights

from ...figures.triangle import Cell, draw_gaps
from ..gaps import references
from ..result import Result


def gap_plot(result: Result, *, title: str = "") -> Figure:
    """A lattice triangle for each heuristic, on one colour scale. With two objectives the lattice is a line of bars."""
    panels = []
    for solver, cells in gap_cells(result).items():
        runs = len({solution.seed for solution in result.solutions if solution.solver == solver})
        panels.append((f"{solver}, mean of {runs} runs" if runs > 1 else solver, cells))
    if not panels or len(result.instance.objectives) < 2:
        raise InputError(f"{result.instance.name}: has no gaps to draw; compare a heuristic on two or three objectives")
    return draw_gaps(result.instance.objectives, panels, title)


def gap_cells(result: Result) -> dict[str, list[Cell]]:
    proven = {goal.weights: reference.proven for goal, reference in references(result.solutions).items()}
    found: dict[str, dict[Weights, list[float]]] = {}
    for gap in result.gaps:
        if gap.weights:
            found.setdefault(gap.solver, {}).setdefault(gap.weights, []).extend([] if gap.gap is None else [gap.gap])
    return {
        solver: [Cell(weights, fmean(gaps) if gaps else None, proven[weights]) for weights, gaps in gaps_at.items()]
        for solver, gaps_at in found.items()
    }
