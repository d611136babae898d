"""What a caption, a comment or a footnote may say that changes the answer: a unit, or an amount."""

import re
from collections.abc import Sequence

from .columns import Layout, Quantity
from .grids import Grid, Row, filled
from .source import quoted
from .titles import Title
from .words import OTHER_PROBLEM, other_problem, pattern

_STATED_UNIT = re.compile(r"(?:\bin\b|\bunits?\W+(?:is |are )?|[(\[])\s*(?=([a-z·]+)\b(?![.-]\w| \d))", re.IGNORECASE)
# After a quantity's name: a few words, then a unit in brackets, a colon or a verb, and a number that is no size.
_AMOUNT = r"[a-z\s]{0,30}?(\(\w+\)|[:=]|\b(is|are|takes?)\b)[\s:=]*0?\.?0*[1-9]\d*(?!\d|\s?(x|×|jobs|machines))"


def stated_unit(text: str, quantity: Quantity) -> str | None:
    """A unit other than ours, as in "Times are in seconds". The s of "Machine(s)" is none."""
    units = _STATED_UNIT.findall(re.sub(r"(?<!time)(?<=[a-z])\(s\)", "", text[:1000]))
    return next((unit for unit in units if quantity.scale(unit) not in (None, 1)), None)


def stated_amount(text: str) -> str | None:
    """Why a remark such as "Setup time: 5 min" cannot be passed over."""
    if match := pattern(f"({OTHER_PROBLEM}|power){_AMOUNT}").search(text[:1000]):
        if what := other_problem(match[1]):
            return f"{what} are outside the model; delete the line to solve without them"
        return f"{quoted(text)} gives a power; move it to a column, a table for --machines or --base-power"
    return None


def check_units(amounts: Sequence[Title], remarks: Sequence[Row], grid: Grid, layout: Layout) -> None:
    """A column without a unit is in ours, unless a remark or another column of its kind casts doubt on that."""
    for title in amounts:
        quantity = layout.quantity(title.column)
        if title.unit or quantity is None:
            continue
        stated = [(line, stated_unit(" ".join(filled(cells)), quantity)) for line, cells in remarks]
        stated += [(grid.top[0][0], one.unit) for one in amounts if quantity.scale(one.unit) not in (None, 1)]
        for line, unit in stated:
            if unit:
                raise grid.error(
                    line,
                    f"has the unit {quoted(unit.strip(' _()[]/'))}, but the {title.column.replace('_', ' ')} has none "
                    "in its title; give it one there or with --columns, as in time (s) or power (kW)",
                )
