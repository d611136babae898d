"""Labels as people type them, and as a spreadsheet must be given them."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from functools import lru_cache

from ..instance import natural_order
from .numbers import doubtful_mark, number_text, parse_number
from .source import quoted

ONLY_SPEED = "1"  # the label of the speed where a file has none

_FORMULA = re.compile(r"['\s]*[=+\-@]|'*[\t\r]")
_HARMLESS = re.compile(r"-(\d+(\.\d*)?([eE][+-]?\d+)?)?")
_AS_NUMPY_SAVES = re.compile(r"[0-9]\.[0-9]{6,}e\+0[0-9]")
_UNDECODED = re.compile("[\ud800-\udfff]")


def protected(text: str) -> str:
    """An apostrophe in front keeps a spreadsheet from running the text as a formula. `cleaned` takes it off."""
    return f"'{text}" if _FORMULA.match(text) and not _HARMLESS.fullmatch(text) else text


def cleaned(cell: str) -> str:
    text = unicodedata.normalize("NFC", cell.strip())
    if _AS_NUMPY_SAVES.fullmatch(text):
        return number_text(float(text))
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
        joined = [likeness(one) for one in re.split(r"[+&~\-–→>]+| and | to ", label)]
        is_joined = len(joined) > 1 and all(one in spelling or re.fullmatch(r"m\d+", one) for one in joined)
        if is_joined or listed_machines(label, spelling):
            return label, f"machine {quoted(label)} names several; for a choice of machines, give each its own row"
    return None


def label_list(cell: str) -> list[str]:
    """The labels in M1/M2, "[1, 2]", "M1 or M2" or "1 2"."""
    text = cell.strip().strip("[]{}() ")
    is_spaced = re.fullmatch(r"[Mm]?\d+( +[Mm]?\d+)+", text)
    return [part.strip("'\" ") for part in re.split(r" +" if is_spaced else r"[,;/|，；、]| or ", text)]


def listed_machines(cell: str, known: Collection[str]) -> list[str]:
    """The machines in a cell that surely is a list of them. `known` has the likeness of each label in its column."""
    parts = label_list(cell)
    is_list = len(parts) > 1 or cell.strip().startswith(("[", "{"))
    return parts if is_list and all(likeness(one) in known or re.fullmatch(r"[Mm]?\d+", one) for one in parts) else []


def label_number(label: str) -> int | None:
    """3 for 3, 03, M3, M-3, Machine 3 and Job 3."""
    match = re.fullmatch(r"(?:machine|m|job|j)?[_\-]?([0-9]{1,9})", likeness(label))
    return int(match[1]) if match else None


def step_numbers(job: str, labels: Sequence[str]) -> dict[str, int] | None:
    """The numbers in one job's operation labels, such as O11, O1,2 or J1-Op3. None if they do not tell them apart."""
    found = [re.findall(r"[0-9]{1,9}", label) for label in labels]
    counts = {len(numbers) for numbers in found}
    if counts not in ({1}, {2}):
        return None
    digits = [numbers[-1] for numbers in found]
    own = "".join(re.findall(r"[1-9][0-9]*|0$", job)[-1:])
    if counts == {2} and len({numbers[0] for numbers in found}) > 1:  # the job's number comes last
        digits = [numbers[0] for numbers in found] if len(set(digits)) == 1 else []
    elif counts == {1} and own and all(text.startswith(own) and text != own for text in digits):
        digits = [text.removeprefix(own) for text in digits]
    numbers = [int(text) for text in digits]
    return dict(zip(labels, numbers, strict=True)) if len(set(numbers)) == len(labels) else None
