"""Picking one of the instances in a file."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from ..errors import InputError
from ..operation import Operation
from ..tables.source import quoted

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
