"""A table as LaTeX that needs no package."""

import re
from collections.abc import Sequence

from spindleshop.instances.display import Table

from .document import with_plus_minus
from .latex_text import latex_text

_ROWS_ON_A_PAGE = 36


def latex_table(table: Table) -> str:
    """A `table` float for `\\input`. A float cannot break across pages, so a long table continues in further ones."""
    table = with_plus_minus(table)
    rows = list(table.rows)
    pages = [rows[first : first + _ROWS_ON_A_PAGE] for first in range(0, len(rows) or 1, _ROWS_ON_A_PAGE)]
    alignment = "".join("l" if place < table.label_columns else "r" for place in range(len(table.header)))
    floats = []
    for number, page in enumerate(pages, 1):
        title = _latex_cell(table.title)
        lines = [
            r"\begin{table}[htbp]",
            r"\centering" + r"\footnotesize\setlength{\tabcolsep}{4pt}" * (len(table.header) > 6),
            rf"\caption{{{title}}}\smallskip" if number == 1 else rf"{title} (continued)\par\smallskip",
            rf"\begin{{tabular}}{{{alignment}}}",
            r"\hline",
            _latex_row(table.header),
            r"\hline",
            *map(_latex_row, page),
            r"\hline",
            r"\end{tabular}",
        ]
        if table.note and number == len(pages):
            lines.append(rf"\par\smallskip{{\footnotesize {_latex_cell(table.note)}\par}}")
        floats.append("\n".join([*lines, r"\end{table}", ""]))
    # LaTeX holds only a few dozen floats back before it gives up.
    return "\\clearpage\n".join(floats)


def _latex_row(cells: Sequence[str]) -> str:
    return " & ".join(map(_latex_cell, cells)) + r" \\"


def _latex_cell(text: str) -> str:
    return re.sub(r"^-(?=[0-9])", r"$-$", latex_text(text))
