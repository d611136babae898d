"""Ctrl-C ends the solvers in good order, so that what they have found is kept."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ..results.result import Result


class Interrupted(KeyboardInterrupt):
    """Ctrl-C still stops a script; one that catches this finds in `result` what had been found."""

    def __init__(self, result: "Result") -> None:
        super().__init__()
        self.result = result


@contextmanager
def stop_on_ctrl_c() -> Iterator[threading.Event]:
    """Within this block the first Ctrl-C only sets the event, and a second one interrupts as usual."""
    stop = threading.Event()
    in_main_thread = threading.current_thread() is threading.main_thread()
    if not in_main_thread or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield stop
        return

    def request_stop(*_: object) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        stop.set()

    signal.signal(signal.SIGINT, request_stop)
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
