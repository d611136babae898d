"""Which job, operation and machine each row of a table belongs to."""

from collections.abc import Sequence
from itertools import groupby, pairwise

from ...errors import InputError
from ...limits import require_size
from ...notes import note
from ...tables.labels import step_numbers
from ...tables.numbers import whole_number
from ...tables.source import listed, quoted
from ...tables.table import Table
from ...tables.words import mentions

Key = tuple[str, int]  # job and operation


def row_keys(table: Table) -> list[Key]:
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


def row_machines(table: Table, keys: Sequence[Key]) -> list[str]:
    labels = table.labels("machine")
    named = {(table.line(row), label) for row, label in enumerate(labels) if label}
    # In a table that is grouped by machine a blank is the machine above. Elsewhere it may have been forgotten.
    if len({label for _, label in named}) == len(named) and table.places["machine"][0] < table.places["job"][0]:
        return table.labels("machine", fill_down=True)
    latest: dict[Key, str] = {}
    for row, (key, label) in enumerate(zip(keys, labels, strict=True)):
        labels[row] = latest[key] = label or latest.get(key, "")
        if not labels[row]:
            raise table.error(row, f"machine is blank on the first row of {key_name(key)}; fill it in")
    return labels


def check_choices(table: Table, keys: Sequence[Key], machines: Sequence[str]) -> None:
    """Rows that belong to different jobs, routes or instances must not pass for one operation's choice of machines."""
    machines_of: dict[Key, set[str]] = {}
    returns = []  # the rows that go back to an earlier operation, with a new machine
    for row, (key, machine, job) in enumerate(zip(keys, machines, table.labels("job"), strict=True)):
        own = machines_of.setdefault(key, set())
        if own and machine not in own and not job and key[1] < keys[row - 1][1]:
            raise table.error(row, f"job is blank where the operations start again from {key[1]}; fill it in")
        if own and machine not in own and key != keys[row - 1]:
            returns.append(row)
        own.add(machine)
    if returns and len(list(groupby(machines))) > len(set(machines)):  # in a table sorted by machine they are usual
        note(
            f"{table.name}, line {table.line(returns[0])}: {key_name(keys[returns[0]])} comes up again, and is read "
            "as a choice of machines; if the row belongs to another job or operation, mend its label.",
            warn=True,
        )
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


def key_name(key: Key) -> str:
    return f"job {quoted(key[0])} operation {key[1]}"
