"""Numbers as people write them."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal

PLAIN = re.compile(r"[+-]?(?:[0-9]{1,40}(?:\.[0-9]{0,60})?|\.[0-9]{1,60})(?:[eE][+-]?[0-9]{1,3})?")
_GAP = re.compile(r"[\W_]*|x|n/?a|nan|none|null|inf(inity)?|-1(\.0*)?", re.IGNORECASE)
_EITHER = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_GROUPED = re.compile(r"([+-]?[1-9][0-9]{0,2}([., '’])[0-9]{3}(?:\2[0-9]{3})*)(?:(?!\2)[.,]([0-9]+))?")


def doubtful_mark(cell: str) -> str | None:
    """The point or comma of a number such as 1,234, which may mark decimals or thousands."""
    match = _EITHER.fullmatch(_simple(cell))
    return match[1] if match else None


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The marks that these cells use for decimals beyond doubt."""
    marks = set()
    for cell in cells:
        mark = cell[max(cell.rfind("."), cell.rfind(",")) :][:1]
        if mark in (".", ",") and mark not in marks and cell.count(mark) == 1 and not doubtful_mark(cell):
            marks |= {mark} if parse_number(cell) is not None else set()
    return marks


def parse_number(cell: str) -> Decimal | None:
    """The number with the digits as written, or None. A lone point or comma counts as the decimal mark."""
    text = _simple(cell)
    grouped = None if _EITHER.fullmatch(text) else _GROUPED.fullmatch(text)
    if grouped:
        text = f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or ''}"
    text = text.replace(",", ".")
    return Decimal(text) if PLAIN.fullmatch(text) else None


def whole_number(cell: str) -> int | None:
    """7 for "7", "7.0" or "7e0"."""
    number = None if doubtful_mark(cell) and not cell.endswith("000") else parse_number(cell)
    return int(number) if number is not None and abs(number) < 10**15 and number == int(number) else None


def starts_with_number(cell: str) -> bool:
    return bool(re.match(r"\W*\d", cell))


def is_gap(cell: str) -> bool:
    """Whether the cell says that there is no value."""
    return bool(_GAP.fullmatch(cell.strip()))


def last_place(number: Decimal) -> float:
    """The worth of the last digit that is written: 0.01 for 2.50."""
    return float(f"1e{number.as_tuple().exponent}")


def number_text(number: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(number).removesuffix(".0")


def _simple(cell: str) -> str:
    return (cell if cell.isascii() else unicodedata.normalize("NFKC", cell).replace("−", "-")).strip()
