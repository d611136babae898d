"""The instance table: one row for each mode of each operation. A wide one reaches this file in that form."""

from functools import cache, partial
from itertools import islice

from ..errors import InputError
from ..instance import Instance, natural_order
from ..limits import MAX_LINES, MAX_OPERATIONS, MAX_SPEEDS, require_size
from ..notes import note
from ..operation import Speed
from ..tables.headers import best_headers, find_headers, table_under
from ..tables.labels import cleaned, doubtful_label, numeric_ranks, protected
from ..tables.numbers import whole_number
from ..tables.source import Source, listed, quoted
from ..tables.table import Table, csv_text
from ..tables.title_rows import Header
from .machine_table import machine_sheets
from .parts.doubts import note_doubts
from .parts.number_lines import lines_of
from .parts.row_keys import Key, check_choices, key_name, row_keys, row_machines
from .parts.shop import Choice, Format, Shop, operation_of
from .parts.shop_columns import OPERATIONS, row_speeds, standby_powers
from .parts.unused import check_columns, check_other_sheets

_BATCH = 50_000


def _fits(source: Source) -> bool:
    """A header with a column missing is still a table's. A comment that explains a classic layout is not."""
    header = next(iter(best_headers(source, OPERATIONS)), None)
    if header is None:
        return not any(line.is_data for line in lines_of(source))
    is_whole, delimiter = not OPERATIONS.lacking(header.columns), str(header.grid.delimiter)
    is_comment = header.grid.top[header.start][1][0].startswith(("#", "%"))
    if header.is_named or (is_whole and delimiter != " " and not is_comment):
        return True
    first = next((line for line in lines_of(source) if line.is_data), None)
    if first is None:
        return True
    named = len({title.column for title in header.titles if title.exact and not title.weak})
    is_over_cells = named >= 2 and delimiter in ",;" and delimiter in first.text
    return header.line < first.number and (is_over_cells or ((is_whole or named >= 3) and len(first.words) > 2))


def _choices(source: Source) -> list[Choice]:
    """A workbook holds an instance on each sheet that has the header, and a column may tell several apart."""
    headers = find_headers(source, OPERATIONS)
    check_other_sheets(source, headers + machine_sheets(source))
    is_long = source.is_workbook or source.line_count > MAX_OPERATIONS

    def shop(header: Header) -> Shop:
        if is_long:
            _count_operations(header)
        return _shop(table_under(header, OPERATIONS))

    choices = []
    for header in headers:
        name = source.stem if len(headers) == 1 else str(header.grid.sheet)
        if "instance" in header.columns:
            choices += _by_instance(table_under(header, OPERATIONS), name)
        else:
            choices.append(Choice(name, partial(shop, header)))
    return choices


def _count_operations(header: Header) -> None:
    """A quick count spares an oversized file the full reading. It can only be too low."""
    job_place, number_place = header.place("job"), header.place("operation")
    if job_place is None or number_place is None:
        return
    rows = (cells for line, cells in header.grid.pairs(job_place, number_place) if line > header.line)
    job_of, step_of = cache(cleaned), cache(_step_text)
    job, keys = "", set()
    while batch := list(islice(rows, _BATCH)):
        keys |= {hash((job := job_of(own) or job, step)) for own, cell in batch if (step := step_of(cell))}
        require_size(header.grid.name, len(keys))


def _step_text(cell: str) -> str:
    """One spelling for 1 and 1.0, and none for a title."""
    number = whole_number(cell)
    return str(number) if number is not None else cell.strip() if any(map(str.isdigit, cell)) else ""


def _by_instance(table: Table, name: str) -> list[Choice]:
    labels = table.labels("instance", fill_down=any(table.labels("instance")))
    rows_of: dict[str, list[int]] = {}
    for row, label in enumerate(labels):
        rows_of.setdefault(label, []).append(row)
    if len(rows_of) == 1:
        return [Choice(labels[0] or name, partial(_shop, table))]
    return [Choice(label, partial(_shop, table.part(rows))) for label, rows in rows_of.items()]


def _shop(table: Table) -> Shop:
    check_columns(table)
    keys = row_keys(table)
    machines, speeds = row_machines(table, keys), row_speeds(table)
    check_choices(table, keys, machines)
    for kind, labels in (("job", [job for job, _ in keys]), ("machine", machines)):
        if doubt := doubtful_label(kind, dict.fromkeys(labels)):
            raise table.error(labels.index(doubt[0]), doubt[1])
    rows_of: dict[Key, dict[str, dict[str, int]]] = {}
    repeats, others = [], [table.cells("order"), *(column.cells for column in table.unused)]
    for row, (key, machine, speed) in enumerate(zip(keys, machines, speeds, strict=True)):
        rows = rows_of.setdefault(key, {}).setdefault(machine, {})
        first = rows.setdefault(speed.label, row)
        if speeds[first] != speed:
            raise table.error(
                row,
                f"{key_name(key)} at speed {quoted(speed.label)} has other numbers on line {table.line(first)}; "
                "keep one of the rows, or give each a speed of its own (--columns can say which column that is)",
            )
        if first != row and any(other[row].strip() not in ("", other[first].strip()) for other in others):
            raise table.error(
                row,
                f"{key_name(key)} is on line {table.line(first)} too, and differs only in a column that is not used; "
                "if it belongs to another job, give that a label of its own, or name that column job with --columns",
            )
        if len(rows) > MAX_SPEEDS:
            raise table.error(row, f"{key_name(key)} has more than the limit of {MAX_SPEEDS} speeds")
        repeats += [str(table.line(row))] * (first != row)
    if repeats:
        note(f"{table.name}: left out what only repeats an earlier row, on line {listed(repeats, most=5)}.", warn=True)
    rank = {job: rank for rank, job in enumerate(sorted({job for job, _ in rows_of}, key=natural_order))}
    operations = []
    for key in sorted(rows_of, key=lambda key: rank[key[0]]):
        speeds_on = {on: _in_order([speeds[row] for row in rows.values()]) for on, rows in rows_of[key].items()}
        operations.append(operation_of(*key, speeds_on, table.name))
    note_doubts(operations, table.name)
    return Shop(operations, standby_powers(table, machines, has_working_power=speeds[0].kwh is not None))


def _in_order(speeds: list[Speed]) -> list[Speed]:
    """By the numbers in the labels, or else slowest first, so that the order of the rows does not matter."""
    rank = numeric_ranks(frozenset(speed.label for speed in speeds))
    return sorted(speeds, key=lambda speed: (rank[speed.label] if rank else -speed.time, speed.label))


def _text(instance: Instance) -> str:
    pairs = [(operation, mode) for operation in instance.operations for mode in operation.modes]
    if len(pairs) >= MAX_LINES:
        raise InputError(f"{instance.name}: has {len(pairs):,} modes in all, too many for a table")
    speeds = dict.fromkeys(mode.label for _, mode in pairs)
    for kind, labels in (("job", instance.jobs), ("machine", instance.machines), ("speed", speeds)):
        changed = [label for label in labels if cleaned(protected(label)) != label or "\0" in label]
        if lost := changed or doubtful_label(kind, labels):
            raise InputError(f"{instance.name}: a table would not keep the {kind} {quoted(lost[0])}; write JSON")
    names = [name for name in ("power", "energy", "noise") if any(getattr(mode, name) is not None for _, mode in pairs)]
    header = ["job", "operation", "machine", "speed", "time", *names, *["standby_power"] * bool(instance.standby_power)]
    rows = (
        (op.job, op.number, mode.machine, mode.label, *(getattr(mode, name) for name in ("time", *names)), standby)
        for op, mode in pairs
        for standby in [instance.standby_power.get(mode.machine)]
    )
    return csv_text(header, (row[: len(header)] for row in rows))


FORMAT = Format(_fits, _choices, _text, (".csv",))
WORKBOOK = Format(lambda source: source.is_workbook, _choices)
