"""What the titles in a table's header mean, units included."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from ..errors import InputError
from .source import quoted


@dataclass(frozen=True)
class Quantity:
    """`units` gives each unit's size in ours. Its key lists the spellings, of which messages show the first."""

    described: str
    units: Mapping[str, Fraction | int] = field(default_factory=dict)

    def scale(self, unit: str) -> Fraction | None:
        written = re.sub(r"[\W_]", "", re.sub(r"^[\W_]*in[ _]", "", unit.casefold()))
        if not written:
            return None if "%" in unit else Fraction(1)
        for spellings, size in self.units.items():
            if written in re.sub(r"[()]", "", spellings.casefold()).split():
                return Fraction(size)
        return None


TIME = Quantity(
    "a number of minutes, such as 3 or 2.5",
    {
        "min mins minute minutes": 1,
        "s sec secs second seconds": Fraction(1, 60),
        "ms": Fraction(1, 60_000),
        "h hr hrs hour hours": 60,
    },
)
POWER = Quantity("a number of kW, such as 3.5", {"kW kilowatt kilowatts": 1, "W watt watts": Fraction(1, 1000)})
ENERGY = Quantity(
    "a number of kWh, such as 0.25",
    {"kWh": 1, "Wh": Fraction(1, 1000), "J Ws": Fraction(1, 3_600_000), "kJ": Fraction(1, 3600), "MJ": Fraction(5, 18)},
)
NOISE = Quantity("a number of dB(A), such as 81.5", {"dB(A) dB": 1})
NUMBER = Quantity("a number, such as 0.2")


class Column(NamedTuple):
    """`titles` is a pattern in which a space stands for any spacing or none. A label column has no quantity.

    A column in `series` may be spread over several, such as jobs_1, jobs_2 and so on.
    """

    titles: str
    quantity: Quantity | None = None
    series: bool = False


_ID = "( id| no| nr| num| number| index| idx| #)?"
JOB = Column(f"job( name| label|{_ID})")
OPERATION = Column(f"(operation|op|step|task){_ID}")
MACHINE = Column(f"machine( name| label|{_ID})")
SPEED = Column(f"(spindle )?speed( level| label| rpm|{_ID})|rpm")
POWER_COLUMN = Column("power( consumption)?", POWER)
ENERGY_COLUMN = Column("(total )?energy( consumption)?", ENERGY)
NOISE_COLUMN = Column("noise( level)?", NOISE)


class Found(NamedTuple):
    """One title of a header. `rest` is what follows the column's name: a unit, or a number in a series."""

    place: int
    title: str
    rest: str
    certain: bool  # "time (x)" is the time whatever x is, but "time stamp" may be something else


@dataclass(frozen=True)
class Layout:
    """A kind of table. Its header has all the columns of one of the sets in `needs`, and none of `never`."""

    columns: Mapping[str, Column]
    needs: Sequence[Sequence[str]]
    example: str
    never: Sequence[str] = ()

    def recognise(self, header: Sequence[str]) -> dict[str, list[Found]]:
        found: dict[str, list[Found]] = {}
        for place, title in enumerate(header):
            text = unicodedata.normalize("NFKC", title[:100]).casefold().strip().lstrip("#% ")
            if not self._any_title.match(text):
                continue
            matches = [(match, name) for name, pattern in self._patterns.items() if (match := pattern.match(text))]
            for match, name in sorted(matches, key=lambda pair: -pair[0].end()):
                rest = text[match.end() :]
                certain = _certainty(self.columns[name], rest)
                if certain is not None:
                    found.setdefault(name, []).append(Found(place, title.strip(), rest, certain))
                    break
        return found

    def lacking(self, found: Mapping[str, object]) -> list[str]:
        """The columns that are missing from the nearest of the sets."""
        nearest = max(self.needs, key=lambda names: sum(name in found for name in names) / len(names))
        return [name for name in nearest if name not in found]

    def chosen(self, name: str, candidates: list[Found], where: str) -> list[Found]:
        """The one title that is this column, or all those of its series."""
        candidates = [one for one in candidates if one.certain] or candidates
        if self.columns[name].series and all(_series_number(one.rest) is not None for one in candidates):
            return sorted(candidates, key=lambda one: _series_number(one.rest) or 0)
        if self.columns[name].quantity is None:
            candidates = [one for one in candidates if one.title.casefold() == name] or candidates
        if len(candidates) > 1:
            first, second = (quoted(one.title) for one in candidates[:2])
            raise InputError(f"{where}: the columns {first} and {second} could both be the {name}; rename one")
        return candidates

    @cached_property
    def _patterns(self) -> dict[str, re.Pattern[str]]:
        return {name: re.compile(column.titles.replace(" ", r"[\s_.\-]*")) for name, column in self.columns.items()}

    @cached_property
    def _any_title(self) -> re.Pattern[str]:
        return re.compile("|".join(pattern.pattern for pattern in self._patterns.values()))


def unit_scale(quantity: Quantity, unit: str, title: str, where: str) -> Fraction:
    scale = quantity.scale(unit)
    if scale is None:
        known = ", ".join(spellings.split()[0] for spellings in quantity.units) or "no unit"
        raise InputError(
            f"{where}: the column {quoted(title)} has the unknown unit {quoted(unit.strip(' _/()[]'))}; "
            f"use {known}, or rename the column if it is something else"
        )
    return scale


def _certainty(column: Column, rest: str) -> bool | None:
    """Whether a title that goes on with `rest` is surely this column, perhaps (False), or not (None)."""
    if column.series and _series_number(rest) is not None:
        return True
    if not rest.strip(" _.:*") or rest.lstrip(" _")[:1] in ("(", "[", "/"):
        return True
    if column.quantity is None:
        return None
    if column.quantity.scale(rest) is not None:
        return True
    return None if rest[0].isalnum() else False


def _series_number(rest: str) -> int | None:
    match = re.fullmatch(r"[\W_]*([0-9]+)\W*", rest)
    return int(match[1]) if match else None
