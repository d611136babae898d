"""Where runs are carried out: in processes on this machine, or on a Dask cluster."""

import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from multiprocessing import resource_tracker
from typing import Any, ParamSpec, TypeVar

from spindleshop.instances import InputError

Arguments = ParamSpec("Arguments")
Output = TypeVar("Output")

# Libraries read these as they load, and would otherwise start a thread for every core in every process.
_ONE_THREAD = {f"{name}_NUM_THREADS": "1" for name in ("OMP", "OPENBLAS", "MKL", "NUMBA")}


class LocalExecutor(ThreadPoolExecutor):
    """Each thread hands its work to a process of its own. In one shared pool, a crash would fail every run under way.

    The processes are loky's: they can be sent a function from a notebook, and need no `__main__` guard in a script.
    """

    def __init__(self, workers: int) -> None:
        super().__init__(workers, initializer=_block_ctrl_c)
        self._process_of: dict[int, Any] = {}
        self._guard = threading.Lock()
        self._closed = False

    def submit(
        self, function: Callable[Arguments, Output], /, *args: Arguments.args, **kwargs: Arguments.kwargs
    ) -> Future[Output]:
        return super().submit(self._in_own_process, function, *args, **kwargs)

    def __exit__(self, *_: object) -> None:
        """Work that is still under way has nobody left to save it, so it is ended and not awaited."""
        self.shutdown(wait=False, cancel_futures=True)
        with self._guard:
            self._closed = True
            for process in self._process_of.values():
                process.shutdown(kill_workers=True)
        self.shutdown()

    def _in_own_process(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Any:
        thread = threading.get_ident()
        with self._guard:
            if self._closed:
                raise CancelledError
            if thread not in self._process_of:
                self._process_of[thread] = _new_process()
            future = self._process_of[thread].submit(function, *args, **kwargs)
        if isinstance(future.exception(), BrokenExecutor):
            with self._guard:
                self._process_of.pop(thread).shutdown()
        return future.result()


def _new_process() -> Any:
    from loky import ProcessPoolExecutor

    return ProcessPoolExecutor(1, initializer=_follow_parent, initargs=(os.getpid(),), env=_ONE_THREAD)


def _block_ctrl_c() -> None:
    """A terminal sends Ctrl-C to every process, but only the parent is to act. A process inherits its thread's mask."""
    if hasattr(signal, "pthread_sigmask"):
        resource_tracker.ensure_running()  # if it started later, with the first process, it would lift the mask
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})


def _follow_parent(parent: int) -> None:
    """After `kill -9` of the parent, nothing else would end this process."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.name == "posix":  # elsewhere an orphan keeps its parent's number
        threading.Thread(target=watch, daemon=True).start()


@contextmanager
def dask_executor(address: str) -> Iterator[Executor]:
    """The scheduler gives a lost worker's runs to another."""
    try:
        from distributed import Client
    except ImportError as error:
        raise InputError(f'scheduler {address!r} needs Dask; install it with pip install ".[dask]"') from error
    remedy = "give the address that `dask scheduler` prints, such as tcp://127.0.0.1:8786"
    if not isinstance(address, str) or not address.strip():
        raise InputError(f"scheduler is {address!r}; {remedy}")
    try:
        client = Client(address, set_as_default=False)
    except (OSError, OverflowError, ValueError) as error:
        raise InputError(f"scheduler {address!r} cannot be reached ({error}); {remedy}") from error
    with client:
        yield client.get_executor(pure=False)
