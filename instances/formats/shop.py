"""What every format gives: the shops in a file, of which the user picks one."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from ..errors import InputError
from ..instance import Instance
from ..operation import Operation, Speed
from ..tables.labels import ONLY_SPEED
from ..tables.number_lines import Line
from ..tables.source import Source, quoted

_MOST_LISTED = 200


class Shop(NamedTuple):
    """What a file says. With the user's options it becomes an instance."""

    operations: Sequence[Operation]
    standby_power: Mapping[str, float] = {}
    machines_on: str | None = None
    base_power: float | None = None


class Choice(NamedTuple):
    """An instance in a file. It is read only when it is picked, so a fault in another does not matter."""

    name: str
    shop: Callable[[], Shop]


class Format(NamedTuple):
    """`fits` tells whether a file looks like this format. One that is written has `text` and file `endings`."""

    fits: Callable[[Source], bool]
    choices: Callable[[Source], list[Choice]]
    text: Callable[[Instance], str] | None = None
    endings: tuple[str, ...] = ()


class Route(NamedTuple):
    line: Line
    steps: list[list[tuple[int, float]]]  # for each operation, the machines that can do it with their times


def shop_of(routes: Sequence[Route], machines: int, first_machine: int) -> Shop:
    """Jobs are J1, J2... and machines M0, M1..., whatever the file counts from, so that all layouts agree."""
    used = {machine for route in routes for step in route.steps for machine, _ in step}
    first = 0 if 0 in used else 1 if machines in used else first_machine
    operations = []
    for job, route in enumerate(routes, 1):
        for number, step in enumerate(route.steps, 1):
            for machine, _ in step:
                if machine - first >= machines:
                    raise route.line.error(f"machine is {machine} but must be from {first} to {machines - 1 + first}")
            modes = (Speed(ONLY_SPEED, time).on(f"M{machine - first}") for machine, time in step)
            operations.append(Operation(f"J{job}", number, None, tuple(modes)))
    return Shop(operations)


def pick(choices: Sequence[Choice], wanted: str | int | None, path: str) -> Choice:
    """By name, or else by number from 1."""
    if wanted is None and len(choices) == 1:
        return choices[0]
    text = str(wanted).strip().casefold()
    named = [choice for choice in choices if choice.name.casefold() == text]
    numbered = [choice for number, choice in enumerate(choices, 1) if str(number) == text.lstrip("0")]
    if wanted is not None and len(named or numbered) == 1:
        return (named or numbered)[0]
    names = (choice.name if choice.name.isprintable() else quoted(choice.name) for choice in choices[:_MOST_LISTED])
    listed = ", ".join(f"{number} {name}" for number, name in enumerate(names, 1))
    found = (
        f"{len(choices)} instances" if wanted is None else f"{len(named) or 'no'} instances named {quoted(str(wanted))}"
    )
    more = ", ..." * (len(choices) > _MOST_LISTED)
    raise InputError(f"{path}: holds {found}; choose with --instance NAME or NUMBER from: {listed}{more}")
