"""Notes on how a user's files were read, and on what was left unused."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_collected: ContextVar[list[str] | None] = ContextVar("notes", default=None)


def note(text: str, *, warn: bool = False) -> None:
    """Tell whoever collects notes. Where nobody does, as in a script, `warn` makes it a warning: use it for what was
    left unused or looks wrong."""
    notes = _collected.get()
    if notes is None:
        if warn:
            warnings.warn(text, stacklevel=2)
    elif text not in notes:
        notes.append(text)


@contextmanager
def collecting_notes() -> Iterator[list[str]]:
    """The notes that are made within the block."""
    notes: list[str] = []
    token = _collected.set(notes)
    try:
        yield notes
    finally:
        _collected.reset(token)
