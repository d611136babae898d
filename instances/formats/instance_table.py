"""The instance table: one row for each speed of each operation."""

from collections.abc import Sequence
from functools import lru_cache, partial

from ..errors import InputError
from ..instance import Instance, Operation, Speed, natural_order
from ..limits import MAX_LINES, MAX_NOISE, MAX_OPERATIONS, MAX_QUANTITY, MAX_SPEEDS
from . import columns
from .choices import Choice
from .columns import Column, Layout
from .headers import Header, find_headers, table_under
from .labels import cleaned, doubtful_label, protected
from .numbers import PLAIN, parse_number
from .source import Source, quoted
from .tables import Table, csv_text

_OUTSIDE_THE_MODEL = {
    "release dates": Column("(release|arrival|ready)( dates?| times?)?|earliest start"),
    "due dates": Column("due( dates?| times?)?|deadlines?"),
    "set-up times": Column("(set up|changeover)( times?)?"),
    "transport times": Column("transport(ation)?( times?)?"),
    "alternative machines": Column("(alternative|alternate|alt|eligible) machines?"),
}
LAYOUT = Layout(
    {
        "job": columns.JOB,
        "operation": columns.OPERATION,
        "machine": columns.MACHINE,
        "speed": columns.SPEED,
        "time": Column("(processing |proc |machining )?time|duration", columns.TIME),
        "power": columns.POWER_COLUMN,
        "energy": columns.ENERGY_COLUMN,
        "noise": columns.NOISE_COLUMN,
        **_OUTSIDE_THE_MODEL,
    },
    needs=[("job", "operation", "machine", "time")],
    example="job,operation,machine,speed,time,power,noise",
)
ONLY_SPEED = "1"  # the label of the speed where a file has none

Key = tuple[str, int]  # job and operation


def table_instances(source: Source) -> list[Choice]:
    """A workbook holds an instance on each sheet that has the header."""

    def operations(header: Header) -> list[Operation]:
        return _operations(table_under(header, source, LAYOUT))

    headers = find_headers(source, LAYOUT)
    names = [source.stem] if len(headers) == 1 else [str(header.grid.sheet) for header in headers]
    return [Choice(name, partial(operations, header)) for name, header in zip(names, headers, strict=True)]


def _operations(table: Table) -> list[Operation]:
    _refuse_other_problems(table)
    keys = _keys(table)
    machines, speeds = _machines(table, keys), _speeds(table)
    for kind, labels in (("job", [job for job, _ in keys]), ("machine", table.labels("machine"))):
        if doubt := doubtful_label(kind, filter(None, dict.fromkeys(labels))):
            raise table.error(labels.index(doubt[0]), doubt[1])
    rows_of: dict[Key, dict[str, int]] = {}
    for row, (key, speed) in enumerate(zip(keys, speeds, strict=True)):
        rows = rows_of.setdefault(key, {})
        first = rows.setdefault(speed.label, row)
        if first != row and speeds[first] != speed:
            raise table.error(
                row,
                f"{_name(key)} at speed {quoted(speed.label)} has other numbers on line {table.line(first)}; "
                "keep one of the rows, or give each a speed of its own",
            )
        if len(rows) > MAX_SPEEDS:
            raise table.error(row, f"{_name(key)} has more than the limit of {MAX_SPEEDS} speeds")
    rank = {job: rank for rank, job in enumerate(sorted({job for job, _ in rows_of}, key=natural_order))}
    return [
        Operation(*key, machines[key], _in_order([speeds[row] for row in rows_of[key].values()]))
        for key in sorted(rows_of, key=lambda key: rank[key[0]])
    ]


def _refuse_other_problems(table: Table) -> None:
    for what in filter(table.__contains__, _OUTSIDE_THE_MODEL):
        for row, cell in enumerate(table.cells(what)):
            # A time of zero changes nothing, unless it is a due date.
            if cell.strip() and (parse_number(cell) != 0 or what in ("due dates", "alternative machines")):
                raise table.error(
                    row, f"{what} ({quoted(cell)}) are outside the model; delete the column to solve without them"
                )


def _keys(table: Table) -> list[Key]:
    keys: list[Key] = []
    for job, number in zip(table.labels("job", fill_down=True), table.whole_numbers("operation"), strict=True):
        if number is None and (not keys or keys[-1][0] != job):
            raise table.error(len(keys), f"job {quoted(job)} has a blank operation; give its place in the route")
        keys.append(keys[-1] if number is None else (job, number))
    if len(set(keys)) > MAX_OPERATIONS:
        raise InputError(f"{table.name}: has {len(set(keys)):,} operations but may have at most {MAX_OPERATIONS:,}")
    return keys


def _machines(table: Table, keys: Sequence[Key]) -> dict[Key, str]:
    labels = table.labels("machine")
    named = [label for label in labels if label]
    # In a table that is grouped by machine a blank is the machine above. Elsewhere it may have been forgotten.
    if len(set(named)) == len(named) and table.places["machine"][0] < table.places["job"][0]:
        labels = table.labels("machine", fill_down=True)
    first_row: dict[Key, int] = {}
    for row, (key, label) in enumerate(zip(keys, labels, strict=True)):
        first = first_row.setdefault(key, row)
        if not labels[first]:
            raise table.error(row, f"machine is blank on the first row of {_name(key)}; fill it in")
        if label and label != labels[first]:
            raise table.error(
                row,
                f"{_name(key)} is on machine {quoted(label)} here and on {quoted(labels[first])} on line "
                f"{table.line(first)}; a choice of machines is outside the model, so give it one",
            )
    return {key: labels[row] for key, row in first_row.items()}


def _speeds(table: Table) -> list[Speed]:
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


def _in_order(speeds: list[Speed]) -> tuple[Speed, ...]:
    """By the numbers in the labels, or else slowest first, so that the order of the rows never matters."""
    if all(any(map(str.isdigit, speed.label)) for speed in speeds):
        return tuple(sorted(speeds, key=lambda speed: _label_order(speed.label)))
    return tuple(sorted(speeds, key=lambda speed: (-speed.time, speed.label)))


@lru_cache(maxsize=1024)
def _label_order(label: str) -> tuple[float, object]:
    return float(label) if PLAIN.fullmatch(label) else 0.0, natural_order(label)


def _name(key: Key) -> str:
    return f"job {quoted(key[0])} operation {key[1]}"


def instance_csv(instance: Instance) -> str:
    pairs = [(operation, speed) for operation in instance.operations for speed in operation.speeds]
    if len(pairs) >= MAX_LINES:
        raise InputError(f"{instance.name}: has {len(pairs):,} speeds in all, too many for a table")
    speeds = dict.fromkeys(speed.label for _, speed in pairs)
    for kind, labels in (("job", instance.jobs), ("machine", instance.machines), ("speed", speeds)):
        changed = [label for label in labels if cleaned(protected(label)) != label or "\0" in label]
        if lost := changed or doubtful_label(kind, labels):
            raise InputError(f"{instance.name}: a table would not keep the {kind} {quoted(lost[0])}; write JSON")
    names = [name for name in ("power", "energy", "noise") if any(getattr(s, name) is not None for _, s in pairs)]
    return csv_text(
        ("job", "operation", "machine", "speed", "time", *names),
        ((op.job, op.number, op.machine, s.label, s.time, *(getattr(s, name) for name in names)) for op, s in pairs),
    )
