"""Tables and running text as Markdown and LaTeX, in which a user's labels stay text."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import groupby

from spindleshop.instances.display import Table, printable

_ROWS_ON_A_PAGE = 36

# Only what the default fonts have, so that no package is needed. Braces keep `[` and `*` from a `\\` before them.
_LATEX_OF = {
    **{letter: f"\\{letter}" for letter in "&%#_{}"},
    **{letter: f"{{{letter}}}" for letter in "[]*`'"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\symbol{34}}",
    "\N{NO-BREAK SPACE}": "~",
}
_LETTERS = r"""
    ß\ss æ\ae Æ\AE œ\oe Œ\OE ø\o Ø\O ł\l Ł\L ı\i …\dots –\textendash —\textemdash
    ‘\textquoteleft ’\textquoteright “\textquotedblleft ”\textquotedblright
"""
_MATHEMATICS = r"""
    $\mathdollar ±\pm ×\times ·\cdot −- ≤\leq ≥\geq ≠\neq ≈\approx ∞\infty →\rightarrow ∈\in °^\circ ²^2 ³^3 µ\mu
    α\alpha β\beta γ\gamma δ\delta ε\varepsilon ζ\zeta η\eta θ\theta ι\iota κ\kappa λ\lambda μ\mu ν\nu ξ\xi π\pi
    ρ\rho σ\sigma τ\tau υ\upsilon φ\varphi χ\chi ψ\psi ω\omega
    Γ\Gamma Δ\Delta Θ\Theta Λ\Lambda Ξ\Xi Π\Pi Σ\Sigma Φ\Phi Ψ\Psi Ω\Omega
"""
_LATEX_OF |= {entry[0]: f"{entry[1:]}{{}}" for entry in _LETTERS.split()}
_LATEX_OF |= {entry[0]: f"\\ensuremath{{{entry[1:]}}}" for entry in _MATHEMATICS.split()}
_ACCENT_OF = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc", strict=True)
)


def markdown_text(text: str) -> str:
    """Text that Markdown shows as it is, also at the start of a line."""
    escaped = _markdown_inline(text).lstrip(" ")
    return re.sub(r"^(\d+(?=[.)](?: |$))|(?=[-+=]))", r"\1\\", escaped)


def markdown(table: Table) -> str:
    """A pipe table under its title. The columns line up in the source too."""
    lines = [[_markdown_inline(cell) for cell in row] for row in (table.header, *table.rows)]
    widths = [max(3, *map(len, column)) for column in zip(*lines, strict=True)]
    on_left = [place < table.label_columns for place in range(len(widths))]
    rule = [
        ":".ljust(width, "-") if left else ":".rjust(width, "-") for width, left in zip(widths, on_left, strict=True)
    ]

    def line(cells: Sequence[str]) -> str:
        columns = zip(cells, widths, on_left, strict=True)
        return f"| {' | '.join(cell.ljust(width) if left else cell.rjust(width) for cell, width, left in columns)} |"

    title = f"**{_markdown_inline(table.title).strip()}**" if table.title.strip() else ""
    parts = title, "\n".join(map(line, [lines[0], rule, *lines[1:]])), markdown_text(table.note)
    return "\n\n".join(filter(None, parts)) + "\n"


def _markdown_inline(text: str) -> str:
    escaped = printable(text).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return re.sub(r"[\\`*_\[\]|$~#]", r"\\\g<0>", escaped)


def latex_text(text: str) -> str:
    """Text that any LaTeX engine sets without a package. A letter that the font lacks becomes its code point."""
    parts = []
    letters = unicodedata.normalize("NFC", printable(text))
    for is_known, run in groupby(letters, key=lambda letter: _latex_letter(letter) is not None):
        part = "".join(run)
        parts.append("".join(_latex_letter(letter) or "" for letter in part) if is_known else _font_permitting(part))
    return re.sub(r"-(?=-)", r"-\\kern0pt", "".join(parts))  # two hyphens would join into a dash


def code_point(letter: str) -> str:
    """What stands in for a letter that no font has. Unlike an empty box, it keeps two labels apart."""
    return f"[U+{ord(letter):04X}]"


def _latex_letter(letter: str) -> str | None:
    if letter in _LATEX_OF or letter.isascii():
        return _LATEX_OF.get(letter, letter)
    base, *accents = list(unicodedata.normalize("NFD", letter))
    if base.isascii() and base.isalpha() and len(accents) == 1 and accents[0] in _ACCENT_OF:
        return "\\{}{{{}}}".format(_ACCENT_OF[accents[0]], r"\i" if base == "i" else base)
    return None


def _font_permitting(letters: str) -> str:
    """The letters under XeLaTeX or LuaLaTeX, given a font that has them or a CJK package; else their code points."""
    can_set = rf'\ifdefined\Umathchar\iffontchar\font"{ord(letters[0]):04X} 1\fi\ifdefined\CJKfamily1\fi\fi'
    return rf"{{\ifnum0{can_set}>0 {letters}\else{''.join(map(code_point, letters))}\fi}}"


def latex(table: Table) -> str:
    """A `table` float for `\\input`. A float cannot break across pages, so a long table continues in further ones."""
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
