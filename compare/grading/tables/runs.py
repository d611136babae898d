"""Telling runs apart. Runs that are pooled by mistake look like one very good run."""

import re
from collections.abc import Collection, Sequence
from itertools import groupby, pairwise

from spindleshop.instances import InputError
from spindleshop.instances.notes import note
from spindleshop.instances.tables.labels import doubtful_label
from spindleshop.instances.tables.numbers import whole_number
from spindleshop.instances.tables.source import listed, quoted
from spindleshop.instances.tables.table import Table
from spindleshop.instances.tables.words import mentions

from ..context import Context
from ..entries import Entry

_MEASURES = "makespan|energy|noise|gap|bound"  # these repeat by chance


def number_runs(files: Sequence[tuple[str, Sequence[Entry]]]) -> None:
    """Give each entry its run's number. A file's own numbers are kept if they tell a solver's runs apart."""
    runs_of: dict[str, dict[tuple[int, str], list[Entry]]] = {}
    for place, (_, entries) in enumerate(files):
        for entry in entries:
            runs_of.setdefault(entry.solver, {}).setdefault((place, entry.run), []).append(entry)
    if doubt := doubtful_label("solver", runs_of):
        place, _ = next(iter(runs_of[doubt[0]]))
        raise InputError(f"{files[place][0]}: {doubt[1]}")
    for solver, runs in runs_of.items():
        numbers = [_number_in(label) for _, label in runs]
        if len(set(numbers)) < len(runs) or (None in numbers and len(runs) > 1):
            numbers = list(range(1, len(runs) + 1))
            shown = [f"{files[place][0] * (len(files) > 1)} {quoted(run) * bool(run)}".strip() for place, run in runs]
            note(f"The runs 1 to {len(runs)} of {solver} are {listed([one or 'unnamed' for one in shown], most=5)}.")
        for number, entries in zip(numbers, runs.values(), strict=True):
            for entry in entries:
                entry.seed = number


def _number_in(label: str) -> int | None:
    """3 for "3" or "run 3", and for run 3 with the seed 42."""
    match = re.fullmatch(r"[^\d-]*(-?\d{1,20})( \d+)?", label.replace("-", " ", int(label[:1].isalpha())))
    return int(match[1]) if match else None


def warn_of_hidden_runs(
    table: Table, entries: Sequence[Entry], rows: Sequence[Sequence[int]], context: Context
) -> None:
    """`rows` are each entry's in the table."""
    runs: dict[object, list[Sequence[int]]] = {}
    for entry, own in zip(entries, rows, strict=True):
        runs.setdefault((entry.solver, entry.run, entry.weights), []).append(own)
    largest, first = max(runs.values(), key=len), entries[0]
    if len(largest) == 1:
        return
    advice = "If they are from several runs or solvers, name a column run or solver, in the header or with --columns."
    counters = [table.labels("solution"), *(column.cells for column in table.unused)]
    is_single = first.weights or len(context.instance.objectives) == 1 or (first.is_point and len(first.claims) == 1)
    unknown = (one for one in table.unused if not mentions(one.title, _MEASURES))
    if suspects := [quoted(one.title) for one in unknown if _parts_runs(one.cells, runs.values())]:
        reason = f"though the column {listed(suspects, most=3)} repeats in blocks, as a run's number does"
    elif _starts_again([one.run for one in entries if (one.solver, one.weights) == (first.solver, first.weights)]):
        reason = "though the runs' numbers start again"
    elif any(entry.run for entry in entries):
        return
    elif any(_starts_again([cells[own[0]].strip() for own in largest]) for cells in counters):
        reason = "though their numbers start again"
    elif len(largest[0]) == 1 and 1 < len(blocks_of_lines(table, [own[0] for own in largest])) <= len(largest) / 2:
        reason = "though they stand in several blocks"
    elif is_single:
        reason = "of which only the best counts"
    else:
        return
    context.warn(f"{table.name}: {len(largest):,} solutions are pooled as one run, {reason}. {advice}")


def blocks_of_lines(table: Table, rows: Sequence[int]) -> list[list[int]]:
    """The rows, parted wherever other lines stand between them."""
    blocks = groupby(enumerate(rows), key=lambda pair: table.line(pair[1]) - pair[0])
    return [[row for _, row in block] for _, block in blocks]


def _starts_again(values: Sequence[str]) -> bool:
    """As 0, 1, 2, 0, 1 does."""
    starts = [re.sub(r"^\D+", "", value) for value in values[:2]]
    return starts in (["0", "1"], ["1", "2"]) and (values[0], values[1]) in pairwise(values[1:])


def _parts_runs(cells: Sequence[str], runs: Collection[Sequence[Sequence[int]]]) -> bool:
    """Whether a column looks like runs within one run or, as a setting that was varied does, across all of them."""
    if any(_looks_like_runs(cells, run) for run in runs):
        return True
    values = [[cells[rows[0]].strip() for rows in run] for run in runs]
    # A run's solutions or generations are numbered in turn, on rows that follow each other.
    is_counter = None not in map(whole_number, values[0]) and len(list(groupby(cells))) == len(cells)
    return len(values) > 1 and len(set(values[0])) > 1 and not is_counter and all(one == values[0] for one in values)


def _looks_like_runs(cells: Sequence[str], solutions: Sequence[Sequence[int]]) -> bool:
    """Whether a column has one value for each solution, and these come in blocks or in turns."""
    given = [{cells[row].strip() for row in rows} - {""} for rows in solutions]
    if any(len(some) > 1 for some in given):
        return False
    values = [min(some) for some in given if some]
    count = len(set(values))
    in_blocks = sum(1 for _ in groupby(values)) <= max(count, len(values) / 3) and count < sum(map(len, solutions))
    in_turns = count <= len(values) / 2 and values[count:] == values[:-count]
    # A few neighbours are equal in any column of measurements.
    is_repeated = count <= 0.75 * sum(map(len, solutions))
    return count > 1 and is_repeated and (in_blocks or in_turns)
