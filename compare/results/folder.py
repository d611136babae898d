"""What `--out` writes for a result, and what stands above the results of several instances."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from spindleshop.instances.display import Table

from ..report.document import Document
from ..report.folder import Folder
from ..report.report import named_tables, write_folder
from .result import Result
from .result_json import json_text
from .summary_tables import summary_csv, summary_tables
from .verdict import glossary, heading, verdict


def write_result(
    result: Result,
    folder: Folder,
    *,
    front: Result | None = None,
    verdict_lines: Sequence[str] | None = None,
    extra_tables: Mapping[str, Table] | Sequence[Table] = (),
    extra_files: Mapping[str, str | bytes] | None = None,
) -> list[Path]:
    """Write the result as JSON and CSV, with its tables, its figures and a report, by the rules of `write_report`.

    `front` is drawn with the result's points. `verdict_lines` take the place of the result's own verdict. The
    `extra_tables` come before the result's, and an extra file takes the place of ours of that name.
    """
    own = (replace(result, front=front) if front else result).document()
    extra = [
        replace(table, name=table.name or f"table-{table.title.partition(',')[0].lower()}")
        for table in named_tables(extra_tables)
    ]
    document = replace(
        own,
        blocks=[*extra, *own.blocks],
        verdict=own.verdict if verdict_lines is None else verdict_lines,
        files=lambda: {**own.files(), **(extra_files or {})},
    )
    return write_folder(document, folder)


def overview(results: Mapping[str, Result], planned: int) -> Document:
    """One summary of several instances' comparisons. The keys name the subfolders that hold their own reports."""
    rows = [row for result in results.values() for row in result.summary]
    lines = [f"{name}: {' '.join(verdict(result))}" for name, result in results.items()]
    if len(results) < planned:
        lines.append(f"This covers only {len(results)} of the {planned} instances asked for.")
    return Document(
        f"spindleshop compare: {planned} instances",
        summary_tables(rows),
        verdict=lines,
        glossary=glossary(list(results.values())),
        notes=[" ".join([*heading(result), *result.notes]) for result in results.values()],
        files=lambda: {
            "result.json": json_text([result.json_document() for result in results.values()]) + "\n",
            "summary.csv": summary_csv(rows),
        },
        subfolders=list(results),
    )
