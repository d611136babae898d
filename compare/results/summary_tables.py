"""The summary for a reader, and with plain numbers for a program."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from spindleshop.instances.display import Table, counted, fixed, listing, plain
from spindleshop.instances.tables.table import csv_text

from .summary import INDICATORS, Summary

_Columns = Mapping[str, tuple[str, Callable[[float], str]]]  # a title -> the summary's field, and how it is written
_two, _four = partial(fixed, digits=2), partial(fixed, digits=4)
_REFERENCES = {"exact": "the exact front", "union": "the best points that any solver found, not the exact front"}


def summary_csv(rows: Sequence[Summary]) -> str:
    return csv_text(Summary._fields, rows)


def summary_tables(rows: Sequence[Summary]) -> list[Table]:
    scored = [row for row in rows if row.hypervolume_mean is not None]
    return [table(some) for table, some in ((_main_table, rows), (_indicator_table, scored)) if some]


def _main_table(rows: Sequence[Summary]) -> Table:
    proven = all(row.optimum is not None for row in rows)
    columns: _Columns = {
        "runs": ("runs", str),
        **(
            {"optimum": ("optimum", plain)}
            if proven
            else {"bound": ("bound", plain), "best known": ("best_known", plain)}
        ),
        "best": ("best", plain),
        "mean": ("mean", _two),
        "SD": ("sd", _two),
        "mean gap %": ("gap_percent_mean", _two),
        **({} if proven else {"mean gap % to bound": ("gap_percent_at_most_mean", _two)}),
        "hits %": ("hit_share", _percent),
        "mean F gap": ("f_gap_mean", _four),
        "SD F gap": ("f_gap_sd", _four),
        "F hits %": ("f_hit_share", _percent),
        "mean seconds": ("seconds_mean", _two),
    }
    notes = [] if proven else ["The mean gap and the hits refer to the best known makespan, which is not proven."]
    weighted = [row for row in rows if row.f_gap_mean is not None]
    if any(row.open_weights for row in weighted):
        notes.append("Where a weight vector is open, F is measured against the best value found.")
    notes += [
        f"On {row.instance}, {counted(row.runs_without_schedule, 'run')} of {row.solver} found no schedule, "
        "which the means leave out."
        for row in rows
        if row.runs_without_schedule
    ]
    title = "Summary of the makespan" + ", and of F over all weights" * bool(weighted)
    return _table("summary", title, rows, columns, " ".join(notes))


def _indicator_table(rows: Sequence[Summary]) -> Table:
    columns: _Columns = {
        f"{word} {title}": (f"{name}_{word.lower()}", _four)
        for name, title in INDICATORS.items()
        for word in ("mean", "SD")
    }
    instances_of = {kind: dict.fromkeys(row.instance for row in rows if row.reference == kind) for kind in _REFERENCES}
    mixed = all(instances_of.values())
    notes = [
        f"Reference{f' for {listing(list(names))}' * mixed}: {_REFERENCES[kind]}."
        for kind, names in instances_of.items()
        if names
    ]
    notes.append("HV is the hypervolume, and better when larger.")
    return _table("summary-indicators", "Summary of the indicators", rows, columns, " ".join(notes))


def _table(name: str, title: str, rows: Sequence[Summary], columns: _Columns, note: str) -> Table:
    """A column without any number is left out, as is the SD of single runs."""
    shown = {
        heading: ["-" if getattr(row, field) is None else write(getattr(row, field)) for row in rows]
        for heading, (field, write) in columns.items()
        if any(getattr(row, field) is not None for row in rows)
    }
    cells = [(row.instance, row.solver, *numbers) for row, *numbers in zip(rows, *shown.values(), strict=True)]
    return Table(title, ("instance", "solver", *shown), cells, note, label_columns=2, name=name)


def _percent(share: float) -> str:
    """Never 100 unless all hit, nor 0 unless none did."""
    return "<1" if 0 < share < 0.01 else ">99" if 0.99 < share < 1 else fixed(100 * share, 0)
