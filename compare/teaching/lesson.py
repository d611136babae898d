"""The parts that an explanation is made of, whatever the format."""

from collections.abc import Sequence
from dataclasses import dataclass

from spindleshop.instances.display import Table

from .notation import Formula


@dataclass(frozen=True)
class Entry:
    """One set, variable, objective or family of rows. `count` is how many of them the model has."""

    name: str
    formula: Formula
    meaning: str
    count: int | None = None
    examples: Sequence[Formula] = ()


@dataclass(frozen=True)
class Section:
    """`counts` names what its entries count, in the singular."""

    title: str
    paragraphs: Sequence[str] = ()
    entries: Sequence[Entry] = ()
    counts: str = ""
    table: Table | None = None

    def heading_of(self, entry: Entry) -> str:
        if entry.count is None:
            return entry.name
        return f"{entry.name} ({entry.count:,} {self.counts}{'s' * (entry.count != 1)})"

    def as_table(self) -> Table:
        rows = [
            (self.heading_of(entry), str(entry.formula), entry.meaning, "".join(map(str, entry.examples[:1])))
            for entry in self.entries
        ]
        return Table(self.title, ("name", "formula", "meaning", "example"), rows, label_columns=4)


def sentence(text: str) -> str:
    """With a full stop, and with a capital unless it begins with a symbol."""
    first_word = text.split(" ")[0]
    begins_with_word = first_word.isalpha() and (len(first_word) > 1 or first_word == "a")
    return (text[0].upper() + text[1:] if begins_with_word else text).removesuffix(".") + "."
