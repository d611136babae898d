"""Which job, operation, speed or machine a cell means: by its label, or by a number that counts from 0 or 1."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import NamedTuple

from spindleshop.instances import InputError
from spindleshop.instances.notes import note
from spindleshop.instances.tables.labels import likeness
from spindleshop.instances.tables.numbers import whole_number
from spindleshop.instances.tables.source import quoted

from ..context import Context

BY_GENE, BY_OPERATION = "by_gene", "by_operation"


class Way(NamedTuple):
    """One way in which cells name things. With a `base` they are places, `among` all the things or only some."""

    words: str
    base: int | None = None
    among: str = "all"


LABELS, IN_LABELS = Way("labels"), Way("the numbers in the labels")
FROM_0, FROM_1 = (Way(f"places counted from {base}", base) for base in (0, 1))
_WAYS = (LABELS, FROM_1, FROM_0, IN_LABELS)
_AMONG = {"eligible": "as the instance lists them", "sorted": "in the order of their labels"}
_ELIGIBLE_WAYS = tuple(
    Way(f"places among each operation's eligible machines, {order}, counted from {base}", base, among)
    for among, order in _AMONG.items()
    for base in (1, 0)
)


@dataclass(eq=False)
class Names:
    """The labels that one cell can choose from. A place below `wrap` that is past their end wraps around.

    Of machines, a cell may also count only those that are `eligible`, which are indices into the labels.
    """

    labels: Sequence[str]
    wrap: int = 0
    eligible: Sequence[int] = ()

    def find(self, cell: str, way: Way, kind: str) -> int | None:
        if way == LABELS:
            return self._by_label.get(cell, self._by_likeness.get(likeness(cell)))
        number = _number_in(cell, kind) if way.among == "all" else whole_number(cell)
        if number is None or way.base is None:
            return None if number is None else self._by_number.get(number)
        counted = {"eligible": self.eligible, "sorted": sorted(self.eligible)}.get(way.among, range(len(self.labels)))
        place = number - way.base
        return counted[place % len(counted)] if 0 <= place < max(self.wrap, len(counted)) else None

    @property
    def has_plain_order(self) -> bool:
        """Anyone would count J1, J2, J3 or A, B, C as we do. Not so shaft, gear, housing."""
        return len(self.labels) == 1 or all(len(label) == 1 or re.search(r"\d", label) for label in self.labels)

    @cached_property
    def _by_label(self) -> dict[str, int]:
        return {label: index for index, label in enumerate(self.labels)}

    @cached_property
    def _by_likeness(self) -> dict[str, int]:
        return {likeness(label): index for index, label in enumerate(self.labels)}

    @cached_property
    def _by_number(self) -> dict[int, int]:
        matches = (re.fullmatch(r"\D*(\d{1,15})\D*", label) for label in self.labels)
        found = {int(match[1]): index for index, match in enumerate(matches) if match}
        return found if len(found) == len(self.labels) else {}


def shared_names() -> Callable[..., Names]:
    """Makes `Names`, and the same one for the same arguments, so that each distinct cell is looked up once."""
    return cache(Names)


Cell = tuple[str, Names | None]  # its text, and what it can choose from


@dataclass(eq=False)
class Reading:
    """What a column means in some `ways` that all agree on it. `faults` counts the cells that it cannot explain."""

    kind: str
    ways: list[Way]
    cells: Sequence[Cell]
    meaning: dict[Cell, int | None]
    listing: str = ""  # of a chromosome's genes: BY_GENE or BY_OPERATION
    faults: int = 0
    unknown_share: float = 0.0

    @cached_property
    def indices(self) -> list[int | None]:
        return [self.meaning.get(cell) for cell in self.cells]

    def example(self) -> str:
        found = [(i, text, names.labels[i]) for (text, names), i in self.meaning.items() if names and i is not None]
        _, text, label = min(found, default=(0, "", ""))
        return f"{text} is {quoted(label)}"


def readings(
    kind: str, cells: Sequence[Cell], fits: Callable[[int, int], bool] | None = None, listing: str = ""
) -> list[Reading]:
    """Each distinct meaning of a column. `fits(row, index)` says whether the rest of a row agrees with one."""
    counts = Counter(cell for cell in cells if cell[0] and cell[1])
    choices = {names for _, names in counts if names}
    labels = {likeness(label) for names in choices for label in names.labels}
    ways = [*_WAYS, *_ELIGIBLE_WAYS * any(names.eligible for names in choices)]
    # A label that only other operations have is a wrong label, and no sign that the column holds numbers.
    if all(likeness(text) in labels and not 0 <= _place(text) <= len(labels) for text, _ in counts):
        # But M1 is the first machine in a file that has no M0, as a .fjs file counts from 1.
        may_count_from_1 = kind == "machine" and "m0" in labels - {likeness(text) for text, _ in counts}
        ways = [LABELS, FROM_1] if may_count_from_1 and len(ways) > len(_WAYS) else [LABELS]
    found: list[Reading] = []
    for way in ways:
        meaning: dict[Cell, int | None] = {cell: cell[1].find(cell[0], way, kind) for cell in counts if cell[1]}
        if same := next((reading for reading in found if reading.meaning == meaning), None):
            same.ways.append(way)
            continue
        reading = Reading(kind, [way], cells, meaning, listing)
        unknown = [cell for cell, index in meaning.items() if index is None]
        foreign = sum(counts[cell] for cell in unknown if way != LABELS or likeness(cell[0]) not in labels)
        reading.unknown_share = foreign / (counts.total() or 1)
        reading.faults = sum(map(counts.__getitem__, unknown))
        if fits and reading.faults < counts.total():
            reading.faults += sum(not fits(row, i) for row, i in enumerate(reading.indices) if i is not None)
        found.append(reading)
    return found


@dataclass
class Numbering:
    """Chooses among the readings of one file's columns, and says in a note which it took."""

    path: str
    context: Context
    _counts_from_0: bool = field(default=False, init=False)

    def resolve(self, kind: str, cells: Sequence[Cell]) -> list[int | None]:
        """Each cell's index among its choices, in the reading that explains the most."""
        found = readings(kind, cells)
        least = min(reading.faults for reading in found)
        return self.choose([reading for reading in found if reading.faults == least]).indices

    def choose(self, equals: Sequence[Reading], *, confirmed: bool = False, agree: bool = False) -> Reading:
        """One of some readings that the file supports equally.

        They are `confirmed` if the claims hold under them, and they `agree` if they give the same objectives.
        """
        understood = [reading for reading in equals if reading.unknown_share < 0.5]
        if not understood:
            raise self._not_understood(equals[0])
        reading, *rivals = self._preferred(understood)
        if rivals and not agree:
            raise self._not_understood(reading) if reading.unknown_share > 0.25 else self._question([reading, *rivals])
        way = next((way for way in reading.ways if way == LABELS or self._is_given(way)), reading.ways[0])
        if way != LABELS:
            if way.among == "all" and not confirmed and self.context.index_base is None:
                self._require_plain_order(reading)
            self._counts_from_0 |= way.base == 0
            note(f"The {reading.kind}s are read as {way.words}: {reading.example()}.")
        return reading

    def _is_given(self, way: Way) -> bool:
        return way.base is not None and way.base == self.context.index_base

    def _preferred(self, equals: Sequence[Reading]) -> Sequence[Reading]:
        wanted = self.context.machine_numbers
        preferences: list[Callable[[Way], bool]] = [
            lambda way: wanted is not None and (way.among == "all") == (wanted == "all"),
            self._is_given,
            lambda way: way.among != "sorted",
        ]
        # Labels 1, 2, 3 are beyond doubt unless the file counts its other columns from 0.
        are_words = not any(text.isdigit() for text, _ in equals[0].meaning)
        if (are_words or not self._counts_from_0) and any(LABELS in reading.ways for reading in equals):
            preferences.append(lambda way: way == LABELS or way.among != "all")
        pairs = [(reading, way) for reading in equals for way in reading.ways]
        for prefers in preferences:
            pairs = [pair for pair in pairs if prefers(pair[1])] or pairs
        return list(dict.fromkeys(reading for reading, _ in pairs))

    def _question(self, rivals: Sequence[Reading]) -> InputError:
        kind, doubts, remedies = rivals[0].kind, [], []
        alike = [reading for reading in rivals if reading.listing == rivals[0].listing]
        if len({reading.listing for reading in rivals}) > 1:
            doubts.append("may follow the job genes or be listed job by job")
            remedies.append(f"name the column {kind}s_{BY_GENE} or {kind}s_{BY_OPERATION}")
        amongs = [{way.among == "all" for way in reading.ways} for reading in alike]
        if not set.intersection(*amongs):
            doubts.append("may count all machines or only the eligible ones")
            remedies.append("give --machine-numbers all or eligible")
        if any(sum(is_all in among for among in amongs) > 1 for is_all in (True, False)):
            doubts.append("may count from 0 or from 1")
            remedies.append("give --index-base 0 or 1")
        return InputError(
            f"{self.path}: the {kind}s are given as {_some_cells(rivals[0])}, which {', and '.join(doubts)}; "
            f"{', and '.join(remedies)}{f', or write the labels of the {kind}s' * (len(alike) > 1)}"
        )

    def _not_understood(self, reading: Reading) -> InputError:
        labels = next(names.labels for _, names in reading.meaning if names)
        return InputError(
            f"{self.path}: the {reading.kind}s are given as {_some_cells(reading)}, but {self.context.instance.name} "
            f"has {quoted(', '.join(labels))}; give those or their places, check the instance, or say with --columns "
            "what each column is"
        )

    def _require_plain_order(self, reading: Reading) -> None:
        for _, names in reading.meaning:
            if names and not names.has_plain_order:
                raise InputError(
                    f"{self.path}: the {reading.kind}s are numbers, but in the instance they are names; write the "
                    f"names, or give --index-base 0 or 1 to count them in the order {quoted(', '.join(names.labels))}"
                )


def _some_cells(reading: Reading) -> str:
    texts = sorted({text for text, _ in reading.meaning})
    return quoted(", ".join(texts[:5]) + ", ..." * (len(texts) > 5))


def _place(cell: str) -> int:
    number = whole_number(cell)
    return -1 if number is None else number


def _number_in(cell: str, kind: str) -> int | None:
    """3 for "3" or "3.0", and for a job also for "J3" or "job 3"."""
    match = re.fullmatch(r"([a-z]+)[\s_#-]*(\d+)", cell.casefold())
    is_prefixed = match and any(word.startswith(match[1]) for word in (kind, *_OTHER_WORDS.get(kind, ())))
    return whole_number(match[2] if match and is_prefixed else cell)


_OTHER_WORDS = {"operation": ("task", "step"), "speed": ("v", "level", "gear"), "machine": ("mc", "resource")}
