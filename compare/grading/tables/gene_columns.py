"""Which columns hold a chromosome's strings. Every GA has titles of its own for them, so their content decides."""

import re
from collections.abc import Sequence
from dataclasses import replace

from spindleshop.instances import Instance
from spindleshop.instances.notes import note
from spindleshop.instances.tables.source import quoted
from spindleshop.instances.tables.table import Table, Unused

from ..schedules.genes import groups_in
from ..schedules.strings import is_job_string, needed_strings, string_columns, strings_in
from .edits import only, with_column

_OF_MACHINES = re.compile(r"(?i)(^|[\W_])m|mach|assign|alloc|rout")
_OF_JOBS = re.compile(r"(?i)(^|[\W_])[oj]|sol|ind|sched")
_FEWEST_GENES = 4  # a shorter list could be a point


def with_named_strings(table: Table, instance: Instance) -> Table:
    """Take lists with a gene for each operation as the strings that the titles lack, if that makes up a chromosome."""
    length, known = len(instance.operations), string_columns(instance, table)
    lacking = [kind for kind in ("job", *needed_strings(instance)) if kind not in known]
    if length < _FEWEST_GENES or not lacking:
        return table
    bare = only(table, table.places.keys() - {"solution", "operation"})
    unused = _with_series_joined(bare.unused, length)
    lists = [column for column in unused if _strings(column.cells[0], instance)]
    if not (found := _assigned(lists, lacking, instance)):
        return table
    table = replace(bare, unused=[column for column in unused if column not in found.values()])
    for name, column in found.items():
        note(f"{table.name}: read {quoted(column.title)} as the {name}; --columns can say otherwise.")
        table = with_column(table, name, column.title, column.cells)
    return table


def _assigned(lists: Sequence[Unused], kinds: Sequence[str], instance: Instance) -> dict[str, Unused]:
    """The job string shows by its genes. Of two others the machines come first, unless a title says otherwise."""
    if "job" not in kinds:
        ordered = sorted(lists, key=lambda column: not _OF_MACHINES.search(column.title))
        return {f"{kind}s": one for kind, one in zip(kinds, ordered, strict=True)} if len(lists) == len(kinds) else {}

    def count_job_strings(column: Unused) -> int:
        return sum(is_job_string(instance, genes) for cell in column.cells for genes in _strings(cell, instance))

    # By chance, another string may have the same counts.
    jobs = max(lists, key=lambda one: (count_job_strings(one), bool(_OF_JOBS.search(one.title))), default=None)
    if jobs is None or count_job_strings(jobs) < len(jobs.cells) / 2:
        return {}
    rest = _assigned([one for one in lists if one is not jobs], kinds[1:], instance)
    return {"chromosome": jobs, **rest} if len(_strings(jobs.cells[0], instance)) + len(rest) >= len(kinds) else {}


def _strings(cell: str, instance: Instance) -> list[list[str]]:
    return strings_in(groups_in(cell, len(instance.operations)), len(instance.operations))


def _with_series_joined(columns: Sequence[Unused], length: int) -> list[Unused]:
    """Columns such as x1, x2, x3 become one of lists, if they are one for each operation."""
    series: dict[str, list[Unused]] = {}
    for column in columns:
        series.setdefault(re.sub(r"\d+", "", column.title), []).append(column)
    joined = []
    for some in series.values():
        cells = [" ".join(row) for row in zip(*(column.cells for column in some), strict=True)]
        joined += some if len(some) % length else [Unused(f"{some[0].title} to {some[-1].title}", cells)]
    return joined
