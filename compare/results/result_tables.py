"""The tables that show a result."""

import math
from statistics import fmean

from spindleshop.instances import Goal, Instance, Objectives, Solution, Status
from spindleshop.instances.display import Table, fixed, plain, printable

from .gaps import grouped, is_heuristic, references
from .result import Result
from .verdict import verdict


def result_text(result: Result) -> str:
    lines = [printable(line) for line in heading(result)], [printable(line) for line in verdict(result)]
    return "\n\n".join(["\n".join(lines[0]), *map(str, result_tables(result)), "\n".join(lines[1])])


def heading(result: Result) -> list[str]:
    """What was solved, and on which scale."""
    instance, box = result.instance, result.box
    size = f"{len(instance.jobs)} jobs, {len(instance.machines)} machines, {len(instance.operations)} operations"
    lines = [f"{instance.name}: {size}"]
    if speed := result.settings.get("fixed_speed"):
        lines.append(f"Every operation is held to one speed ({speed}), so these are not the optima of the whole shop.")
    if box:
        lows, highs = (
            Objectives(*(span[end] if span else None for span in (box.makespan, box.energy, box.noise)))  # type: ignore[arg-type]
            for end in (0, 1)
        )
        ends = zip(instance.objectives, objective_cells(instance, lows), objective_cells(instance, highs), strict=True)
        ranges = ", ".join(f"{name} {low} to {high}" for name, low, high in ends)
        lines.append(f"Box{'' if box.proven else ' (not proven)'}: {ranges}")
    if result.interrupted:
        lines.append("Interrupted: this is what had been found.")
    return lines


def result_tables(result: Result) -> list[Table]:
    if result.command == "front":
        return [_front_table(result)]
    if result.command in ("compare", "grade"):
        return [table for table in (_comparison_table(result), _makespan_table(result)) if table.rows]
    tables = [_solutions_table(result)]
    if result.command == "solve" and result.solutions[0].schedule:
        tables.append(schedule_table(result.solutions[0]))
    return tables


def schedule_table(solution: Solution) -> Table:
    rows = [
        (row.job, str(row.operation), row.machine, row.speed, plain(row.start), plain(row.end))
        for row in solution.schedule or ()
    ]
    return Table("Schedule", ("job", "operation", "machine", "speed", "start", "end"), rows, label_columns=4)


def goal_label(goal: Goal | None) -> str:
    if goal is None or goal.weights is None:
        return str(goal.objective) if goal else "-"
    tenths = all(round(weight, 1) == weight for weight in goal.weights)
    return " ".join(f"{weight:.1f}" if tenths else f"{weight:.3g}" for weight in goal.weights)


def objective_cells(instance: Instance, objectives: Objectives | None) -> list[str]:
    makespan, energy, noise = objectives or (None, None, None)
    cells = {"makespan": plain(makespan), "energy": fixed(energy, 4), "noise": fixed(noise, 3)}
    return [cells[name] for name in instance.objectives]


def _solutions_table(result: Result) -> Table:
    weighted = result.box is not None
    header = ("weights" if weighted else "minimize", "status", "F" if weighted else "value", "bound")
    rows = [
        (
            goal_label(solution.goal),
            solution.status.value,
            *(fixed(number, 6) if weighted else plain(number) for number in (solution.value, solution.bound)),
            *objective_cells(result.instance, solution.objectives),
        )
        for solution in result.solutions
    ]
    return Table("Solutions", (*header, *result.instance.objectives), rows, label_columns=2)


def _front_table(result: Result) -> Table:
    rows = [objective_cells(result.instance, solution.objectives) for solution in result.solutions]
    return Table("Front", result.instance.objectives, rows, label_columns=0)


def _comparison_table(result: Result) -> Table:
    reference_of = references(result.solutions)
    heuristics = list(grouped(filter(is_heuristic, result.solutions), lambda solution: solution.solver))
    by_goal = grouped(result.solutions, lambda solution: solution.goal)
    rows = []
    for goal, reference in reference_of.items():
        provers = "+".join(solution.solver for solution in by_goal[goal] if solution.status is Status.OPTIMAL)
        # A bound is rounded down, so that it is still one.
        unproven = "no" if reference.bound is None else f"no, >= {fixed(math.floor(reference.bound * 1e4) / 1e4, 4)}"
        row = [
            goal_label(goal),
            fixed(reference.value, 4),
            *objective_cells(result.instance, reference.best.objectives if reference.best else None),
            (provers or "yes") if reference.proven else unproven,
        ]
        for name in heuristics:
            values = [one.value for one in by_goal[goal] if one.solver == name and one.value is not None]
            mean = fmean(values) if values else None
            row += [fixed(mean, 4), _gap_cell(mean, reference.value)]
        rows.append(row)
    best = "optimum" if all(reference.proven for reference in reference_of.values()) else "best"
    header = ["weights", best, *result.instance.objectives, "proven"]
    header += [column for name in heuristics for column in (name, f"{name} gap" if heuristics[1:] else "gap")]
    runs = result.settings.get("runs", 1)
    note = f"A heuristic's F and gap are means over {runs} runs." if heuristics and runs > 1 else ""
    return Table("Weighted sum F, by weights on makespan, energy and noise", header, rows, note)


def _gap_cell(value: float | None, best: float | None) -> str:
    if value is None or best is None:
        return "-"
    gap = value - best
    return "0" if gap <= 1e-6 else fixed(gap, 4) if gap >= 5e-5 else f"{gap:.0e}"


def _makespan_table(result: Result) -> Table:
    rows = [
        (gap.solver, plain(gap.seed), plain(gap.makespan), fixed(gap.percent, 2), fixed(gap.percent_at_most, 2))
        for gap in result.makespan_gaps
    ]
    return Table("Makespan gap", ("solver", "seed", "makespan", "gap %", "at most %"), rows)
