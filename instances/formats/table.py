"""The instance table: one row for each mode of each operation. A wide one reaches this file in that form."""

from collections.abc import Sequence
from functools import cache, partial
from itertools import groupby, islice, pairwise

from ..errors import InputError
from ..instance import Instance, natural_order
from ..limits import MAX_LINES, MAX_OPERATIONS, MAX_SPEEDS
from ..notes import note
from ..operation import Speed
from ..tables.headers import best_headers, find_headers, table_under
from ..tables.labels import cleaned, doubtful_label, numeric_ranks, protected, step_numbers
from ..tables.number_lines import lines_of
from ..tables.numbers import whole_number
from ..tables.shop_columns import OPERATIONS, row_speeds, standby_powers
from ..tables.source import Source, listed, quoted
from ..tables.table import Table, csv_text
from ..tables.title_rows import Header
from ..tables.unused import check_columns, check_other_sheets
from ..tables.words import mentions
from .doubts import note_doubts
from .machine_table import machine_sheets
from .shop import Choice, Format, Shop, operation_of, require_size

Key = tuple[str, int]  # job and operation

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
    keys = _keys(table)
    machines, speeds = _machines(table, keys), row_speeds(table)
    _check_choices(table, keys, machines)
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
                f"{_name(key)} at speed {quoted(speed.label)} has other numbers on line {table.line(first)}; keep one "
                "of the rows, or give each a speed of its own (--columns can say which column that is)",
            )
        if first != row and any(other[row].strip() not in ("", other[first].strip()) for other in others):
            raise table.error(
                row,
                f"{_name(key)} is on line {table.line(first)} too, and differs only in a column that is not used; "
                "if it belongs to another job, give that a label of its own, or name that column job with --columns",
            )
        if len(rows) > MAX_SPEEDS:
            raise table.error(row, f"{_name(key)} has more than the limit of {MAX_SPEEDS} speeds")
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


def _keys(table: Table) -> list[Key]:
    jobs = table.labels("job", fill_down=True)
    numbers = _route_numbers(table, jobs)
    keys: list[Key] = []
    for job, number in zip(jobs, numbers, strict=True):
        if number is None and (not keys or keys[-1][0] != job):
            is_power = mentions(job, "power|stand by|idle|noise")
            remedy = "move the row to a table for --machines" if is_power else "give its place in the route"
            raise table.error(len(keys), f"job {quoted(job)} has a blank operation; {remedy}")
        keys.append(keys[-1] if number is None else (job, number))
    require_size(table.name, len(set(keys)))
    return keys


def _route_numbers(table: Table, jobs: list[str]) -> list[int | None]:
    """Each row's place in its job's route. A column such as Sequence gives it where the operations only have names."""
    labels = table.labels("operation")
    distinct = set(labels) - {""}
    if "order" in table and not any(map(str.isdigit, "".join(distinct))):
        return table.whole_numbers("order")
    # One odd cell among plain numbers is a slip, not a label.
    is_plain = any(whole_number(label) is not None for label in distinct)
    numbers = table.whole_numbers("operation") if is_plain or not distinct else _label_numbers(table, jobs, labels)
    if "order" in table:
        _check_order(table, jobs, numbers)
    return numbers


def _label_numbers(table: Table, jobs: list[str], labels: list[str]) -> list[int | None]:
    """From the numbers in labels such as O12, or else from the order of the rows."""
    labels_of: dict[str, list[str]] = {}
    for job, label in zip(jobs, labels, strict=True):
        labels_of.setdefault(job, []).extend([label] * bool(label))
    are_words = not any(map(str.isdigit, "".join(labels)))
    number_of = {}
    for job, own in labels_of.items():
        route = list(dict.fromkeys(own))
        is_unbroken = len(route) == len(list(groupby(own)))
        in_rows = {label: number for number, label in enumerate(route, 1)} if is_unbroken else None
        number_of[job] = (in_rows if are_words else step_numbers(job, route)) or {}
        if route and not number_of[job]:
            names = listed([quoted(label) for label in route], most=4)
            raise table.error(jobs.index(job), f"the operations {names} have no clear order; number them 1, 2, 3")
    if are_words:
        note(f"{table.name}: the operations have no numbers, so each job's rows are taken as its route.", warn=True)
    return [number_of[job].get(label) for job, label in zip(jobs, labels, strict=True)]


def _check_order(table: Table, jobs: list[str], numbers: list[int | None]) -> None:
    places = map(whole_number, table.cells("order"))
    steps = sorted(step for step in zip(jobs, numbers, places, range(len(jobs)), strict=True) if None not in step)
    titles = [quoted(table.titles[name]) for name in ("operation", "order")]
    for before, (job, number, place, row) in pairwise(steps):
        if job == before[0] and before[1] != number and (place or 0) < (before[2] or 0):
            raise table.error(
                row,
                f"the columns {listed(titles)} give job {quoted(job)} two routes; delete one or skip it with --columns",
            )
    note(f"{table.name}: did not use the column {titles[1]}, as {titles[0]} gives the routes.", warn=True)


def _machines(table: Table, keys: Sequence[Key]) -> list[str]:
    labels = table.labels("machine")
    named = {(table.line(row), label) for row, label in enumerate(labels) if label}
    # In a table that is grouped by machine a blank is the machine above. Elsewhere it may have been forgotten.
    if len({label for _, label in named}) == len(named) and table.places["machine"][0] < table.places["job"][0]:
        return table.labels("machine", fill_down=True)
    latest: dict[Key, str] = {}
    for row, (key, label) in enumerate(zip(keys, labels, strict=True)):
        labels[row] = latest[key] = label or latest.get(key, "")
        if not labels[row]:
            raise table.error(row, f"machine is blank on the first row of {_name(key)}; fill it in")
    return labels


def _check_choices(table: Table, keys: Sequence[Key], machines: Sequence[str]) -> None:
    """Rows that belong to different jobs, routes or instances must not pass for one operation's choice of machines."""
    machines_of: dict[Key, set[str]] = {}
    for row, (key, machine, job) in enumerate(zip(keys, machines, table.labels("job"), strict=True)):
        own = machines_of.setdefault(key, set())
        if own and machine not in own and not job and key[1] < keys[row - 1][1]:
            raise table.error(row, f"job is blank where the operations start again from {key[1]}; fill it in")
        own.add(machine)
    for column in table.unused if any(len(own) > 1 for own in machines_of.values()) else ():
        rows = list(zip(keys, column.cells, strict=True))
        blocks = [{key for key, _ in block} for _, block in groupby(rows, key=lambda row: (row[0][0], row[1]))]
        is_in_blocks = sum(len(block) > 1 for block in blocks) >= len(blocks) / 2
        is_by_machine = len(set(zip(machines, column.cells, strict=True))) == len(set(machines))
        makes_the_choice = len(set(rows)) == len(set(zip(rows, machines, strict=True)))
        if is_in_blocks and makes_the_choice and not is_by_machine:
            raise InputError(
                f"{table.name}: the column {quoted(column.title)} seems to tell instances or alternative routes apart; "
                "with --columns, name it instance, or skip it if the rows are a choice of machines"
            )


def _in_order(speeds: list[Speed]) -> list[Speed]:
    """By the numbers in the labels, or else slowest first, so that the order of the rows does not matter."""
    rank = numeric_ranks(frozenset(speed.label for speed in speeds))
    return sorted(speeds, key=lambda speed: (rank[speed.label] if rank else -speed.time, speed.label))


def _name(key: Key) -> str:
    return f"job {quoted(key[0])} operation {key[1]}"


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
