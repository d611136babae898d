"""Labels as people type them, and as a spreadsheet must be given them."""

import re
import unicodedata
from collections.abc import Iterable

from .source import quoted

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
    """What two spellings of one label share: "M1", "m1" and "M 1", or "500" and "500.0"."""
    text = "".join(unicodedata.normalize("NFKC", label).casefold().split())
    number = re.fullmatch(r"(\d+)(?:[.,]0*|[.,](\d+))", text)
    return text.removesuffix(".") if number is None else ".".join(filter(None, number.groups()))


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
