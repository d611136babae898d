"""From a column or a group of columns for each speed, machine or step of a route to one row for each."""

import re
from collections import Counter
from typing import NamedTuple

from ...errors import InputError
from ...limits import require_modes
from ...notes import note
from ..columns import Layout
from ..grids import Grid, Row
from ..labels import likeness
from ..numbers import is_gap, parse_number
from ..source import listed, quoted
from ..titles import OFFER, SPEED_WORDS, Title, is_speed, speed_label
from ..words import mentions, pattern
from .bare_titles import NO_MACHINE, are_one_series

_NUMBERED_MACHINE = r"(machine|mach|mc|m) \d+([.\-]\d+)?"
_MACHINE_TAG = (
    rf"{_NUMBERED_MACHINE}"
    r"|(machine|lathe|mill(ing|er)?|drill(ing)?|cnc|grind(ing|er)?|saw|press)( \d+(?! \d| rpm)| [a-z](?!\d))?"
)
_STATISTIC = "mean|average|avg|std|sd|var(iance)?|min(imum)?|max(imum)?|actual|planned|old|new|before|after|total"
_STAND_IN = re.compile(r"999+|1000+")


class _Key(NamedTuple):
    """What a group of columns stands for. `repeat` tells apart groups with the same titles."""

    machine: str
    speed: str
    repeat: int


def stacked(
    titles: list[Title], rows: list[Row], grid: Grid, layout: Layout, *, is_named: bool
) -> tuple[list[Title], list[Row]]:
    """A row for each group of columns. The table stays as it is if its columns make up no groups."""
    of: dict[str, list[Title]] = {}
    for title in titles:
        of.setdefault(title.column, []).append(title)
    lead = of.get("time") or of.get("power") or of.get("noise") or []
    by_machine = "job" in of and "machine" not in of
    groups = _groups(of, lead, layout, by_machine) if len(lead) > 1 else None
    if groups and by_machine:
        _check_machines(groups, of.get("", []), rows, grid, is_named=is_named)
        _check_gaps(_leads(groups), rows, grid)
    if groups and (by_machine or _are_alternatives(groups, is_named=is_named)):
        return _stacked(titles, rows, groups, grid, by_machine)
    return titles, rows


def _machine_and_speed(tag: str, by_machine: bool) -> tuple[str, str]:
    if not by_machine:
        return "", speed_label(tag)
    match = pattern(_MACHINE_TAG).search(tag)
    rest = tag.replace(match[0], "", 1).strip(" -/") if match else ""
    return (match[0], speed_label(rest)) if match and is_speed(rest) else (tag, "")


def _keyed(titles: list[Title], by_machine: bool) -> dict[_Key, Title]:
    seen: Counter[tuple[str, ...]] = Counter()
    keyed = {}
    for title in titles:
        machine, speed = map(likeness, _machine_and_speed(title.tag, by_machine))
        seen[machine, speed] += 1
        keyed[_Key(machine, speed, seen[machine, speed])] = title
    return keyed


def _groups(
    of: dict[str, list[Title]], lead: list[Title], layout: Layout, by_machine: bool
) -> list[dict[str, Title]] | None:
    """For each of the `lead` columns, the columns that go with it. None if some column would fit nowhere."""
    keys = _keyed(lead, by_machine)
    groups = [{title.column: title} for title in keys.values()]
    for name, titles in of.items():
        quantity = layout.quantity(name)
        if not quantity and (name not in ("machine", "speed") or len({one.tag or one.text for one in titles}) > 1):
            titles = [title for title in titles if title.tag] if name in ("machine", "speed") else []
        own = _keyed(titles, by_machine)
        repeats = [title.text for key, title in own.items() if not key.machine and not key.speed and title.text]
        if len(set(repeats)) > 1 or (quantity and len({quantity.scale(title.unit) for title in titles}) > 1):
            return None
        if not own:
            continue
        # A column may hold for a whole machine, for a whole speed, or for the row.
        wider = [(key, _Key(key.machine, "", 1), _Key("", key.speed, 1), _Key("", "", 1)) for key in keys]
        taken = [next((key for key in some if key in own), None) for some in wider]
        is_unclear = len(own) < len(keys) and set(own) & set(keys) and name in ("power", "energy", "noise")
        if set(taken) != set(own) or is_unclear or (name == "speed" and len(own) == 1 and not by_machine):
            return None
        for group, key in zip(groups, taken, strict=True):
            group[name] = own[key or _Key("", "", 1)]
    return groups


def _leads(groups: list[dict[str, Title]]) -> list[Title]:
    return [next(iter(group.values())) for group in groups]


def _varying(groups: list[dict[str, Title]]) -> list[str]:
    return [name for name in groups[0] if len({group[name] for group in groups}) > 1]


def _are_alternatives(groups: list[dict[str, Title]], *, is_named: bool) -> bool:
    """As against parts of a time, or its mean and spread."""
    lead = _leads(groups)
    if "machine" not in _varying(groups) and any(pattern(_MACHINE_TAG).fullmatch(title.tag) for title in lead):
        return False
    is_confirmed = len(_varying(groups)) > 1 and not any(mentions(title.tag, _STATISTIC) for title in lead)
    return is_named or is_confirmed or all(title.text and (not title.tag or is_speed(title.tag)) for title in lead)


def _check_machines(
    groups: list[dict[str, Title]], unknown: list[Title], rows: list[Row], grid: Grid, *, is_named: bool
) -> None:
    """Each column must show that it is a machine's: by its title, or by a gap where the machine cannot work."""
    lead, has_groups = _leads(groups), len(_varying(groups)) > 1
    are_numbered = are_one_series([title.tag for title in lead])
    if lead[0].tag.isdigit() and any(title.text and not mentions(title.text, NO_MACHINE) for title in unknown):
        are_numbered = False  # the unknown column may be the machine, and these its speeds
    keys = _keyed(lead, by_machine=True)
    some_are_m = any(pattern(_NUMBERED_MACHINE).match(key.machine) for key in keys)
    has_speeds = any(key.speed for key in keys)
    for key, title in keys.items():
        machine = _machine_and_speed(title.tag, by_machine=True)[0]
        has_gap = any(is_gap(cells[title.place]) for _, cells in rows)
        is_shown = are_numbered or mentions(machine, _MACHINE_TAG) or (has_gap and not machine.isdigit())
        # Beside M1 and M2, a title such as Batch, Carbon M1 or a second M1 stands over something else.
        is_odd = (some_are_m and not pattern(_NUMBERED_MACHINE).match(machine)) or mentions(machine, "kw|kwh|db")
        is_unclear = bool(key.speed) != has_speeds or (key.repeat > 1 and not has_groups)
        if (
            not machine
            or mentions(machine, SPEED_WORDS)
            or not (is_named or (is_shown and not is_odd and not is_unclear))
        ):
            raise InputError(
                f"{grid.name}: the header has no column for machine, and {quoted(title.text)} may or may not hold a "
                f"machine's times; title such columns M1, M2 and so on, {OFFER}"
            )


def _check_gaps(lead: list[Title], rows: list[Row], grid: Grid) -> None:
    """Some authors write 0 or a huge time where a machine cannot do the operation."""
    cells = [(line, row[title.place].strip()) for line, row in rows for title in lead]
    line_of = {cell: line for line, cell in reversed(cells)}
    remedy = "where a machine cannot do the operation, leave a blank or -"
    if "0" in line_of and not any(map(is_gap, line_of)):
        raise grid.error(line_of["0"], f"0 could mean no time or no machine; {remedy}")
    if _STAND_IN.fullmatch(longest := max(line_of, key=lambda cell: parse_number(cell) or 0)):
        note(f"{grid.name}, line {line_of[longest]}: read {longest} as a time; {remedy}.", warn=True)
    if grid.delimiter == " " and "" in line_of:
        raise grid.error(line_of[""], "has fewer cells than the header; between spaces, write - for a blank")


def _stacked(
    titles: list[Title], rows: list[Row], groups: list[dict[str, Title]], grid: Grid, by_machine: bool
) -> tuple[list[Title], list[Row]]:
    varying, lead = _varying(groups), _leads(groups)
    grouped = {group[name] for group in groups for name in varying}
    kept = [title for title in titles if title not in grouped]
    kind, implied = _implied(lead, varying, {title.column for title in titles}, by_machine)
    long_rows: list[Row] = []
    for line, cells in rows:
        shared, before = [cells[title.place] for title in kept], len(long_rows)
        for index, group in enumerate(groups):
            own = {name: cells[group[name].place] for name in varying}
            if not is_gap(own[lead[0].column]):
                long_rows.append((line, [*shared, *own.values(), *(labels[index] for labels in implied.values())]))
            elif not by_machine and not all(is_gap(cell) for name, cell in own.items() if name != "speed"):
                raise grid.error(
                    line, f"{quoted(lead[index].text)} is blank but the rest of its group is not; fill it in"
                )
        if len(long_rows) == before:
            raise grid.error(line, f"has no {lead[0].column} in any of its columns; give one, or remove the row")
        require_modes(grid.name, len(long_rows))
    note(f"{grid.name}: read the columns {listed([quoted(title.text) for title in lead])} as {kind}.")
    added = [
        Title(0, name, name, groups[0][name].unit if name in varying else "", exact=True)
        for name in (*varying, *implied)
    ]
    kept = [title._replace(text=title.text or f"column {title.place + 1}") for title in kept]
    return [title._replace(place=place) for place, title in enumerate(kept + added)], long_rows


def _implied(
    lead: list[Title], varying: list[str], columns: set[str], by_machine: bool
) -> tuple[str, dict[str, list[str]]]:
    """What the groups are, and the columns that their titles stand in for."""
    numbers = [str(number) for number in range(1, len(lead) + 1)]
    if "machine" in varying and "operation" not in columns:
        own = ["".join(re.findall("[0-9]{1,9}", title.text)[:1]) for title in lead]
        return "the steps of each job", {"operation": own if all(own) and len(set(own)) == len(own) else numbers}
    if "machine" in varying:
        return "a choice of machines", {}
    keys = list(_keyed(lead, by_machine))
    machines, speeds = zip(*(_machine_and_speed(title.tag, by_machine) for title in lead), strict=True)
    labels = [speed if speed and key.repeat == 1 else str(key.repeat) for speed, key in zip(speeds, keys, strict=True)]
    if len(set(zip(machines, labels, strict=True))) < len(lead):
        labels = numbers
    implied = {"machine": list(machines)} if by_machine else {}
    if "speed" not in columns and set(labels) != {"1"}:
        implied["speed"] = labels
    return "a choice of machines" if by_machine else "speeds", implied
