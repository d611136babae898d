"""The sets, variables, objectives and constraints, read from the Pyomo model that HiGHS gets."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain, islice
from typing import Any, NamedTuple

import pyomo.environ as pyo

from spindleshop.instances import Goal, Instance
from spindleshop.instances.display import Table, counted, plain
from spindleshop.models.bounds.noise import cells_of
from spindleshop.models.bounds.quantities import linear_energy
from spindleshop.models.custom.mip import precision_doubt
from spindleshop.models.mip.highs import PYOMO_LOCK
from spindleshop.models.mip.objective import set_objective
from spindleshop.models.mip.solver import Mip
from spindleshop.models.mip.totals import add_totals
from spindleshop.models.search.problem import Problem

from ..report.document import Block, Definition, Heading
from .first_query import first_query
from .labels import Labels
from .notation import Formula
from .row_writer import definition_of, formula_of, number

_EXAMPLES = 3
_TOTALS = ("energy", "exposure", "total_time")
_COUNTED = {"sets": "member", "variables": "variable", "constraints": "row"}


class Entry(NamedTuple):
    """One set, variable, objective or family of rows. `size` is how many of them the model has."""

    name: str
    formula: Formula
    meaning: str
    size: int | None = None
    examples: Sequence[Formula] = ()

    def definition(self, part: str) -> Definition:
        name = self.name if self.size is None else f"{self.name} ({counted(self.size, _COUNTED[part])})"
        return Definition(name, self.formula, self.meaning, self.examples)

    def json_document(self) -> dict[str, Any]:
        texts = {"formula": str(self.formula), "meaning": self.meaning, "examples": [*map(str, self.examples)]}
        return {"name": self.name, "count": self.size} | texts


class ShownModel:
    """The first model that `solve --solver mip` builds for this goal."""

    def __init__(self, instance: Instance, goal: Goal, formulation: str) -> None:
        self.instance, self.goal, self.formulation = instance, goal, formulation
        self.labels = Labels.of(instance)
        self.query = first_query(instance, goal, formulation)
        with_energy = replace(self.query, caps=[linear_energy(instance)])  # so that the idle times are always shown
        with PYOMO_LOCK:
            self.model, self.unit = Mip(instance, formulation).model_for(with_energy)
            set_objective(self.model, instance, self.query, self.unit)
            add_totals(self.model, instance, self.unit)

    @cached_property
    def parts(self) -> dict[str, list[Entry]]:
        return {
            "sets": [self._set(one) for one in self._components(pyo.Set)],
            "variables": self._variables(),
            "objectives": self._objectives(),
            "constraints": [self._family(one) for one in self._components(pyo.Constraint)],
        }

    def blocks(self) -> Iterator[Block]:
        yield Heading("The model")
        yield from self._overview()
        for part, entries in self.parts.items():
            yield Heading(part.capitalize())
            yield from self._objective_notes() if part == "objectives" else ()
            yield from (entry.definition(part) for entry in entries)

    def tables(self) -> Iterator[Table]:
        """Each part at a glance."""
        for part, entries in self.parts.items():
            shown = (entry.definition(part) for entry in entries)
            rows = [(one.name, str(one.formula), one.meaning, "".join(map(str, one.examples[:1]))) for one in shown]
            yield Table(part.capitalize(), ("name", "formula", "meaning", "example"), rows, label_columns=4)

    def _components(self, kind: Any) -> list[Any]:
        return list(self.model.component_objects(kind, active=True))

    def _overview(self) -> list[str]:
        instance, model = self.instance, self.model
        variables = list(model.component_data_objects(pyo.Var))
        binaries = sum(variable.is_binary() for variable in variables)
        big_m = "the horizon for every pair"
        if self.formulation == "strong":
            big_m = "the horizon, less the time that a's job needs after a and the time that b's job needs before b"
        lines = [
            f"The model has {len(variables):,} variables, {binaries:,} of them binary, and "
            f"{model.nconstraints():,} rows. {self.labels.operations[0]} is operation "
            f"{instance.operations[0].number} of job {instance.jobs[0]}.",
            f"The horizon is {model.makespan.ub * self.unit:.8g} min: no optimum needs a longer schedule. "
            f"M[a,b] is {big_m}.",
        ]
        if instance.has_choice:
            first = instance.operations[0].modes[0]
            lines.append(
                f"An operation runs in one of its modes, each a machine and a speed. {self.labels.modes[0][0]} is the "
                f"speed {first.label} on machine {first.machine}."
            )
        if model.component("idle") is not None and not self.query.counts_idle_time:
            lines.append("The energy has no weight, so solve first leaves out the machines' idle times and their rows.")
        if self.unit != 1:
            lines.append(f"To suit the solver's tolerances, the rows count time in units of {plain(self.unit)} min.")
        if precision_doubt(instance, model.makespan.ub * self.unit):
            lines.append("Any time that is tiny beside the horizon counts as 0 here. Answers get the true times back.")
        if not Problem(self.goal).needs_times(instance):
            lines.append("The makespan has no weight, so solve first chooses the speeds without any of the time rows.")
        return lines

    def _set(self, index_set: Any) -> Entry:
        entry = _entry(index_set)
        members = [self.labels.in_set(index_set, element) for element in islice(index_set, _EXAMPLES)]
        shown = [f"({','.join('@' * len(one))})" if one[1:] else "@" for one in members]
        shown += ["…"] * (len(index_set) > _EXAMPLES)
        return entry._replace(examples=[Formula(f"{{{', '.join(shown)}}}", tuple(chain(*members)))])

    def _variables(self) -> list[Entry]:
        entries = []
        for family in self._components(pyo.Var):
            entry, variables = _entry(family), list(family.values())
            domain = " ∈ {0, 1}" if all(variable.is_binary() for variable in variables) else " >= 0"
            bounds = [self._bounds(variable) for variable in variables[:_EXAMPLES] if not variable.is_binary()]
            entries.append(entry._replace(formula=Formula(f"{entry.formula}{domain}"), examples=bounds))
        named = [one for one in self._components(pyo.Expression) if one.name not in _TOTALS]
        return entries + [self._definition(one) for one in named]

    def _bounds(self, variable: Any) -> Formula:
        name = formula_of(variable, self.labels)
        above = "" if variable.ub is None else f" <= {number(variable.ub)}"
        return name._replace(notation=f"{number(variable.lb)} <= {name.notation}{above}")

    def _definition(self, expression: Any) -> Entry:
        examples = [definition_of(member, self.labels) for member in islice(expression.values(), _EXAMPLES)]
        return _entry(expression)._replace(size=None, examples=examples)

    def _objectives(self) -> list[Entry]:
        entries = [Entry("makespan", Formula("T"), "The latest end, in min. The rows keep it above every job's end.")]
        if self.instance.has_energy:
            entries.append(self._definition(self.model.energy))
        if self.instance.has_noise:
            meaning = "The mean level in dB(A). It is the logarithm of a ratio, so it is not linear."
            entries.append(Entry("noise", Formula("N = L + 10·log10(X/P)"), meaning))
            entries += [self._definition(self.model.exposure), self._definition(self.model.total_time)]
        meaning = "What is minimised. The solver gets it in this form."
        stated = formula_of(self.model.objective.expr, self.labels)
        return [*entries, Entry("objective", _goal_formula(self.goal), meaning, None, [stated])]

    def _objective_notes(self) -> list[str]:
        if not self.query.noise:
            return []
        cells = len(cells_of(self.instance))
        return [
            "In place of the noise, the solver gets a piecewise linear bound from below, which is exact at its marks "
            f"and here lowers the objective by about {self.query.noise.worst_error:.2g} at most. X0 and P0 are the "
            "exposure and the total time at its centre. Each answer adds marks, until the bound meets the true value."
            + f" This model covers one of {cells} ranges of X and P, which are solved in turn."
            * (cells > 1)
        ]

    def _family(self, family: Any) -> Entry:
        rows = [formula_of(row.expr, self.labels) for row in islice(family.values(), _EXAMPLES)]
        return _entry(family)._replace(examples=rows)


def _entry(component: Any) -> Entry:
    """Each component describes itself as "formula: meaning"."""
    formula, _, meaning = " ".join(component.doc.split()).partition(": ")
    return Entry(component.local_name, Formula(formula), _sentence(meaning), len(component))


def _sentence(text: str) -> str:
    """With a full stop, and with a capital unless it begins with a symbol."""
    first_word = text.split(" ")[0]
    begins_with_word = first_word.isalpha() and (len(first_word) > 1 or first_word == "a")
    return (text[0].upper() + text[1:] if begins_with_word else text).removesuffix(".") + "."


def _goal_formula(goal: Goal) -> Formula:
    weighted = [term for term in zip("TEN", goal.slopes, goal.origin, strict=True) if term[1]]
    if goal.objective:
        return Formula(weighted[0][0])
    terms = [f"{number(slope)}·({symbol} − {number(origin)})" for symbol, slope, origin in weighted]
    return Formula(f"F = {' + '.join(terms) or 0}")
