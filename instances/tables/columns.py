"""The quantities with their units, the columns that several tables have, and a table's layout."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple


@dataclass(frozen=True)
class Quantity:
    """`units` gives each unit's size in ours. Its key lists the spellings, of which messages show the first."""

    described: str
    units: Mapping[str, Fraction | int] = field(default_factory=dict)

    def scale(self, unit: str) -> Fraction | None:
        """The size of a unit as it is written after a title, such as " (in kW)". No unit at all means ours."""
        written = _letters(re.sub(r"(?i)^[\W_]*in[ _]", "", unit))
        if not written:
            return None if "%" in unit else Fraction(1)
        return self._sizes.get(written)

    @property
    def unit(self) -> str:
        """Ours, or none for a plain number."""
        return next(iter(self.units), "").partition(" ")[0]

    @cached_property
    def _sizes(self) -> dict[str, Fraction]:
        return {_letters(one): Fraction(size) for spellings, size in self.units.items() for one in spellings.split()}


def _letters(unit: str) -> str:
    """A slash or colon within counts: kW/h is no kWh, and min:s no mins."""
    return re.sub(r"[^\w/:]|_", "", unit.casefold()).strip("/:")


TIME = Quantity(
    "a number of minutes, such as 3 or 2.5",
    {
        "min mins minute minutes": 1,
        "s sec secs second seconds": Fraction(1, 60),
        "ms": Fraction(1, 60_000),
        "h hr hrs hour hours": 60,
    },
)
POWER = Quantity(
    "a number of kW, such as 3.5",
    {"kW kilowatt kilowatts kWh/h kJ/s": 1, "W watt watts J/s": Fraction(1, 1000), "kWh/min": 60},
)
ENERGY = Quantity(
    "a number of kWh, such as 0.25",
    {
        "kWh kW·h": 1,
        "kW·min": Fraction(1, 60),
        "Wh W·h": Fraction(1, 1000),
        "J W·s": Fraction(1, 3_600_000),
        "kJ kW·s": Fraction(1, 3600),
        "MJ": Fraction(5, 18),
    },
)
NOISE = Quantity("a number of dB(A), such as 81.5", {"dB(A) dB decibel decibels": 1})
NUMBER = Quantity("a number, such as 0.2")


class Column(NamedTuple):
    """`titles` is a pattern in which a space stands for any spacing or none. A label column has no quantity.

    A column in `series` may be spread over several, such as jobs_1, jobs_2 and so on. With `by_unit`, its unit tells
    it whatever words stand beside it. The titles in `also` count only in a header that has none of `titles`.
    """

    titles: str
    quantity: Quantity | None = None
    series: bool = False
    by_unit: bool = False
    also: str = ""


ID = "( id| no| nr| number| num| index| idx| #)?"
JOB = Column(f"job( name| label|{ID})")
OPERATION = Column(f"(operation|op|step|task){ID}")
MACHINE = Column(f"machine( name| label|{ID})")
SPEED = Column(f"(spindle )?speed( level| label| rpm|{ID})|rpm")
POWER_COLUMN = Column("power( consumption)?", POWER, by_unit=True)
ENERGY_COLUMN = Column("(total )?energy( consumption)?", ENERGY, by_unit=True, also="tec|ec")
NOISE_COLUMN = Column(
    "noise( level)?", NOISE, by_unit=True, also="spl|l a? eq|l p a?|loudness|sound( pressure| power)?( level)?"
)


@dataclass(frozen=True, eq=False)
class Layout:
    """A kind of table. Its header has all the columns of one of the sets in `needs`, and none of `never`.

    A `wide` one may have a column for each speed or machine, under several rows of titles. A `sideways` one may
    have its titles down the side. A title in which the pattern `unrelated` occurs is none of the columns.
    """

    columns: Mapping[str, Column]
    needs: Sequence[Sequence[str]]
    example: str
    never: Sequence[str] = ()
    wide: bool = False
    sideways: bool = False
    unrelated: str = ""

    def lacking(self, found: Collection[str]) -> list[str]:
        """The columns that are missing from the nearest of the sets."""
        nearest = max(self.needs, key=lambda names: sum(name in found for name in names) / len(names))
        return [name for name in nearest if name not in found]

    def quantity(self, column: str) -> Quantity | None:
        return self.columns[column].quantity if column else None
