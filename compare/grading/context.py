"""What the user has said about the results, and the doubts that reading them leaves."""

from dataclasses import dataclass, field

from spindleshop.instances import InputError, Instance
from spindleshop.instances.notes import note

DECODERS = {
    "insert": "each operation takes the earliest gap that holds it",
    "append": "each operation goes after the last one on its machine",
}
MACHINE_NUMBERS = ("all", "eligible")


@dataclass(frozen=True)
class Context:
    """An option that is None is worked out from the results."""

    instance: Instance
    index_base: int | None = None
    decoder: str | None = None
    machine_numbers: str | None = None
    warnings: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        for name, allowed in (("index_base", (0, 1)), ("decoder", DECODERS), ("machine_numbers", MACHINE_NUMBERS)):
            if (given := getattr(self, name)) not in (None, *allowed):
                raise InputError(f"{name.replace('_', ' ')} is {given!r} but must be {' or '.join(map(str, allowed))}")

    def warn(self, text: str) -> None:
        """A note that could change the gaps. The verdict repeats it."""
        note(text, warn=True)
        if text not in self.warnings:
            self.warnings.append(text)
