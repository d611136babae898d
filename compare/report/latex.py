"""A document as LaTeX."""

from spindleshop.instances.display import Table

from .document import Block, Definition, Document, Heading
from .latex_table import latex_table
from .latex_text import latex_text

_FLOATS_AT_A_TIME = 8  # LaTeX gives up when too many tables wait for a page
_PREAMBLE = r"""\documentclass{article}
\usepackage{amsmath}
\usepackage[margin=2cm]{geometry}
\setlength{\parindent}{0pt}
\setlength{\parskip}{0.6em}
\raggedright
\begin{document}"""


def as_latex(document: Document) -> str:
    """A whole document, which needs only what every LaTeX has."""
    title = rf"{{\Large\bfseries {latex_text(document.title)}\par}}"
    return "\n\n".join([_PREAMBLE, title, as_latex_body(document), r"\end{document}"])


def as_latex_body(document: Document) -> str:
    """All but the title, for `\\input`."""
    parts, tables = [_line(line) for line in (*document.opening, *document.verdict)], 0
    for block in document.blocks:
        parts.append(_block(block))
        if isinstance(block, Table) and (tables := tables + 1) % _FLOATS_AT_A_TIME == 0:
            parts.append(r"\clearpage")
    for heading, facts in document.facts.items():
        parts.append(_line(f"{heading}: " + "; ".join(f"{name}: {value}" for name, value in facts.items())))
    return "\n\n".join(parts)


def _line(text: str) -> str:
    return rf"{{\noindent\raggedright {latex_text(text)}\par}}"


def _block(block: Block) -> str:
    match block:
        case Table():
            return latex_table(block).rstrip()
        case Heading(text):
            return rf"\section*{{{latex_text(text)}}}"
        case Definition(name, formula, meaning, examples):
            # Unlike displayed mathematics, a formula in the line can break where it is too long.
            lines = [
                rf"\hangindent=1.5em\textbf{{{latex_text(name)}}}",
                rf"$\displaystyle {formula.latex()}$",
                latex_text(meaning),
                *(rf"\hspace*{{1.5em}}{{\small ${example.latex()}$}}" for example in examples),
            ]
            return "\\\\*[2pt]\n".join(lines)
    return latex_text(block)
