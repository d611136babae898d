"""Arrays, frames and the JSON of other programs as the text of a table, so that one reader serves them all."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from spindleshop.instances import InputError
from spindleshop.instances.instance import OBJECTIVES
from spindleshop.instances.tables.source import listed, quoted
from spindleshop.instances.tables.titles import recognise
from spindleshop.instances.tables.words import pattern

from .layout import LAYOUT

Record = dict[str, Any]

_VECTOR = "f|objectives?( values)?|objs?|fitness( values)?"


def is_scalar(value: object) -> bool:
    return isinstance(value, str) or not isinstance(value, Iterable)


def is_row(value: object) -> bool:
    return isinstance(value, list | tuple) and all(map(is_scalar, value))


def rows_text(rows: Iterable[Sequence[object]]) -> str:
    """A float keeps its ".0", as that says how exact it is."""
    text = io.StringIO()
    csv.writer(text).writerows([cell.tolist() if hasattr(cell, "tolist") else cell for cell in row] for row in rows)
    return text.getvalue()


def frame_text(frame: Any) -> str:
    """An index counts if it is more than the rows' numbers, and titles if they are more than the columns'."""
    if any(frame.index.names) or frame.index.dtype.kind not in "iu":
        frame = frame.reset_index(allow_duplicates=True)
    titles = [" ".join(map(str, title)) if isinstance(title, tuple) else title for title in frame.columns]
    cells = frame.astype(object).where(frame.notna(), None).itertuples(index=False, name=None)
    return rows_text([*[titles] * (titles != list(range(len(titles)))), *cells])


def nested_text(value: object, place: str) -> str:
    """Lists and objects, however nested. What an object says holds for all the rows within it."""
    records = _records(value, "", place)
    titles = list(dict.fromkeys(title for record in records for title in record))
    return rows_text([titles, *([record.get(title) for title in titles] for record in records)])


def _records(value: object, key: str, place: str) -> list[Record]:
    if isinstance(value, Mapping):
        return _of_object(value, place)
    if not isinstance(value, list | tuple) or is_row(value):
        return [{f"f{at}": cell for at, cell in enumerate(value if isinstance(value, list | tuple) else [value], 1)}]
    records = []
    for number, element in enumerate(value, 1):
        some = _records(element, key, place)
        columns = {title.column for title in recognise(LAYOUT, list(some[0]))} if some else set()
        if "start" in columns and "solution" not in columns and len(some) > 1:
            some = [{"solution": number} | record for record in some]
        elif len(some) > 1 and not columns & {"run", "seed"}:
            title = "run" if isinstance(element, list | tuple) else key or "place in the list"
            some = [{title: number} | record for record in some]
        records += some
    return records


def _of_object(holder: Mapping[Any, Any], place: str) -> list[Record]:
    own: Record = {}
    tables = {}
    for key, value in ((str(key), one.tolist() if hasattr(one, "tolist") else one) for key, one in holder.items()):
        (title,) = recognise(LAYOUT, [key])
        if is_row(value) and pattern(_VECTOR).fullmatch(key):
            own |= _records(value, key, place)[0]
        elif is_scalar(value) or is_row(value) or _is_genes(title.column, value):
            own[key] = value
        elif len(some := _records(value, key, place)) == 1:
            own |= {
                name if name not in holder and name not in own else f"{key} {name}": x for name, x in some[0].items()
            }
        else:
            tables[key] = some
    if len(tables) > 1:
        raise InputError(
            f"{place}: has several lists side by side, {listed(list(map(quoted, tables)), most=4)}; give one list of "
            "points, schedules or chromosomes, with keys such as solver and run to tell them apart"
        )
    rows = next(iter(tables.values()), None) or _of_columns(own)
    return [own | {f"{name} (inner)" if _clashes(name, own) else name: x for name, x in row.items()} for row in rows]


def _clashes(name: str, outer: Record) -> bool:
    """An operation's energy must not take the place of its schedule's."""
    return name in OBJECTIVES and name in outer and not is_row(outer[name])


def _is_genes(column: str, value: object) -> bool:
    return bool(column) and LAYOUT.columns[column].series and isinstance(value, list) and all(map(is_row, value))


def _of_columns(own: Record) -> list[Record]:
    """The rows of an object such as {"makespan": [...], "energy": [...]}. Any other is one row, which adds nothing."""
    titles = recognise(LAYOUT, list(own))
    lengths = [
        len(own[key])
        for key, title in zip(own, titles, strict=True)
        if is_row(own[key]) and title.column in ("makespan", "start")
    ]
    if not lengths:
        return [{}]
    columns = {key: value for key, value in own.items() if is_row(value) and len(value) == lengths[0]}
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
