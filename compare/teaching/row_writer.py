"""A Pyomo expression in the notation of the model's descriptions, with the instance's numbers and labels."""

import re
from typing import Any

from pyomo.core.expr import (
    EqualityExpression,
    NegationExpression,
    ProductExpression,
    SumExpression,
    is_potentially_variable,
    value,
)

from .labels import Labels
from .notation import Formula

_MOST_TERMS = 6


def formula_of(expression: Any, labels: Labels) -> Formula:
    """A sum or a relation. Named parts, such as p[i], keep their names."""
    writer = _Writer(labels)
    return Formula(writer.write(expression), tuple(writer.used))


def definition_of(member: Any, labels: Labels) -> Formula:
    """A named expression and what it stands for."""
    writer = _Writer(labels)
    return Formula(f"{writer.write(member)} = {writer.write(member.expr)}", tuple(writer.used))


def number(amount: float) -> str:
    return re.sub("^-", "−", f"{amount + 0.0:.8g}")


class _Writer:
    def __init__(self, labels: Labels) -> None:
        self.labels = labels
        self.used: list[str] = []

    def write(self, node: Any) -> str:
        if not is_potentially_variable(node):
            return number(value(node))
        if node.is_variable_type() or node.is_named_expression_type():
            return self._symbol(node)
        if isinstance(node, SumExpression):
            return self._sum(list(node.args))
        if isinstance(node, NegationExpression):
            return f"−{self._factor(node.args[0])}"
        if isinstance(node, ProductExpression):
            left, right = map(self._factor, node.args)
            return {"1": right, "−1": f"−{right}"}.get(left, f"{left}·{right}")
        return (" = " if isinstance(node, EqualityExpression) else " <= ").join(map(self.write, node.args))

    def _symbol(self, member: Any) -> str:
        letter = re.split(r"\W", member.parent_component().doc)[0]
        index = self.labels.at(member)
        self.used += index
        return f"{letter}[{','.join('@' * len(index))}]" if index else letter

    def _sum(self, terms: list[Any]) -> str:
        if len(terms) > _MOST_TERMS:
            written = [*map(self.write, terms[: _MOST_TERMS - 2]), "…", self.write(terms[-1])]
        else:
            written = [*map(self.write, terms)]
        return " + ".join(written).replace("+ −", "− ")

    def _factor(self, node: Any) -> str:
        return f"({self.write(node)})" if isinstance(node, SumExpression) else self.write(node)
