"""A document in a terminal."""

import textwrap

from spindleshop.instances.display import Table, for_terminal

from .document import Block, Definition, Document, Heading

_WIDTH = 100


def as_text(document: Document) -> str:
    opening = "\n".join(map(for_terminal, document.opening or [document.title]))
    verdict = "\n".join(map(for_terminal, document.verdict))
    return "\n\n".join(filter(None, [opening, *map(_block, document.blocks), verdict]))


def _block(block: Block) -> str:
    match block:
        case Table():
            return str(block)
        case Heading(text):
            return f"{for_terminal(text)}\n{'=' * len(text)}"
        case Definition(name, formula, meaning, examples):
            lines = [for_terminal(name), for_terminal(f"  {formula}"), _folded(meaning, "  ")]
            return "\n".join([*lines, *(for_terminal(f"    {example}") for example in examples)])
    return _folded(block, "")


def _folded(text: str, indent: str) -> str:
    return textwrap.fill(for_terminal(text), _WIDTH, initial_indent=indent, subsequent_indent=indent)
