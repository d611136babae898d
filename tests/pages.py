"""The manual's pages as blocks, and the tutorial as a notebook. `python -m tests.pages` writes that notebook."""

import json
import re
from typing import NamedTuple

from markdown_it import MarkdownIt

from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
TUTORIAL = ROOT / "docs/tutorial.md"
NOTEBOOK = TUTORIAL.with_suffix(".ipynb")


class Block(NamedTuple):
    """A fenced block. `shown` is the text block that directly follows code, and `lines` spans both."""

    info: str
    text: str
    lines: range
    shown: str | None = None

    @property
    def language(self):
        return self.info.partition(" ")[0]

    @property
    def file_name(self):
        return (re.search(r'title="(.*?)"', self.info) or [None, None])[1]


def blocks_of(page):
    blocks = []
    for token in MarkdownIt().parse(page.read_text(encoding="utf-8")):
        if token.type != "fence":
            continue
        last = blocks[-1] if blocks else Block("", "", range(0))
        if token.info == "text" and last.language in ("sh", "python") and token.map[0] <= last.lines.stop + 1:
            blocks[-1] = last._replace(shown=token.content, lines=range(last.lines.start, token.map[1]))
        else:
            blocks.append(Block(token.info, token.content, range(*token.map)))
    return blocks


def notebook_text(page):
    """Each Python block becomes a cell, with what the page says that it prints."""
    lines, cells, done = page.read_text(encoding="utf-8").splitlines(), [], 0

    def add(kind, source, **fields):
        if source := source.strip():
            cell = {"cell_type": kind, "id": f"cell-{len(cells)}", "metadata": {}, "source": source.splitlines(True)}
            cells.append(cell | fields)

    for block in blocks_of(page):
        if block.language == "python":
            add("markdown", "\n".join(lines[done : block.lines.start]))
            printed = {"output_type": "stream", "name": "stdout", "text": (block.shown or "").splitlines(True)}
            add("code", block.text, execution_count=None, outputs=[printed] if block.shown else [])
            done = block.lines.stop
    add("markdown", "\n".join(lines[done:]))
    metadata = {"kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"}}
    notebook = {"cells": cells, "metadata": metadata, "nbformat": 4, "nbformat_minor": 5}
    return json.dumps(notebook, ensure_ascii=False, indent=1) + "\n"


if __name__ == "__main__":
    NOTEBOOK.write_text(notebook_text(TUTORIAL), encoding="utf-8")
