"""Power and noise as shops measure them: by machine and speed."""

from collections.abc import Collection, Sequence
from functools import cache

from ..errors import InputError
from ..notes import note
from ..operation import Speed
from ..tables.headers import find_headers, note_other_sheets, only_header, table_under, whole_headers
from ..tables.labels import ONLY_SPEED, label_number, likeness
from ..tables.source import Source, listed, quoted
from ..tables.table import Table
from ..tables.title_rows import Header
from ..tables.titles import OFFER, recognise
from .parts.shop import Shop, operation_of
from .parts.shop_columns import MACHINES, OPERATIONS, amounts, require_all_or_none, standby_powers
from .parts.unused import check_columns

Measured = dict[str, list[float | None]]  # the columns power and noise, where they are filled in


def with_machine_table(shop: Shop, name: str, source: Source) -> Shop:
    """The shop with the table's powers and noise. A row without a speed holds for all the machine's others."""
    table = _table(source)
    labels = table.labels("machine", fill_down=True)
    keys = list(map(likeness, labels))
    measured = _measurements(table)
    row_of = _rows(table, labels, measured)
    has_power = "power" in measured or shop.operations[0].speeds[0].kwh is not None
    spelling = dict(zip(keys, labels, strict=True))
    standby = standby_powers(table, [spelling[key] for key in keys], has_working_power=has_power)
    if not measured and not standby:
        raise table.error(0, "has neither a power nor a noise level; fill one of the columns in")
    key_of = _numbering(shop, spelling, table, name)
    used = set()

    @cache
    def filled(machine: str, speed: Speed) -> Speed:
        row = row_of.get((key_of[machine], likeness(speed.label)), row_of.get((key_of[machine], "")))
        if row is None:
            raise _no_row(table, shop, name, machine, speed)
        used.add(row)
        for column, values in measured.items():
            if getattr(speed, column) not in (None, values[row]) or (column == "power" and speed.energy is not None):
                own = f"{column} {getattr(speed, column):g}" if getattr(speed, column) is not None else "an energy"
                raise table.error(row, f"{column} is {values[row]:g} but {name} has {own}; keep one of the two")
        power, noise = (measured[one][row] if one in measured else getattr(speed, one) for one in ("power", "noise"))
        return Speed(speed.label, speed.time, power, noise, speed.energy)

    if measured:
        operations = [
            operation_of(
                op.job, op.number, {on: [filled(on, one) for one in op.modes_on(on)] for on in op.machines}, name
            )
            for op in shop.operations
        ]
        shop = shop._replace(operations=operations)
    else:
        used = {row for (key, _), row in row_of.items() if key in key_of.values()}
    if spare := [str(line) for line in dict.fromkeys(table.line(row) for row in row_of.values() if row not in used)]:
        lines = listed(spare, most=5)
        note(f"{table.name}: left out line {lines}, as no operation of {name} has that machine or speed.", warn=True)
    given = {machine: standby[spelling[key]] for machine, key in key_of.items() if spelling[key] in standby}
    for machine, power in given.items():
        if (own := shop.standby_power.get(machine, power)) != power:
            row = keys.index(key_of[machine])
            raise table.error(row, f"standby power is {power:g} but {name} has {own:g}; keep one of the two")
    return shop._replace(standby_power={**shop.standby_power, **given})


def machine_sheets(source: Source) -> list[Header]:
    """The machine tables of a workbook. A sheet of operations may have machines and powers too, but is none."""
    if not source.is_workbook:
        return []
    taken = {header.grid.sheet for header in whole_headers(source, OPERATIONS)}
    return [one for one in whole_headers(source.without_columns(), MACHINES) if one.grid.sheet not in taken]


def names_jobs(source: Source) -> bool:
    """Whether the user's columns are those of the operations, and not of the machines."""
    return any(title.column == "job" for title in recognise(OPERATIONS, source.columns))


def _table(source: Source) -> Table:
    is_named = bool(source.columns) and not names_jobs(source)
    header = only_header((not is_named and machine_sheets(source)) or find_headers(source, MACHINES), source)
    note_other_sheets(source, [header, *([] if is_named else whole_headers(source, OPERATIONS))])
    table = table_under(header, MACHINES)
    for column in ("time", "energy"):
        if any(map(str.strip, table.cells(column))):
            title = quoted(table.titles[column])
            raise InputError(
                f"{header.where}: a machine has no {column} of its own; remove the column {title}, {OFFER}"
            )
    check_columns(table)
    return table


def _no_row(table: Table, shop: Shop, name: str, machine: str, speed: Speed) -> InputError:
    if all(one.label == ONLY_SPEED for operation in shop.operations for one in operation.speeds):
        return InputError(f"{table.name}: has speeds but {name} has none; give it a time for each, or remove them")
    mode = f"machine {quoted(machine)} at speed {quoted(speed.label)}"
    return InputError(f"{table.name}: has no row for {mode}, which {name} uses; add one")


def _measurements(table: Table) -> Measured:
    found = {name: amounts(table, name) for name in ("power", "noise")}
    for name, values in found.items():
        require_all_or_none(table, name, values)
    return {name: values for name, values in found.items() if None not in values}


def _rows(table: Table, machines: Sequence[str], measured: Measured) -> dict[tuple[str, str], int]:
    row_of: dict[tuple[str, str], int] = {}
    for row, (machine, speed) in enumerate(zip(machines, table.labels("speed"), strict=True)):
        first = row_of.setdefault((likeness(machine), likeness(speed)), row)
        if any(values[first] != values[row] for values in measured.values()):
            raise table.error(
                row,
                f"machine {quoted(machine)} at speed {quoted(speed)} has other numbers on line {table.line(first)}; "
                "keep one of the rows",
            )
    return row_of


def _numbering(shop: Shop, keys: Collection[str], table: Table, name: str) -> dict[str, str]:
    """The table's key for each of the shop's machines. It may use our labels, or count as the shop's file does."""
    machines = list(dict.fromkeys(machine for operation in shop.operations for machine in operation.machines))
    by_number = {label_number(key): key for key in keys if label_number(key) is not None}

    def numbered(machine: str, shift: int) -> str | None:
        number = label_number(machine)
        return None if number is None else by_number.get(number + shift)

    ours = {machine: likeness(machine) if likeness(machine) in keys else numbered(machine, 0) for machine in machines}
    theirs = {machine: numbered(machine, shop.first_machine) for machine in machines} if shop.first_machine else ours
    fitting = [one for one in (ours, theirs) if None not in one.values() and len(set(one.values())) == len(one)]
    if not fitting:
        nearest = min(theirs, ours, key=lambda one: list(one.values()).count(None))
        machine = next((machine for machine in machines if nearest[machine] is None), machines[-1])
        own = f" (number {(label_number(machine) or 0) + 1} in its file)" * bool(shop.first_machine)
        is_from_one = not shop.first_machine and all(numbered(machine, 1) for machine in machines)
        remedy = f"count the machines from 0, as {name} does" if is_from_one else "add one"
        raise InputError(f"{table.name}: has no row for machine {quoted(machine)}{own}, which {name} uses; {remedy}")
    if len(fitting) == 2 and ours != theirs and "m0" not in keys:
        raise InputError(
            f"{table.name}: its machines could count from 1, as in the file of {name}, or from 0, as M0 and M1 do; "
            "remove the spare rows, or write M0 for the first machine"
        )
    if fitting[0] is not ours:
        note(f"{table.name}: its machines count from 1, as in the file of {name}, so its machine 1 is M0.")
    return {machine: str(key) for machine, key in fitting[0].items()}
