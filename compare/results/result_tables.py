"""The tables that show a result."""

import math
from collections.abc import Sequence
from statistics import fmean

from spindleshop.instances import Goal, Instance, Objectives, Solution, Status
from spindleshop.instances.display import Table, fixed, listing, plain
from spindleshop.instances.instance import OBJECTIVES
from spindleshop.instances.objectives import EnergyParts
from spindleshop.instances.tolerances import OPTIMALITY_TOLERANCE

from .gaps import grouped, is_heuristic, references
from .record import Record


def result_tables(result: Record) -> list[Table]:
    """Those that have rows."""
    if result.is_comparison:
        tables = [_comparison_table(result)]
    else:
        tables = [_front_table(result) if result.command == "front" else _solutions_table(result)]
    if result.command == "solve":
        tables += [solution.schedule.table() for solution in result.solutions if solution.schedule]
    return [table for table in tables if table.rows]


def makespan_table(result: Record) -> Table:
    rows = [
        (gap.solver, plain(gap.seed), plain(gap.makespan), fixed(gap.percent, 2), fixed(gap.percent_at_most, 2))
        for gap in result.makespan_gaps
    ]
    return Table("Makespan gap", ("solver", "seed", "makespan", "gap %", "at most %"), rows, name="table-makespan-gap")


def goal_label(goal: Goal | None) -> str:
    """Its objective, or its weights on the objectives that the instance has."""
    if goal is None or goal.weights is None:
        return str(goal.objective) if goal else "-"
    weights = [weight for name, weight in zip(OBJECTIVES, goal.weights, strict=True) if getattr(goal.box, name)]
    return " ".join(f"{weight:.1f}" if weight in (0, 1) else f"{weight:.3g}" for weight in weights)


def weights_in_words(weights: Sequence[float]) -> str:
    """As in "weights 0.6 on makespan and 0.4 on energy"."""
    shares = [f"{weight:.3g} on {name}" for weight, name in zip(weights, OBJECTIVES, strict=True) if weight]
    return f"weights {listing(shares)}"


def objective_cells(instance: Instance, objectives: Objectives | None) -> list[str]:
    makespan, energy, noise = objectives or (None, None, None)
    cells = {"makespan": plain(makespan), "energy": fixed(energy, 4), "noise": fixed(noise, 3)}
    return [cells[name] for name in instance.objectives]


def _point_header(instance: Instance) -> list[str]:
    return [*instance.objectives, *(EnergyParts._fields if instance.energy_depends_on_timing else ())]


def _point_cells(result: Record, solution: Solution | None) -> list[str]:
    """The objectives, and the parts of the energy where there is more than working energy."""
    cells = objective_cells(result.instance, solution.objectives if solution else None)
    if result.instance.energy_depends_on_timing:
        cells += [fixed(part, 4) for part in (solution and result.energy_parts(solution)) or (None, None, None)]
    return cells


def _energy_note(instance: Instance) -> str:
    return "Working, standby and base are the parts of the energy." * instance.energy_depends_on_timing


def _solutions_table(result: Record) -> Table:
    instance, weighted = result.instance, result.box is not None
    header = ("weights" if weighted else "minimize", "status", "F" if weighted else "value", "bound")
    rows = [
        (
            goal_label(solution.goal),
            solution.status.value,
            *(fixed(number, 6) if weighted else plain(number) for number in (solution.value, solution.bound)),
            *_point_cells(result, solution),
        )
        for solution in result.solutions
    ]
    return Table(
        "Solutions", (*header, *_point_header(instance)), rows, _energy_note(instance), 2, name="table-solutions"
    )


def _front_table(result: Record) -> Table:
    rows = [_point_cells(result, solution) for solution in result.solutions]
    return Table("Front", _point_header(result.instance), rows, _energy_note(result.instance), 0, name="table-front")


def _comparison_table(result: Record) -> Table:
    reference_of = references(result.solutions)
    heuristics = grouped(filter(is_heuristic, result.solutions), lambda solution: solution.solver)
    by_goal = grouped(result.solutions, lambda solution: solution.goal)
    rows = []
    for goal, reference in reference_of.items():
        provers = "+".join(solution.solver for solution in by_goal[goal] if solution.status is Status.OPTIMAL)
        # A bound is rounded down, so that it is still one.
        unproven = "no" if reference.bound is None else f"no, >= {fixed(math.floor(reference.bound * 1e4) / 1e4, 4)}"
        row = [
            goal_label(goal),
            fixed(reference.value, 4),
            *_point_cells(result, reference.best),
            (provers or "yes") if reference.proven else unproven,
        ]
        for name in heuristics:
            values = [one.value for one in by_goal[goal] if one.solver == name and one.value is not None]
            mean = fmean(values) if values else None
            row += [fixed(mean, 4), _gap_cell(mean, reference.value)]
        rows.append(row)
    best = "optimum" if all(reference.proven for reference in reference_of.values()) else "best"
    header = ["weights", best, *_point_header(result.instance), "proven"]
    for name, solutions in heuristics.items():
        has_runs = len({solution.seed for solution in solutions}) > 1
        gap = "mean gap" if has_runs else "gap"
        header += [f"{name} mean" if has_runs else name, f"{name} {gap}" if len(heuristics) > 1 else gap]
    title = f"Weighted sum F, by weights on {listing(result.instance.objectives)}"
    return Table(title, header, rows, _energy_note(result.instance), name="table-weighted-sum-f")


def _gap_cell(value: float | None, best: float | None) -> str:
    if value is None or best is None:
        return "-"
    gap = value - best
    return "0" if gap <= OPTIMALITY_TOLERANCE else fixed(gap, 4) if gap >= 5e-5 else f"{gap:.0e}"
