"""The JSON of job_shop_lib: a matrix of durations and one of machines, or several such objects by name."""

from functools import partial
from typing import Any

from ..errors import InputError
from ..limits import require_size
from ..tables.json_values import amount, index, member, parse_json
from ..tables.source import Source, quoted
from .parts.routes import Option, Route, numbered_shop
from .parts.shop import Choice, Format, Shop
from .parts.unused import check_top_keys

_KEYS = ("name", "duration_matrix", "machines_matrix")


def _is_instance(value: Any) -> bool:
    return isinstance(value, dict) and "duration_matrix" in value


def _fits(source: Source) -> bool:
    document = parse_json(source) if source.is_json and '"duration_matrix"' in source.text else None
    return isinstance(document, dict) and (_is_instance(document) or _is_collection(document))


def _is_collection(document: Any) -> bool:
    return isinstance(document, dict) and bool(document) and all(map(_is_instance, document.values()))


def _choices(source: Source) -> list[Choice]:
    document, path = parse_json(source), source.path
    if _is_collection(document):
        return [Choice(name, partial(_shop, one, f"{path}, {quoted(name)}")) for name, one in document.items()]
    return [Choice(member(document, "name", str, path, optional=True) or source.stem, partial(_shop, document, path))]


def _shop(document: Any, where: str) -> Shop:
    durations, machines = (member(document, key, list, where) for key in _KEYS[1:])
    shapes = [[len(row) if isinstance(row, list) else None for row in matrix] for matrix in (durations, machines)]
    if shapes[0] != shapes[1] or None in shapes[0]:
        raise InputError(
            f"{where}: duration_matrix and machines_matrix must each have a list for each job, alike in length"
        )
    require_size(where, sum(map(len, durations)))
    check_top_keys(document, _KEYS, where, descriptive=["metadata"])
    routes = []
    for job, rows in enumerate(zip(durations, machines, strict=True)):
        place = f"{where}, row {job} of the matrices"
        routes.append(Route(place, [_step(*pair, place) for pair in zip(*rows, strict=True)]))
    return numbered_shop(routes, None, first_machine=0)


def _step(duration: Any, machines: Any, where: str) -> list[Option]:
    """With a list of machines, the operation takes the same time on each."""
    time = amount(duration, "a duration", where)
    return [
        Option(index(one, "a machine", where), time) for one in (machines if type(machines) is list else [machines])
    ]


FORMAT = Format(_fits, _choices)
