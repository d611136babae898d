"""Moves that see when each machine is switched on and off.

A sweep prices only the makespan, as if every machine were on throughout. Here each move is judged by timing the whole
schedule again, which is slower but exact.
"""

import numpy as np

from spindleshop.instances.solving.jit import inlined, kernel

from ..chromosome.randomness import Stream, below, uniform
from ..chromosome.shop import Shop, mode_count, value_of
from ..chromosome.timetable import Timetable, copy, measure, time_in_order
from .annealing import LUCK, Annealing, heat_at, keep_if_good

_DELAY_RATE = 0.15  # of the changes, where waiting can pay
_MODE_RATE = 0.5  # of the others
_FURTHER_RATE = 0.3  # how often a move goes on to one more change


@kernel
def walk(
    shop: Shop, table: Timetable, saved: Timetable, plan: Annealing, stream: Stream, first: int, last: int
) -> None:
    """Try the moves from `first` to before `last`. `saved` is working space."""
    _copy_choices(table, saved)
    value = value_of(plan.aim, measure(shop, table, time_in_order(shop, table)))
    for step in range(first, last):
        changed = False
        while not changed or uniform(stream) < _FURTHER_RATE:
            if shop.waiting_can_pay and uniform(stream) < _DELAY_RATE:
                changed = _change_delays(shop, table, stream)
            else:
                changed |= _move_operation(shop, table, stream)
        point = measure(shop, table, time_in_order(shop, table))
        keep_if_good(shop, table, plan, point)
        if value_of(plan.aim, point) - value <= heat_at(plan, step) * LUCK[below(stream, len(LUCK))]:
            value = value_of(plan.aim, point)
            _copy_choices(table, saved)
        else:
            _copy_choices(saved, table)


@kernel
def _copy_choices(source: Timetable, target: Timetable) -> None:
    copy(source.order, target.order)
    copy(source.mode, target.mode)
    copy(source.delay, target.delay)


@inlined
def _move_operation(shop: Shop, table: Timetable, stream: Stream) -> bool:
    """Draw an operation, perhaps a mode for it, and a new place between its neighbours in the job.

    Return False if it has only passed operations on other machines, which leaves the schedule as it was.
    """
    order, place, step = table.order, below(stream, len(table.order)), 2 * below(stream, 2) - 1
    mover = order[place]
    changed = uniform(stream) < _MODE_RATE
    if changed:
        count, first = mode_count(shop, mover), shop.first_mode[mover]
        table.mode[mover] = first + (table.mode[mover] - first + 1 + below(stream, count - 1)) % count
    room = 0
    while 0 <= place + step * (room + 1) < len(order) and shop.job[order[place + step * (room + 1)]] != shop.job[mover]:
        room += 1
    for _ in range(int((room + 1) * uniform(stream) ** (3.0 if changed else 1.0))):
        passed = order[place] = order[place + step]
        changed |= shop.machine[table.mode[passed]] == shop.machine[table.mode[mover]]
        place += step
    order[place] = mover
    return changed


@inlined
def _change_delays(shop: Shop, table: Timetable, stream: Stream) -> bool:
    """Let some machines finish later, or earlier again, by up to an operation's length. Small steps are likelier."""
    length = shop.ticks[table.mode[below(stream, len(table.mode))]]
    change, share = (2 * below(stream, 2) - 1) * np.int64((length + 1) ** uniform(stream)), uniform(stream) ** 2
    surely = below(stream, len(table.delay))
    for machine in range(len(table.delay)):
        if machine == surely or uniform(stream) < share:
            table.delay[machine] = max(0, table.delay[machine] + change)
    return True
