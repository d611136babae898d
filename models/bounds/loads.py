"""Bounds that ignore the order of the operations, and ask only that each machine's load fits into the makespan.

They are Lagrangian: a price α on exposure, β on total time and λ >= 0 on each machine's load make the cost linear, and
then each operation simply takes its cheapest mode. Any prices give a valid bound, so we try a grid and keep the best.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spindleshop.instances import Goal, Instance
from spindleshop.instances.grid import Grid
from spindleshop.instances.tolerances import loosened

from .noise import DECIBELS, Cell
from .quantities import PerMode, Span, linear_energy, mode_exposures, mode_times
from .windows import Windows, fixed_operations

Array = NDArray[np.float64]

_MOST_BANDS = 64  # of the makespan
_SLICES = 48  # of the exposure
_EXPOSURE_PRICES = 1 + 0.06 * np.sinh(np.linspace(-5, 5, 25))  # as multiples of the slope of ln X
_TIME_PRICES = 24
_LOAD_PRICES = 48
_ROUNDING = 1e-12  # of the largest term


class Band(NamedTuple):
    """The schedules whose makespan lies in a span. `slice_bounds[k]` holds for those whose exposure is in slice k."""

    makespans: Span
    bound: float = -math.inf
    slice_bounds: Sequence[float] = ()
    likely_time: float | None = None  # the total time P at which the bound is reached

    def within(self, makespans: Span) -> "Band | None":
        """Its part within these makespans, if it has one."""
        low, high = max(self.makespans[0], makespans[0]), min(self.makespans[1], makespans[1])
        return self._replace(makespans=(low, high)) if low <= high else None


def makespan_spans(grid: Grid, least: float, most: float) -> list[Span]:
    """Spans that cover every makespan from least to most. On a grid they leave out what lies between its ticks."""
    if not grid.exact:
        return list(pairwise([*(least + (most - least) * k / _MOST_BANDS for k in range(_MOST_BANDS)), most]))
    first, last = grid.ticks_within(least), grid.ticks_within(most)
    width = max(1, math.ceil((last - first + 1) / _MOST_BANDS))
    return [
        (low * grid.unit - grid.excess, loosened(min(low + width - 1, last) * grid.unit + grid.shortfall))
        for low in range(first, last + 1, width)
    ]


def exposure_edges(cell: Cell) -> list[float]:
    """Slice k of a cell runs from edge k to edge k + 1."""
    low, high = cell.exposure
    return [low, *(min(high, low * (high / low) ** (k / _SLICES)) for k in range(1, _SLICES)), high]


def bounded_bands(instance: Instance, goal: Goal, cell: Cell | None, spans: Sequence[Span]) -> list[Band]:
    """A band for each span of the makespan. `cell` is None where noise has no weight."""
    energy_cost = linear_energy(instance).scaled(goal.slopes[1])  # its idle times count as 0
    makespan_cost = goal.slopes[0] + energy_cost.per_minute
    time, energy, exposure = map(_table, (mode_times(instance), energy_cost.per_mode, mode_exposures(instance)))
    alphas, under_log_x, betas, under_log_p = _noise_lines(goal, cell)
    load_prices = _load_prices(energy + alphas[len(alphas) // 2] * exposure, time)
    # The price of a machine's time is λ − β. Those that a given β allows, with λ >= 0, start at its own place.
    prices = np.concatenate([-betas, load_prices[load_prices > -betas[-1]]])

    most = np.array([span[1] for span in spans])
    total = np.zeros((len(spans), len(alphas), len(betas)))
    size, constant = 0.0, goal.value((0.0, 0.0, 0.0))
    for rows, capacity in _capacities(instance, most):
        room = capacity[:, None, None]
        costs = (energy[rows] + alpha * exposure[rows] + prices[:, None, None] * time[rows] for alpha in alphas)
        cheapest = np.array([cost.min(axis=2).sum(axis=1) for cost in costs])
        best_from = np.maximum.accumulate((cheapest - prices * room)[:, :, ::-1], axis=2)[:, :, ::-1]
        total += best_from[:, :, : len(betas)] - betas * room
        size += np.abs(cheapest).max() + np.abs(prices).max() * max(most.max(), room.max())
    total += under_log_p

    bands = []
    for span, by_prices in zip(spans, total, strict=True):
        bounds = (by_prices.max(axis=1)[:, None] + under_log_x).max(axis=0)
        alpha = (by_prices.max(axis=1) + under_log_x[:, bounds.argmin()]).argmax()
        likely_time = goal.slopes[2] * DECIBELS / betas[by_prices[alpha].argmax()] if cell else None
        bounds += constant + makespan_cost * span[0] - _ROUNDING * (size + abs(constant))
        bands.append(Band(span, float(bounds.min()), bounds.tolist(), likely_time))
    return bands


def _capacities(instance: Instance, makespans: Array) -> Iterator[tuple[list[int], Array]]:
    """Groups that hold each operation once, and the most minutes that each can work within these makespans."""
    windows, fixed = Windows.of(instance, mode_times(instance)), fixed_operations(instance)
    for operations in fixed.values():
        yield operations, makespans - windows.idle(operations)
    # Those with a choice share what the others leave of their machines.
    if free := [index for index, operation in enumerate(instance.operations) if not operation.machine]:
        machines = {machine for index in free for machine in instance.operations[index].machines}
        taken = sum(windows.shortest[index] for machine in machines for index in fixed.get(machine, ()))
        idle = sum(windows.idle(instance.operations_on[machine]) for machine in machines)
        yield free, len(machines) * makespans - idle - taken


def _noise_lines(goal: Goal, cell: Cell | None) -> tuple[Array, Array, Array, Array]:
    """α and a[α, k] with c·ln X >= α·X + a on slice k; β, falling, and b[β] with −c·ln P >= −β·P + b."""
    if cell is None:
        return np.zeros(1), np.zeros((1, 1)), np.zeros(1), np.zeros(1)
    weight, edges = goal.slopes[2] * DECIBELS, np.array(exposure_edges(cell))
    alphas = weight / edges[len(edges) // 2] * _EXPOSURE_PRICES
    # c·ln X − α·X is concave, so on a slice it is least at one of the ends.
    at_edges = weight * np.log(edges) - alphas[:, None] * edges
    touching = np.sort(np.geomspace(*cell.total_time, _TIME_PRICES))
    return alphas, np.minimum(at_edges[:, :-1], at_edges[:, 1:]), weight / touching, weight * (1 - np.log(touching))


def _load_prices(cost: Array, time: Array) -> Array:
    """Rising prices of time at which some operation changes its mode."""
    saved, spent = time[:, :-1] - time[:, 1:], cost[:, 1:] - cost[:, :-1]
    differ = np.abs(saved) > 1e-9 * time.max()
    if not differ.any():
        return np.zeros(0)
    return np.unique(np.quantile(spent[differ] / saved[differ], np.linspace(0, 1, _LOAD_PRICES)))


def _table(numbers: PerMode) -> Array:
    """An operation with fewer modes than others repeats its last."""
    width = max(map(len, numbers))
    return np.array([[*row, *[row[-1]] * (width - len(row))] for row in numbers], dtype=float)
