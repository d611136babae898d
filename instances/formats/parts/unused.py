"""What a shop's file holds beyond what is read. It is refused if it could change the answer, and named if not."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import Any

from ...errors import InputError
from ...tables.columns import ENERGY, POWER, TIME
from ...tables.grids import grids
from ...tables.headers import note_other_sheets
from ...tables.json_values import note_unused_keys
from ...tables.labels import label_list, likeness
from ...tables.numbers import is_gap, parse_number, starts_with_number
from ...tables.source import Source, listed, quoted
from ...tables.table import Table, Unused
from ...tables.title_rows import Header, has_numbers
from ...tables.titles import OFFER, SPEED_WORDS, Title
from ...tables.words import OTHER_MACHINES, OTHER_PROBLEM, mentions, other_problem, pattern, spaced
from .shop_columns import MACHINES

_ONLY_NAMES = "id|no|name|notes?|by|type|operator"  # as in "Setup no."
_UNIT = "(\\w+ )?units?"
_MEASURED = "power|noise|stand by|idle|kw|kwh|db"
_NEIGHBOURS = "predecessors?|successors?"
_NO_STEP = "^0$|start|end|source|sink"
_OF_AN_OPERATION = f"{_MEASURED}|times?|durations?|energy|machines|{_NEIGHBOURS}"
_QUANTITY = r"((processing |idle |stand by )?power|energy|noise)( consumption| level)? (\(.*\))?"
_FLAG = "(is )?(eligible|available|feasible|allowed|capable|enabled)"
_MULTIPLIER = "(speed|time) (factor|ratio|coefficient|multiplier)|quantity|qty|count|number of machines"
_OF_A_SPEED = rf"[pqeln] (\d+|{SPEED_WORDS})|{SPEED_WORDS}|[pe]|consumption"
_A_CHOICE = f"may hold a choice of machines; give each machine its own row and time, {OFFER}"
_SKIP = "delete the column or skip it with --columns"


def check_columns(table: Table) -> None:
    machines = {likeness(label) for label in set(table.cells("machine"))}
    for column in table.unused:
        if likeness(column.title) in machines and not column.title.isdigit():
            raise InputError(f"{table.name}: the column {quoted(column.title)} {_A_CHOICE}")
        if mentions(column.title, _NEIGHBOURS) and "job" in table:
            _check_routes(table, column)
        for cell, own in dict.fromkeys(zip(column.cells, table.cells("machine"), strict=True)):
            if not is_gap(cell) and (reason := _reason(column, cell.strip(), own, machines, "job" in table)):
                raise table.error(column.cells.index(cell), reason)
    table.note_unused()


def _check_routes(table: Table, column: Unused) -> None:
    """In a route no operation has two predecessors, and the first has none. The same goes for successors."""
    jobs = table.labels("job", fill_down=True)
    has_end = {job for job, cell in zip(jobs, column.cells, strict=True) if is_gap(cell) or mentions(cell, _NO_STEP)}
    for row, (job, cell) in enumerate(zip(jobs, column.cells, strict=True)):
        if job not in has_end or (len(label_list(cell)) > 1 and not is_gap(cell)):
            shown = f"{quoted(cell)} under {quoted(column.title)}"
            raise table.error(row, f"a job branches or joins another ({shown}), which is outside the model; {_SKIP}")


def _reason(column: Unused, cell: str, own: str, machines: set[str], has_jobs: bool) -> str | None:
    title, what = quoted(column.title), other_problem(column.title)
    # A time of zero changes nothing, unless it is a due date.
    matters = (parse_number(cell) != 0 or what == "due dates") and not mentions(column.title, _ONLY_NAMES)
    if what and matters and (starts_with_number(cell) or pattern(OTHER_PROBLEM).fullmatch(spaced(column.title))):
        return f"{what} ({quoted(cell)} under {title}) are outside the model; to solve without them, {_SKIP}"
    parts = label_list(cell)
    is_list = len(parts) > 1 and all(likeness(part) in machines for part in parts)
    # A bare 2 or B may equal a machine's label by chance.
    is_other = len(cell) > 1 and cell[0].isalpha() and own.strip() and likeness(cell) in machines - {likeness(own)}
    is_titled = mentions(column.title, OTHER_MACHINES) or (column.resembles == "machine" and _is_numbered(column))
    if is_list or is_other or is_titled:
        return f"the column {title} {_A_CHOICE}"
    if column.resembles not in ("", "job", "operation", "machine", "speed", "order") and starts_with_number(cell):
        return f"the column {title} may be a second {column.resembles.replace('_', ' ')}; remove it, {OFFER}"
    if pattern(_OF_A_SPEED).fullmatch(spaced(column.title)) and starts_with_number(cell):
        return f"the column {title} may hold a time, power, energy or noise level; say which in its title, {OFFER}"
    if pattern(_FLAG).fullmatch(spaced(column.title)) and pattern("0|no?|false").fullmatch(cell):
        return f"the column {title} may rule this row out; delete such rows and the column, or skip it with --columns"
    if not has_jobs and pattern(_MULTIPLIER).fullmatch(spaced(column.title)) and parse_number(cell) not in (None, 1):
        return f"the column {title} would change the machines or their times; to solve without it, {_SKIP}"
    if pattern(_QUANTITY).fullmatch(cell):
        return f"the column {title} says that this row holds the {quoted(cell)}; give that columns of its own"
    if pattern(_UNIT).fullmatch(spaced(column.title)) and _is_other_unit(cell):
        return f"the column {title} gives the unit {quoted(cell)}; put it in the title, as in time (s), {OFFER}"
    return None


def _is_numbered(column: Unused) -> bool:
    return any(map(str.isdigit, column.title))


def _is_other_unit(text: object) -> bool:
    return isinstance(text, str) and any(quantity.scale(text) not in (None, 1) for quantity in (TIME, POWER, ENERGY))


def check_other_sheets(source: Source, used: Sequence[Header]) -> None:
    """A sheet such as Power or Setup times must not be passed over, nor its bare numbers be taken for times."""
    titled = {header.grid.sheet for header in used if not any(map(_is_bare_time, header.titles))}
    for grid in grids(source):
        if not grid.sheet or grid.sheet in titled or not any(has_numbers(cells) for _, cells in grid.top):
            continue
        if what := other_problem(grid.sheet):
            raise InputError(f"{grid.name}: {what} are outside the model; delete the sheet to solve without them")
        if pattern(_QUANTITY).fullmatch(grid.sheet):
            raise InputError(
                f"{grid.name}: is no table of machines, such as {MACHINES.example}; make it one, "
                "move its numbers into columns beside the times, or delete the sheet"
            )
    note_other_sheets(source, used)


def _is_bare_time(title: Title) -> bool:
    return title.column == "time" and not mentions(title.text, "times?|durations?") and bool(title.tag)


def check_top_keys(document: Any, known: Sequence[str], where: str, *, descriptive: Sequence[str] = ()) -> None:
    """Here a key such as "solve_time" is about something else. The `descriptive` ones are named without a warning."""
    check_keys([document], (*known, *descriptive), where, suspect=_MEASURED)
    note_unused_keys({key: None for key in descriptive if document.get(key)}, (), where, warn=False)


def check_keys(holders: Iterable[Any], known: Collection[str], where: str, *, suspect: str = _OF_AN_OPERATION) -> None:
    """For objects of one kind. An unknown key with numbers is refused if it has one of the `suspect` words."""
    holders = [holder for holder in holders if isinstance(holder, dict) and holder.keys() - known]
    members = list(_members([{key: holder[key] for key in holder if key not in known} for holder in holders]))
    if outside := {what: quoted(key) for key, value in members if (what := _outside(key, value))}:
        raise InputError(
            f"{where}: has {listed([*outside.values()])}, but {listed([*outside])} are outside the model; "
            "remove them to solve without"
        )
    for key, value in members:
        is_amount = mentions(key, suspect) and (isinstance(value, list | dict) or starts_with_number(str(value)))
        if is_amount or mentions(key, OTHER_MACHINES) or (mentions(key, "units?") and _has_other_unit(value)):
            raise InputError(
                f"{where}: has the key {quoted(key)}, which could change the answer but is not read; remove it, "
                f"or use the keys {', '.join(known)}, in min, kW, kWh and dB(A)"
            )
    note_unused_keys(holders, known, where)


def _outside(key: str, value: Any) -> str | None:
    what = other_problem(key)
    return what if what and any(leaf is not None and (leaf or what == "due dates") for leaf in _leaves(value)) else None


def _has_other_unit(value: Any) -> bool:
    return any(map(_is_other_unit, _leaves(value)))


def _members(value: Any) -> Iterator[tuple[str, Any]]:
    """Every key with its value, however deep."""
    if isinstance(value, dict):
        yield from value.items()
    for child in value.values() if isinstance(value, dict) else value if isinstance(value, list) else ():
        yield from _members(child)


def _leaves(value: Any) -> Iterator[Any]:
    if isinstance(value, dict | list):
        for child in value.values() if isinstance(value, dict) else value:
            yield from _leaves(child)
    else:
        yield value
