"""A Lagrangian bound from a price on each tick of each machine.

If jobs pay for the ticks that they use and may then overlap, each can take its own cheapest way to the deadline. No
schedule uses a tick twice, so what the jobs pay, less the price of all ticks, is a bound for any prices >= 0. Caps get
prices in the same way. Subgradient steps raise the price of what is overused, and lower that of what is left over.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from spindleshop.instances.solving.jit import inlined, kernel

from .tick_shop import NEVER, Floats, Ints, TickShop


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


class Steps(NamedTuple):
    """Subgradient steps. One of size 1 would just reach the cutoff if the bound were linear in the prices."""

    number: int
    first_size: float
    last_size: float
    momentum: float


@kernel
def raise_bounds(
    shop: TickShop, question: Question, prices: Prices, batch: Batch, count: int, now: int, cutoff: float, steps: Steps
) -> int:
    """Raise the bounds of the first `count` entries, and return how many stay below the cutoff. Those come first.

    Each step is taken for one entry, but its prices are tried on all. The tables are left filled for the last prices.
    """
    _find_earliest(shop, prices, batch, count)
    size, shrink = steps.first_size, (steps.last_size / steps.first_size) ** (1 / max(1, steps.number))
    for step in range(steps.number + 1):
        fill_tables(shop, question, prices, now)
        for entry in range(count - 1, -1, -1):
            batch.bound[entry] = max(batch.bound[entry], bound_of(shop, prices, batch, entry))
            if batch.bound[entry] >= cutoff:
                count -= 1
                _swap_out(batch, entry, count)
        if count == 0 or step == steps.number:
            break
        entry = step % count
        gain = min(cutoff - bound_of(shop, prices, batch, entry), question.spread)
        _turn_steps(shop, question, prices, batch, entry, now, steps.momentum if step else 0.0)
        _take_step(prices, now, size * gain)
        size *= shrink
    return count


@kernel
def fill_tables(shop: TickShop, question: Question, prices: Prices, now: int) -> None:
    """finish[op, t] = min(finish[op, t + 1], min over modes of cost + the ticks' price + finish[op + 1, end])."""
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
            total += prices.tick[machine, np.uint64(t)]
            prices.ahead[machine, np.uint64(t)] = total
        error += question.error_share * total
    weights[3] -= error  # so every bound is lowered by what rounding could have added

    for op in range(len(shop.tail) - 1, -1, -1):
        first, last = prices.earliest[op], question.deadline - shop.tail[op]
        if first > last or is_done(shop, op):
            continue
        finish = prices.finish[op, first : last + 1]
        for t in range(len(finish)):
            finish[t] = np.inf
        for mode in range(shop.first_mode[op], shop.first_mode[op + 1]):
            cost = prices.cost[mode] = weighed(weights, shop.amounts[mode])
            ahead, end = prices.ahead[shop.machine[mode]], first + shop.ticks[mode]
            from_start, from_end, rest = ahead[first:], ahead[end:], prices.finish[op + 1, end:]
            for t in range(len(finish)):
                finish[t] = min(finish[t], cost + from_start[t] - from_end[t] + rest[t])
        least = np.inf
        for t in range(len(finish) - 1, -1, -1):
            least = finish[np.uint64(t)] = min(finish[np.uint64(t)], least)


@inlined
def bound_of(shop: TickShop, prices: Prices, batch: Batch, entry: int) -> float:
    """The cost so far, plus what the jobs must still pay, less the price of the ticks that are left."""
    bound = weighed(prices.weights, batch.sums[entry]) + prices.weights[3]
    for job in range(shop.jobs):
        bound += prices.finish[np.uint64(batch.operation[entry, job]), np.uint64(batch.ready[entry, job])]
    for machine in range(shop.machines):
        bound -= prices.ahead[machine, np.uint64(batch.free[entry, machine])]
    return float(bound)


@inlined
def finish_in_mode(shop: TickShop, prices: Prices, op: int, mode: int, start: int) -> float:
    """The least that the job pays from here on, if the operation starts then in that mode."""
    ahead, end = prices.ahead[shop.machine[mode]], start + shop.ticks[mode]
    return float(prices.cost[mode] + ahead[start] - ahead[end] + prices.finish[op + 1, end])


@inlined
def is_done(shop: TickShop, op: int) -> bool:
    return bool(shop.first_mode[op] == shop.first_mode[op + 1])


@inlined
def weighed(weights: Floats, sums: Floats) -> float:
    return float(weights[0] * sums[0] + weights[1] * sums[1] + weights[2] * sums[2])


@inlined
def copy(target: NDArray[Any], source: NDArray[Any]) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@kernel
def _find_earliest(shop: TickShop, prices: Prices, batch: Batch, count: int) -> None:
    earliest = prices.earliest
    for op in range(len(earliest)):
        earliest[op] = NEVER
    for job in range(shop.jobs):
        for entry in range(count):
            op = batch.operation[entry, job]
            earliest[op] = min(earliest[op], batch.ready[entry, job])
        for op in range(shop.first_operation[job], shop.first_operation[job + 1] - 1):
            earliest[op + 1] = min(earliest[op + 1], earliest[op] + shop.tail[op] - shop.tail[op + 1])


@inlined
def _swap_out(batch: Batch, entry: int, last: int) -> None:
    """The last entry takes this one's place. Of this one, only the label and the bound are kept, in the last place."""
    batch.label[entry], batch.label[last] = batch.label[last], batch.label[entry]
    batch.bound[entry], batch.bound[last] = batch.bound[last], batch.bound[entry]
    copy(batch.operation[entry], batch.operation[last])
    copy(batch.ready[entry], batch.ready[last])
    copy(batch.free[entry], batch.free[last])
    copy(batch.sums[entry], batch.sums[last])


@kernel
def _turn_steps(
    shop: TickShop, question: Question, prices: Prices, batch: Batch, entry: int, now: int, momentum: float
) -> None:
    """Add the subgradient to the last step: by how much the entry's cheapest ways overuse each tick and each cap."""
    for machine in range(shop.machines):
        step, busy = prices.tick_step[machine, now:], batch.free[entry, machine] - now
        for t in range(len(step)):
            step[t] = momentum * step[t] - (t >= busy)
    copy(prices.sums, batch.sums[entry])
    for job in range(shop.jobs):
        start = batch.ready[entry, job]
        for op in range(batch.operation[entry, job], shop.first_operation[job + 1] - 1):
            while prices.finish[op, start + 1] == prices.finish[op, start]:
                start += 1
            best, least = 0, np.inf
            for mode in range(shop.first_mode[op], shop.first_mode[op + 1]):
                cost = finish_in_mode(shop, prices, op, mode, start)
                if cost < least:
                    best, least = mode, cost
            step = prices.tick_step[shop.machine[best], start : start + shop.ticks[best]]
            for t in range(len(step)):
                step[t] += 1
            start += shop.ticks[best]
            for column in range(3):
                prices.sums[column] += shop.amounts[best, column]
    for row in range(1, len(question.rows)):
        excess = weighed(question.rows[row], prices.sums) + question.rows[row, 3]
        prices.row_step[row] = momentum * prices.row_step[row] + excess
    for column in range(3):
        mean = prices.mean_sums[column]
        prices.mean_sums[column] += (prices.sums[column] - mean) * (0.03 if mean else 1.0)


@kernel
def _take_step(prices: Prices, now: int, gain: float) -> None:
    """Polyak's step: as long as would bring this gain if the bound were linear. No price falls below 0."""
    length = 1.0 + _squared_length(prices.row, prices.row_step)
    for machine in range(len(prices.tick)):
        length += _squared_length(prices.tick[machine, now:], prices.tick_step[machine, now:])
    _move(prices.row, prices.row_step, gain / length)
    for machine in range(len(prices.tick)):
        _move(prices.tick[machine, now:], prices.tick_step[machine, now:], gain / length)


@inlined
def _squared_length(price: Floats, step: Floats) -> float:
    total = 0.0
    for t in range(len(price)):
        total += step[t] * step[t] if (price[t] > 0) | (step[t] > 0) else 0.0
    return total


@inlined
def _move(price: Floats, step: Floats, factor: float) -> None:
    for t in range(len(price)):
        price[t] = max(0.0, price[t] + factor * step[t])
