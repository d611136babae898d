"""A folder of tables and figures, with one page that shows them all and needs no network."""

import base64
import io
from collections.abc import Mapping, Sequence
from importlib.resources import files as package_files
from pathlib import Path
from typing import NamedTuple

import jinja2
import matplotlib
from matplotlib.figure import Figure

from spindleshop.instances import InputError
from spindleshop.instances.display import Table, printable
from spindleshop.instances.tables.table import csv_text

from .folder import REPORT, Folder, file_stems, replace_files
from .table_formats import latex, markdown
from .versions import library_versions

_ROWS_ON_THE_PAGE = 300
_DOTS_PER_INCH = 150


class _Picture(NamedTuple):
    stem: str
    caption: str
    svg_base64: str


def write_report(
    folder: Folder,
    title: str,
    verdict_lines: Sequence[str],
    tables: Mapping[str, Table] | Sequence[Table] = (),
    figures: Mapping[str, Figure] | None = None,
    *,
    notes: Sequence[str] = (),
    settings: Mapping[str, object] | None = None,
    versions: Mapping[str, str] | None = None,
    files: Mapping[str, str | bytes] | None = None,
    subfolders: Sequence[str] = (),
) -> list[Path]:
    """Write each table as CSV, Markdown and LaTeX, each figure as SVG and PNG, the further `files`, and report.html.

    The keys name the files; tables in a list are named by their titles. A figure's label is its caption. `notes` stand
    under the verdict, and `subfolders`, which hold reports of their own, are linked.

    They replace an earlier run's files. A file of the user's that is in the way is renamed, and its new path returned.
    """
    contents, figures = dict(files or {}), figures or {}
    for name in (*contents, *subfolders):
        if name == REPORT or [part for part in name.split(".") if file_stems([part]) != [part]]:
            raise InputError(f"a report's file is named {name!r} but needs a plain name of its own, such as runs.csv")
    named = list(tables.items()) if isinstance(tables, Mapping) else [(one.title.lower(), one) for one in tables]
    taken = [Path(name).stem for name in contents if name.endswith((".csv", ".md", ".tex", ".svg", ".png"))]
    table_of = dict(zip(file_stems((name for name, _ in named), taken), (table for _, table in named), strict=True))
    for stem, table in table_of.items():
        contents[f"{stem}.csv"] = csv_text(table.header, table.rows)
        contents[f"{stem}.md"] = markdown(table)
        contents[f"{stem}.tex"] = latex(table)
    pictures = []
    for stem, figure in zip(file_stems(figures, taken), figures.values(), strict=True):
        svg, contents[f"{stem}.png"] = _images(figure)
        contents[f"{stem}.svg"] = svg
        pictures.append(_Picture(stem, str(figure.get_label()), base64.b64encode(svg).decode()))
    contents[REPORT] = _template().render(
        title=title,
        verdict=verdict_lines,
        notes=notes,
        pictures=pictures,
        tables=table_of,
        most_rows=_ROWS_ON_THE_PAGE,
        files=list(files or ()),
        subfolders=subfolders,
        settings=settings or {},
        versions=versions or library_versions(),
    )
    return replace_files(folder, contents, subfolders)


def _images(figure: Figure) -> tuple[bytes, bytes]:
    """SVG and PNG. Letters become outlines, so no reader needs our fonts; no date or random id enters the files."""
    svg, png = io.BytesIO(), io.BytesIO()
    engine = figure.get_layout_engine()
    with matplotlib.rc_context({"svg.hashsalt": "spindleshop", "svg.fonttype": "path", "svg.image_inline": True}):
        figure.savefig(png, format="png", dpi=_DOTS_PER_INCH)
        figure.set_layout_engine(None if engine is None else "none")  # laid out once, both files look the same
        try:
            figure.savefig(svg, format="svg", dpi=_DOTS_PER_INCH, metadata={"Date": None})
        finally:
            figure.set_layout_engine(engine)
    return svg.getvalue(), png.getvalue()


def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: printable(str(value)),
    )
    environment.filters["setting"] = _setting
    return environment.from_string((package_files(__package__) / "report.html.jinja").read_text(encoding="utf-8"))


def _setting(value: object) -> str:
    if isinstance(value, Mapping):
        return ", ".join(f"{name} {_setting(part)}" for name, part in value.items())
    if isinstance(value, list | tuple):
        return ", ".join(map(_setting, value))
    return "not given" if value is None else str(value)
