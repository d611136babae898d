"""A query's objective and caps in the Pyomo model, with the noise bound in its incremental form."""

from itertools import pairwise

import pyomo.environ as pyo

from spindleshop.instances import Instance

from ..bounds.noise import NoiseBound, Ratio, bend
from ..bounds.quantities import Linear, PerMode
from ..linear.query import Query
from .model import Expression, Model, add_rows, mode_sum

# Rows whose sides are near 1 are scaled up, so that a solver's absolute tolerance is small beside them.
_ROW_SCALE = 100
# With numbers further from 1 than these in a row, HiGHS can cut off the optimum. They are lowered, which loosens it.
_SMALLEST_SHARE, _LARGEST_SHARE = 1e-6, 1e4


def set_objective(model: Model, instance: Instance, query: Query, minutes_per_unit: float = 1.0) -> None:
    cost = query.objective.constant + mode_sum(model, query.objective.per_mode)
    cost += time_cost(model, instance, query.objective, minutes_per_unit)
    if query.noise:
        model.noise_bound = pyo.Block()
        cost += query.noise.weight * (_secants(model, query.noise) + _tangents(model, query.noise))
    model.objective = pyo.Objective(expr=cost)


def time_cost(model: Model, instance: Instance, total: Linear, minutes_per_unit: float = 1.0) -> Expression:
    """The terms in T and idle[m]."""
    return sum(rate * minutes_per_unit * time for rate, time in _time_terms(model, instance, total))


def cap_row(model: Model, instance: Instance, cap: Linear, minutes_per_unit: float = 1.0) -> Expression:
    shares = ((rate * minutes_per_unit, time) for rate, time in _time_terms(model, instance, cap))
    times = [min(share, _LARGEST_SHARE) * time for share, time in shares if share >= _SMALLEST_SHARE]
    modes = _without_tiny(cap.per_mode)
    if not times and not any(map(any, modes)):
        return pyo.Constraint.Skip
    return _ROW_SCALE * (mode_sum(model, modes) + sum(times)) <= _ROW_SCALE * (1 - cap.constant)


def _time_terms(model: Model, instance: Instance, total: Linear) -> list[tuple[float, Expression]]:
    terms = [(rate, model.idle[instance.machines.index(machine)]) for machine, rate in total.per_idle_minute.items()]
    return [(total.per_minute, model.makespan), *terms] if total.per_minute else terms


def _without_tiny(numbers: PerMode) -> PerMode:
    return [[number * (number >= _SMALLEST_SHARE) for number in row] for row in numbers]


def _ratio_row(model: Model, ratio: Ratio, stand_in: Expression) -> Expression:
    """stand_in = least + Σ extras[i][k]·x[i,k], or up to as much more as the tiny extras can add."""
    lost = sum(max(extra * (extra < _SMALLEST_SHARE) for extra in row) for row in ratio.extras)
    kept = _ROW_SCALE * (ratio.least + mode_sum(model, _without_tiny(ratio.extras)))
    if not lost:
        return kept == _ROW_SCALE * stand_in
    return pyo.inequality(0, _ROW_SCALE * stand_in - kept, _ROW_SCALE * max(lost, _SMALLEST_SHARE))


def _secants(model: Model, noise: NoiseBound) -> Expression:
    """bend(u) from below."""
    block, ratio = model.noise_bound, noise.exposure
    pieces = list(pairwise(ratio.marks))
    block.pieces = pyo.Set(initialize=range(len(pieces)), doc="j: the pieces between the marks u[j] of the exposure")
    block.joints = pyo.Set(initialize=range(len(pieces) - 1), doc="j: the pieces that have a next one")
    block.filled = pyo.Var(block.pieces, bounds=(0, 1), doc="f[j]: the share of piece j that the exposure fills")
    block.is_full = pyo.Var(block.joints, domain=pyo.Binary, doc="z[j]: 1 if piece j is full")

    def exposure_fills_pieces(b: Model) -> Expression:
        """X/X0 = u[0] + Σ_j (u[j+1] − u[j])·f[j]: the exposure is laid out along the pieces."""
        filled = sum((high - low) * b.filled[j] for j, (low, high) in enumerate(pieces))
        return _ratio_row(model, ratio, ratio.marks[0] + filled)

    def full_piece_is_filled(b: Model, j: int) -> Expression:
        """z[j] <= f[j]: a piece counts as full only if it is."""
        return b.is_full[j] <= b.filled[j]

    def next_piece_waits(b: Model, j: int) -> Expression:
        """f[j+1] <= z[j]: later pieces are cheaper, so they must wait until the one before is full."""
        return b.filled[j + 1] <= b.is_full[j]

    add_rows(block, None, exposure_fills_pieces)
    add_rows(block, block.joints, full_piece_is_filled)
    add_rows(block, block.joints, next_piece_waits)
    return bend(ratio.marks[0]) + sum(
        (bend(high) - bend(low)) * block.filled[j] for j, (low, high) in enumerate(pieces)
    )


def _tangents(model: Model, noise: NoiseBound) -> Expression:
    """−bend(v) from below."""
    block, ratio = model.noise_bound, noise.total_time
    block.tangents = pyo.Set(initialize=range(len(ratio.marks)), doc="j: the marks v[j] of the total time")
    block.time_ratio = pyo.Var(bounds=(ratio.marks[0], ratio.marks[-1]), doc="v: the total time P over P0")
    block.time_bend = pyo.Var(bounds=(0, None), doc="g: stands for v − 1 − ln v")

    def total_time_sets_ratio(b: Model) -> Expression:
        """P/P0 = v: the total time, measured from the centre."""
        return _ratio_row(model, ratio, b.time_ratio)

    def above_tangent(b: Model, j: int) -> Expression:
        """g >= (1 − 1/v[j])·v − ln v[j]: a convex function lies above its tangents, so this needs no binary."""
        mark = ratio.marks[j]
        return _ROW_SCALE * b.time_bend >= _ROW_SCALE * ((1 - 1 / mark) * (b.time_ratio - mark) - bend(mark))

    add_rows(block, None, total_time_sets_ratio)
    add_rows(block, block.tangents, above_tangent)
    return block.time_bend
