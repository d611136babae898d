"""A document in a terminal."""

import textwrap
from collections.abc import Iterable

from spindleshop.instances.display import Table, encodable, printable

from .document import Block, Definition, Document, Heading

_WIDTH = 100


def as_text(document: Document, encoding: str = "utf-8") -> str:
    """Signs that the encoding lacks are spelled in plain characters."""
    blocks = (_block(block, encoding) for block in document.blocks)
    opening, verdict = _lines(document.opening or [document.title], encoding), _lines(document.verdict, encoding)
    return "\n\n".join(filter(None, [opening, *blocks, verdict]))


def _block(block: Block, encoding: str) -> str:
    match block:
        case Table():
            return block.to_text(encoding)
        case Heading(text):
            return _lines([text, "=" * len(text)], encoding)
        case Definition(name, formula, meaning, examples):
            lines = [name, f"  {formula}", *_folded(meaning, "  "), *(f"    {example}" for example in examples)]
            return _lines(lines, encoding)
    return _lines(_folded(block, ""), encoding)


def _lines(lines: Iterable[str], encoding: str) -> str:
    return "\n".join(encodable(line, encoding) for line in lines)


def _folded(text: str, indent: str) -> list[str]:
    return textwrap.wrap(printable(text), _WIDTH, initial_indent=indent, subsequent_indent=indent)
