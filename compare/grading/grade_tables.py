"""The tables and sentences that a grade has beyond those of a comparison."""

from collections import Counter
from collections.abc import Sequence

from spindleshop.instances import Instance
from spindleshop.instances.display import Table, counted, fixed, plain

from ..results.gaps import points_of
from ..results.record import Record
from ..results.result_tables import objective_cells
from ..results.summary import Score
from .entries import Fault, Graded


def graded_table(instance: Instance, graded: Sequence[Graded]) -> Table:
    rows = [(one.solution, one.solver, one.status, *objective_cells(instance, one.objectives)) for one in graded]
    header = ("solution", "solver", "status", *instance.objectives)
    return Table("Your solutions", header, rows, label_columns=3, name="table-your-solutions", most_rows=30)


def violation_table(faults: Sequence[Fault]) -> Table:
    return Table("Violations", Fault._fields, faults, label_columns=3, name="table-violations")


def indicator_table(result: Record, scores: Sequence[Score], *, wanted_front: bool) -> Table:
    rows = [(one.solver, plain(one.seed), str(one.points), *(fixed(x, 4) for x in one[3:])) for one in scores]
    why_not = "a longer time limit may bring in reach" if wanted_front else "--no-front skips"
    note = f"The other indicators need the exact front, which {why_not}."
    if result.front and result.box:
        from ..results.indicators import indicators  # moocore is slow to import

        points = points_of(result.front.solutions)
        volume = indicators(points, points, result.box).hypervolume
        note = f"The exact front is proven complete. Its points: {len(points)}; its hypervolume: {volume:.4f}."
    header = ("solver", "seed", "points", "GD", "IGD", "IGD+", "hypervolume", "spread")
    return Table("Indicators", header, rows, note, name="table-indicators")


def on_violations(graded: Sequence[Graded], faults: Sequence[Fault]) -> str:
    counts = Counter(one.status for one in graded)
    schedules, points = counts["valid"] + counts["invalid"], counts["unverified"] + counts["impossible"]
    sentences = [f"{counted(len(faults), 'violation') if faults else 'No violations'}."]
    if schedules:
        sentences.append(f"Valid schedules: {counts['valid']} of {schedules}.")
    if points:
        sentences.append(f"Impossible points: {counts['impossible']} of {points}.")
    if counts["unverified"]:
        sentences.append("A point has no schedule to check, so it is graded as printed, rounding included.")
    return " ".join(sentences)
