"""The weights that each row of a table answers."""

import math
import re

from spindleshop.instances import InputError, Instance
from spindleshop.instances.display import listing
from spindleshop.instances.instance import OBJECTIVES
from spindleshop.instances.notes import note
from spindleshop.instances.solving.goal import Weights, scaled_weights
from spindleshop.instances.tables.numbers import parse_number
from spindleshop.instances.tables.table import Table

from ..schedules.genes import flat, groups_in
from .layout import WEIGHTS
from .objective_columns import NO_NUMBER

_ROUNDING = 0.011  # by which printed weights, such as three of 0.33, may fall short of 1


def row_weights(table: Table, instance: Instance) -> list[Weights | None]:
    """Three that sum to 1, or None for a row without."""
    given = _from_cells(table, instance) if "weights" in table else _from_columns(table, instance)
    scaled = {}
    for weights in filter(None, dict.fromkeys(given)):
        try:
            scaled[weights] = scaled_weights(weights)
        except InputError as error:
            raise table.error(given.index(weights), str(error)) from None
    return [scaled.get(weights) for weights in given]


def _from_cells(table: Table, instance: Instance) -> list[tuple[float, ...]]:
    """Two weights are on the makespan and on the instance's next objective."""
    cells = table.labels("weights")
    found = {cell: _in_cell(cell) for cell in set(cells)}
    gap = 1 if instance.objectives == ("makespan", "noise") else 2
    return [(*some[:gap], 0.0, *some[gap:]) if len(some := found[cell]) == 2 else some for cell in cells]


def _in_cell(cell: str) -> tuple[float, ...]:
    """From "0.6,0.2,0.2", "[0.6, 0.2, 0.2]" or "0,6 0,2 0,2". What is no number becomes NaN, which is refused."""
    has_decimal_commas = "." not in cell and re.search(r"\d[\s;]", cell)
    words = flat(groups_in(re.sub(r"(?<=\d),(?=\d)", ".", cell) if has_decimal_commas else cell))
    return tuple(math.nan if number is None else float(number) for number in map(parse_number, words))


def _from_columns(table: Table, instance: Instance) -> list[tuple[float, ...]]:
    """Where one objective has no column and the weights leave a rest to 1, as w and 1 − w do, it gets that rest."""
    numbers = zip(*(table.numbers(name, blanks=NO_NUMBER) for name in WEIGHTS), strict=True)
    rows = [tuple(number.value if number else 0.0 for number in row) if any(row) else () for row in numbers]
    sums = [sum(row) for row in rows if row]
    lacking = [name for name in instance.objectives if f"weight_{name}" not in table]
    if not sums or not lacking or min(sums) > 1 - _ROUNDING or max(sums) > 1 + _ROUNDING:
        return rows
    if len(lacking) > 1:
        raise InputError(
            f"{table.name}: the weights sum to less than 1, and the rest could be on {listing(lacking, 'or')}; "
            f"add a column such as w_{lacking[0]}, or leave one out with --objectives"
        )
    note(f"{table.name}: the weight on the {lacking[0]} is taken to be 1 less the others.")
    place = OBJECTIVES.index(lacking[0])
    return [(*row[:place], max(0.0, round(1 - sum(row), 12)), *row[place + 1 :]) if row else () for row in rows]
