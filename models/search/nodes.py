"""The parts into which a search divides the schedules: by makespan, exposure and total time."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from spindleshop.instances import Goal
from spindleshop.instances.grid import Grid

from ..bounds.loads import Band, bounded_bands, exposure_edges
from ..bounds.noise import Cell, Span, cells_of
from .candidate import Plan
from .limits import Cap
from .pool import Knowledge

_MOST_BANDS = 64


@dataclass(eq=False)
class Region:
    """The schedules in some bands of the makespan whose speeds lie in one cell, and what is known about them."""

    cell: Cell | None
    bands: Sequence[Band]
    proved: float = -math.inf  # a bound from the solver, on all but the excluded speeds
    exact_at: Sequence[Plan] = ()  # where the noise bound must meet the true noise
    excluded: Sequence[Cap] = ()
    bound_of_excluded: float = math.inf
    stride: float | None = None  # how far above its bound the next query's cutoff lies, once the search has split
    hopeless: bool = False  # the solver's precision is at its end
    _least: list[float] = field(init=False)

    def __post_init__(self) -> None:
        self._least = [min(band.bounds) for band in self.bands]

    def bound(self, least_makespan: float) -> float:
        relaxed = min((least for least, _ in self._bands_from(least_makespan)), default=math.inf)
        return max(relaxed, min(self.proved, self.bound_of_excluded))

    def part_below(self, cutoff: float, least_makespan: float) -> tuple[Span, Cell | None, Span | None] | None:
        """The makespans and the cell that hold every value below the cutoff, and the likeliest (X, P) there.

        None if there is no such value, which another thread may have shown a moment ago.
        """
        live = [(least, band) for least, band in self._bands_from(least_makespan) if least < cutoff]
        if not live:
            return None
        makespans = max(least_makespan, live[0][1].makespans[0]), live[-1][1].makespans[1]
        _, likeliest = min(live, key=lambda pair: pair[0])
        if self.cell is None or likeliest.likely_time is None:
            return makespans, self.cell, None
        edges = exposure_edges(self.cell)
        slices = [k for _, band in live for k, bound in enumerate(band.bounds) if bound < cutoff]
        best_slice = likeliest.bounds.index(min(likeliest.bounds))
        centre = (edges[best_slice] + edges[best_slice + 1]) / 2, likeliest.likely_time
        return makespans, replace(self.cell, exposure=(edges[min(slices)], edges[max(slices) + 1])), centre

    def split(self, stride: float) -> list["Region"]:
        return [replace(self, bands=[band], stride=stride) for band in self.bands]

    def _bands_from(self, least_makespan: float) -> list[tuple[float, Band]]:
        pairs = zip(self._least, self.bands, strict=True)
        return [(least, band) for least, band in pairs if band.makespans[1] >= least_makespan * (1 - 1e-9)]


def first_regions(knowledge: Knowledge, goal: Goal, makespans: Span, *, relax: bool) -> list[Region]:
    """One region for each cell. With `relax`, its bands carry the bounds of the machines' loads."""
    instance = knowledge.instance
    cells: Sequence[Cell | None] = cells_of(instance) if goal.slopes[2] else [None]
    if not relax:
        return [Region(cell, [Band(makespans)]) for cell in cells]
    spans = _spans(knowledge.time_grid, *makespans) if goal.slopes[0] else [makespans]
    return [Region(cell, bounded_bands(instance, goal, cell, spans)) for cell in cells]


def _spans(grid: Grid, least: float, most: float) -> list[Span]:
    """Spans that cover every makespan from least to most. On a grid they leave out what lies between its ticks."""
    if not grid.exact:
        return list(pairwise([*(least + (most - least) * k / _MOST_BANDS for k in range(_MOST_BANDS)), most]))
    first, last = grid.ticks_within(least), grid.ticks_within(most)
    width = max(1, math.ceil((last - first + 1) / _MOST_BANDS))
    return [
        (low * grid.unit - grid.excess, min(low + width - 1, last) * grid.unit + grid.shortfall)
        for low in range(first, last + 1, width)
    ] or [(least, most)]
