"""One run of HiGHS, in this process or in one of its own.

HiGHS does not look for an interrupt during its root LP or its sub-MIPs, which take many seconds on a large model. A
process can be killed at any time. This file is that process's script, so it imports nothing of ours.
"""

import math
import os
import pickle
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from threading import Thread
from typing import Any, Literal, TypedDict

import highspy

_Status = highspy.HighsModelStatus
Ending = Literal["optimal", "infeasible", "stopped", "failed"]
_ENDINGS: dict[Any, Ending] = {
    _Status.kOptimal: "optimal",
    _Status.kInfeasible: "infeasible",
    _Status.kUnboundedOrInfeasible: "infeasible",  # every variable is bounded, or has a cost that bounds it
    _Status.kTimeLimit: "stopped",
    _Status.kInterrupt: "stopped",
}


class Job(TypedDict):
    matrix: tuple[Any, ...]  # the arguments of Highs.passModel
    options: dict[str, Any]
    start: dict[int, float]  # the values of some columns
    deadline: float  # on time.monotonic(), which all processes share


class State(TypedDict, total=False):
    """What is known so far."""

    ending: Ending
    value: float
    solution: list[float]
    bound: float
    nodes: int


def run_here(job: Job, must_stop: Callable[[], bool], tell: Callable[[State], None] | None = None) -> State:
    """`tell` gets each better solution and each better bound on the way."""
    highs = highspy.Highs()
    for name, setting in (job["options"] | {"time_limit": max(0.0, job["deadline"] - time.monotonic())}).items():
        if highs.setOptionValue(name, setting) != highspy.HighsStatus.kOk:
            raise ValueError(f"HiGHS refuses {name} = {setting!r}")
    if highs.passModel(*job["matrix"]) == highspy.HighsStatus.kError:
        return {"ending": "failed"}
    if start := job["start"]:
        highs.setSolution(len(start), list(start), list(start.values()))
    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(must_stop()))
    if tell:
        _tell_progress(highs, tell)
    highs.run()

    info = highs.getInfo()
    state: State = {"ending": _ENDINGS.get(highs.getModelStatus(), "failed")}
    if info.mip_node_count >= 0:
        state |= {"bound": info.mip_dual_bound, "nodes": info.mip_node_count}
    if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
        state |= {"value": info.objective_function_value, "solution": highs.getSolution().col_value}
    return state


def _tell_progress(highs: highspy.Highs, tell: Callable[[State], None]) -> None:
    told = -math.inf

    def tell_bound(event: Any) -> None:
        nonlocal told
        if told < event.data_out.mip_dual_bound < math.inf:
            told = event.data_out.mip_dual_bound
            tell({"bound": told, "nodes": event.data_out.mip_node_count})

    def tell_solution(event: Any) -> None:
        tell({"value": event.data_out.objective_function_value, "solution": event.data_out.mip_solution.tolist()})

    highs.cbMipInterrupt.subscribe(tell_bound)
    highs.cbMipImprovingSolution.subscribe(tell_solution)


def run_apart(job: Job, calling_on_stop: Callable[[Callable[[], None]], AbstractContextManager[None]]) -> State:
    """In a process of its own. If that is killed, the answer is what it has told until then, with no ending."""
    state: State = {}
    command, pipe = [sys.executable, "-P", __file__], subprocess.PIPE
    # In a session of its own, it does not get the terminal's Ctrl-C.
    process = subprocess.Popen(command, stdin=pipe, stdout=pipe, start_new_session=True)
    assert process.stdin
    assert process.stdout
    with suppress(EOFError, OSError, pickle.UnpicklingError), process, calling_on_stop(process.kill):
        pickle.dump(job, process.stdin)
        process.stdin.flush()
        while True:
            state |= pickle.load(process.stdout)
    return state


def _serve() -> None:
    def tell(state: State) -> None:
        pickle.dump(state, sys.stdout.buffer)
        sys.stdout.buffer.flush()

    def end_with_parent() -> None:
        sys.stdin.buffer.read()
        os._exit(0)

    job = pickle.load(sys.stdin.buffer)
    Thread(target=end_with_parent, daemon=True).start()
    tell(run_here(job, lambda: False, tell))
    os._exit(0)


if __name__ == "__main__":
    _serve()
