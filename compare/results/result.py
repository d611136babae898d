"""What `solve`, `lattice`, `front` and `compare` return."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from spindleshop.instances import Box, Instance, Solution
from spindleshop.instances.files import write_atomically

from .gaps import Gap, MakespanGap, gaps, makespan_gaps, references


@dataclass(frozen=True)
class Result:
    """`print(result)` shows what the command prints. `complete` is None except for a front."""

    command: str
    instance: Instance
    box: Box | None
    solutions: tuple[Solution, ...] = field(repr=False)
    complete: bool | None = None
    settings: Mapping[str, Any] = field(default_factory=dict, repr=False)
    versions: Mapping[str, str] = field(default_factory=dict, repr=False)
    interrupted: bool = False

    def __post_init__(self) -> None:
        references(self.solutions)  # no result exists in which a value beats a bound

    @property
    def gaps(self) -> list[Gap]:
        """One for each heuristic, run and weight vector."""
        return gaps(self.solutions)

    @property
    def makespan_gaps(self) -> list[MakespanGap]:
        """One for each heuristic and run."""
        return makespan_gaps(self.solutions)

    def to_json(self) -> str:
        """The document that `--json` prints."""
        from .result_json import json_text, result_document

        return json_text(result_document(self))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the JSON to a file, which `read_result` opens again."""
        write_atomically(path, self.to_json() + "\n")

    def __str__(self) -> str:
        from .result_tables import result_text

        return result_text(self)
