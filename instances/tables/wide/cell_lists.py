"""From cells that list several speeds or machines, such as 3/2.5/2, to one row for each."""

import re
from functools import cache
from itertools import pairwise

from ...limits import require_modes
from ...notes import note
from ..columns import Layout
from ..grids import Grid, Row
from ..labels import ONLY_SPEED, label_list, likeness, listed_machines
from ..numbers import is_gap, parse_number
from ..source import quoted
from ..titles import Title, is_speed, speed_label


def one_value_each(
    titles: list[Title], rows: list[Row], grid: Grid, layout: Layout, *, by_machine: bool
) -> tuple[list[Title], list[Row]]:
    """The `lead` column, usually the time, says how many values the other lists of a row must have."""
    amounts = {title.column: title.place for title in titles if layout.quantity(title.column)}
    lead = next((name for name in ("time", "power", "noise") if name in amounts), None)
    labels = {title.column: title.place for title in titles if title.column in ("machine", "speed") and title.exact}
    if not lead or "machine" not in labels:
        return titles, rows
    known = {likeness(label) for label in _distinct(rows, labels["machine"])}
    machines_in = {label: listed_machines(label, known) for label in _distinct(rows, labels["machine"])}
    has_lists = any(len(_number_list(cell)) > 1 for cell in _distinct(rows, amounts[lead]))
    if not (has_lists or any(machines_in.values()) or _commas_separate(rows, amounts[lead], labels)):
        return titles, rows
    if "speed" not in labels:
        labels["speed"] = len(titles)
        titles, rows = _with_speed_column(titles, rows, amounts[lead])
    has_labels = any(map(str.strip, _distinct(rows, labels["speed"])))
    commas = {name: _commas_separate(rows, place, labels) for name, place in amounts.items()}
    if commas[lead] and not any("," in cell for place in labels.values() for cell in _distinct(rows, place)):
        line, cell = next((line, cells[amounts[lead]]) for line, cells in rows if "," in cells[amounts[lead]])
        raise grid.error(line, f"{quoted(cell)} may be one number or a list; write a decimal point, or / in a list")
    numbers_in, places = cache(_number_list), amounts | labels
    long_rows: list[Row] = []
    unconfirmed = []  # lists with no other list beside them
    for line, cells in rows:
        cell_of = {name: cells[place] for name, place in places.items()}
        lists = {name: numbers_in(cell_of[name], commas[name]) for name in amounts}
        speed = cell_of["speed"] if has_labels else None
        lists |= _label_lists(cell_of["machine"], machines_in[cell_of["machine"]], speed, len(lists[lead]))
        listing = "machine" if "machine" in lists else lead
        if reason := _misfit(lists, cell_of, listing):
            raise grid.error(line, reason)
        if listing == lead and not has_labels and [name for name in amounts if len(lists[name]) > 1] == [lead]:
            unconfirmed.append((line, cell_of[lead], lists[lead]))
        long_rows += _rows_of((line, cells), lists, places, lead, len(lists[listing]))
        require_modes(grid.name, len(long_rows))
    _check_are_speeds(unconfirmed, len(rows), grid, by_machine)
    if unconfirmed:
        note(f"{grid.name}: read a cell such as {quoted(unconfirmed[0][1])} as a {lead} for each speed.")
    else:
        note(f"{grid.name}: read the lists in its cells as alternatives, one for each speed or machine.")
    return titles, long_rows


def _label_lists(machine: str, machines: list[str], speed: str | None, count: int) -> dict[str, list[str]]:
    """What a row's `count` values belong to: the machines that it lists, or else speeds."""
    if not machines and len(label_list(machine)) == count > 1:
        machines = label_list(machine)
    if machines:
        return {"machine": machines, "speed": [ONLY_SPEED if speed is None else speed]}
    if speed is None:
        return {"speed": [str(number) for number in range(1, count + 1)]}
    return {"speed": label_list(speed) if count > 1 else [speed]}


def _misfit(lists: dict[str, list[str]], cell_of: dict[str, str], listing: str) -> str | None:
    """Machines may share any value. Speeds share only a standby power."""
    for name, values in lists.items():
        may_be_shared = listing == "machine" or name in ("standby_power", "idle_power") or is_gap(values[0])
        if len(values) != len(lists[listing]) and not (len(values) == 1 and may_be_shared):
            hint = "; if those are several quantities, say so in the title, as in time/power" * (name == "speed")
            cell, other = quoted(cell_of[name]), quoted(cell_of[listing])
            return f"{name} is {cell} but must have one value for each of {other}{hint}"
    if listing == "machine" and len(label_list(cell_of["speed"])) > 1:
        return "lists both machines and speeds; give each machine a row of its own"
    return None


def _distinct(rows: list[Row], place: int) -> set[str]:
    return {cells[place] for _, cells in rows}


def _number_list(cell: str, commas_separate: bool = False) -> list[str]:
    """The numbers in 3/2.5, [3, 2.5] or "3 2.5". Anything else is one value."""
    text = cell.strip().strip("[](){} ")
    if parse_number(cell) is not None and not commas_separate:
        return [cell]
    parts = re.split(r"\s*[/|;，；、]\s*" if re.search("[/|;，；、]", text) else r",?\s+" if " " in text else ",", text)
    return parts if all(is_gap(part) or parse_number(part) is not None for part in parts) else [cell]


def _commas_separate(rows: list[Row], place: int, labels: dict[str, int]) -> bool:
    """Whether 3,5 is two numbers: it is if every row then has as many as it has machines or speeds."""
    if not any("," in cell for cell in _distinct(rows, place)):
        return False
    counts = (
        (len(_number_list(cells[place], True)), max(len(label_list(cells[at])) for at in labels.values()))
        for _, cells in rows
    )
    has_list = False
    for numbers, named in counts:
        if numbers != named:
            return False
        has_list |= named > 1
    return has_list and any(parse_number(cells[at]) is None for _, cells in rows for at in labels.values())


def _with_speed_column(titles: list[Title], rows: list[Row], lead: int) -> tuple[list[Title], list[Row]]:
    """It is blank, or has 400/600 under a title such as "Time at 400/600 rpm"."""
    parts, speeds = titles[lead].tag.split("/"), ""
    if len(parts) > 1 and all(map(is_speed, parts)):
        speeds = "/".join(map(speed_label, parts))
        titles = [title._replace(tag="") if "/" in title.tag else title for title in titles]
    rows = [(line, [*cells[: len(titles)], speeds]) for line, cells in rows]
    return [*titles, Title(len(titles), "speed", "speed", exact=True)], rows


def _rows_of(row: Row, lists: dict[str, list[str]], places: dict[str, int], lead: str, count: int) -> list[Row]:
    rows = []
    for index in range(count):
        cells = row[1].copy()
        for name, values in lists.items():
            cells[places[name]] = values[index % len(values)]
        rows.append((row[0], cells))
    return [one for one in rows if not is_gap(one[1][places[lead]])] or rows


def _check_are_speeds(lists: list[tuple[int, str, list[str]]], rows: int, grid: Grid, by_machine: bool) -> None:
    """With nothing beside it, 1/2 may be a fraction, 2/3/5 a fuzzy time, and 3/2 under M1 a time and a power."""
    are_pairs = all(len(values) == 2 for _, _, values in lists)
    for line, cell, values in lists:
        numbers = [number for value in values if (number := parse_number(value)) is not None]
        if any(a < b for a, b in pairwise(numbers)) or len(lists) < rows / 2 or (by_machine and are_pairs):
            raise grid.error(
                line,
                f"{quoted(cell)} may or may not be a value for each speed; write one number, "
                "add a column speed with as many labels, such as slow/fast, or give a title such as time/power",
            )
