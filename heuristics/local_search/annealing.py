"""What the two kinds of simulated annealing share: the costs of the modes, the cooling, and the record."""

from typing import NamedTuple

import numpy as np

from spindleshop.instances.solving.jit import inlined, kernel

from ..chromosome.shop import ENERGY, EXPOSURE, Aim, Floats, Indices, Point, Shop, value_of
from ..chromosome.timetable import MODE, START, Snapshot, Timetable, time_in_order
from .archive import Finds, admit

_COOLING = 0.11  # the last heat, as a share of the first
_QUENCH = 4  # so many steps at the end accept nothing that is worse
# A change is accepted if its harm is below the heat times one of these quantiles of the exponential distribution.
LUCK = -np.log((np.arange(1024) + 0.5) / 1024)


class Annealing(NamedTuple):
    aim: Aim
    heat: float  # at the first step
    steps: int
    best: Snapshot  # so far
    best_point: Floats  # in an array, so that a kernel can change it
    finds: Finds


@inlined
def heat_at(plan: Annealing, step: int) -> float:
    return plan.heat * _COOLING ** (step / plan.steps) if step < plan.steps - _QUENCH else 0.0


@inlined
def keep_if_good(shop: Shop, table: Timetable, plan: Annealing, point: Point) -> None:
    """Keep the table's schedule if it is a record, and if it is new to the front."""
    record = plan.best_point
    if value_of(plan.aim, point) < value_of(plan.aim, (record[0], record[1], record[2])):
        record[0], record[1], record[2] = point
        _write(shop, table, plan.best)
    row = admit(plan.finds, point)
    if row >= 0:
        _write(shop, table, plan.finds.snapshots[row])


@kernel
def _write(shop: Shop, table: Timetable, snapshot: Snapshot) -> None:
    time_in_order(shop, table)
    for operation in range(len(table.mode)):
        snapshot[START, operation], snapshot[MODE, operation] = table.start[operation], table.mode[operation]


def mode_costs(shop: Shop, aim: Aim, modes: Indices) -> Floats:
    """Each mode's share of the energy and noise terms. A machine that works saves its standby power meanwhile.

    Noise is no sum over operations, so it takes its tangent at these modes. Records use the true value.
    """
    costs = aim.energy * (shop.amounts[:, ENERGY] - shop.standby[shop.machine] * shop.ticks)
    if aim.noise and shop.has_noise:
        shares = shop.amounts[:, EXPOSURE:] / shop.amounts[modes, EXPOSURE:].sum(axis=0)
        costs += aim.noise * 10 / np.log(10) * (shares[:, 0] - shares[:, 1])  # d ln(X / P) = dX / X − dP / P
    return costs


def usual_change(shop: Shop, costs: Floats) -> float:
    """The mean difference between the costs of an operation's modes, from one to the next dearer."""
    firsts = shop.first_mode[:-1]
    spread = np.maximum.reduceat(costs, firsts) - np.minimum.reduceat(costs, firsts)
    return float((spread / np.maximum(1, np.diff(shop.first_mode) - 1)).mean())
