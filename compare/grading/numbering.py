"""Which job, operation, speed or machine a cell means: by its label, or by a number that counts from 0 or 1."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property

from spindleshop.instances import InputError, Instance
from spindleshop.instances.tables.labels import likeness
from spindleshop.instances.tables.numbers import whole_number
from spindleshop.instances.tables.source import quoted

_LABELS, _IN_LABELS = "labels", "the numbers in the labels"
_FROM = {0: "places counted from 0", 1: "places counted from 1"}


@dataclass(eq=False)
class Names:
    """The labels that one cell can choose from. A place below `wrap` that is past their end wraps around."""

    labels: Sequence[str]
    wrap: int = 0

    def find(self, cell: str, reading: str, kind: str) -> int | None:
        if reading == _LABELS:
            return self._by_label.get(cell, self._by_likeness.get(likeness(cell)))
        number = _number_in(cell, kind)
        if number is None or reading == _IN_LABELS:
            return self._by_number.get(number) if number is not None else None
        place = number - (reading == _FROM[1])
        return place % len(self.labels) if 0 <= place < max(self.wrap, len(self.labels)) else None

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


def names_of(label_lists: Iterable[Iterable[object]], wrap: int = 0) -> list[Names]:
    """Equal lists share one `Names`, so that each distinct cell is looked up once."""
    shared = cache(lambda labels: Names(labels, wrap))
    return [shared(tuple(map(str, labels))) for labels in label_lists]


def speed_names(instance: Instance, wrap: int = 0) -> list[Names]:
    return names_of(((speed.label for speed in operation.speeds) for operation in instance.operations), wrap)


@dataclass
class Numbering:
    """Reads each column in the one way that explains most of it, and says which in `notes`."""

    path: str
    index_base: int | None
    notes: list[str]
    _readings: set[str] = field(default_factory=set)

    def resolve(
        self,
        kind: str,
        cells: Sequence[str],
        choices: Sequence[Names | None],
        fits: Callable[[int, int], bool] | None = None,
    ) -> list[int | None]:
        """Each cell's index among its choices. Of readings that know as many cells, `fits(row, index)` is the judge."""
        pairs = list(zip(cells, choices, strict=True))
        counts = Counter((cell, names) for cell, names in pairs if names and cell)
        found = {
            reading: {(cell, names): names.find(cell, reading, kind) for cell, names in counts}
            for reading in (_LABELS, _FROM[1], _FROM[0], _IN_LABELS)
        }
        # A label that only other operations have is a wrong label, and no sign that the column holds numbers.
        labels = {likeness(label) for names in {names for _, names in counts} for label in names.labels}

        def unknown(reading: str) -> int:
            missed = (pair for pair, index in found[reading].items() if index is None)
            return sum(counts[pair] for pair in missed if reading != _LABELS or likeness(pair[0]) not in labels)

        def indices(reading: str) -> list[int | None]:
            return [found[reading].get((cell, names)) if names else None for cell, names in pairs]

        def misfits(reading: str) -> int:
            return sum(not fits(row, i) for row, i in enumerate(indices(reading)) if i is not None) if fits else 0

        best = _least(_least(list(found), unknown), misfits)
        reading = self._chosen(kind, best, found)
        if reading != _LABELS:
            self._explain(kind, reading, found[reading])
        return indices(reading)

    def _chosen(self, kind: str, best: list[str], found: dict[str, dict[tuple[str, Names], int | None]]) -> str:
        given = _FROM[self.index_base] if self.index_base is not None else None
        if given in best and (_LABELS not in best or found[given] != found[_LABELS]):
            return str(given)
        if _LABELS in best:
            # Labels 1, 2, 3 are beyond doubt unless the file counts its other columns from 0.
            best = [_LABELS, *({_FROM[0]} & set(best) & self._readings)]
        rivals = [reading for reading in best if found[reading] != found[best[0]]]
        if rivals:
            cells = ", ".join(sorted({cell for cell, _ in found[best[0]]})[:5])
            raise InputError(
                f"{self.path}: the {kind}s are given as {quoted(cells)}, which may count from 0 or from 1; "
                f"give --index-base 0 or 1, or write the {kind}s' labels"
            )
        unordered = next((names for _, names in found[best[0]] if not names.has_plain_order), None)
        if best[0] != _LABELS and unordered:
            raise InputError(
                f"{self.path}: the {kind}s are numbers, but in the instance they are names; write the names, "
                f"or give --index-base 0 or 1 to count them in the order {quoted(', '.join(unordered.labels))}"
            )
        return best[0]

    def _explain(self, kind: str, reading: str, found: dict[tuple[str, Names], int | None]) -> None:
        self._readings.add(reading)
        examples = [(index, cell, names.labels[index]) for (cell, names), index in found.items() if index is not None]
        if examples:
            _, cell, label = min(examples)
            self.notes.append(f"The {kind}s are read as {reading}: {cell} is {quoted(label)}.")


def _least(readings: list[str], cost: Callable[[str], int]) -> list[str]:
    if len(readings) == 1:
        return readings
    costs = list(map(cost, readings))
    return [reading for reading, one in zip(readings, costs, strict=True) if one == min(costs)]


def _number_in(cell: str, kind: str) -> int | None:
    """3 for "3" or "3.0", and for a job also for "J3" or "job 3"."""
    match = re.fullmatch(r"([a-z]+)[\s_]*(\d+)", cell.casefold())
    return whole_number(match[2] if match and kind.startswith(match[1]) else cell)
