"""The instance table: one row for each speed of each operation."""

from collections.abc import Sequence
from functools import cache, partial

from ..errors import InputError
from ..instance import Instance, natural_order
from ..limits import MAX_LINES, MAX_OPERATIONS, MAX_SPEEDS
from ..operation import Operation, Speed
from ..tables import columns
from ..tables.columns import Column, Layout
from ..tables.grids import distinct_pairs
from ..tables.headers import Header, candidates, find_headers, table_under
from ..tables.labels import cleaned, doubtful_label, numeric_ranks, protected
from ..tables.number_lines import lines_of
from ..tables.numbers import parse_number, whole_number
from ..tables.shop_columns import amounts, row_speeds
from ..tables.source import Source, quoted
from ..tables.table import Table, csv_text
from .shop import Choice, Format, Shop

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
        "standby_power": Column("(standby|idle)( power)?", columns.POWER),
        **_OUTSIDE_THE_MODEL,
    },
    needs=[("job", "operation", "machine", "time")],
    example="job,operation,machine,speed,time,power,noise",
)

Key = tuple[str, int]  # job and operation


def table_instances(source: Source) -> list[Choice]:
    """A workbook holds an instance on each sheet that has the header."""

    def operations(header: Header) -> Shop:
        _refuse_too_many(header, source)
        return _operations(table_under(header, source, LAYOUT))

    headers = find_headers(source, LAYOUT)
    names = [source.stem] if len(headers) == 1 else [str(header.grid.sheet) for header in headers]
    return [Choice(name, partial(operations, header)) for name, header in zip(names, headers, strict=True)]


def _refuse_too_many(header: Header, source: Source) -> None:
    """A quick count that spares a long file the full reading. It can only be too low."""
    jobs, numbers = header.found["job"], header.found["operation"]
    if header.grid.delimiter and len(jobs) == len(numbers) == 1 and source.text.count("\n") > MAX_OPERATIONS:
        pairs = distinct_pairs(source, header.grid.delimiter, jobs[0].place, numbers[0].place)
        if len(pairs) > MAX_OPERATIONS:
            job_of, number_of = cache(cleaned), cache(whole_number)
            keys = {(job_of(job), number_of(number)) for job, number in pairs}
            _require_size(source.path, sum(bool(job) and number is not None for job, number in keys))


def _require_size(name: str, operations: int) -> None:
    if operations > MAX_OPERATIONS:
        raise InputError(f"{name}: has {operations:,} operations but may have at most {MAX_OPERATIONS:,}")


def _operations(table: Table) -> Shop:
    _refuse_other_problems(table)
    keys = _keys(table)
    machines, speeds = _machines(table, keys), row_speeds(table)
    for kind, labels in (("job", [job for job, _ in keys]), ("machine", table.labels("machine"))):
        if doubt := doubtful_label(kind, filter(None, dict.fromkeys(labels))):
            raise table.error(labels.index(doubt[0]), doubt[1])
    rows_of: dict[Key, dict[tuple[str, str], int]] = {}
    for row, (key, speed) in enumerate(zip(keys, speeds, strict=True)):
        rows = rows_of.setdefault(key, {})
        first = rows.setdefault((machines[row], speed.label), row)
        if first != row and speeds[first] != speed:
            raise table.error(
                row,
                f"{_name(key)} at speed {quoted(speed.label)} has other numbers on line {table.line(first)}; "
                "keep one of the rows, or give each a speed of its own",
            )
        if len(rows) > MAX_SPEEDS and sum(machine == machines[row] for machine, _ in rows) > MAX_SPEEDS:
            raise table.error(row, f"{_name(key)} has more than the limit of {MAX_SPEEDS} speeds")
    rank = {job: rank for rank, job in enumerate(sorted({job for job, _ in rows_of}, key=natural_order))}
    standby = {m: kw for m, kw in zip(machines, amounts(table, "standby_power"), strict=True) if kw is not None}
    operations = []
    for key in sorted(rows_of, key=lambda key: rank[key[0]]):
        on: dict[str, list[Speed]] = {}
        for row in rows_of[key].values():
            on.setdefault(machines[row], []).append(speeds[row])
        modes = (speed.on(machine) for machine in on for speed in _in_order(on[machine]))
        operations.append(Operation(*key, None, tuple(modes)))
    return Shop(operations, standby)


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
    _require_size(table.name, len(set(keys)))
    return keys


def _machines(table: Table, keys: Sequence[Key]) -> list[str]:
    labels = table.labels("machine")
    named = [label for label in labels if label]
    # In a table that is grouped by machine a blank is the machine above. Elsewhere it may have been forgotten.
    if len(set(named)) == len(named) and table.places["machine"][0] < table.places["job"][0]:
        labels = table.labels("machine", fill_down=True)
    latest: dict[Key, str] = {}
    for row, (key, label) in enumerate(zip(keys, labels, strict=True)):
        labels[row] = latest[key] = label or latest.get(key, "")
        if not labels[row]:
            raise table.error(row, f"machine is blank on the first row of {_name(key)}; fill it in")
    return labels


def _in_order(speeds: list[Speed]) -> tuple[Speed, ...]:
    """By the numbers in the labels, or else slowest first, so that the order of the rows never matters."""
    rank = numeric_ranks(frozenset(speed.label for speed in speeds))
    return tuple(sorted(speeds, key=lambda speed: (rank[speed.label] if rank else -speed.time, speed.label)))


def _name(key: Key) -> str:
    return f"job {quoted(key[0])} operation {key[1]}"


def instance_csv(instance: Instance) -> str:
    pairs = [(operation, speed) for operation in instance.operations for speed in operation.modes]
    if len(pairs) >= MAX_LINES:
        raise InputError(f"{instance.name}: has {len(pairs):,} speeds in all, too many for a table")
    speeds = dict.fromkeys(speed.label for _, speed in pairs)
    for kind, labels in (("job", instance.jobs), ("machine", instance.machines), ("speed", speeds)):
        changed = [label for label in labels if cleaned(protected(label)) != label or "\0" in label]
        if lost := changed or doubtful_label(kind, labels):
            raise InputError(f"{instance.name}: a table would not keep the {kind} {quoted(lost[0])}; write JSON")
    names = [name for name in ("power", "energy", "noise") if any(getattr(s, name) is not None for _, s in pairs)]
    standby = instance.standby_power
    return csv_text(
        ("job", "operation", "machine", "speed", "time", *names, *["standby_power"] * bool(standby)),
        (
            (op.job, op.number, s.machine, s.label, s.time, *(getattr(s, name) for name in names))
            + ((standby[s.machine],) if standby else ())
            for op, s in pairs
        ),
    )


def _fits(source: Source) -> bool:
    """A header with a column missing is still a table's. A comment that explains a classic layout is not."""
    if source.is_workbook or source.columns:
        return True
    headers = candidates(source, LAYOUT)
    if any(not LAYOUT.lacking(header.found) and header.grid.delimiter != " " for header in headers):
        return True
    first = next((line for line in lines_of(source) if line.is_data), None)
    return first is None or any(h.row[0] < first.number and len(h.found) >= 3 and len(first.words) > 2 for h in headers)


FORMAT = Format(_fits, table_instances, instance_csv, (".csv",))
WORKBOOK = Format(lambda source: source.is_workbook, table_instances)
