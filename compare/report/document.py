"""What a result has to say, whatever the format."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import TYPE_CHECKING, Protocol

from spindleshop.instances.display import Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Mathematics(Protocol):
    """A formula. `str` gives its plain notation."""

    @property
    def labels(self) -> Sequence[str]:
        """The user's labels that stand in it."""

    def latex(self) -> str:
        """For use in mathematics mode."""


@dataclass(frozen=True)
class Heading:
    """It opens a section."""

    text: str


@dataclass(frozen=True)
class Definition:
    """A named formula, with what it means."""

    name: str
    formula: Mathematics
    meaning: str
    examples: Sequence[Mathematics] = ()


Block = str | Table | Heading | Definition  # a str is a paragraph


@dataclass(frozen=True)
class Document:
    """All text is plain; each renderer escapes it.

    Only a folder has the fields from `glossary` on. Its figures and files are functions, so that printing makes none.
    """

    title: str
    blocks: Sequence[Block] = ()
    _: KW_ONLY
    opening: Sequence[str] = ()  # what was understood; in a terminal these lines stand in for the title
    verdict: Sequence[str] = ()  # last in a terminal, and first on a page
    settings: Mapping[str, object] = field(default_factory=dict)  # a terminal shows neither these nor the versions
    versions: Mapping[str, str] = field(default_factory=dict)
    glossary: Sequence[str] = ()  # a sentence on each term that a reader needs
    notes: Sequence[str] = ()  # how the user's files were read
    appendix: Sequence[Block] = ()
    figures: Callable[[], Mapping[str, "Figure"]] = dict  # by their files' name; a figure's label is its caption
    files: Callable[[], Mapping[str, str | bytes]] = dict  # data; NAME.csv stands in for that of the table NAME
    subfolders: Sequence[str] = ()  # they hold reports of their own, and are linked

    @property
    def facts(self) -> dict[str, dict[str, str]]:
        """The settings and the versions as text, each under its heading."""
        parts = {"Settings": self.settings, "Versions": self.versions}
        return {title: {name: _fact(value) for name, value in part.items()} for title, part in parts.items() if part}


def with_plus_minus(table: Table) -> Table:
    """For print: the columns "mean X" and "SD X" become one, with cells such as 1.5 ± 0.2."""
    header = table.header
    sds = {at for at in range(1, len(header)) if header[at][:2] == "SD" and header[at - 1] == f"mean{header[at][2:]}"}

    def joined(row: Sequence[str], join: Callable[[str, str], str]) -> list[str]:
        return [join(cell, row[at + 1]) if at + 1 in sds else cell for at, cell in enumerate(row) if at not in sds]

    rows = [joined(row, lambda mean, sd: mean if sd == "-" else f"{mean} ± {sd}") for row in table.rows]
    return replace(table, header=joined(header, lambda mean, _: f"{mean} ± SD"), rows=rows)


def _fact(value: object) -> str:
    if isinstance(value, Mapping):
        return ", ".join(f"{name} {_fact(part)}" for name, part in value.items())
    if isinstance(value, list | tuple):
        return ", ".join(map(_fact, value))
    return "not given" if value is None else str(value)
