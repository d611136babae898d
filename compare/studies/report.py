"""The files that a study leaves for its reader: the tidy CSV, the summaries, the figures and the report."""

from pathlib import Path

from matplotlib.figure import Figure

from spindleshop.instances.display import Table
from spindleshop.instances.tables.table import csv_text

from ..figures import box_plots, effect_plots, write_report
from ..report.latex_table import latex_table as latex
from ..report.latex_text import latex_text
from ..report.markdown import markdown_table as markdown
from ..report.markdown import markdown_text
from .analysis import samples_of
from .result import StudyResult, run_records
from .scores import NAME_OF, measures_of
from .tables import scale_note, shown_settings, study_tables, study_title
from .verdict import verdict

_FLOATS_AT_A_TIME = 8  # LaTeX gives up when too many tables wait for a page


def write_study_report(result: StudyResult) -> list[Path]:
    """Returns the new names of any files of the user's that were in the way."""
    title, lines, tables, settings = study_title(result), verdict(result), study_tables(result), shown_settings(result)
    records = run_records(result)
    # These are lines and not a table, as a setting can be long and a LaTeX table does not fold its cells.
    facts = [f"{name}: {value}" for name, value in settings.items()]
    facts.append("versions: " + ", ".join(f"{name} {version}" for name, version in result.versions.items()))
    files = {
        "runs.csv": csv_text(list(records[0]), [list(record.values()) for record in records]),
        "summary.md": _markdown_summary(title, lines, list(tables.values()), facts),
        "summary.tex": _latex_summary(lines, list(tables.values()), facts),
        "summary.json": result.to_json() + "\n",
    }
    return write_report(
        result.folder, title, lines, tables, _figures(result), settings=settings, versions=result.versions, files=files
    )


def _markdown_summary(title: str, lines: list[str], tables: list[Table], facts: list[str]) -> str:
    opening, closing = ("".join(f"- {markdown_text(line)}\n" for line in part) for part in (lines, facts))
    return "\n".join([f"# {title}\n", opening, *map(markdown, tables), "## Settings\n", closing])


def _latex_summary(lines: list[str], tables: list[Table], facts: list[str]) -> str:
    opening, closing = ([f"\\noindent {latex_text(line)}\n" for line in part] for part in (lines, facts))
    floats = [latex(one) + "\\clearpage\n" * (number % _FLOATS_AT_A_TIME == 0) for number, one in enumerate(tables, 1)]
    return "\n".join([*opening, *floats, *closing])


def _figures(result: StudyResult) -> dict[str, Figure]:
    design, samples = result.design, samples_of(result.rows)

    def by_variant(instance: str, measure: str) -> dict[str, list[float]]:
        return {variant.label: samples[instance, variant.label, measure] for variant in design.variants}

    def by_rates(instance: str) -> dict[str, dict[str, list[float]]]:
        lines: dict[str, dict[str, list[float]]] = {}
        for variant in design.variants:
            line = lines.setdefault(f"MUTR {variant.factors['mutation_rate']}", {})
            line[str(variant.factors["crossover_rate"])] = samples[instance, variant.label, "f"]
        return lines

    figures = {}
    for scale in result.scales:
        name = scale.instance
        if design.scores_fronts:
            measures = (*measures_of(design.kind), "seconds")
            figure = box_plots({NAME_OF.get(one, one): by_variant(name, one) for one in measures}, title=name)
        elif design.kind == "crossover":
            figure = box_plots({name: by_variant(name, "f")}, y_label="F")
        else:
            figure = effect_plots({name: by_rates(name)}, x_label="XOVR", y_label="F")
        figure.set_label(f"{figure.get_label()} {scale_note(result, scale)}")
        figures[f"{design.kind}-{name}"] = figure
    return figures
