"""The model counts operations, modes and machines from 0. A reader wants the instance's labels."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from spindleshop.instances import Instance

_LONGEST_LEGAL = 24  # of one label, so that a name with four stays far below the LP format's 255


@dataclass(frozen=True)
class Labels:
    operations: Sequence[str]  # J2.3 is operation 3 of job J2
    modes: Sequence[Sequence[str]]  # a speed's label or, with a choice, as in M2.800
    machines: Sequence[str]

    @classmethod
    def of(cls, instance: Instance, spelling: Callable[[Iterable[str]], list[str]] = list) -> "Labels":
        """`spelling` rewrites a group of labels that must stay distinct."""
        operations = [
            f"{job}.{number}"
            for job, route in zip(spelling(instance.jobs), instance.routes.values(), strict=True)
            for number in spelling(str(instance.operations[index].number) for index in route)
        ]
        machines = dict(zip(instance.machines, spelling(instance.machines), strict=True))
        modes = []
        for operation in instance.operations:
            labels = list(dict.fromkeys(mode.label for mode in operation.modes))
            speeds = dict(zip(labels, spelling(labels), strict=True))
            modes.append(
                [f"{machines[one.machine]}." * instance.has_choice + speeds[one.label] for one in operation.modes]
            )
        return cls(operations, modes, list(machines.values()))

    def at(self, member: Any) -> list[str]:
        """The index of a variable, an expression or a row."""
        return [] if member.index() is None else self.in_set(member.parent_component().index_set(), member.index())

    def in_set(self, index_set: Any, element: int | tuple[int, ...]) -> list[str]:
        """A set's description begins with its letters, as in "(a,b): ...", which say what each number counts."""
        index = element if isinstance(element, tuple) else (element,)
        labels_of = {"i": self.operations, "a": self.operations, "b": self.operations, "m": self.machines}
        labels = []
        for letter, number in zip(re.findall("[a-z]", index_set.doc.partition(":")[0]), index, strict=True):
            known = self.modes[index[0]] if letter == "k" else labels_of.get(letter)
            labels.append(known[number] if known else str(number))
        return labels


def legal(labels: Iterable[str]) -> list[str]:
    """Labels of ASCII letters, digits and underscores that are distinct even where case is ignored."""
    spellings = {label: _ascii(label) for label in labels}
    spelled: dict[str, str] = {}
    taken: set[str] = set()
    copies = dict.fromkeys(spellings.values(), 1)
    # Labels that are legal already choose first.
    for label in sorted(spellings, key=lambda label: spellings[label] != label):
        spelled[label] = base = spellings[label]
        while spelled[label].lower() in taken:
            copies[base] += 1
            spelled[label] = f"{base}_{copies[base]}"
        taken.add(spelled[label].lower())
    return [spelled[label] for label in spellings]


def _ascii(label: str) -> str:
    unaccented = "".join(letter for letter in unicodedata.normalize("NFKD", label) if not unicodedata.combining(letter))
    return re.sub(r"[^A-Za-z0-9_]+", "_", unaccented)[:_LONGEST_LEGAL] or "_"
