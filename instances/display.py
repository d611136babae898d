"""A table of text, and its form in a terminal and in a notebook."""

import html
import sys
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pandas import DataFrame

ROWS_IN_A_NOTEBOOK = 25
_PLAIN_SIGNS = {
    **dict.fromkeys("─–−", "-"),
    **{"±": "+/-", "≤": "<=", "≥": ">=", "×": "x", "·": "*", "…": "...", "²": "^2", "∈": "in", "∞": "inf"},
    **{"Σ": "sum", "η": "eta", "→": "->"},
}


@dataclass(frozen=True)
class Table:
    """Cells are plain text; whatever shows a table escapes them. The first `label_columns` are aligned left.

    `name` is that of its files in a folder. A terminal shows no more than `most_rows`.
    """

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    note: str = ""
    label_columns: int = 1
    name: str = field(default="", kw_only=True)
    most_rows: int | None = field(default=None, kw_only=True)

    def head(self, rows: int | None, remedy: str = "") -> "Table":
        """No more than so many rows, with a note if any are left out."""
        if rows is None or len(self.rows) <= rows:
            return self
        note = f"These are the first {rows} of {len(self.rows):,} rows. {remedy}".strip()
        return replace(self, rows=self.rows[:rows], note=f"{note} {self.note}".strip())

    def __str__(self) -> str:
        return self.to_text(stream_encoding(sys.stdout))

    def to_text(self, encoding: str) -> str:
        shown = self.head(self.most_rows, "--json and --out give all.")
        rows = [[encodable(cell, encoding) for cell in row] for row in (shown.header, *shown.rows)]
        widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
        header, *body = ("  ".join(self._padded(row, widths)) for row in rows)
        title, rule, note = (encodable(text, encoding) for text in (self.title, "─", shown.note))
        return "\n".join(line.rstrip() for line in (title, header, rule * _width(header), *body, note) if line)

    def _padded(self, row: Sequence[str], widths: Sequence[int]) -> Iterable[str]:
        for place, (cell, width) in enumerate(zip(row, widths, strict=True)):
            space = " " * (width - _width(cell))
            yield cell + space if place < self.label_columns else space + cell

    def to_html(self) -> str:
        def line(tag: str, row: Sequence[str]) -> str:
            left = ' style="text-align: left; white-space: normal"'
            cells = (f"<{tag}{left * (at < self.label_columns)}>{html_text(x)}</{tag}>" for at, x in enumerate(row))
            return f"<tr>{''.join(cells)}</tr>\n"

        note = f'<p class="note">{html_text(self.note)}</p>' * bool(self.note)
        head, body = line("th", self.header), "".join(line("td", row) for row in self.rows)
        table = f"<table>\n<thead>{head}</thead>\n<tbody>\n{body}</tbody>\n</table>"
        # The two classes keep a notebook from reading a label such as $x$ as mathematics.
        return (
            f'<div class="tex2jax_ignore mathjax_ignore"><h4>{html_text(self.title)}</h4>\n'
            f'<div style="overflow-x: auto" tabindex="0">{table}</div>{note}</div>'
        )

    def _repr_html_(self) -> str:
        return self.head(ROWS_IN_A_NOTEBOOK).to_html()


def frame(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> "DataFrame":
    """A pandas table. A column that has no value at all holds NaN, so that it still counts as numbers."""
    import pandas  # kept out of start-up

    table = pandas.DataFrame(list(rows), columns=list(columns))
    return table.astype({name: float for name in columns if table[name].isna().all()})


def printable(text: str) -> str:
    """Control characters in a label are spelled out, so that they cannot move the cursor or break a line."""
    if text.isprintable():
        return text
    return "".join(repr(letter)[1:-1] if unicodedata.category(letter) in ("Cc", "Cs") else letter for letter in text)


def stream_encoding(stream: object) -> str:
    return getattr(stream, "encoding", None) or "utf-8"


def encodable(text: str, encoding: str) -> str:
    """Printable, and with plain characters for those that the encoding lacks."""
    text = printable(text)
    if text.isascii():
        return text
    plain_text = "".join(sign if sign.encode(encoding, "ignore") else _PLAIN_SIGNS.get(sign, sign) for sign in text)
    return plain_text.encode(encoding, "backslashreplace").decode(encoding)


def html_text(text: str) -> str:
    return html.escape(printable(text))


def _width(text: str) -> int:
    """In a terminal's cells, of which a Chinese letter takes two."""
    if text.isascii():
        return len(text)
    from rich.cells import cell_len  # kept out of start-up

    return cell_len(text)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def listing(words: Sequence[str], last: str = "and") -> str:
    """As in "a, b and c"."""
    return f"{', '.join(words[:-1])} {last} {words[-1]}" if len(words) > 1 else "".join(words)


def fixed(number: float | None, digits: int) -> str:
    """A number with so many decimals, never as -0.0, or a dash for none."""
    return "-" if number is None else f"{round(number, digits) + 0.0:.{digits}f}"


def plain(number: float | None) -> str:
    """A time or a weight as one would type it."""
    return "-" if number is None else f"{number:.10g}"
