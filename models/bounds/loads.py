"""Bounds that ignore the order of the operations, and ask only that each machine's load fits into the makespan.

They are Lagrangian: a price α on exposure, β on total time and λ >= 0 on each machine's load make the cost linear, and
then each operation simply takes its cheapest speed. Any prices give a valid bound, so we try a grid and keep the best.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spindleshop.instances import Goal, Instance

from ..search.limits import PerSpeed, per_speed
from .noise import DECIBELS, Cell, Span
from .windows import Windows

Array = NDArray[np.float64]

_SLICES = 48  # of the exposure
_EXPOSURE_PRICES = 1 + 0.06 * np.sinh(np.linspace(-5, 5, 25))  # as multiples of the slope of ln X
_TIME_PRICES = 24
_LOAD_PRICES = 48
_ROUNDING = 1e-12  # of the largest term


class Band(NamedTuple):
    """The schedules whose makespan lies in a span. `bounds[k]` holds for those whose exposure is in slice k."""

    makespans: Span
    bounds: Sequence[float] = (-math.inf,)
    likely_time: float | None = None  # the total time P at which the bound is reached


def exposure_edges(cell: Cell) -> list[float]:
    """Slice k of a cell runs from edge k to edge k + 1."""
    low, high = cell.exposure
    return [low, *(min(high, low * (high / low) ** (k / _SLICES)) for k in range(1, _SLICES)), high]


def bounded_bands(instance: Instance, goal: Goal, cell: Cell | None, spans: Sequence[Span]) -> list[Band]:
    """A band for each span of the makespan. `cell` is None where noise has no weight."""
    makespan_cost, energy_cost, _ = goal.slopes
    times = per_speed(instance, lambda speed: speed.time)
    time, energy = _table(times), energy_cost * _table(per_speed(instance, lambda speed: speed.kwh))
    exposure = _table(per_speed(instance, lambda speed: speed.exposure))
    alphas, under_log_x, betas, under_log_p = _noise_lines(goal, cell)
    load_prices = _load_prices(energy + alphas[len(alphas) // 2] * exposure, time)
    # The price of a machine's time is λ − β. Those that a given β allows, with λ >= 0, start at its own place.
    prices = np.concatenate([-betas, load_prices[load_prices > -betas[-1]]])

    windows, most = Windows.of(instance, times), np.array([span[1] for span in spans])
    total = np.zeros((len(spans), len(alphas), len(betas)))
    size, constant = 0.0, goal.value((0.0, 0.0, 0.0))
    for operations in instance.operations_on.values():
        rows = list(operations)
        room = (most - windows.idle(operations))[:, None, None]
        costs = (energy[rows] + alpha * exposure[rows] + prices[:, None, None] * time[rows] for alpha in alphas)
        cheapest = np.array([cost.min(axis=2).sum(axis=1) for cost in costs])
        best_from = np.maximum.accumulate((cheapest - prices * room)[:, :, ::-1], axis=2)[:, :, ::-1]
        total += best_from[:, :, : len(betas)] - betas * room
        size += np.abs(cheapest).max() + np.abs(prices).max() * most.max()
    total += under_log_p

    bands = []
    for span, by_prices in zip(spans, total, strict=True):
        bounds = (by_prices.max(axis=1)[:, None] + under_log_x).max(axis=0)
        alpha = (by_prices.max(axis=1) + under_log_x[:, bounds.argmin()]).argmax()
        likely_time = goal.slopes[2] * DECIBELS / betas[by_prices[alpha].argmax()] if cell else None
        bounds += constant + makespan_cost * span[0] - _ROUNDING * (size + abs(constant))
        bands.append(Band(span, bounds.tolist(), likely_time))
    return bands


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
    """Rising prices of time at which some operation changes its speed."""
    saved, spent = time[:, :-1] - time[:, 1:], cost[:, 1:] - cost[:, :-1]
    differ = np.abs(saved) > 1e-9 * time.max()
    if not differ.any():
        return np.zeros(0)
    return np.unique(np.quantile(spent[differ] / saved[differ], np.linspace(0, 1, _LOAD_PRICES)))


def _table(numbers: PerSpeed) -> Array:
    """An operation with fewer speeds than others repeats its last."""
    width = max(map(len, numbers))
    return np.array([[*row, *[row[-1]] * (width - len(row))] for row in numbers], dtype=float)
