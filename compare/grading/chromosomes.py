"""Chromosomes from a table, decoded by the decoder that our own heuristics use."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import islice

from spindleshop.instances import Instance
from spindleshop.instances.tables.labels import cleaned
from spindleshop.instances.tables.table import Table

from .entries import Entry
from .numbering import Names, Numbering, speed_names


def decode_entries(instance: Instance, table: Table, entries: Sequence[Entry], numbering: Numbering) -> None:
    """Give each entry, which is one row of the table, its schedule or its faults."""
    from spindleshop.heuristics import Encoding

    job_strings, all_jobs = gene_strings(table, "jobs"), Names(instance.jobs)
    jobs = _resolved("job", job_strings, [[all_jobs] * len(genes) for genes in job_strings], numbering)
    orders = [_order(instance, *row) for row in zip(entries, job_strings, jobs, strict=True)]
    speeds = _speeds(instance, table, entries, orders, numbering)
    encoding = Encoding(instance)
    for entry, job_string, speed_string in zip(entries, jobs, speeds, strict=True):
        if not entry.faults:
            entry.schedule = encoding.decode([job or 0 for job in job_string], speed_string)
    numbering.notes.append("Chromosomes are decoded as ours are: each operation takes the earliest gap that holds it.")


def gene_strings(table: Table, column: str) -> list[list[str]]:
    """Each row's genes, from one cell such as "1 2 1" or "[1, 2, 1]", or from a column each."""
    places = table.places.get(column, ())
    strings = []
    for _, cells in table.rows:
        genes = [cells[place] for place in places]
        if len(genes) == 1:
            text = cleaned(genes[0]).strip("[](){}")
            genes = [gene.strip().strip("'") for gene in re.split("[,;|]" if re.search("[,;|]", text) else r"\s", text)]
        strings.append([cleaned(gene) for gene in genes if gene.strip()])
    return strings


def _resolved(
    kind: str, strings: Sequence[Sequence[str]], choices: Sequence[Sequence[Names]], numbering: Numbering
) -> list[list[int | None]]:
    cells, names = [gene for genes in strings for gene in genes], [one for row in choices for one in row]
    found = iter(numbering.resolve(kind, cells, names))
    return [list(islice(found, len(genes))) for genes in strings]


def _order(instance: Instance, entry: Entry, genes: Sequence[str], jobs: Sequence[int | None]) -> list[int]:
    """The operation at each position of a job string, or nothing if the string has a fault."""
    for position, (gene, job) in enumerate(zip(genes, jobs, strict=True), 1):
        if job is None:
            entry.add_fault("unknown", f"gene {position} is job {gene!r}, which is not in the instance")
    counts = Counter(jobs)
    for job, (label, route) in enumerate(instance.routes.items()):
        if counts[job] != len(route):
            message = f"job {label!r} has {counts[job]} genes but {len(route)} operations"
            entry.add_fault("missing" if counts[job] < len(route) else "repeated", message)
    steps = [iter(route) for route in instance.routes.values()]
    return [] if entry.faults else [next(steps[job or 0]) for job in jobs]


def _speeds(
    instance: Instance, table: Table, entries: Sequence[Entry], orders: Sequence[list[int]], numbering: Numbering
) -> list[list[int]]:
    """Each speed string, aligned with its job string."""
    column = next((name for name in ("speeds", "speeds_by_operation") if name in table), None)
    if column is None:
        return [[0] * len(order) for order in orders]
    strings = gene_strings(table, column)
    owners = [order if column == "speeds" else sorted(order) for order in orders]
    for row, (entry, genes) in enumerate(zip(entries, strings, strict=True)):
        if owners[row] and len(genes) != len(owners[row]):
            entry.add_fault("speed", f"has {len(genes)} speed genes but {len(owners[row])} operations")
        if entry.faults:
            strings[row], owners[row] = [], []
    names = speed_names(instance, wrap=max(len(operation.speeds) for operation in instance.operations))
    found = _resolved("speed", strings, [[names[index] for index in indices] for indices in owners], numbering)
    aligned = []
    for entry, order, indices, genes, speeds in zip(entries, orders, owners, strings, found, strict=True):
        for index, gene, speed in zip(indices, genes, speeds, strict=True):
            if speed is None:
                known = ", ".join(map(repr, names[index].labels))
                entry.add_fault("speed", f"{instance.operations[index]} has the unknown speed {gene!r} among {known}")
        speed_of = dict(zip(indices, speeds, strict=True))
        aligned.append([speed_of.get(index) or 0 for index in order])
    return aligned
