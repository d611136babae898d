"""A table of text, and its form in a terminal."""

import io
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Table:
    """Cells are plain text; whatever shows a table escapes them. The first `label_columns` are aligned left."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    note: str = ""
    label_columns: int = 1

    def __str__(self) -> str:
        from rich import box, console, table, text  # kept out of start-up

        grid = table.Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
        for place, name in enumerate(self.header):
            grid.add_column(text.Text(printable(name)), justify="left" if place < self.label_columns else "right")
        for row in self.rows:
            grid.add_row(*(text.Text(printable(cell)) for cell in row))
        output = io.StringIO()
        # So wide that no number is ever cut short or folded.
        console.Console(file=output, width=10_000, color_system=None, force_jupyter=False).print(grid)
        lines = [printable(self.title), *output.getvalue().splitlines(), printable(self.note)]
        return "\n".join(line.rstrip() for line in lines if line)


def printable(text: str) -> str:
    """Control characters in a label are spelled out, so that they cannot move the cursor or break a line."""
    if text.isprintable():
        return text
    return "".join(repr(letter)[1:-1] if unicodedata.category(letter) in ("Cc", "Cs") else letter for letter in text)


def fixed(number: float | None, digits: int) -> str:
    """A number with so many decimals, never as -0.0, or a dash for none."""
    return "-" if number is None else f"{round(number, digits) + 0.0:.{digits}f}"


def plain(number: float | None) -> str:
    """A time or a weight as one would type it."""
    return "-" if number is None else f"{number:.10g}"
