"""A document as HTML: short for a notebook, or as one page that needs no network."""

import base64
from collections.abc import Iterable, Mapping
from importlib.resources import files as package_files

from spindleshop.instances.display import ROWS_IN_A_NOTEBOOK, Table, html_text, printable

from .document import Block, Definition, Document, Heading

_ROWS_ON_THE_PAGE = 300


def as_html(document: Document) -> str:
    """What a terminal shows, with the first rows of each table."""
    blocks = (*(document.opening or [document.title]), *document.blocks, *document.verdict)
    body = "\n".join(_block(block, ROWS_IN_A_NOTEBOOK) for block in blocks)
    return f'<div class="tex2jax_ignore mathjax_ignore">\n{body}\n</div>'


def as_page(document: Document, pictures: Mapping[str, tuple[str, bytes]], data_files: Iterable[str]) -> str:
    """The report of a folder. `pictures` holds each figure's caption and SVG, by the name of its files."""
    import jinja2  # kept out of start-up

    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["printable"] = printable
    template = environment.from_string((package_files(__package__) / "report.html.jinja").read_text(encoding="utf-8"))
    return template.render(
        document=document,
        pictures=[(stem, caption, base64.b64encode(svg).decode()) for stem, (caption, svg) in pictures.items()],
        blocks=_on_the_page(document.blocks),
        appendix=_on_the_page(document.appendix),
        data_files=list(data_files),
    )


def _on_the_page(blocks: Iterable[Block]) -> list[tuple[str, str]]:
    """Each block's HTML, and for a table the name of its files."""
    return [
        (_block(block, _ROWS_ON_THE_PAGE, "The files have all."), block.name if isinstance(block, Table) else "")
        for block in blocks
    ]


def _block(block: Block, most_rows: int, remedy: str = "") -> str:
    match block:
        case Table():
            return block.head(most_rows, remedy).to_html()
        case Heading(text):
            return f"<h2>{html_text(text)}</h2>"
        case Definition(name, formula, meaning, examples):
            shown = "\n".join(html_text(str(example)) for example in examples)
            head = f"<h4>{html_text(name)}</h4><pre>{html_text(str(formula))}</pre><p>{html_text(meaning)}</p>"
            return head + f"<pre>{shown}</pre>" * bool(examples)
    return f"<p>{html_text(block)}</p>"
