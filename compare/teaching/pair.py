"""One pair on a machine in a solved schedule: which of its big-M rows binds, and how slack the other is."""

from dataclasses import dataclass
from typing import Any

import pyomo.environ as pyo

from spindleshop.instances import Schedule, Solution
from spindleshop.instances.display import plain
from spindleshop.instances.objectives import UNITS

from ..report.document import Block, Definition, Heading
from .model_sections import ShownModel
from .notation import Formula
from .row_writer import formula_of, number


@dataclass(frozen=True)
class PairRow:
    """A row's two sides at the schedule, in the model's unit of time. It is `enforced` if its M term is 0."""

    family: str
    row: Formula
    enforced: bool
    left: float
    right: float

    @property
    def slack(self) -> float:
        return 0.0 if abs(self.right - self.left) <= 1e-9 * max(1.0, self.right) else self.right - self.left


def pair_rows(shown: ShownModel, schedule: Schedule) -> tuple[str, list[PairRow]]:
    """A sentence on the pair whose enforced row has the least slack, and its two rows."""
    model, instance = shown.model, shown.instance
    machine_of = [instance.machines.index(row.machine) for row in schedule]
    # With a choice, a pair has rows for each machine, and only those of a machine that has both can bind.
    pairs = [(a, b, machine_of[a])[: 2 + instance.has_choice] for a, b in model.pairs if machine_of[a] == machine_of[b]]
    if not pairs:
        return "No two jobs share a machine, so no big-M row is enforced.", []
    _load(shown, schedule)

    def rows_of(pair: tuple[int, ...]) -> list[tuple[Any, bool]]:
        a_first = bool(model.goes_first[pair[:2]].value)
        return [(model.first_ends_before_second[pair], a_first), (model.second_ends_before_first[pair], not a_first)]

    pair = min(pairs, key=lambda pair: [round(row.uslack(), 9) for row, enforced in rows_of(pair) if enforced])
    rows = [
        PairRow(
            row.parent_component().name, formula_of(row.expr, shown.labels), enforced, *map(pyo.value, row.expr.args)
        )
        for row, enforced in rows_of(pair)
    ]
    a, b = (
        f"{shown.labels.operations[i]} runs from {plain(row.start)} to {plain(row.end)}"
        for i, row in ((i, schedule.operations[i]) for i in pair[:2])
    )
    machine = schedule.operations[pair[0]].machine
    return f"On machine {machine}, {a} and {b}, so their y is {model.goes_first[pair[:2]].value}.", rows


def solved_section(solution: Solution, about_pair: str, rows: list[PairRow]) -> list[Block]:
    if solution.objectives is None:
        return [Heading("A solution"), "No schedule was found in time."]
    amounts = [f"{name} {x:.6g} {UNITS[name]}" for name, x in solution.objectives._asdict().items() if x is not None]
    summary = f"The MIP's answer is {solution.status}, with the value {solution.value:.6g}: {', '.join(amounts)}."
    return [Heading("A solution"), summary, about_pair, *map(_definition, rows)]


def _definition(row: PairRow) -> Definition:
    if not row.enforced:
        meaning = f"M frees this row. Its slack is {number(row.slack)}."
    elif row.slack:
        meaning = f"This row is enforced, but with a slack of {number(row.slack)}: no pair runs back to back."
    else:
        meaning = "This row binds: its M term is 0, and its slack is 0."
    return Definition(row.family, row.row, meaning, [Formula(f"{number(row.left)} <= {number(row.right)}")])


def _load(shown: ShownModel, schedule: Schedule) -> None:
    """Row i of an exact solver's schedule is operation i."""
    model, rows = shown.model, schedule.operations
    for i, k in model.speeds:
        model.runs_at[i, k].value = int(k == shown.instance.operations[i].speed_index(rows[i].speed, rows[i].machine))
    for i in model.operations:
        model.start[i].set_value(rows[i].start / shown.unit, skip_validation=True)
    for a, b in model.pairs:
        model.goes_first[a, b].value = int(rows[a].end <= rows[b].start)
