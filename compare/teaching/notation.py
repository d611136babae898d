"""Formulas in the plain notation of the model's descriptions, as text and as LaTeX."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from spindleshop.instances.display import printable

from ..report.latex_text import latex_text

_LONGEST_LABEL = 40
_REWRITES = (
    (r"Σ_(\w)", r"\\sum_{\1}"),
    (r"\^\((.*\))/10\)", r"^{\1/10}"),
    (r"\blog10\b", r"\\log_{10}"),
    (r"\bln\b", r"\\ln"),
    (r"\b([A-Z])0\b", r"\1_0"),
    (r"(?<![\\\w])([a-z]{2,})\b", r"\\mathrm{\1}"),
    (r"(\d)e\+?(-?)0*(\d+)", r"\1\\times10^{\2\3}"),
    (r"\[([^]]*)\]", r"_{\1}"),
)
_SIGNS = {"<=": r"\le ", ">=": r"\ge ", "·": r"\cdot ", "−": "-", "…": r"\cdots ", "∈": r"\in ", "∞": r"\infty "}


class Formula(NamedTuple):
    """Each @ in the notation stands for the next of the user's labels, which are never read as notation."""

    notation: str
    labels: tuple[str, ...] = ()

    def __str__(self) -> str:
        return _filled(self.notation, map(printable, self.labels))

    def latex(self) -> str:
        """For use in mathematics mode."""
        text = re.sub(r"[{}]", r"\\\g<0>", self.notation)
        for pattern, replacement in _REWRITES:
            text = re.sub(pattern, replacement, text)
        for sign, command in _SIGNS.items():
            text = text.replace(sign, command)
        short = (label if len(label) <= _LONGEST_LABEL else f"{label[:20]}…{label[-15:]}" for label in self.labels)
        return _filled(text, (rf"\text{{{latex_text(label)}}}" for label in short))


def _filled(text: str, labels: Iterator[str]) -> str:
    return re.sub("@", lambda _: next(labels), text)
