"""Which of a table's genes are the job string, the machine string and the speed string."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from spindleshop.instances import InputError, Instance
from spindleshop.instances.display import counted, listing
from spindleshop.instances.notes import note
from spindleshop.instances.tables.source import quoted
from spindleshop.instances.tables.table import Table
from spindleshop.instances.tables.titles import OFFER

from .genes import Groups, flat, gene_groups
from .modes import most_speeds
from .numbering import BY_GENE, BY_OPERATION

# The columns that can hold each string. A title such as jobs may also stand over a count.
STRING_COLUMNS = {
    "job": ("chromosome", "jobs"),
    "machine": (f"machines_{BY_OPERATION}", f"machines_{BY_GENE}", "machine_string", "machines", "machine"),
    "speed": (f"speeds_{BY_OPERATION}", f"speeds_{BY_GENE}", "speed_string", "speeds", "speed", "modes"),
}


class Strings(NamedTuple):
    """One string of every chromosome. Its `listings` are the orders that it may be in."""

    column: str
    genes: list[list[str]]
    listings: Sequence[str] = (BY_GENE, BY_OPERATION)


def string_columns(instance: Instance, table: Table) -> dict[str, str]:
    """The column that holds each kind of string, for those that the table has."""
    length = len(instance.operations)

    def holds_genes(column: str) -> bool:
        cells = table.cells(column)
        is_count = all(cell.strip().removesuffix(".0").isdigit() and len(cell) < min(length, 7) for cell in cells)
        return len(table.places[column]) > 1 or (not is_count and any(map(str.strip, cells)))

    found = {kind: [one for one in some if one in table and holds_genes(one)] for kind, some in STRING_COLUMNS.items()}
    return {kind: some[0] for kind, some in found.items() if some}


def needed_strings(instance: Instance) -> list[str]:
    """Beside the job string."""
    return ["machine"] * instance.has_choice + ["speed"] * any(most_speeds(op) > 1 for op in instance.operations)


def is_job_string(instance: Instance, genes: Iterable[object]) -> bool:
    """Whether it has each job as often as it should, whatever it calls them."""
    return sorted(Counter(genes).values()) == sorted(map(len, instance.routes.values()))


def strings_in(groups: Groups, length: int) -> list[list[str]]:
    """The strings in one cell. They stand end to end, or side by side in a tuple for each operation."""
    genes = flat(groups)
    if len(genes) % length:
        return []
    if len(groups) == length and len(set(map(len, groups))) == 1:
        return list(map(list, zip(*groups, strict=True)))
    return [genes[first : first + length] for first in range(0, len(genes), length)]


def strings_of(instance: Instance, table: Table) -> dict[str, Strings]:
    """By kind. A file in which no string has a gene for each operation is refused, as it is in some other form."""
    length, columns = len(instance.operations), string_columns(instance, table)
    groups = {kind: gene_groups(table, column, length) for kind, column in columns.items()}
    lacking = [kind for kind in needed_strings(instance) if kind not in columns]
    if parts := _taken_apart(instance, groups["job"], lacking):
        columns |= dict.fromkeys(parts, columns["job"])
        groups |= parts
    elif lacking and (lacking != ["machine"] or "speed" not in columns):
        raise InputError(
            f"{table.name}: the header has no column for {listing([f'{kind}s' for kind in lacking])}, which a "
            f"chromosome of {instance.name} needs; add it, {OFFER}"
        )
    strings = {}
    for kind, rows in groups.items():
        column, genes = columns[kind], list(map(flat, rows))
        _require_form(instance, table, column, rows, is_order=kind == "job")
        said = [one for one in (BY_GENE, BY_OPERATION) if column.endswith(one)]
        if all(list(map(len, row)) == list(map(len, instance.routes.values())) for row in rows):
            said = [BY_OPERATION]  # a list for each job
        strings[kind] = Strings(column, genes, said) if said else Strings(column, genes)
    return strings


def _taken_apart(instance: Instance, rows: Sequence[Groups], others: Sequence[str]) -> dict[str, list[Groups]]:
    """Cells that hold the job string with the `others`, and perhaps with the operations' numbers, which add nothing."""
    split = [strings_in(row, len(instance.operations)) for row in rows]
    count = max(map(len, split))
    if not 1 < count <= len(others) + 2:
        return {}
    # A cell of another length keeps all its genes in each string, and is then named as faulty.
    parts = [
        [one[at] if len(one) == count else flat(row) for one, row in zip(split, rows, strict=True)]
        for at in range(count)
    ]
    jobs = max(parts, key=lambda part: sum(is_job_string(instance, genes) for genes in part))
    if count == len(others) + 2:
        parts = [part for part in parts if part is jobs or not _counts_steps(jobs[0], part[0])]
    if len(parts) != len(others) + 1:
        return {}
    rest = iter(others)
    kinds = ["job" if part is jobs else next(rest) for part in parts]
    if others:
        note(f"Each chromosome is read as {listing([f'a {kind} string' for kind in kinds])}, in that order.")
    return {kind: [[genes] for genes in part] for kind, part in zip(kinds, parts, strict=True)}


def _counts_steps(jobs: Sequence[str], genes: Sequence[str]) -> bool:
    """Whether the genes number each job's operations in turn, from 0 or 1."""
    steps = [jobs[:at].count(job) for at, job in enumerate(jobs)]
    return any(list(genes) == [str(step + base) for step in steps] for base in (0, 1))


def _require_form(instance: Instance, table: Table, column: str, rows: Sequence[Groups], *, is_order: bool) -> None:
    length, cells = len(instance.operations), table.cells(column)
    off = min(abs(len(flat(row)) - length) for row in rows)
    for index, row in enumerate(rows):
        genes = flat(row)
        if "..." in genes:
            why = "NumPy left out some genes when it printed them; write array.tolist()"
        elif len(genes) == 1 < length and genes[0][0].isdigit() and len(genes[0]) > 2:
            why = f"{length} genes cannot be told apart in it; put spaces between them"
        elif is_order and len(row) > 1:
            why = "a job string is one list, with each job once for each of its operations; or hand in schedules"
        elif off > (max(2, length / 4) if len(rows) < 3 else 0):
            why = (
                f"that is {counted(len(genes), 'gene')}, and no row has one for each of the {length} operations of "
                f"{instance.name}; check the instance, hand in schedules, {OFFER}"
            )
        else:
            continue
        raise table.error(index, f"{table.titles[column] or column} is {quoted(cells[index].strip())}, but {why}")
