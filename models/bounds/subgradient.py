"""Looking for good prices: each step raises the price of what is overused, and lowers that of what is left over.

Any prices give a valid bound, so no proof depends on how they move.
"""

from typing import NamedTuple

import numpy as np

from spindleshop.instances.solving.jit import inlined, kernel

from .prices import Batch, Prices, Question, bound_of, copy, fill_tables, finish_in, priced_mode, unsigned, weighed
from .tick_shop import NEVER, TickShop


class Steps(NamedTuple):
    """How the prices move. A step of size 1 would just reach its aim if the bound were linear in the prices."""

    number: int
    first_size: float
    last_size: float
    momentum: float
    most_gain: float = np.inf  # a step aims at the cutoff, but no higher than this above the bound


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
            bound = batch.bound[entry] = max(batch.bound[entry], bound_of(shop, prices, batch, entry))
            if bound >= cutoff:
                count -= 1
                _swap_out(batch, entry, count)
        if count == 0 or step == steps.number:
            break
        entry, momentum = step % count, steps.momentum if step else 0.0
        _turn_tick_steps(shop, prices, batch, entry, now, momentum)
        _turn_row_steps(question, prices, momentum)
        gain = min(cutoff - bound_of(shop, prices, batch, entry), question.spread, steps.most_gain)
        _take_step(prices, now, size * gain)
        size *= shrink
    return count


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
    for job in range(batch.ready.shape[1]):
        batch.operation[entry, job], batch.ready[entry, job] = batch.operation[last, job], batch.ready[last, job]
    copy(batch.free[entry], batch.free[last])
    copy(batch.sums[entry], batch.sums[last])


@inlined
def _turn_tick_steps(shop: TickShop, prices: Prices, batch: Batch, entry: int, now: int, momentum: float) -> None:
    """Add the subgradient to the last step: how often the entry's cheapest ways use each tick, less 1."""
    for machine in range(shop.machines):
        step, free = prices.tick_step[machine], batch.free[entry, machine]
        for t in range(now, len(step)):
            step[unsigned(t)] = momentum * step[unsigned(t)] - (1.0 if t >= free else 0.0)
    copy(prices.sums, batch.sums[entry])
    for job in range(shop.jobs):
        start = batch.ready[entry, job]
        for op in range(batch.operation[entry, job], shop.first_operation[job + 1] - 1):
            finish = prices.finish[unsigned(op)]
            while finish[unsigned(start + 1)] == finish[unsigned(start)]:
                start += 1
            best, least = 0, np.inf
            for mode in range(shop.first_mode[unsigned(op)], shop.first_mode[unsigned(op + 1)]):
                cost = finish_in(prices, op, priced_mode(shop, prices, mode), start)
                best, least = mode if cost < least else best, min(least, cost)
            _, machine, ticks = priced_mode(shop, prices, best)
            for t in range(start, start + ticks):
                prices.tick_step[unsigned(machine), unsigned(t)] += 1
            start += ticks
            for column in range(3):
                prices.sums[column] += shop.amounts[unsigned(best), column]


@inlined
def _turn_row_steps(question: Question, prices: Prices, momentum: float) -> None:
    """Likewise for the caps: by how much those ways exceed each."""
    for row in range(1, len(question.rows)):
        excess = weighed(question.rows[row], prices.sums) + question.rows[row, 3]
        prices.row_step[row] = momentum * prices.row_step[row] + excess
    for column in range(3):
        mean = prices.mean_sums[column]
        prices.mean_sums[column] += (prices.sums[column] - mean) * (0.03 if mean else 1.0)


@inlined
def _take_step(prices: Prices, now: int, gain: float) -> None:
    """Polyak's step: as long as would bring this gain if the bound were linear. No price falls below 0."""
    rows, ticks, squared_length = range(len(prices.row)), range(now, prices.tick.shape[1]), 1.0
    for row in rows:
        squared_length += _free_part(prices.row[row], prices.row_step[row]) ** 2
    for machine in range(len(prices.tick)):
        tick, step = prices.tick[machine], prices.tick_step[machine]
        for t in ticks:
            squared_length += _free_part(tick[unsigned(t)], step[unsigned(t)]) ** 2
    factor = gain / squared_length
    for row in rows:
        prices.row[row] = max(0.0, prices.row[row] + factor * prices.row_step[row])
    for machine in range(len(prices.tick)):
        tick, step = prices.tick[machine], prices.tick_step[machine]
        for t in ticks:
            tick[unsigned(t)] = max(0.0, tick[unsigned(t)] + factor * step[unsigned(t)])


@inlined
def _free_part(price: float, step: float) -> float:
    return step if (price > 0) | (step > 0) else 0.0
