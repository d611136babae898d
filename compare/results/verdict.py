"""A result in plain words. It says "optimum" only of what is proven."""

from collections.abc import Sequence
from statistics import fmean

from spindleshop.instances import Instance, Objectives, Status
from spindleshop.instances.display import counted, listing, plain
from spindleshop.instances.grid import time_grid
from spindleshop.instances.instance import OBJECTIVES
from spindleshop.instances.tolerances import OPTIMALITY_TOLERANCE

from .gaps import Gap, MakespanGap, is_heuristic, makespan_reference, references
from .record import Record
from .result_tables import objective_cells


def heading(result: Record) -> list[str]:
    """What was understood of the instance, and on which scale it was solved."""
    instance, box = result.instance, result.box
    lines = [str(instance)]
    if speed := result.settings.get("fixed_speed"):
        lines.append(f"Every operation is held to one speed ({speed}), so these are not the optima of the whole shop.")
    if box:
        spans = [getattr(box, name) or (None, None) for name in OBJECTIVES]
        lows, highs = (objective_cells(instance, Objectives(*ends)) for ends in zip(*spans, strict=True))
        ranges = (f"{name} {low} to {high}" for name, low, high in zip(instance.objectives, lows, highs, strict=True))
        lines.append(f"Box{'' if box.proven else ' (not proven)'}: {', '.join(ranges)}")
    if result.interrupted:
        lines.append("Interrupted: this is what had been found.")
    return lines


def glossary(results: Sequence[Record]) -> list[str]:
    """A sentence on each term that the reader of these results meets."""
    terms = scale_terms([result.instance for result in results if result.box])
    if any(result.is_comparison for result in results):
        terms += [
            "The gap is how far a solver's value lies above the optimum, or above the best value found where none is "
            "proven: a difference for F, and a percentage for the makespan.",
            "A hit is an answer without a gap, and SD is the sample standard deviation over the runs.",
        ]
    return terms


def scale_terms(instances: Sequence[Instance]) -> list[str]:
    """What F and the box are, in the objectives that these instances have."""
    names = [name for name in OBJECTIVES if any(name in instance.objectives for instance in instances)]
    terms = [
        f"F is the weighted sum of {listing(names)}, after each is scaled to run from 0 to 1 across the box, "
        "and lower is better.",
        "The box is the range that each objective is scaled by, from its best value, or a bound on that, to a poor "
        "one, and is the same for every solver.",
    ]
    return terms if names else []


def meaning_of_complete(instance: Instance) -> list[str]:
    """A line for a shop whose true front can be a continuum, and none for the others."""
    if not instance.waiting_can_pay:
        return []
    return [
        f'On {instance.name}, "complete" speaks of the schedules whose starts lie on the grid of multiples of '
        f"{plain(time_grid(instance).unit)} min, the greatest common divisor of the times. Under first-to-last "
        "waiting can save energy, so a valid schedule off that grid may lie between the points."
    ]


def verdict(result: Record) -> list[str]:
    """For a comparison, a line on the weighted sums and one on the makespan; otherwise one. Then any reservations."""
    if not any(solution.schedule for solution in result.solutions):
        lines = ["No schedule was found in time." + " Give a longer time limit." * (not result.interrupted)]
    elif result.is_comparison:
        lines = [_on_weighted_sums(result) + _on_open_weights(result), _on_makespan(result)]
    else:
        lines = [_on_front(result) if result.command == "front" else _on_solutions(result)]
    return [*lines, *_reservations(result)]


def _reservations(result: Record) -> list[str]:
    lines = [f"Warning: {warning}" for warning in result.warnings]
    for solver in dict.fromkeys(solution.solver for solution in result.solutions):
        if count := sum(one.ties_broken is False for one in result.solutions if one.solver == solver and one.schedule):
            which = f" for {counted(count, 'weight vector')}" * (result.command != "solve")
            lines.append(
                f"{solver} did not finish breaking ties{which}, so its schedule may be dominated: "
                "one with the same value may be better in another objective."
            )
    if result.complete or (result.front and result.front.complete):
        lines += meaning_of_complete(result.instance)
    return lines


def _on_front(result: Record) -> str:
    solver, points = result.solutions[0].solver, counted(len(result.solutions), "point")
    proof = "It is proven complete." if result.complete else "It is not proven: points may be missing or dominated."
    advice = "" if result.complete or is_heuristic(result.solutions[0]) else _advice(result)
    return f"{solver} found a front of {points} in {_seconds(result)}. {proof}{advice}"


def _on_solutions(result: Record) -> str:
    solutions, solver = result.solutions, result.solutions[0].solver
    if all(solution.bound is None for solution in solutions):
        return f"{solver} took {_seconds(result)}. It proves nothing; compare measures it against the optimum."
    proven = sum(solution.status is Status.OPTIMAL for solution in solutions)
    if len(solutions) == 1:
        claim = "proved this optimal" if proven else "did not prove this optimal"
    else:
        claim = f"proved {proven} of {len(solutions)} optima"
    rest = (
        "" if proven == len(solutions) else f" An open optimum lies between its bound and its value.{_advice(result)}"
    )
    return f"{solver} {claim} in {_seconds(result)}.{rest}"


def _seconds(result: Record) -> str:
    return f"{sum(solution.seconds for solution in result.solutions):.1f} s"


def _on_open_weights(result: Record) -> str:
    return "" if all(reference.proven for reference in references(result.solutions).values()) else _advice(result)


def _advice(result: Record) -> str:
    """On what is left open."""
    if any(solution.solver == "exact" for solution in result.solutions):
        return " A longer time limit may prove more." * (not result.interrupted)
    return " The solver exact is the quickest way to a proof."


def _on_weighted_sums(result: Record) -> str:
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
    hits, average = f"{sum(size <= OPTIMALITY_TOLERANCE for size in sizes) / runs:.4g}", " on average" * (runs > 1)
    if all_proven:
        return f"{gaps[0].solver} hit {hits}{average}, with a mean gap of {fmean(sizes):.4f} (worst {max(sizes):.4f})"
    ceilings = [gap.gap_at_most for gap in gaps if gap.gap_at_most is not None]
    mean = (
        f"{fmean(sizes):.4f} to {fmean(ceilings):.4f}" if len(ceilings) == len(gaps) else f"{fmean(sizes):.4f} or more"
    )
    return f"{gaps[0].solver} matched {hits} of the best values found{average}, with a mean gap of {mean}"


def _on_makespan(result: Record) -> str:
    shortest, bound, proven = makespan_reference(result.solutions)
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
