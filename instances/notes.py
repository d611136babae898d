"""Notes on how a user's files were read, and on what was left unused."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_collected: ContextVar[list[str] | None] = ContextVar("notes", default=None)
_copies: ContextVar[list[str] | None] = ContextVar("copies of notes", default=None)


def note(text: str, *, warn: bool = False) -> None:
    """Tell whoever collects notes. Where nobody does, as in a script, `warn` makes it a warning: use it for what was
    left unused or looks wrong."""
    for notes in (_collected.get(), _copies.get()):
        if notes is not None and text not in notes:
            notes.append(text)
    if warn and _collected.get() is None:
        warnings.warn(text, stacklevel=2)


@contextmanager
def collecting_notes(*, pass_on: bool = False) -> Iterator[list[str]]:
    """The notes that are made within the block. With `pass_on`, they also go where they would have gone."""
    notes: list[str] = []
    collector = _copies if pass_on else _collected
    token = collector.set(notes)
    try:
        yield notes
    finally:
        collector.reset(token)
