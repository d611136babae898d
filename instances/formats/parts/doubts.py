"""Signs that a table, though it can be read, does not say what its author meant. Each gets a warning."""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from ...notes import note
from ...operation import Operation
from ...tables.labels import label_list, label_number
from ...tables.source import quoted

_STAND_IN = re.compile(r"[-–—/?*.\"'〃″”]+|nan|n/a|null|none|any|all|ditto|[#%] ?\D.*|.* 00:00:00", re.IGNORECASE)


def note_doubts(operations: Sequence[Operation], where: str) -> None:
    """`operations` are in the order of the jobs. One example of each kind is enough."""
    for find in (
        _stand_in,
        _skipped_number,
        _zero_in_a_choice,
        _machines_in_a_label,
        _two_spellings,
        _speeds_without_effect,
        _low_is_quicker,
    ):
        if doubt := next(find(operations), None):
            note(f"{where}: {doubt}.", warn=True)


def _labels(operations: Sequence[Operation]) -> list[tuple[str, str]]:
    jobs = dict.fromkeys(("job", one.job) for one in operations)
    return [*jobs, *dict.fromkeys(("machine", machine) for one in operations for machine in one.machines)]


def _stand_in(operations: Sequence[Operation]) -> Iterator[str]:
    for kind, label in _labels(operations):
        if _STAND_IN.fullmatch(label):
            yield f"read {quoted(label)} as the name of a {kind}; if it is a blank, a comment or a date, mend the row"


def _skipped_number(operations: Sequence[Operation]) -> Iterator[str]:
    """With the numbers 1, 2, 2, 4, a slip of the pen reads as a choice of machines."""
    for first, second in pairwise(operations):
        if first.job == second.job and second.number - first.number == 2:
            for operation in (one for one in (first, second) if one.machine is None):
                yield f"read {operation} as a choice of machines, but the job has no operation {first.number + 1}"


def _zero_in_a_choice(operations: Sequence[Operation]) -> Iterator[str]:
    for operation in (one for one in operations if one.machine is None):
        for mode in (one for one in operation.modes if one.time == 0):
            yield f"{operation} takes no time on machine {quoted(mode.machine)}; if it cannot run there, remove the 0"


def _machines_in_a_label(operations: Sequence[Operation]) -> Iterator[str]:
    for kind, label in _labels(operations):
        if kind == "machine" and len(label_list(label)) > 1:
            yield f"read {quoted(label)} as one machine; for a choice of machines, give each its own row"


def _two_spellings(operations: Sequence[Operation]) -> Iterator[str]:
    first: dict[tuple[str, int | str], str] = {}
    for kind, label in _labels(operations):
        number = label_number(label)
        if (other := first.setdefault((kind, label if number is None else number), label)) != label:
            yield f"read {quoted(other)} and {quoted(label)} as two {kind}s; if they are one, spell it alike"


def _speeds_without_effect(operations: Sequence[Operation]) -> Iterator[str]:
    several = [operation for operation in operations if len(operation.speeds) > len(operation.machines)]
    if several and all(len({(mode.machine, mode.time) for mode in one.modes}) == len(one.machines) for one in several):
        yield "the times are the same at every speed; a speed is only a label, so give the time that each one takes"


def _low_is_quicker(operations: Sequence[Operation]) -> Iterator[str]:
    """Low and high may be estimates of one time."""
    for operation in (one for one in operations if one.machine):
        time = {speed.label.casefold(): speed.time for speed in operation.speeds}
        if time.get("low", math.inf) < time.get("high", 0):
            yield f"read low and high as speeds, but {operation} is quicker at low; if they are estimates, keep one"
