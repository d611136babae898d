"""What every format gives: the shops in a file, of which the user picks one."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from ...errors import InputError
from ...instance import Instance
from ...operation import Operation, Speed
from ...tables.source import Source, quoted

_MOST_LISTED = 200


class Shop(NamedTuple):
    """What a file says. With the user's options it becomes an instance."""

    operations: Sequence[Operation]
    standby_power: Mapping[str, float] = {}
    machines_on: str | None = None
    base_power: float | None = None
    first_machine: int = 0  # the file's own number for M0

    def instance(self, name: str) -> Instance:
        return Instance(
            name,
            tuple(self.operations),
            standby_power=self.standby_power,
            machines_on=self.machines_on,
            base_power=0.0 if self.base_power is None else self.base_power,
        )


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


def one_shop(shop: Callable[[Source], Shop]) -> Callable[[Source], list[Choice]]:
    """The `choices` of a format that holds one instance, which is named after its file."""
    return lambda source: [Choice(source.stem, partial(shop, source))]


def operation_of(job: str, number: int, speeds_on: Mapping[str, Iterable[Speed]], where: str) -> Operation:
    """From the speeds on each machine that can do it."""
    try:
        if len(speeds_on) == 1:
            ((machine, speeds),) = speeds_on.items()
            return Operation(job, number, machine, tuple(speeds))
        modes = (speed.on(machine) for machine, speeds in speeds_on.items() for speed in speeds)
        return Operation(job, number, None, tuple(modes))
    except InputError as error:
        raise InputError(f"{where}: {error}") from None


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
