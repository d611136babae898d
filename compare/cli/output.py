"""Standard output holds the result alone. Notes, progress and warnings go to standard error."""

import json
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from spindleshop.instances.display import encodable, printable, stream_encoding
from spindleshop.instances.notes import collecting_notes

from ..report.folder import REPORT
from ..solvers.options import Progress

_SECONDS_BETWEEN_LOG_LINES = 10


@dataclass
class _Command:
    quiet: bool = False
    notes: list[str] = field(default_factory=list)
    notes_told: int = 0


_command = _Command()


@contextmanager
def reporting(*, quiet: bool) -> Iterator[None]:
    """Around a whole command. Its notes wait until the work begins or ends, so that a refusal is one line."""
    global _command
    with collecting_notes() as notes:
        _command = _Command(quiet, notes)
        yield
        _tell_notes()


def print_json(text: str) -> None:
    """Print a command's JSON object, with the command's notes before its own."""
    document = json.loads(text)
    notes = dict.fromkeys([*_command.notes, *document.get("notes", ())])
    print(json.dumps(document | {"notes": list(notes)}), flush=True)


def warn(message: str) -> None:
    print(f"spindleshop: {encodable(message, stream_encoding(sys.stderr))}", file=sys.stderr)


def inform(message: str) -> None:
    """A line on how far the work is, which `--quiet` drops."""
    if not _command.quiet:
        warn(message)


def announce(folder: str | Path, moved: Iterable[Path] = ()) -> None:
    """Say where the report is, and where any of the user's files went that were in its way."""
    for path in moved:
        warn(f"a file of yours was in the way, and is now {path}")
    inform(f"wrote {Path(folder, REPORT)}")


def _tell_notes() -> None:
    new, _command.notes_told = _command.notes[_command.notes_told :], len(_command.notes)
    for text in new:
        warn(f"note: {text}")


@contextmanager
def showing_progress(title: str) -> Iterator[Progress]:
    """A live bar in a terminal. Elsewhere, as in a cluster's log, long work gets a line now and then."""
    with _progress_bar(title) if sys.stderr.isatty() and not _command.quiet else _progress_log(title) as show:

        def report(step: str, done: float) -> None:
            _tell_notes()
            show(step, done)

        yield report


@contextmanager
def _progress_bar(title: str) -> Iterator[Progress]:
    from rich import console, progress

    terminal = console.Console(stderr=True)
    columns = (
        progress.SpinnerColumn("line" if terminal.options.ascii_only else "dots"),
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
    )
    with progress.Progress(*columns, console=terminal, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(printable(title), total=1)
        # Short of 1, as a finished task's clock and spinner stop for good.
        yield lambda step, done: bar.update(task, description=printable(f"{title}: {step}"), completed=min(done, 0.99))


@contextmanager
def _progress_log(title: str) -> Iterator[Progress]:
    last_line = time.monotonic()

    def report(step: str, done: float) -> None:
        nonlocal last_line
        if time.monotonic() - last_line >= _SECONDS_BETWEEN_LOG_LINES:
            last_line = time.monotonic()
            inform(f"{title}: {step}, {done:.0%}")

    yield report
