"""A table with other columns than its header gave it."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from fractions import Fraction

from spindleshop.instances.tables.columns import NUMBER
from spindleshop.instances.tables.table import Table, Unused

from .layout import LAYOUT


def only(table: Table, wanted: Collection[str]) -> Table:
    """The table with its other columns counted as unused, as the number of jobs is beside a makespan."""
    others = [name for name in table.places if name not in wanted and any(map(str.strip, table.cells(name)))]
    return replace(
        table,
        places={name: places for name, places in table.places.items() if name in wanted},
        quantities={name: quantity for name, quantity in table.quantities.items() if name in wanted},
        unused=[*table.unused, *(Unused(table.titles[name], table.cells(name)) for name in others)],
    )


def with_column(table: Table, name: str, title: str, cells: Sequence[str]) -> Table:
    """The table with these cells as its column `name`."""
    place = max(len(own) for _, own in table.rows)
    rows = zip(table.rows, cells, strict=True)
    widened = [(line, [*own, *[""] * (place - len(own)), cell]) for (line, own), cell in rows]
    return replace(table, rows=widened, places={**table.places, name: [place]}, titles={**table.titles, name: title})


def renamed(table: Table, names: dict[str, str]) -> Table:
    return replace(
        table,
        places={names.get(name, name): places for name, places in table.places.items()},
        titles={names.get(name, name): title for name, title in table.titles.items()},
        quantities={**table.quantities, **{new: LAYOUT.quantity(new) or NUMBER for new in names.values()}},
        scales={**table.scales, **{new: table.scales.get(old, Fraction(1)) for old, new in names.items()}},
    )
