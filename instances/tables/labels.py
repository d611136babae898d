"""Labels as people type them, and as a spreadsheet must be given them."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from ..instance import natural_order
from .numbers import doubtful_mark, parse_number
from .source import quoted

ONLY_SPEED = "1"  # the label of the speed where a file has none

_FORMULA = re.compile(r"['\s]*[=+\-@]|'*[\t\r]")
_HARMLESS = re.compile(r"-(\d+(\.\d*)?([eE][+-]?\d+)?)?")
_UNDECODED = re.compile("[\ud800-\udfff]")


def protected(text: str) -> str:
    """An apostrophe in front keeps a spreadsheet from running the text as a formula. `cleaned` takes it off."""
    return f"'{text}" if _FORMULA.match(text) and not _HARMLESS.fullmatch(text) else text


def cleaned(cell: str) -> str:
    text = unicodedata.normalize("NFC", cell.strip())
    return text[1:] if text.startswith("'") and _FORMULA.match(text, 1) else text


def likeness(label: str) -> str:
    """What two spellings of one label share: "M1", "m1" and "M 1", or "1200", "1200.0" and "1,200"."""
    text = "".join(unicodedata.normalize("NFKC", label).casefold().split())
    text = re.sub(r"^([1-9]\d?)[.,](\d{3})$", r"\1\2", text)
    number = re.fullmatch(r"(\d+)(?:[.,]0*|[.,](\d+))", text)
    return text.removesuffix(".") if number is None else ".".join(filter(None, number.groups()))


@lru_cache(maxsize=1024)
def numeric_ranks(labels: frozenset[str]) -> dict[str, int] | None:
    """The order of labels such as 0.25 and 0.5, 800 and 1,200, or S2 and S10. None if one has no number in it."""
    if not all(re.search(r"\d", label) for label in labels):
        return None
    in_hundreds = any(re.fullmatch(r"\d{3}", label) for label in labels)

    def key(label: str) -> tuple[object, ...]:
        mark = doubtful_mark(label) if in_hundreds else None
        return parse_number(label.replace(mark, "") if mark else label) or 0, natural_order(label)

    return {label: rank for rank, label in enumerate(sorted(labels, key=key))}


def is_undecoded(text: str) -> bool:
    return not text.isascii() and bool(_UNDECODED.search(text))


def doubtful_label(kind: str, labels: Iterable[str]) -> tuple[str, str] | None:
    """The first of these distinct labels that may not mean what it says, and the reason."""
    spelling: dict[str, str] = {}
    for label in labels:
        first = spelling.setdefault(likeness(label), label)
        if first != label:
            return label, f"{kind} {quoted(label)} may or may not be {quoted(first)}; spell them alike, or less alike"
    for label in spelling.values() if kind == "machine" else ():
        parts = re.split(r"[,;/|]| or ", label)
        if len(parts) > 1 and all(likeness(part) in spelling for part in parts):
            return label, f"machine {quoted(label)} is a choice of machines, which is outside the model; give one"
    return None
