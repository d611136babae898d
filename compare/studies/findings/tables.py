"""The tables that show a study."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict
from itertools import chain, groupby

from spindleshop.heuristics import GaSettings
from spindleshop.instances.display import Table, counted, fixed, listing, plain

from ...results.result_tables import weights_in_words
from ...solvers.table import PAPER_GAS
from ..record import StudyRecord
from ..scoring.analysis import Summary
from ..scoring.scores import NAME_OF, Scale, measures_of
from ..scoring.significance import ALPHA, effect_size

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
        shown[f"seeds of {variant.label}"] = _ranges(variant.seeds)
    given = {name: design.settings[name] for name in asdict(GaSettings()) if name in design.settings}
    for instance in design.instances if any(one.solver in PAPER_GAS for one in design.variants) else ():
        filled = asdict(GaSettings(**given).for_instance(instance))
        shown[f"GA on {instance.name}"] = {name: filled[name] for name in given}
    for scale in result.scales:
        shown[f"box of {scale.instance}"] = {name: one for name, one in asdict(scale.box).items() if one is not None}
    return shown


def _ranges(seeds: Sequence[int]) -> str:
    """As in "0 to 29 and 60 to 79"."""
    blocks = ([seed for _, seed in block] for _, block in groupby(enumerate(seeds), lambda pair: pair[1] - pair[0]))
    return listing([f"{block[0]} to {block[-1]}" if block[1:] else str(block[0]) for block in blocks])


def scale_note(result: StudyRecord, scale: Scale) -> str:
    """What the scores are measured against. Every table and figure says so."""
    settings, size = result.design.settings, counted(scale.reference_points or 0, "point")
    if scale.reference == "exact":
        note = f"Reference: the exact front, proven complete ({size})."
    elif scale.reference == "union":
        note = f"Reference: the non-dominated union of all runs ({size}), not the exact front."
    elif settings["weights"]:
        note = f"A run's F is for the {weights_in_words(settings['weights'])}."
    else:
        note = f"A run's F is its mean over the weight lattice of order {settings['order']}."
    return note if scale.box.proven else f"{note} The box is not proven."


def _indicator_table(result: StudyRecord, scale: Scale) -> Table:
    """A row for each measure, as there are more of those than of solvers."""
    labels = [variant.label for variant in result.design.variants]
    rows = [["runs", *chain.from_iterable((_runs(result, scale, label), "-") for label in labels)]]
    for measure in (*measures_of("algorithms"), *_DIGITS_OF):
        summaries = [result.summary_of.get((scale.instance, label, measure)) for label in labels]
        rows.append([NAME_OF.get(measure, measure), *_means_and_sds(summaries)])
    note = f"{scale_note(result, scale)} A larger hypervolume is better; other indicators are better when smaller."
    return _scores_table(scale, ("measure", *_mean_and_sd_titles(labels)), rows, note)


def _value_table(result: StudyRecord, scale: Scale) -> Table:
    measures, rows = ("f", "evaluations", "seconds"), []
    for variant in result.design.variants:
        summaries = [result.summary_of.get((scale.instance, variant.label, measure)) for measure in measures]
        rows.append([variant.label, _runs(result, scale, variant.label), *_means_and_sds(summaries)])
    header = (result.design.variants[0].solver, "runs", *_mean_and_sd_titles(NAME_OF.get(one, one) for one in measures))
    return _scores_table(scale, header, rows, scale_note(result, scale))


def _scores_table(scale: Scale, header: Sequence[str], rows: list[list[str]], note: str) -> Table:
    return Table(f"{scale.instance}: means over the runs", header, rows, note, name=f"scores-{scale.instance}")


def _runs(result: StudyRecord, scale: Scale, variant: str) -> str:
    statuses = [row.status for row in result.rows if (row.instance, row.variant) == (scale.instance, variant)]
    return str(statuses.count("finished"))


def _mean_and_sd_titles(names: Iterable[str]) -> list[str]:
    return [f"{statistic} {name}" for name in names for statistic in ("mean", "SD")]


def _means_and_sds(summaries: Iterable[Summary | None]) -> Iterator[str]:
    for summary in summaries:
        if summary is None:
            yield from ("-", "-")
        else:
            yield from (fixed(x, _DIGITS_OF.get(summary.measure, _SCORE_DIGITS)) for x in (summary.mean, summary.sd))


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
