"""The time and the threads that a solver may use, and the way to stop it early."""

import math
import os
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, as_completed
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from numbers import Real
from threading import Event, Thread
from typing import TypeVar

from ..errors import InputError
from ..limits import MAX_WORKERS

Item = TypeVar("Item")
Output = TypeVar("Output")


@dataclass(frozen=True)
class Budget:
    """Solvers poll `expired` and return what they have. Setting `stop` ends them at once, as Ctrl-C does."""

    deadline: float = math.inf  # on time.monotonic()
    workers: int = 1
    stop: Event = field(default_factory=Event)
    report: Callable[[float], None] = lambda share_done: None

    @classmethod
    def of(cls, time_limit: float | None = None, workers: int | None = None) -> "Budget":
        """A budget that starts now. By default it has no time limit and every core."""
        if time_limit is not None and not (isinstance(time_limit, Real) and 0 <= float(time_limit) < math.inf):
            raise InputError(f"time limit is {time_limit!r} but must be a number of seconds, such as 60")
        if workers is not None and not (isinstance(workers, int) and 1 <= workers <= MAX_WORKERS):
            raise InputError(f"workers is {workers!r} but must be a whole number from 1 to {MAX_WORKERS}")
        return cls(math.inf if time_limit is None else time.monotonic() + time_limit, workers or available_cores())

    @property
    def timed(self) -> bool:
        return self.deadline < math.inf

    @property
    def remaining(self) -> float:
        """Seconds left: infinite without a time limit, and 0 once stopped."""
        return 0.0 if self.stop.is_set() else max(0.0, self.deadline - time.monotonic())

    @property
    def expired(self) -> bool:
        return self.remaining <= 0

    def at_most(self, seconds: float) -> "Budget":
        """A part of this budget that starts now and stops with it."""
        return replace(self, deadline=min(self.deadline, time.monotonic() + seconds))

    @contextmanager
    def calling_on_stop(self, halt: Callable[[], None]) -> Iterator[None]:
        """For a solver that cannot poll: within the block, `halt` is called again and again once the budget expires."""
        done = Event()

        def watch() -> None:
            while not done.wait(0.05):
                if self.expired:
                    halt()

        watcher = Thread(target=watch, daemon=True)
        watcher.start()
        try:
            yield
        finally:
            done.set()
            watcher.join()

    def map(self, work: Callable[[Item], Output], items: Iterable[Item]) -> list[Output]:
        """Do the work on `workers` threads. The caller's thread only waits, so it still sees Ctrl-C."""
        with ThreadPoolExecutor(self.workers) as pool:
            try:
                futures = [pool.submit(work, item) for item in items]
                for future in as_finished(futures):
                    future.result()
            except BaseException:
                self.stop.set()
                pool.shutdown(cancel_futures=True)
                raise
        return [future.result() for future in futures]


def as_finished(futures: Iterable[Future[Output]]) -> Iterator[Future[Output]]:
    """`as_completed`, but it wakes now and then: a sleeping main thread can miss Ctrl-C until it next runs."""
    pending = set(futures)
    while pending:
        with suppress(TimeoutError):
            for future in as_completed(pending, timeout=0.1):
                pending.remove(future)
                yield future


def available_cores() -> int:
    """The cores that this process may run on, which on a cluster can be fewer than the machine has."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
