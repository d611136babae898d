"""The tables that show a study."""

from dataclasses import asdict

from spindleshop.heuristics import GaSettings
from spindleshop.instances.display import Table, counted, fixed, plain

from ..solvers.table import PAPER_GAS
from .analysis import Summary
from .record import StudyRecord
from .scores import NAME_OF, Scale, measures_of
from .significance import ALPHA, effect_size

_DIGITS_OF = {"points": 1, "evaluations": 0, "seconds": 2}
_SCORE_DIGITS = 5


def study_tables(result: StudyRecord) -> list[Table]:
    scores = _indicator_table if result.design.scores_fronts else _value_table
    tables = [table(result, scale) for scale in result.scales for table in (scores, _comparison_table, _anova_table)]
    failed = [(row.instance, row.variant, row.error or "", str(row.seed)) for row in result.rows if row.error]
    tables.append(Table("Failed runs", ("instance", "variant", "error", "seed"), failed, label_columns=3))
    return [table for table in tables if table.rows]


def shown_settings(result: StudyRecord) -> dict[str, object]:
    """What it takes to repeat the study, with the paper's GA settings filled in for each instance."""
    design = result.design
    shown: dict[str, object] = {name: value for name, value in design.settings.items() if value is not None}
    for variant in design.variants:
        shown[f"seeds of {variant.label}"] = f"{variant.seeds[0]} to {variant.seeds[-1]}"
    given = {name: design.settings[name] for name in asdict(GaSettings()) if name in design.settings}
    for instance in design.instances if any(one.solver in PAPER_GAS for one in design.variants) else ():
        filled = asdict(GaSettings(**given).for_instance(instance))
        shown[f"GA on {instance.name}"] = {name: filled[name] for name in given}
    for scale in result.scales:
        shown[f"box of {scale.instance}"] = {name: one for name, one in asdict(scale.box).items() if one is not None}
    return shown


def scale_note(result: StudyRecord, scale: Scale) -> str:
    """What the scores are measured against. Every table and figure says so."""
    settings, size = result.design.settings, counted(scale.reference_points or 0, "point")
    if scale.reference == "exact":
        note = f"Reference: the exact front, proven complete ({size})."
    elif scale.reference == "union":
        note = f"Reference: the non-dominated union of all runs ({size}), not the exact front."
    elif settings["weights"]:
        note = f"A run's F is for the weights {', '.join(f'{weight:.3g}' for weight in settings['weights'])}."
    else:
        note = f"A run's F is its mean over the weight lattice of order {settings['order']}."
    return note if scale.box.proven else f"{note} The box is not proven."


def _indicator_table(result: StudyRecord, scale: Scale) -> Table:
    measures = ("runs", *measures_of("algorithms"), *_DIGITS_OF)
    columns = [_cells(result, scale, variant.label, measures) for variant in result.design.variants]
    rows = list(zip((NAME_OF.get(measure, measure) for measure in measures), *columns, strict=True))
    header = ("measure", *(variant.label for variant in result.design.variants))
    note = f"{scale_note(result, scale)} A larger hypervolume is better; other indicators are better when smaller."
    return Table(f"{scale.instance}: mean ± standard deviation", header, rows, note, name=f"scores-{scale.instance}")


def _value_table(result: StudyRecord, scale: Scale) -> Table:
    measures = ("runs", "f", "evaluations", "seconds")
    variants = result.design.variants
    rows = [(variant.label, *_cells(result, scale, variant.label, measures)) for variant in variants]
    header = (variants[0].solver, *(NAME_OF.get(measure, measure) for measure in measures))
    return Table(
        f"{scale.instance}: mean ± standard deviation",
        header,
        rows,
        scale_note(result, scale),
        name=f"scores-{scale.instance}",
    )


def _cells(result: StudyRecord, scale: Scale, variant: str, measures: tuple[str, ...]) -> list[str]:
    of = {one.measure: one for one in result.summaries if (one.instance, one.variant) == (scale.instance, variant)}
    runs = max((summary.runs for summary in of.values()), default=0)
    return [str(runs) if measure == "runs" else _mean_and_sd(of.get(measure)) for measure in measures]


def _mean_and_sd(summary: Summary | None) -> str:
    if summary is None:
        return "-"
    digits = _DIGITS_OF.get(summary.measure, _SCORE_DIGITS)
    return " ± ".join(fixed(number, digits) for number in (summary.mean, summary.sd) if number is not None)


def _comparison_table(result: StudyRecord, scale: Scale) -> Table:
    rows = [
        (
            *(one.first, one.second, NAME_OF[one.measure], one.winner or "-", effect_size(one.a12)),
            *(fixed(one.a12, 2), p_text(one.p), p_text(one.p_holm)),
        )
        for one in result.comparisons
        if one.instance == scale.instance
    ]
    header = ("first", "second", "measure", "better", "effect", "A12", "p", "Holm p")
    note = f"A12 is the chance that the first has the better run. {_test_note(result, scale)}"
    return Table(
        f"{scale.instance}: Mann–Whitney tests", header, rows, note, label_columns=5, name=f"tests-{scale.instance}"
    )


def _anova_table(result: StudyRecord, scale: Scale) -> Table:
    rows = [
        (
            *(one.term, str(one.df), f"{one.sum_of_squares:.3e}", fixed(one.f, 2)),
            *(p_text(one.p), p_text(one.p_holm), fixed(one.partial_eta_squared, 3)),
        )
        for one in result.effects
        if one.instance == scale.instance
    ]
    header = ("term", "df", "sum of squares", "F ratio", "p", "Holm p", "partial η²")
    return Table(
        f"{scale.instance}: two-way ANOVA of F", header, rows, _test_note(result, scale), name=f"anova-{scale.instance}"
    )


def _test_note(result: StudyRecord, scale: Scale) -> str:
    tests = len(result.comparisons) + sum(effect.p is not None for effect in result.effects)
    return f"Significant: Holm p < {ALPHA}, over the study's {counted(tests, 'test')}. {scale_note(result, scale)}"


def p_text(p: float | None) -> str:
    """Three digits, or all of them where rounding would land on the threshold itself."""
    return "-" if p is None else f"{p:.3g}" if float(f"{p:.3g}") != ALPHA else plain(p)
