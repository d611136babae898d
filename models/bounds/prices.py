"""A Lagrangian bound from a price on each tick of each machine.

If jobs pay for the ticks that they use and may then overlap, each can take its own cheapest way to the deadline. No
schedule uses a tick twice, so what the jobs pay, less the price of all ticks, is a bound for any prices >= 0. Caps get
prices in the same way. This file makes the bound of given prices, and subgradient.py looks for good ones.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from spindleshop.instances.solving.jit import inlined, kernel

from .tick_shop import Floats, Ints, TickShop

unsigned = np.uint64  # an index of this type is faster, as it cannot count from the end
PricedMode = tuple[float, int, int]  # its cost, machine and ticks


class Question(NamedTuple):
    """What is the least cost of a schedule that ends by the deadline and keeps to the caps?"""

    deadline: int
    rows: Floats  # factors of (E, X, P, 1): first the cost, and then each cap, which must come to 0 or less
    errors: Floats  # of each row: the most that floating point can be off in summing it
    error_share: float  # the same for a sum of prices, as a share of it
    spread: float  # about how much the costs of schedules differ, but not 0


class Prices(NamedTuple):
    """The prices, their last step, and the tables that `fill_tables` makes of them."""

    tick: Floats  # [machine, t]
    row: Floats  # of each row of the question; the cost's is 1
    tick_step: Floats
    row_step: Floats
    weights: Floats  # factors of (E, X, P, 1): the rows at their prices
    cost: Floats  # of each mode, by those weights
    ahead: Floats  # [machine, t]: the price of all its ticks from t on
    finish: Floats  # [operation, t]: the least that its job pays from here on, if it is ready at t
    earliest: Ints  # of each operation: the t from which `finish` is filled
    sums: Floats  # (E, X, P) along the cheapest ways
    mean_sums: Floats  # over the last steps

    @classmethod
    def zero(cls, shop: TickShop, question: Question) -> "Prices":
        deadline, rows = question.deadline, len(question.rows)
        width = deadline + 2 + int(shop.ticks.max())  # no mode can end beyond the tables
        finish = np.full((len(shop.tail), width), np.inf)
        finish[shop.first_operation[1:] - 1, : deadline + 1] = 0
        tick, tick_step = np.zeros((2, shop.machines, deadline))
        tables = np.zeros(4), np.zeros(len(shop.ticks)), np.zeros((shop.machines, width)), finish
        return cls(tick, np.eye(rows)[0], tick_step, np.zeros(rows), *tables, shop.tail.copy(), *np.zeros((2, 3)))


class Batch(NamedTuple):
    """Partial schedules that are priced together. Each is at first the empty one."""

    label: Ints  # the caller's number for it
    operation: Ints  # [entry, job]: the next
    ready: Ints  # [entry, job]: the earliest start of that operation, which must leave time for its tail
    free: Ints  # [entry, machine]: the first tick that can still be used
    sums: Floats  # [entry]: (E, X, P) so far
    bound: Floats  # the best so far

    @classmethod
    def empty(cls, shop: TickShop, size: int) -> "Batch":
        operation = np.tile(shop.first_operation[:-1], (size, 1))
        times = np.zeros_like(operation), np.zeros((size, shop.machines), np.int64)
        return cls(np.zeros(size, np.int64), operation, *times, np.zeros((size, 3)), np.full(size, -np.inf))


@inlined
def bound_of(shop: TickShop, prices: Prices, batch: Batch, entry: int) -> float:
    """The cost so far, plus what the jobs must still pay, less the price of the ticks that are left."""
    row, to_pay, left = unsigned(entry), 0.0, 0.0
    for job in range(shop.jobs):
        to_pay += prices.finish[unsigned(batch.operation[row, job]), unsigned(batch.ready[row, job])]
    for machine in range(shop.machines):
        left += prices.ahead[machine, unsigned(batch.free[row, machine])]
    return float(weighed(prices.weights, batch.sums[row]) + prices.weights[3] + to_pay - left)


@kernel
def fill_tables(shop: TickShop, question: Question, prices: Prices, now: int) -> None:
    """Fill them from `now` on, for the present prices."""
    weights, error = prices.weights, 0.0
    for column in range(4):
        weights[column] = 0.0
    for row in range(len(question.rows)):
        error += prices.row[row] * question.errors[row]
        for column in range(4):
            weights[column] += prices.row[row] * question.rows[row, column]
    for machine in range(shop.machines):
        total = 0.0
        for t in range(question.deadline - 1, now - 1, -1):
            total += prices.tick[machine, unsigned(t)]
            prices.ahead[machine, unsigned(t)] = total
        error += question.error_share * total
    weights[3] -= error  # so every bound is lowered by what rounding could have added

    for op in range(len(shop.tail) - 1, -1, -1):
        first, last = prices.earliest[op], question.deadline - shop.tail[op]
        if first <= last and not is_done(shop, op):
            _fill_finish(shop, prices, op, first, last)


@inlined
def _fill_finish(shop: TickShop, prices: Prices, op: int, first: int, last: int) -> None:
    """finish[op, t] = min(finish[op, t + 1], min over modes of cost + the ticks' price + finish[op + 1, end])."""
    finish = prices.finish[unsigned(op)]
    first_mode, last_mode = shop.first_mode[unsigned(op)], shop.first_mode[unsigned(op + 1)] - 1
    for mode in range(first_mode, last_mode + 1):
        prices.cost[unsigned(mode)] = weighed(prices.weights, shop.amounts[unsigned(mode)])
    # One loop for three modes is much faster than a loop for each.
    for mode in range(first_mode, last_mode + 1, 3):
        a = priced_mode(shop, prices, mode)
        b = priced_mode(shop, prices, min(mode + 1, last_mode))
        c = priced_mode(shop, prices, min(mode + 2, last_mode))
        for t in range(first, last + 1):
            least = min(finish_in(prices, op, a, t), finish_in(prices, op, b, t), finish_in(prices, op, c, t))
            finish[unsigned(t)] = least if mode == first_mode else min(least, finish[unsigned(t)])
    least = finish[unsigned(last + 1)]
    for t in range(last, first - 1, -1):
        least = finish[unsigned(t)] = min(least, finish[unsigned(t)])


@inlined
def priced_mode(shop: TickShop, prices: Prices, mode: int) -> PricedMode:
    return prices.cost[unsigned(mode)], shop.machine[unsigned(mode)], shop.ticks[unsigned(mode)]


@inlined
def finish_in(prices: Prices, op: int, mode: PricedMode, start: int) -> float:
    """The least that the job pays from here on, if the operation starts then in that mode."""
    cost, machine, ticks = mode
    ahead, end = prices.ahead[unsigned(machine)], unsigned(start + ticks)
    return float(cost + ahead[unsigned(start)] - ahead[end] + prices.finish[unsigned(op + 1), end])


@inlined
def is_done(shop: TickShop, op: int) -> bool:
    return bool(shop.first_mode[unsigned(op)] == shop.first_mode[unsigned(op + 1)])


@inlined
def weighed(weights: Floats, sums: Floats) -> float:
    return float(weights[0] * sums[0] + weights[1] * sums[1] + weights[2] * sums[2])


@inlined
def copy(target: NDArray[Any], source: NDArray[Any]) -> None:
    for index in range(len(source)):
        target[index] = source[index]
