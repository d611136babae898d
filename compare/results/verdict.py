"""A result in plain words. It says "optimum" only of what is proven."""

from statistics import fmean

from spindleshop.instances import Status
from spindleshop.instances.display import plain
from spindleshop.instances.tolerances import OPTIMALITY_TOLERANCE

from .gaps import Gap, MakespanGap, makespan_bound, references, verified
from .result import Result


def verdict(result: Result) -> list[str]:
    """Two lines for a comparison, one on the weighted sums and one on the makespan; otherwise one."""
    if not any(solution.schedule for solution in result.solutions):
        return ["No schedule was found in time." + " Give a longer time limit." * (not result.interrupted)]
    if result.command in ("compare", "grade"):
        return [_on_weighted_sums(result), _on_makespan(result)]
    solutions = result.solutions
    solver, seconds = solutions[0].solver, f"{sum(solution.seconds for solution in solutions):.1f} s"
    if result.command == "front":
        proof = "It is proven complete." if result.complete else "It is not proven: points may be missing or dominated."
        return [f"{solver} found a front of {counted(len(solutions), 'point')} in {seconds}. {proof}"]
    if all(solution.bound is None for solution in solutions):
        return [f"{solver} took {seconds}. It proves nothing; compare measures it against the optimum."]
    proven = sum(solution.status is Status.OPTIMAL for solution in solutions)
    if len(solutions) == 1:
        claim = "proved this optimal" if proven else "did not prove this optimal"
    else:
        claim = f"proved {proven} of {len(solutions)} optima"
    rest = "" if proven == len(solutions) else " An open optimum lies between its bound and its value."
    return [f"{solver} {claim} in {seconds}.{rest}"]


def _on_weighted_sums(result: Result) -> str:
    known = references(result.solutions).values()
    proven = sum(reference.proven for reference in known)
    gaps = [gap for gap in result.gaps if gap.gap is not None]
    if not any(reference.bound is not None for reference in known):
        opening = "No exact solver gave a bound, so gaps are to the best value found"
    else:
        opening = f"{proven} of {len(known)} optima proven"
    clauses = [
        _weighted_clause([gap for gap in gaps if gap.solver == solver], proven == len(known))
        for solver in dict.fromkeys(gap.solver for gap in gaps)
    ]
    return "; ".join([opening, *clauses]) + "."


def _weighted_clause(gaps: list[Gap], all_proven: bool) -> str:
    sizes = [gap.gap or 0.0 for gap in gaps]
    runs = len({gap.seed for gap in gaps})
    hits = f"{sum(size <= OPTIMALITY_TOLERANCE for size in sizes) / runs:.4g}{' on average' * (runs > 1)}"
    if all_proven:
        return f"{gaps[0].solver} hit {hits}, with a mean gap of {fmean(sizes):.4f} (worst {max(sizes):.4f})"
    ceilings = [gap.gap_at_most for gap in gaps if gap.gap_at_most is not None]
    mean = (
        f"{fmean(sizes):.4f} to {fmean(ceilings):.4f}" if len(ceilings) == len(gaps) else f"{fmean(sizes):.4f} or more"
    )
    return f"{gaps[0].solver} matched {hits} of the best values found, with a mean gap of {mean}"


def _on_makespan(result: Result) -> str:
    shortest = min(solution.objectives.makespan for solution in verified(result.solutions) if solution.objectives)
    bound = makespan_bound(result.solutions)
    proven = bound is not None and shortest - bound <= OPTIMALITY_TOLERANCE
    if proven:
        opening = f"The optimal makespan is {plain(shortest)}"
    elif bound is None:
        opening = f"The shortest makespan found is {plain(shortest)}, not proven"
    else:
        opening = f"The optimal makespan lies from {plain(bound)} to {plain(shortest)}"
    gaps = result.makespan_gaps
    clauses = [
        _makespan_clause([gap for gap in gaps if gap.solver == solver], proven)
        for solver in dict.fromkeys(gap.solver for gap in gaps)
    ]
    return "; ".join([opening, *clauses]) + "."


def _makespan_clause(gaps: list[MakespanGap], proven: bool) -> str:
    mean = fmean(gap.makespan for gap in gaps)
    reached = f"{gaps[0].solver} reached " + (plain(mean) if len(gaps) == 1 else f"{mean:.6g} on average")
    lows = [gap.percent for gap in gaps if gap.percent is not None]
    highs = [gap.percent_at_most for gap in gaps if gap.percent_at_most is not None]
    if len(lows) < len(gaps):
        return reached
    if proven:
        return f"{reached}, a gap of {fmean(lows):.2f}%"
    return f"{reached}, a gap of {fmean(lows):.2f}% " + (f"to {fmean(highs):.2f}%" if highs else "or more")


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"
