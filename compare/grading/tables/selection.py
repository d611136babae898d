"""Which rows are this instance's solutions, among those of other instances and rows of means."""

import re
from collections.abc import Sequence
from dataclasses import replace

from spindleshop.instances import InputError, Instance
from spindleshop.instances.display import counted
from spindleshop.instances.notes import note
from spindleshop.instances.tables.source import listed, quoted
from spindleshop.instances.tables.table import Table
from spindleshop.instances.tables.words import pattern

from ..context import Context
from ..schedules.strings import string_columns
from .edits import with_column
from .layout import holds_schedules, is_run_name, is_this_instance, name_words

_STATISTIC = r"total|sum|mean|average|avg|median|min(imum)?|max(imum)?|best|worst|std( dev)?|stdev|sd|count|all|\d\d%"


def own_rows(tables: Sequence[Table], context: Context) -> list[Table]:
    """Each table with only this instance's solutions, and none of the tables that have none."""
    instance = context.instance
    tables = [_with_instance_column(table, instance) for table in tables]
    labels = [table.labels("instance", fill_down=any(table.labels("instance")[:1])) for table in tables]
    names = list(dict.fromkeys(label for some in labels for label in some if label))
    own = {name for name in names if is_this_instance(name, instance)}
    if names and not own:
        own = {_other_name(tables, names, context)}
    parts = []
    for table, some in zip(tables, labels, strict=True):
        if others := [label for label in some if label and label not in own]:
            named = listed([quoted(label) for label in dict.fromkeys(others)], most=5)
            note(f"{table.name}: left out {counted(len(others), 'row')} of other instances: {named}.", warn=True)
        rows = [row for row, label in enumerate(some) if not label or label in own]
        parts += [_without_statistics(table.part(rows))] if rows else []
    return parts


def _with_instance_column(table: Table, instance: Instance) -> Table:
    """Whatever its title, a column that has this instance's name names instances."""
    for column in table.unused if "instance" not in table and re.search(r"[^\W\d_]", instance.name) else ():
        if any(is_this_instance(cell, instance) for cell in set(column.cells)):
            note(f"{table.name}: read {quoted(column.title)} as the instance; --columns can say otherwise.")
            others = [one for one in table.unused if one is not column]
            return with_column(replace(table, unused=others), "instance", column.title, column.cells)
    return table


def _other_name(tables: Sequence[Table], names: Sequence[str], context: Context) -> str:
    """Results may know the instance by a longer or shorter name, or by any if their schedules will show a mistake."""
    ours = context.instance.name

    def is_alike(name: str) -> bool:
        shorter, longer = sorted((" ".join(["", *name_words(one), ""]) for one in (name, ours)), key=len)
        return shorter in longer

    has_schedules = all(holds_schedules(one.places) or "job" in string_columns(context.instance, one) for one in tables)
    alike = names if has_schedules and len(names) == 1 else list(filter(is_alike, names))
    if len(alike) != 1:
        raise InputError(
            f"{tables[0].name}: has rows for {listed(list(map(quoted, names)), most=5)}, but none for {quoted(ours)}; "
            "name the instance's file as the rows name it, or skip the column with --columns"
        )
    context.warn(f"The results are for {quoted(alike[0])}, which is taken to be {quoted(ours)}.")
    return alike[0]


def _without_statistics(table: Table) -> Table:
    """Between the runs there may be rows such as "mean", in the column of the runs' numbers."""
    runs = [labels for labels in map(table.labels, ("run", "seed")) if any(map(is_run_name, labels))]
    left_out = {row: label for labels in runs for row, label in enumerate(labels) if pattern(_STATISTIC).match(label)}
    if left_out:
        lines = listed([f"{table.line(row)} ({quoted(label)})" for row, label in sorted(left_out.items())], most=3)
        note(f"{table.name}: left out line{'s' * (len(left_out) > 1)} {lines}.", warn=True)
    return table.part([row for row in range(len(table.rows)) if row not in left_out])
