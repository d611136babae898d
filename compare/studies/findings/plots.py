"""What a study's figures show."""

from matplotlib.figure import Figure

from ...figures.samples import box_plots, effect_plots
from ...figures.style import captioned
from ..record import StudyRecord
from ..scoring.analysis import samples_of
from ..scoring.scores import NAME_OF, measures_of
from .tables import scale_note


def study_figures(result: StudyRecord) -> dict[str, Figure]:
    """One for each instance, by its file's name."""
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
            figure = box_plots({NAME_OF.get(one, one): by_variant(name, one) for one in measures})
        elif design.kind == "crossover":
            figure = box_plots({"": by_variant(name, "f")}, y_label="F")
        else:
            figure = effect_plots({"": by_rates(name)}, x_label="XOVR", y_label="F")
        figure.set_label(f"{figure.get_label()} {scale_note(result, scale)}")
        figures[f"{design.kind}-{name}"] = captioned(figure, f"{name}: the study of {design.kind}")
    return figures
