"""JSON within limits, and its values by kind."""

import json
import re
from collections import Counter
from collections.abc import Collection, Iterable
from functools import partial
from typing import Any, NoReturn

from ..errors import InputError
from ..limits import MAX_CELLS, MAX_NESTING, MAX_QUANTITY
from ..notes import note
from .labels import is_undecoded
from .numbers import number_text
from .source import FilePath, Source, listed, once_per_source, open_source, quoted

_KINDS = {dict: "an object", list: "a list", str: "text", int: "a whole number", float: "a number"}


def load_json(path: FilePath) -> Any:
    """The document in a file. Anything but sound JSON within the limits raises InputError."""
    return parse_json(open_source(path))


@once_per_source
def parse_json(source: Source) -> Any:
    too_deep = InputError(f"{source.path}: is nested more than the limit of {MAX_NESTING} deep")
    if sum(map(source.content.count, (b",", b"[", b"{"))) > MAX_CELLS:
        raise InputError(f"{source.path}: has more than the limit of {MAX_CELLS:,} values")
    text = source.text
    try:
        document = json.loads(text, object_pairs_hook=_object, parse_constant=partial(_refuse_constant, text))
    except json.JSONDecodeError as error:
        raise InputError(
            f"{source.path}, line {error.lineno}, column {error.colno}: is not JSON: {error.msg}"
        ) from None
    except ValueError as error:
        raise InputError(f"{source.path}: {str(error).partition(': value has')[0]}") from None
    except RecursionError:
        raise too_deep from None
    level = [document] if isinstance(document, dict | list) else []
    for _ in range(MAX_NESTING):
        children = (one.values() if type(one) is dict else one for one in level)
        level = [child for some in children for child in some if type(child) is dict or type(child) is list]
    if level:
        raise too_deep
    return document


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise ValueError(f"the key {quoted(key)} appears twice in one object; keep one")
    return found


def _refuse_constant(text: str, name: str) -> NoReturn:
    found = re.search(rf"(?<![^\s:,\[]){name}", text)
    raise json.JSONDecodeError(f"{name} must be a number or null", text, found.start() if found else 0)


def member(holder: Any, key: str, kind: type, where: str, *, optional: bool = False) -> Any:
    """`holder[key]`, checked to be of this kind. 1.0 is a whole number, and a number may serve as a label."""
    if not isinstance(holder, dict):
        raise InputError(f"{where} is {quoted(holder)} but must be an object with the key {quoted(key)}")
    value: Any = holder.get(key)
    if type(value) in (int, float) and abs(value) < 1e300:
        if kind is float or (kind is int and value == int(value)):
            return kind(value)
        if kind is str:
            return number_text(value)
    elif (value is None and optional) or (type(value) is kind and kind not in (int, float)):
        if isinstance(value, str) and is_undecoded(value):
            raise InputError(f"{where}: {key} is {quoted(value)}, which is not Unicode; save the file as UTF-8")
        return value
    raise InputError(f"{where}: {key} is {quoted(value) if key in holder else 'missing'} but must be {_KINDS[kind]}")


def amount(value: Any, what: str, where: str) -> float:
    if type(value) not in (int, float) or not 0 <= value <= MAX_QUANTITY:
        raise InputError(f"{where}: {what} is {quoted(value)} but must be a number from 0 to {MAX_QUANTITY:,.0f}")
    return float(value) + 0.0


def index(value: Any, what: str, where: str) -> int:
    if type(value) not in (int, float) or not 0 <= value <= MAX_QUANTITY or value != int(value):
        raise InputError(f"{where}: {what} is {quoted(value)} but must be a whole number, 0 or more")
    return int(value)


def note_unused_keys(holders: Iterable[Any], known: Collection[str], where: str, *, warn: bool = True) -> None:
    """Name the other keys of an object, or of several of one kind."""
    objects = [holders] if isinstance(holders, dict) else (holder for holder in holders if isinstance(holder, dict))
    if keys := [quoted(key) for key in dict.fromkeys(key for one in objects for key in one if key not in known)]:
        note(f"{where}: did not use the key{'s' * (len(keys) > 1)} {listed(keys)}.", warn=warn)


def has_key(source: Source, *keys: str) -> bool:
    """Whether the file is a JSON object with all these keys."""
    if not source.is_json or not all(f'"{key}"' in source.text for key in keys):  # far cheaper than parsing
        return False
    return isinstance(document := parse_json(source), dict) and all(key in document for key in keys)
