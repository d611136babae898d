"""Progress and warnings, which go to standard error so that standard output holds the result alone."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from spindleshop.instances.display import printable

from ..running.options import Progress

_SECONDS_BETWEEN_LOG_LINES = 10


def warn(message: str) -> None:
    print(f"spindleshop: {printable(message)}", file=sys.stderr)


@contextmanager
def showing_progress(title: str) -> Iterator[Progress]:
    """A live bar in a terminal. Elsewhere, as in a cluster's log, long work gets a line now and then."""
    if not sys.stderr.isatty():
        yield _progress_log(title)
        return
    from rich import console, progress

    columns = (
        progress.SpinnerColumn(),
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
    )
    with progress.Progress(
        *columns, console=console.Console(stderr=True), transient=True, redirect_stdout=False
    ) as bar:
        task = bar.add_task(printable(title), total=1)
        # Short of 1, as a finished task's clock and spinner stop for good.
        yield lambda step, done: bar.update(task, description=printable(f"{title}: {step}"), completed=min(done, 0.99))


def _progress_log(title: str) -> Progress:
    last_line = time.monotonic()

    def report(step: str, done: float) -> None:
        nonlocal last_line
        if time.monotonic() - last_line >= _SECONDS_BETWEEN_LOG_LINES:
            last_line = time.monotonic()
            warn(f"{title}: {step}, {done:.0%}")

    return report
