"""Which objective is in which column, where the titles are only f1, f2 and f3, or absent."""

from dataclasses import replace
from itertools import permutations

from spindleshop.instances import InputError
from spindleshop.instances.display import listing
from spindleshop.instances.notes import note
from spindleshop.instances.tables.numbers import is_gap
from spindleshop.instances.tables.source import quoted
from spindleshop.instances.tables.table import Printed, Table
from spindleshop.instances.tables.titles import OFFER

from ..context import Context
from ..ranges import is_plausible, possible_ranges
from ..schedules.genes import flat, groups_in
from .edits import renamed, with_column
from .layout import UNNAMED, holds_schedules

NO_NUMBER = ("nan", "na", "n/a", "null", "none", "-")
_SHARE_THAT_FITS = 0.9


def with_named_objectives(table: Table, context: Context) -> Table:
    """Take the order in which the values lie within what the instance allows. Of several, take ours and warn."""
    if "objectives" in table and "makespan" not in table and "f1" not in table:
        table = _with_a_column_each(table, len(context.instance.objectives))
    time = next((name for name in ("end", "duration") if name in table), None)
    if time and "energy" in table and not {"makespan", "start", "f1"} & set(table.places):
        context.warn(f"{table.name}: read {quoted(table.titles[time])} as the makespan; --columns can say otherwise.")
        return renamed(table, {time: "makespan"})
    unnamed = [name for name in UNNAMED if name in table and not all(map(is_gap, table.cells(name)))]
    if "makespan" in table or not unnamed:
        return table
    ranges = possible_ranges(context.instance)
    numbers = {name: renamed(table, {name: name}).numbers(name, blanks=NO_NUMBER) for name in unnamed}

    def fits(values: list[Printed | None], objective: str) -> bool:
        given = [value for value in values if value]
        return sum(is_plausible(value, ranges[objective]) for value in given) >= _SHARE_THAT_FITS * len(given)

    free = [name for name in ranges if name not in table]
    orders = [
        order
        for order in permutations(free, len(unnamed))
        if "makespan" in order and all(map(fits, numbers.values(), order))
    ]
    titles = listing([table.titles[name] for name in unnamed])
    if not orders and (holds_schedules(table.places) or "chromosome" in table):
        return table  # they were only claims, and are named as unused
    if not orders:
        raise InputError(
            f"{table.name}: cannot tell what {titles} hold{'s' * (len(unnamed) == 1)}, as the values do not fit the "
            f"{listing(list(ranges))} of {context.instance.name}; put a header such as {','.join(ranges)} above them, "
            f"{OFFER}"
        )
    said = f"{table.name}: read {titles} as {listing(orders[0])}"
    if len(orders) > 1:
        context.warn(f"{said}, though {listing(orders[1])} would fit too; --columns can say which.")
    else:
        note(f"{said}, the one order that fits their values; --columns can say otherwise.")
    return renamed(table, dict(zip(unnamed, orders[0], strict=True)))


def _with_a_column_each(table: Table, most: int) -> Table:
    """From cells such as (14, 2.4, 81.3). One number is no point where it could be a weighted sum."""
    vectors = [flat(groups_in(cell)) for cell in table.cells("objectives")]
    count, title = len(vectors[0]), table.titles["objectives"]
    if not min(2, most) <= count <= most or any(len(vector) != count for vector in vectors):
        return table
    for number, cells in enumerate(zip(*vectors, strict=True), 1):
        table = with_column(table, f"f{number}", title + f" {number}" * (count > 1), cells)
    return replace(table, places={name: own for name, own in table.places.items() if name != "objectives"})
