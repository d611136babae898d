"""The `kernel` decorator: numba, set up for fast loops, short compilation and a cache that is never stale."""

import hashlib
import inspect
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cache, cached_property, update_wrapper
from pathlib import Path
from threading import Event, get_ident
from typing import Any, TypeVar, cast

from numba import config, types
from numba.core import event
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.registry import CPUDispatcher
from numba.extending import intrinsic

from .budget import Budget

Function = TypeVar("Function", bound=Callable[..., Any])

# Without numba's runtime (_nrt) a kernel cannot allocate, and in return pays nothing to count references to arrays.
_OPTIONS = {"nopython": True, "nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile a function on first use. It can be called from Python and from other kernels, and frees the GIL."""
    return cast(Function, function if config.DISABLE_JIT else _Kernel(function, inline=False))


def inlined(function: Function) -> Function:
    """A small kernel that is copied into its callers, as passing tuples of arrays would cost more than its work."""
    return cast(Function, function if config.DISABLE_JIT else _Kernel(function, inline=True))


class _Kernel:
    """Two compilations of one function. Unpacking Python's arguments is slow to compile, so only one of them can."""

    def __init__(self, function: Callable[..., Any], inline: bool) -> None:
        update_wrapper(self, function)
        self._function = function
        options = {**_OPTIONS, "no_cpython_wrapper": True, "forceinline": inline}
        self._callee = _Callee(function, targetoptions=options, pipeline_class=_CalleeCompiler)
        self._numba_type_ = types.Dispatcher(self._callee)

    @cached_property
    def _entry(self) -> Any:
        dispatcher = CPUDispatcher(self._function, targetoptions=dict(_OPTIONS))
        with suppress(RuntimeError, OSError):  # no folder is writable, so every process compiles for itself
            dispatcher._cache = _Cache(self._function)
        return dispatcher

    def __call__(self, *arguments: Any) -> Any:
        return self._entry(*arguments)


class _Callee(CPUDispatcher):  # type: ignore[misc]
    def get_call_template(self, args: Any, kws: Any) -> Any:
        """Compile once for all constants and narrow integers, where numba would compile once for each."""
        plain = [types.unliteral(kind) for kind in args]
        wide = [types.int64 if isinstance(kind, types.Integer) and kind.bitwidth < 64 else kind for kind in plain]
        return super().get_call_template(wide, kws)


class _CalleeCompiler(Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Callable[..., Any]) -> Any:
        self.state.library = _CalleeLibrary(self.state.targetctx.codegen(), function.__name__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class _CalleeLibrary(JITCodeLibrary):  # type: ignore[misc]
    """A callee only ever runs as a copy inside its caller, so making machine code of it alone would waste time."""

    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            if not function.is_declaration and function.linkage.name == "external":
                function.linkage = "linkonce_odr"  # which the optimiser drops, as nothing here calls it
        self._shared_module = self._final_module.clone()  # what callers link to
        super()._optimize_final_module()


class _Cache(FunctionCache):  # type: ignore[misc]
    """numba's own cache watches only a function's file, so it would keep a caller after an edit to its callee."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        name = self._impl.filename_base + ("-checked" if config.BOUNDSCHECK else "")
        self._cache_file = IndexDataCacheFile(self._cache_path, name, _digest(_top_folder(function)))

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # a damaged file can fail to unpickle in any way, and the remedy is always to compile
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError):
            super().save_overload(sig, data)


def _top_folder(function: Callable[..., Any]) -> Path:
    """Such as heuristics/ for spindleshop.heuristics.chromosome.decoder."""
    return Path(inspect.getfile(function)).parents[max(0, function.__module__.count(".") - 2)]


@cache
def _digest(folder: Path) -> bytes:
    """Of all the source that a kernel in this folder can call: the folder's own, and this file."""
    files = sorted({*folder.rglob("[!.]*.py"), Path(__file__)})
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).digest()


def after_compiling(rehearse: Callable[[], object], budget: Budget) -> Budget:
    """Have `rehearse` call a solver's kernels, and give back any time that went on compiling them.

    Otherwise the first run after installing could spend its whole time limit before it saw a schedule.
    """
    watcher = _CompilerWatcher(budget.stop)
    began = time.monotonic()
    with suppress(_Stopped), event.install_listener("numba:run_pass", watcher):
        if not budget.expired:
            rehearse()
    return replace(budget, deadline=budget.deadline + time.monotonic() - began) if watcher.compiled else budget


class _Stopped(BaseException):
    """Not an Exception, which numba would take for a typing error."""


class _CompilerWatcher(event.Listener):  # type: ignore[misc]
    """Notes that the compiler ran, and abandons it between two of its passes once `stop` is set."""

    def __init__(self, stop: Event) -> None:
        self.compiled = False
        self._stop = stop
        self._thread = get_ident()

    def on_start(self, _: object) -> None:
        self.compiled = True
        if self._stop.is_set() and get_ident() == self._thread:
            raise _Stopped

    def on_end(self, _: object) -> None:
        pass


def _count_trailing_zeros(_: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(types.boolean, False))

    return types.int64(types.uint64), generate


# The place of a word's lowest set bit, in one instruction.
lowest_bit: Callable[[Any], int] = (
    (lambda word: (int(word) & -int(word)).bit_length() - 1) if config.DISABLE_JIT else intrinsic(_count_trailing_zeros)
)
