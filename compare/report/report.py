"""A document as a folder of tables, figures and data, with one page that shows them all."""

import io
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from spindleshop.instances import InputError
from spindleshop.instances.display import Table
from spindleshop.instances.tables.table import csv_text

from .document import Block, Document
from .folder import REPORT, Folder, file_stems, replace_files
from .html import as_page
from .latex_table import latex_table
from .markdown import markdown_table
from .versions import library_versions

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_DOTS_PER_INCH = 300


def write_folder(document: Document, folder: Folder) -> list[Path]:
    """Write each table as CSV, Markdown and LaTeX, each figure as PDF, SVG and PNG, the data files, and report.html.

    They replace an earlier run's files. A file of the user's that is in the way is renamed, and its new path returned.
    """
    data = dict(document.files())
    for name in (*data, *document.subfolders):
        if name == REPORT or [part for part in name.split(".") if file_stems([part]) != [part]]:
            raise InputError(f"a report's file is named {name!r} but needs a plain name of its own, such as runs.csv")
    blocks = _with_file_names([*document.blocks, *document.appendix], _stems(data, ".md", ".tex"))
    contents: dict[str, str | bytes] = {}
    for table in (block for block in blocks if isinstance(block, Table)):
        contents[f"{table.name}.csv"] = csv_text(table.header, table.rows)
        contents[f"{table.name}.md"] = markdown_table(table)
        contents[f"{table.name}.tex"] = latex_table(table)
    figures, pictures = document.figures(), {}
    for stem, figure in zip(file_stems(figures, _stems(data, ".pdf", ".svg", ".png")), figures.values(), strict=True):
        images = _images(figure)
        contents |= {f"{stem}.{ending}": image for ending, image in images.items()}
        pictures[stem] = str(figure.get_label()), images["svg"]
    main, versions = len(document.blocks), document.versions or library_versions()
    shown = replace(document, blocks=blocks[:main], appendix=blocks[main:], versions=versions)
    return replace_files(folder, contents | data | {REPORT: as_page(shown, pictures, data)}, document.subfolders)


def write_report(
    folder: Folder,
    title: str,
    verdict_lines: Sequence[str],
    tables: Mapping[str, Table] | Sequence[Table] = (),
    figures: Mapping[str, "Figure"] | None = None,
    *,
    notes: Sequence[str] = (),
    settings: Mapping[str, object] | None = None,
    versions: Mapping[str, str] | None = None,
    files: Mapping[str, str | bytes] | None = None,
    subfolders: Sequence[str] = (),
) -> list[Path]:
    """`write_folder` for a user's own tables and figures. The keys name the files; tables in a list go by their titles.

    A figure's label is its caption. `notes` stand under the verdict, and `subfolders` with reports are linked.
    """
    document = Document(
        title,
        _with_file_names(named_tables(tables), _stems(files or (), ".csv")),
        opening=notes,
        verdict=verdict_lines,
        settings=settings or {},
        versions=versions or {},
        figures=lambda: figures or {},
        files=lambda: files or {},
        subfolders=subfolders,
    )
    return write_folder(document, folder)


def named_tables(tables: Mapping[str, Table] | Sequence[Table]) -> list[Table]:
    return [replace(table, name=name) for name, table in tables.items()] if isinstance(tables, Mapping) else [*tables]


def _with_file_names(blocks: Sequence[Block], taken: Iterable[str]) -> list[Block]:
    stems = iter(file_stems((one.name or one.title.lower() for one in blocks if isinstance(one, Table)), taken))
    return [replace(block, name=next(stems)) if isinstance(block, Table) else block for block in blocks]


def _stems(names: Iterable[str], *endings: str) -> list[str]:
    return [Path(name).stem for name in names if name.endswith(endings)]


def _images(figure: "Figure") -> dict[str, bytes]:
    """The PDF embeds TrueType fonts, as journals ask, and the SVG has outlines. No date or random id enters a file."""
    import matplotlib

    style = {"pdf.fonttype": 42, "svg.hashsalt": "spindleshop", "svg.fonttype": "path", "svg.image_inline": True}
    engine, images = figure.get_layout_engine(), {}
    try:
        for ending, metadata in ("png", {}), ("pdf", {"CreationDate": None}), ("svg", {"Date": None}):
            with matplotlib.rc_context(style), io.BytesIO() as file:  # type: ignore[arg-type]
                figure.savefig(file, format=ending, dpi=_DOTS_PER_INCH, metadata=metadata)
                images[ending] = file.getvalue()
            figure.set_layout_engine(None if engine is None else "none")  # laid out once, all files look the same
    finally:
        figure.set_layout_engine(engine)
    return images
