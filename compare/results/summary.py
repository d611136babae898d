"""The table that every paper has: a row for each instance and solver, over all its runs."""

from collections.abc import Iterable, Sequence
from statistics import fmean, stdev
from typing import Any, NamedTuple

from spindleshop.instances import Solution
from spindleshop.instances.pareto import non_dominated
from spindleshop.instances.tolerances import OPTIMALITY_TOLERANCE

from .gaps import grouped, is_heuristic, makespan_reference, percent_above, points_of, references, run_makespan
from .record import Record

INDICATORS = {"gd": "GD", "igd": "IGD", "igd_plus": "IGD+", "hypervolume": "HV", "spread": "Spread"}


class Score(NamedTuple):
    """The indicators of one run's non-dominated `points`. One that had no reference front is None."""

    solver: str
    seed: int | None
    points: int
    gd: float | None
    igd: float | None
    igd_plus: float | None
    hypervolume: float
    spread: float | None


class Summary(NamedTuple):
    """A row of summary.csv. docs/scripting.md describes the columns; None is a number that is not known."""

    instance: str
    solver: str
    runs: int
    optimum: float | None
    bound: float | None
    best_known: float | None
    best: float | None
    mean: float | None
    sd: float | None
    gap_percent_mean: float | None
    gap_percent_at_most_mean: float | None
    hit_share: float | None
    seconds_mean: float | None
    runs_without_schedule: int
    f_gap_mean: float | None = None
    f_gap_sd: float | None = None
    f_gap_at_most_mean: float | None = None
    f_hit_share: float | None = None
    open_weights: int | None = None
    gd_mean: float | None = None
    gd_sd: float | None = None
    igd_mean: float | None = None
    igd_sd: float | None = None
    igd_plus_mean: float | None = None
    igd_plus_sd: float | None = None
    hypervolume_mean: float | None = None
    hypervolume_sd: float | None = None
    spread_mean: float | None = None
    spread_sd: float | None = None
    reference: str | None = None  # of the indicators: "exact", or the "union" of all that was found


def summaries(result: Record, scores: Sequence[Score]) -> list[Summary]:
    answers = (solution for solution in result.solutions if solution.goal)
    rows = []
    for solver, solutions in grouped(answers, lambda solution: solution.solver).items():
        runs = list(grouped(solutions, lambda solution: solution.seed).values())
        row = _on_makespan(result, solver, runs)
        if len(result.instance.objectives) > 1:
            row = _with_scores(_with_f(row, result, runs), result, [one for one in scores if one.solver == solver])
        rows.append(row)
    return rows


def _on_makespan(result: Record, solver: str, runs: Sequence[Sequence[Solution]]) -> Summary:
    shortest, bound, proven = makespan_reference(result.solutions)
    makespans = [makespan for run in runs if (makespan := run_makespan(run)) is not None]
    hits = None if shortest is None else sum(one <= shortest + OPTIMALITY_TOLERANCE for one in makespans)
    return Summary(
        result.instance.name,
        solver,
        len(runs),
        optimum=shortest if proven else None,
        bound=bound,
        best_known=shortest,
        best=min(makespans, default=None),
        mean=_mean(makespans),
        sd=_sd(makespans),
        gap_percent_mean=_mean(percent_above(makespan, shortest) for makespan in makespans),
        gap_percent_at_most_mean=_mean(percent_above(makespan, bound) for makespan in makespans),
        hit_share=None if hits is None else hits / len(runs),
        seconds_mean=_mean(sum(solution.seconds for solution in run) or None for run in runs),  # a graded run has none
        runs_without_schedule=len(runs) - len(makespans),
    )


def _with_f(row: Summary, result: Record, runs: Sequence[Sequence[Solution]]) -> Summary:
    """A run's gap is the mean over the weight vectors that it answered."""
    reference_of = references(result.solutions)
    gaps = [[reference_of[one.goal].gaps_of(one) for one in run if one.goal and one.value is not None] for run in runs]
    means = [_mean(gap for gap, _ in run) for run in gaps if run]
    hits = sum(gap is not None and gap <= OPTIMALITY_TOLERANCE for run in gaps for gap, _ in run)
    return row._replace(
        f_gap_mean=_mean(means),
        f_gap_sd=_sd(means),
        f_gap_at_most_mean=_mean(_mean(at_most for _, at_most in run) for run in gaps if run),
        f_hit_share=hits / sum(map(len, runs)),
        open_weights=sum(not reference.proven for reference in reference_of.values()),
    )


def _with_scores(row: Summary, result: Record, scores: Sequence[Score]) -> Summary:
    columns: dict[str, Any] = {}
    for name in INDICATORS:
        values = [getattr(score, name) for score in scores]
        columns |= {f"{name}_mean": _mean(values), f"{name}_sd": _sd(values)}
    reference = "exact" if result.front and result.front.complete else "union"
    return row._replace(**columns, reference=None if columns["gd_mean"] is None else reference)


def run_scores(result: Record) -> list[Score]:
    """Against the exact front or, where that is not known, the best points that any solver found."""
    runs = grouped(filter(is_heuristic, result.solutions), lambda one: (one.solver, one.seed))
    found = {run: points for run, solutions in runs.items() if (points := points_of(solutions))}
    if not found or result.box is None or len(result.instance.objectives) < 2:
        return []
    from .indicators import scorer  # moocore and scipy are slow to import

    front = result.front.solutions if result.front else ()
    score = scorer(
        points_of(front if result.front and result.front.complete else (*front, *result.solutions)), result.box
    )
    return [Score(*run, len(non_dominated(points)), *score(points)) for run, points in found.items()]


def _mean(values: Iterable[float | None]) -> float | None:
    known = _all_or_none(values)
    return fmean(known) if known else None


def _sd(values: Iterable[float | None]) -> float | None:
    known = _all_or_none(values)
    return stdev(known) if len(known) > 1 else None


def _all_or_none(values: Iterable[float | None]) -> list[float]:
    """A mean of only those that are known would pass for the mean of all."""
    given = list(values)
    return [] if None in given else [value for value in given if value is not None]
