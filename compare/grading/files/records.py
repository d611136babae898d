"""Arrays, frames and the JSON of other programs as the text of a table, so that one reader serves them all."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from spindleshop.instances import InputError, Instance
from spindleshop.instances.instance import OBJECTIVES
from spindleshop.instances.notes import note
from spindleshop.instances.tables.json_values import parse_json
from spindleshop.instances.tables.source import Source, listed, quoted
from spindleshop.instances.tables.titles import recognise
from spindleshop.instances.tables.words import mentions, pattern

from ..schedules.strings import STRING_COLUMNS, is_job_string
from ..tables.layout import LAYOUT, TIMES, UNNAMED, is_run_name, is_this_instance

Record = dict[str, Any]

_VECTOR = "f|objectives?( values)?|objs?|fitness( values)?"
_MATRICES = [*TIMES, *(name for names in STRING_COLUMNS.values() for name in names)]


def is_scalar(value: object) -> bool:
    return isinstance(value, str) or not isinstance(value, Iterable)


def is_row(value: object) -> bool:
    return isinstance(value, list | tuple) and all(map(is_scalar, value))


def rows_text(rows: Iterable[Sequence[object]]) -> bytes:
    """A float keeps its ".0", as that says how exact it is."""
    text = io.StringIO()
    csv.writer(text).writerows([cell.tolist() if hasattr(cell, "tolist") else cell for cell in row] for row in rows)
    return text.getvalue().encode(errors="replace")


def frame_text(frame: Any) -> bytes:
    """An index counts if it is more than the rows' own numbers, and titles if they are more than the columns'."""
    if any(frame.index.names) or frame.index.dtype.kind not in "iu" or not frame.index.is_unique:
        frame = frame.reset_index(allow_duplicates=True)
    titles = [" ".join(map(str, title)) if isinstance(title, tuple) else title for title in frame.columns]
    cells = frame.astype(object).where(frame.notna(), None).itertuples(index=False, name=None)
    return rows_text([*[titles] * (titles != list(range(len(titles)))), *cells])


def json_document(source: Source) -> Any:
    """A file with an object on each line is a list of those."""
    lines = source.text.split("\n") if source.text.lstrip().startswith("{") else []
    objects = [line for line in map(str.strip, lines) if line]
    if len(objects) > 1 and all(line[0] + line[-1] == "{}" for line in objects):
        return parse_json(Source(source.path, ("[" + ",\n".join(objects) + "]").encode(errors="replace")))
    return parse_json(source)


def nested_text(value: object, place: str, instance: Instance) -> bytes:
    """Lists and objects, however nested. What an object says holds for all the rows within it."""
    records = _Flattener(place, instance).records(value, "")
    titles = list(dict.fromkeys(title for record in records for title in record))
    return rows_text([titles, *([record.get(title) for title in titles] for record in records)])


@dataclass(frozen=True)
class _Flattener:
    place: str
    instance: Instance

    def records(self, value: object, key: str) -> list[Record]:
        if isinstance(value, Mapping):
            return self._of_object({str(name): _plain(one) for name, one in value.items()})
        if not isinstance(value, list | tuple) or is_row(value):
            row = value if isinstance(value, list | tuple) else [value]
            is_genes = len(row) > len(OBJECTIVES) and is_job_string(self.instance, row[: len(self.instance.operations)])
            if is_genes and not key:
                return [{"chromosome": row}]
            return [{f"f{at}": x for at, x in enumerate(row, 1)}]
        parts = [self.records(_plain(element), key) for element in value]
        if schedule := self._of_one_schedule(dict(enumerate(parts))):
            return schedule
        records = []
        for number, (element, some) in enumerate(zip(value, parts, strict=True), 1):
            columns = _columns(some)
            if len(some) > 1 and _are_operations(some) and "solution" not in columns:
                some = _labelled("solution", number, some)
            elif len(some) > 1 and not columns & {"run", "seed"}:
                some = _labelled((key or "place") if isinstance(element, Mapping) else "run", number, some)
            records += some
        return records

    def _of_one_schedule(self, parts: Mapping[Any, list[Record]]) -> list[Record]:
        """The rows of lists that together are one schedule. Each is a job's or a machine's, if its rows name none."""
        rows = [record for some in parts.values() for record in some]
        columns = _columns(rows)
        if not _are_operations(rows) or len(rows) != len(self.instance.operations) or len(parts) in (1, len(rows)):
            return []
        title = "machine" if "job" in columns else "job"
        return rows if title in columns else [row for key, some in parts.items() for row in _labelled(title, key, some)]

    def _of_object(self, holder: Record) -> list[Record]:
        own: Record = {}
        parts = {}
        for key, value in holder.items():
            if is_row(value) and pattern(_VECTOR).fullmatch(key):
                own |= self.records(value, key)[0]
            elif is_scalar(value) or is_row(value) or (_column(key) in _MATRICES and all(map(is_row, value))):
                own[key] = value
            else:
                parts[key] = self.records(value, key)
        inner = _solutions_among(parts, own)
        for key, some in parts.items():
            if key not in inner:  # settings, or a list that is only named as unused
                only = some[0] if len(some) == 1 else {f"list of {key}": "..."}
                own |= {f"{key} {name}" if name in own else name: x for name, x in only.items()}
        rows = self._keyed(inner) if len(inner) > 1 else next(iter(inner.values()), []) or self._of_columns(own)
        # An operation's energy is not its schedule's, and a run's best makespan not that of each of its points.
        if _are_operations(rows):
            rows = [
                {f"inner {name}" if _is_claim(name) and name in own else name: x for name, x in row.items()}
                for row in rows
            ]
        elif inner and any(map(_is_claim, rows[0])):
            own = {f"outer {name}" if _is_claim(name) else name: x for name, x in own.items()}
        return [own | row for row in rows]

    def _of_columns(self, own: Record) -> list[Record]:
        """The rows of an object such as {"makespan": [...], "energy": [...]}. Any other is one row, which adds nothing.

        A start for each operation, with no job beside it, is listed job by job.
        """
        lists = {key: value for key, value in own.items() if not is_scalar(value)}
        operations, names = self.instance.operations, _columns([lists])
        if "start" in names:
            lists = {key: [x for one in value for x in (one if is_row(one) else [one])] for key, value in lists.items()}
        leading = "start" if "start" in names else "makespan"
        length = next((len(value) for key, value in lists.items() if _column(key) == leading), 0)
        columns = {key: value for key, value in lists.items() if len(value) == length}
        if "start" in names and length == len(operations) and not names & {"job", "jobs", "operation"}:
            note(f"{self.place}: the starts are taken to be listed job by job, in route order.")
            columns |= {"job": [one.job for one in operations], "operation": [one.number for one in operations]}
        return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)] or [{}]

    def _keyed(self, parts: Mapping[str, list[Record]]) -> list[Record]:
        """The keys of lists that stand side by side name instances, runs or solvers."""
        if schedule := self._of_one_schedule(parts):
            return schedule
        title = "solver"
        if any(is_this_instance(key, self.instance) for key in parts):
            title = "instance"
        elif all(map(is_run_name, parts)):
            title = "run"
        if any(title in _columns(some) for some in parts.values()):
            raise InputError(
                f"{self.place}: has several lists side by side, {listed(list(map(quoted, parts)), most=4)}; give one "
                "list of points, schedules or chromosomes, with keys such as solver and run to tell them apart"
            )
        note(f"{self.place}: the keys {listed(list(map(quoted, parts)), most=3)} are read as {title}s.")
        return [record for key, some in parts.items() for record in _labelled(title, key, some)]


def _solutions_among(parts: Mapping[str, list[Record]], own: Record) -> dict[str, list[Record]]:
    """A schedule or a chromosome comes before points, which beside it are only the history of its search."""
    if schedules := {key: some for key, some in parts.items() if _are_operations(some)}:
        return schedules
    if any(_column(key) in STRING_COLUMNS["job"] and not is_scalar(value) for key, value in own.items()):
        return {}
    has_makespan = "makespan" in _columns([own])

    def holds_points(key: str, some: list[Record]) -> bool:
        if "f1" in _columns(some):
            is_front = mentions(key, "front|pareto|points|solutions|archive")
            return is_front or not (has_makespan or "f6" in some[0])  # a longer row is a chromosome
        return bool(_columns(some) & {"makespan", "chromosome"}) and (len(some) > 1 or not has_makespan)

    return {key: some for key, some in parts.items() if holds_points(key, some)}


def _plain(value: Any) -> Any:
    """A list for an array, and for a column as pandas writes it: an object whose keys are the rows' numbers."""
    if isinstance(value, Mapping) and list(value) == list(map(str, range(len(value)))) and is_row(list(value.values())):
        return list(value.values())
    return value.tolist() if hasattr(value, "tolist") else value


def _labelled(title: str, label: object, records: Iterable[Record]) -> list[Record]:
    return [{title: label} | record for record in records]


def _column(key: str) -> str:
    return recognise(LAYOUT, [key])[0].column


def _columns(records: Sequence[Record]) -> set[str]:
    return {_column(key) for record in records[:1] for key in record}


def _are_operations(records: Sequence[Record]) -> bool:
    """A start alone may be that of a run."""
    columns = _columns(records)
    return "start" in columns and not columns.isdisjoint({"job", "jobs", "operation", "machine", "machines"})


def _is_claim(key: str) -> bool:
    return _column(key) in (*OBJECTIVES, *UNNAMED)
