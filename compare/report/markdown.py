"""A document as Markdown, in which a user's labels stay text."""

import re
from collections.abc import Iterable, Sequence

from spindleshop.instances.display import Table, printable

from .document import Block, Definition, Document, Heading, with_plus_minus


def as_markdown(document: Document) -> str:
    parts = [f"# {markdown_text(document.title)}", *map(markdown_text, document.opening), _bullets(document.verdict)]
    parts += map(_block, document.blocks)
    for heading, facts in document.facts.items():
        parts += [f"## {heading}", _bullets(f"{name}: {value}" for name, value in facts.items())]
    return "\n\n".join(filter(None, parts))


def _block(block: Block) -> str:
    match block:
        case Table():
            return markdown_table(block).rstrip()
        case Heading(text):
            return f"## {markdown_text(text)}"
        case Definition(name, formula, meaning, examples):
            # Renderers differ in what text inside mathematics may hold, so labels stay in code blocks.
            shown = _code([formula]) if formula.labels else f"$$\n{formula.latex()}\n$$"
            parts = [f"### {markdown_text(name)}", shown, markdown_text(meaning)]
            return "\n\n".join([*parts, _code(examples)] if examples else parts)
    return markdown_text(block)


def _bullets(lines: Iterable[str]) -> str:
    return "\n".join(f"- {markdown_text(line)}" for line in lines)


def _code(lines: Sequence[object]) -> str:
    text = "\n".join(map(str, lines))
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"{fence}text\n{text}\n{fence}"


def markdown_text(text: str) -> str:
    """Text that Markdown shows as it is, also at the start of a line."""
    escaped = _markdown_inline(text).lstrip(" ")
    return re.sub(r"^(\d+(?=[.)](?: |$))|(?=[-+=]))", r"\1\\", escaped)


def markdown_table(table: Table) -> str:
    """A pipe table under its title. The columns line up in the source too."""
    table = with_plus_minus(table)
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
