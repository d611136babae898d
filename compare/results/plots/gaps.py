"""A comparison's gaps as cells of the weight lattice."""

from matplotlib.figure import Figure

from spindleshop.instances import InputError
from spindleshop.instances.solving.goal import Weights

from ...figures.triangle import Cell, draw_gaps
from ..gaps import references
from ..record import Record


def gap_plot(result: Record, *, title: str = "") -> Figure:
    """A lattice triangle for each heuristic, on one colour scale. With two objectives the lattice is a line of bars."""
    proven = {goal.weights: reference.proven for goal, reference in references(result.solutions).items()}
    found: dict[str, dict[Weights, list[float]]] = {}
    for gap in result.gaps:
        if gap.weights:
            found.setdefault(gap.solver, {}).setdefault(gap.weights, []).extend([] if gap.gap is None else [gap.gap])
    if not found or len(result.instance.objectives) < 2:
        raise InputError(f"{result.instance.name}: has no gaps to draw; compare a heuristic on two or three objectives")
    cells_of = {}
    for solver, gaps_at in found.items():
        runs = len({solution.seed for solution in result.solutions if solution.solver == solver})
        heading = f"{solver}, mean of {runs} runs" if runs > 1 else solver
        cells_of[heading] = [Cell(weights, gaps, proven[weights]) for weights, gaps in gaps_at.items()]
    return draw_gaps(result.instance.objectives, cells_of, title)
