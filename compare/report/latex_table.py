"""A table as LaTeX that needs no package and fits the page.

Without a package nothing can be scaled. So a wide table gets smaller letters, then folded cells, and is then cut into
panels, each of which repeats the labels. Widths are in em, and estimated from above.
"""

import re
from collections.abc import Iterator, Sequence

from spindleshop.instances.display import Table, printable

from .document import with_plus_minus
from .latex_text import latex_text, latex_width

# The text width of LaTeX's own classes at 10 to 12 pt, in em of the normal and of the small letters.
_ROOM, _SMALL_ROOM = 32.5, 38.5
_GUTTER, _SMALL_GUTTER = 1.2, 0.8
_SMALL = rf"\footnotesize\setlength{{\tabcolsep}}{{{_SMALL_GUTTER / 2}em}}"
_MOST_REPEATED_COLUMNS = 5
_LINES_ON_A_PAGE = 33  # at 12 pt, beside a caption and a note

_Row = Sequence[Sequence[str]]  # each cell's lines


def latex_table(table: Table) -> str:
    """A `table` float for `\\input`. A float cannot break across pages, so a long table continues in further ones."""
    table = with_plus_minus(table)
    columns = [[printable(cell) for cell in column] for column in zip(table.header, *table.rows, strict=True)]
    widths = [max(map(latex_width, column)) for column in columns]
    is_wide = sum(width + _GUTTER for width in widths) > _ROOM
    repeated = min(table.label_columns, _MOST_REPEATED_COLUMNS)
    if _span(widths) > _SMALL_ROOM:
        widths = _narrowed(columns, repeated)
    pages: list[list[str]] = [[]]
    used = 0
    for panel in _panels(widths, repeated):
        alignment = "".join("l" if place < table.label_columns else "r" for place in panel)
        header, *rows = zip(
            *([_folded(cell, widths[place]) for cell in columns[place]] for place in panel), strict=True
        )
        for part in _parts(header, rows):
            height = sum(map(_height, (header, *part))) + 1
            if used and used + height > _LINES_ON_A_PAGE:
                pages.append([])
                used = 0
            pages[-1].append(_tabular(alignment, header, part))
            used += height
    floats = []
    for number, page in enumerate(pages, 1):
        title = _cell(table.title)
        lines = [
            r"\begin{table}[htbp]",
            r"\centering" + _SMALL * is_wide,
            rf"\caption{{{title}}}\smallskip" if number == 1 else rf"{title} (continued)\par\smallskip",
            "\n\\par\\medskip\n".join(page),
        ]
        if table.note and number == len(pages):
            lines.append(rf"\par\smallskip{{\footnotesize {_cell(table.note)}\par}}")
        floats.append("\n".join([*lines, r"\end{table}", ""]))
    # LaTeX holds only a few dozen floats back before it gives up.
    return "\\clearpage\n".join(floats)


def _span(widths: Sequence[float]) -> float:
    return sum(width + _SMALL_GUTTER for width in widths)


def _narrowed(columns: Sequence[Sequence[str]], repeated: int) -> list[float]:
    """Titles fold at their spaces. The repeated labels fold where they would leave the others too little room."""
    widths = [max(map(latex_width, (*_words(title), *cells))) for title, *cells in columns]
    labels, others = widths[:repeated], widths[repeated:]
    room = _SMALL_ROOM - min(_span(others), _SMALL_ROOM / 3)
    while _span(labels) > room:
        labels[labels.index(max(labels))] *= 0.95
    return labels + [min(width, _SMALL_ROOM - _span(labels) - _SMALL_GUTTER) for width in others]


def _panels(widths: Sequence[float], repeated: int) -> Iterator[list[int]]:
    """The places of the columns that stand side by side."""
    panel = list(range(min(repeated, len(widths))))
    for place in range(repeated, len(widths)):
        if len(panel) > repeated and _span([widths[at] for at in (*panel, place)]) > _SMALL_ROOM:
            yield panel
            panel = panel[:repeated]
        panel.append(place)
    yield panel


def _parts(header: _Row, rows: Sequence[_Row]) -> Iterator[list[_Row]]:
    """The rows, a page at a time."""
    part: list[_Row] = []
    used = 0
    for row in rows:
        if part and used + _height(row) + _height(header) + 1 > _LINES_ON_A_PAGE:
            yield part
            part, used = [], 0
        part.append(row)
        used += _height(row)
    yield part


def _height(row: _Row) -> int:
    return max(map(len, row))


def _folded(text: str, width: float) -> list[str]:
    """At spaces, or inside a word that is too long by itself."""
    if latex_width(text) <= width:
        return [text]
    lines = [""]
    for word in _words(text):
        for piece in [word] if latex_width(word.strip()) <= width else word:
            if lines[-1] and latex_width(lines[-1] + piece) > width:
                lines.append("")
            lines[-1] = (lines[-1] + piece).lstrip()
    return lines


def _words(text: str) -> list[str]:
    """Each with the spaces before it. A sign stays with its word, as in "gap %" and "± SD"."""
    return re.findall(r" *(?:± )?[^ ]+(?: %)?", text)


def _tabular(alignment: str, header: _Row, rows: Sequence[_Row]) -> str:
    def line(row: _Row, anchor: str) -> str:
        cells = (_stacked(cell, side, anchor) for cell, side in zip(row, alignment, strict=True))
        return " & ".join(cells) + r" \\"

    body = [r"\hline", line(header, "b"), r"\hline", *(line(row, "t") for row in rows), r"\hline"]
    return "\n".join([rf"\begin{{tabular}}{{{alignment}}}", *body, r"\end{tabular}"])


def _stacked(lines: Sequence[str], side: str, anchor: str) -> str:
    text = r"\\ ".join(map(_cell, lines))
    return rf"\begin{{tabular}}[{anchor}]{{@{{}}{side}@{{}}}}{text}\end{{tabular}}" if len(lines) > 1 else text


def _cell(text: str) -> str:
    return re.sub(r"^-(?=[0-9])", r"$-$", latex_text(text))
