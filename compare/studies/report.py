"""The files that a study leaves for its reader: the tidy CSV, the summaries, the figures and the report."""

from pathlib import Path

from matplotlib.figure import Figure

from spindleshop.instances.formats.tables import csv_text

from ..figures import box_plots, effect_plots, write_report
from ..table import Table
from ..table_formats import latex, latex_text, markdown, markdown_text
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
    # A setting can be long, and a LaTeX table does not fold its cells.
    facts = [f"{name}: {value}" for name, value in settings.items()]
    versions = Table("Versions", ("library", "version"), list(result.versions.items()))
    in_markdown = [f"# {title}\n", _bullets(lines), *map(markdown, [*tables.values(), versions]), _bullets(facts)]
    in_latex = [f"{latex_text(line)}\n" for line in (*lines, *facts)]
    for number, table in enumerate([*tables.values(), versions], 1):
        in_latex.append(latex(table) + "\\clearpage\n" * (number % _FLOATS_AT_A_TIME == 0))
    files = {
        "runs.csv": csv_text(list(records[0]), [list(record.values()) for record in records]),
        "summary.md": "\n".join(in_markdown),
        "summary.tex": "\n".join(in_latex),
        "summary.json": result.to_json() + "\n",
    }
    return write_report(
        result.folder, title, lines, tables, _figures(result), settings=settings, versions=result.versions, files=files
    )


def _bullets(lines: list[str]) -> str:
    return "".join(f"- {markdown_text(line)}\n" for line in lines)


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
