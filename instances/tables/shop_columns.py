"""A table's columns of time, power, energy and noise."""

from ..limits import MAX_NOISE, MAX_QUANTITY
from ..operation import Speed
from . import columns
from .labels import ONLY_SPEED, doubtful_label
from .source import quoted
from .table import Table


def row_speeds(table: Table) -> list[Speed]:
    """The speed that each row gives."""
    labels = table.labels("speed")
    if any(labels) and not all(labels):
        raise table.error(labels.index(""), "speed is blank but other rows have one; give it a label")
    if doubt := doubtful_label("speed", dict.fromkeys(labels)):
        raise table.error(labels.index(doubt[0]), doubt[1])
    times, powers, energies, noises = (amounts(table, column) for column in ("time", "power", "energy", "noise"))
    if None in times:
        raise table.error(times.index(None), f"time is blank but must be {columns.TIME.described}")
    if "power" in table and "energy" in table:
        _check_agreement(table)
        energies = [energy if power is None else None for power, energy in zip(powers, energies, strict=True)]
    either = [energy if power is None else power for power, energy in zip(powers, energies, strict=True)]
    require_all_or_none(table, "power" if "power" in table else "energy", either)
    require_all_or_none(table, "noise", noises)
    rows = list(zip(labels, times, powers, noises, energies, strict=True))
    made = {row: Speed(row[0] or ONLY_SPEED, row[1] or 0.0, *row[2:]) for row in set(rows)}
    return [made[row] for row in rows]


def amounts(table: Table, column: str) -> list[float | None]:
    """A column of times, powers, energies or noise levels, each within its range."""
    values = [number.value if number else None for number in table.numbers(column)]
    most = MAX_NOISE if column == "noise" else MAX_QUANTITY
    for row, value in enumerate(values):
        if value is not None and not 0 <= value <= most:
            cell = quoted(table.cells(column)[row].strip())
            raise table.error(row, f"{column} is {cell} but must be from 0 to {most:,.0f}")
    return values


def require_all_or_none(table: Table, column: str, values: list[float | None]) -> None:
    if 0 < values.count(None) < len(values):
        raise table.error(values.index(None), f"{column} is blank but other rows have it; give it on all or on none")


def _check_agreement(table: Table) -> None:
    for row, (time, power, energy) in enumerate(zip(*map(table.numbers, ("time", "power", "energy")), strict=True)):
        if time and power and energy:
            kwh = time.value * power.value / 60
            if abs(kwh - energy.value) > (energy.step + time.value * power.step / 60) / 2 + 1e-9 * kwh:
                raise table.error(
                    row, f"energy is {energy.value:g} kWh but time and power give {kwh:g}; keep one of the two columns"
                )
