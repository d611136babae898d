"""Power and noise as shops measure them: by machine and speed."""

from dataclasses import replace
from functools import cache

from ..errors import InputError
from ..instance import Instance
from ..operation import Speed
from ..tables import columns
from ..tables.columns import Layout
from ..tables.headers import read_table
from ..tables.labels import likeness
from ..tables.shop_columns import amounts, require_all_or_none
from ..tables.source import Source, quoted
from ..tables.table import Table

_LAYOUT = Layout(
    {
        "job": columns.JOB,
        "machine": columns.MACHINE,
        "speed": columns.SPEED,
        "power": columns.POWER_COLUMN,
        "noise": columns.NOISE_COLUMN,
    },
    needs=[("machine", "power"), ("machine", "noise")],
    never=["job"],  # the instance's own sheet, in the same workbook
    example="machine,speed,power,noise",
)


def with_machine_table(instance: Instance, source: Source) -> Instance:
    """The instance with the table's power and noise. A row without a speed holds for all the machine's others."""
    table = read_table(source, _LAYOUT)
    measured = _measurements(table)
    row_of = _rows(table, measured)

    @cache
    def filled(machine: str, speed: Speed) -> Speed:
        names = likeness(machine), likeness(machine).removeprefix("m")  # 3 for M3
        keys = [(name, label) for name in names for label in (likeness(speed.label), "")]
        row = next((row_of[key] for key in keys if key in row_of), None)
        if row is None:
            raise InputError(
                f"{table.name}: has no row for machine {quoted(machine)} at speed {quoted(speed.label)}, "
                f"which {instance.name} uses; add one"
            )
        for name, values in measured.items():
            if getattr(speed, name) not in (None, values[row]) or (name == "power" and speed.energy is not None):
                own = f"{name} {getattr(speed, name):g}" if getattr(speed, name) is not None else "an energy"
                raise table.error(row, f"{name} is {values[row]:g} but {instance.name} has {own}; keep one of the two")
        power, noise = (
            measured[name][row] if name in measured else getattr(speed, name) for name in ("power", "noise")
        )
        return replace(speed, power=power, noise=noise)

    operations = (
        replace(op, speeds=tuple(filled(mode.machine, mode) for mode in op.modes)) for op in instance.operations
    )
    return Instance(instance.name, tuple(operations))


def _measurements(table: Table) -> dict[str, list[float | None]]:
    found = {name: amounts(table, name) for name in ("power", "noise")}
    for name, values in found.items():
        require_all_or_none(table, name, values)
    measured = {name: values for name, values in found.items() if None not in values}
    if not measured:
        raise table.error(0, "has neither a power nor a noise level; fill one of the columns in")
    return measured


def _rows(table: Table, measured: dict[str, list[float | None]]) -> dict[tuple[str, str], int]:
    row_of: dict[tuple[str, str], int] = {}
    labels = zip(table.labels("machine", fill_down=True), table.labels("speed"), strict=True)
    for row, (machine, speed) in enumerate(labels):
        first = row_of.setdefault((likeness(machine), likeness(speed)), row)
        if any(values[first] != values[row] for values in measured.values()):
            raise table.error(
                row,
                f"machine {quoted(machine)} at speed {quoted(speed)} has other numbers on line {table.line(first)}; "
                "keep one of the rows",
            )
    return row_of
