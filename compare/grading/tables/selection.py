"""Which rows are this instance's solutions, among those of other instances and rows of means."""

from collections.abc import Sequence

from spindleshop.instances import InputError
from spindleshop.instances.display import counted
from spindleshop.instances.notes import note
from spindleshop.instances.tables.source import listed, quoted
from spindleshop.instances.tables.table import Table
from spindleshop.instances.tables.words import pattern

from ..context import Context
from ..schedules.strings import string_columns
from .layout import holds_schedules, is_this_instance, name_words

_STATISTIC = r"total|sum|mean|average|avg|median|min(imum)?|max(imum)?|best|worst|std( dev)?|stdev|sd|count|all|\d\d%"


def own_rows(tables: Sequence[Table], context: Context) -> list[Table]:
    """Each table with only this instance's solutions, and none of the tables that have none."""
    instance = context.instance
    labels = [table.labels("instance", fill_down=any(table.labels("instance")[:1])) for table in tables]
    names = list(dict.fromkeys(label for some in labels for label in some if label))
    own = {name for name in names if is_this_instance(name, instance)}
    if names and not own:
        own = {_only_name(tables, names, context)}
    parts = []
    for table, some in zip(tables, labels, strict=True):
        if others := [label for label in some if label and label not in own]:
            named = listed([quoted(label) for label in dict.fromkeys(others)], most=5)
            note(f"{table.name}: left out {counted(len(others), 'row')} of other instances: {named}.", warn=True)
        rows = [row for row, label in enumerate(some) if not label or label in own]
        parts += [_without_statistics(table.part(rows))] if rows else []
    return parts


def _only_name(tables: Sequence[Table], names: Sequence[str], context: Context) -> str:
    """Results of one instance may know it by another name. Only points would not show if it were another."""
    name, ours = names[0], context.instance.name
    shorter, longer = sorted((" ".join(["", *name_words(one), ""]) for one in (name, ours)), key=len)
    has_schedules = all(holds_schedules(one.places) or "job" in string_columns(context.instance, one) for one in tables)
    if len(names) > 1 or not (has_schedules or shorter in longer):
        raise InputError(
            f"{tables[0].name}: has rows for {listed(list(map(quoted, names)), most=5)}, but none for {quoted(ours)}; "
            "name the instance's file as the rows name it, or skip the column with --columns"
        )
    context.warn(f"The results are for {quoted(name)}, which is taken to be {quoted(ours)}.")
    return name


def _without_statistics(table: Table) -> Table:
    """Between the runs there may be rows such as "mean", in the column of the runs' numbers."""
    runs = [labels for labels in map(table.labels, ("run", "seed")) if any(map(str.isdigit, labels))]
    left_out = {row: label for labels in runs for row, label in enumerate(labels) if pattern(_STATISTIC).match(label)}
    if left_out:
        lines = listed([f"{table.line(row)} ({quoted(label)})" for row, label in sorted(left_out.items())], most=3)
        note(f"{table.name}: left out line{'s' * (len(left_out) > 1)} {lines}.", warn=True)
    return table.part([row for row in range(len(table.rows)) if row not in left_out])
