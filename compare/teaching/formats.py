"""An explanation as text for a terminal, as Markdown, and as a LaTeX document."""

import re
import textwrap
from collections.abc import Iterator, Sequence

from spindleshop.instances.display import printable

from ..report.latex_table import latex_table as latex
from ..report.latex_text import latex_text
from ..report.markdown import markdown_table as markdown
from ..report.markdown import markdown_text
from .lesson import Section

_WIDTH = 100
_PREAMBLE = r"""\documentclass{article}
\usepackage{amsmath}
\usepackage[margin=2cm]{geometry}
\setlength{\parindent}{0pt}
\setlength{\parskip}{0.6em}
\raggedright
\begin{document}"""


def as_text(title: str, sections: Sequence[Section]) -> str:
    return "\n\n".join([printable(title), *(block for section in sections for block in _text_blocks(section))])


def _text_blocks(section: Section) -> Iterator[str]:
    yield f"{section.title}\n{'=' * len(section.title)}"
    if section.table:
        yield str(section.table)
    for paragraph in section.paragraphs:
        yield _folded(paragraph, "")
    for entry in section.entries:
        lines = [section.heading_of(entry), f"  {entry.formula}", _folded(entry.meaning, "  ")]
        yield "\n".join([*lines, *(f"    {example}" for example in entry.examples)])


def _folded(text: str, indent: str) -> str:
    return textwrap.fill(printable(text), _WIDTH, initial_indent=indent, subsequent_indent=indent)


def as_markdown(title: str, sections: Sequence[Section]) -> str:
    blocks = (block for section in sections for block in _markdown_blocks(section))
    return "\n\n".join([f"# {markdown_text(title)}", *blocks])


def _markdown_blocks(section: Section) -> Iterator[str]:
    yield f"## {section.title}"
    if section.table:
        yield markdown(section.table).rstrip()
    yield from map(markdown_text, section.paragraphs)
    for entry in section.entries:
        yield f"### {markdown_text(section.heading_of(entry))}"
        # Renderers differ in what text inside mathematics may hold, so labels stay in code blocks.
        yield _code([str(entry.formula)]) if entry.formula.labels else f"$$\n{entry.formula.latex()}\n$$"
        yield markdown_text(entry.meaning)
        if entry.examples:
            yield _code([*map(str, entry.examples)])


def _code(lines: Sequence[str]) -> str:
    text = "\n".join(lines)
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"{fence}text\n{text}\n{fence}"


def as_latex(title: str, sections: Sequence[Section]) -> str:
    blocks = (block for section in sections for block in _latex_blocks(section))
    return "\n\n".join([_PREAMBLE, rf"{{\Large\bfseries {latex_text(title)}\par}}", *blocks, r"\end{document}"])


def _latex_blocks(section: Section) -> Iterator[str]:
    yield rf"\section*{{{section.title}}}"
    if section.table:
        yield latex(section.table).rstrip()
    yield from map(latex_text, section.paragraphs)
    for entry in section.entries:
        # Unlike displayed mathematics, a formula in the line can break where it is too long.
        lines = [
            rf"\hangindent=1.5em\textbf{{{latex_text(section.heading_of(entry))}}}",
            rf"$\displaystyle {entry.formula.latex()}$",
            latex_text(entry.meaning),
            *(rf"\hspace*{{1.5em}}{{\small ${example.latex()}$}}" for example in entry.examples),
        ]
        yield "\\\\*[2pt]\n".join(lines)
