"""A small study that other processes can run too, with solvers that wait, fail or crash on cue."""

import os
import random
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from functools import partial

from spindleshop.instances import build_schedule
from tests.support import ROOT, enumerate_points, enumerated_box, shop

SHOP = shop(
    [("M1", (3, 2.0, 80), (2, 4.0, 84)), ("M2", (4, 1.0, 86), (2, 3.0, 79))],
    [("M2", (5, 1.5, 77), (3, 3.5, 83)), ("M1", (2, 2.5, 81), (1, 7.0, 88))],
    [("M1", (4, 1.2, 78), (3, 2.6, 82)), ("M2", (3, 2.2, 85), (1, 9.0, 80))],
)
BOX = enumerated_box(enumerate_points(SHOP))
RUNS = 4
PATIENCE = 300  # seconds; only a broken test waits this long


def guess(task):
    chance = random.Random(repr((task.seed, task.goal.weights)))
    routes = [list(route) for route in task.instance.routes.values()]
    order = [chance.choice([route for route in routes if route]).pop(0) for _ in task.instance.operations]
    return build_schedule(task.instance, order, [chance.randrange(len(op.speeds)) for op in task.instance.operations])


def gated(gate, task):
    """The run with seed 2 stops at the gate for as long as it is shut, and leaves its process's number there."""
    if task.seed == 2 and (gate / "shut").exists():
        (gate / f"{os.getpid()}.waiting").touch()
        wait_until(lambda: not (gate / "shut").exists())
    return guess(task)


def plodder(task):
    count = len(task.instance.operations)
    return build_schedule(task.instance, range(count), [task.seed % 2] * count)


def small_study(out, solvers=(guess, plodder), instances=SHOP, kind="algorithms", **options):
    from spindleshop.compare import study

    defaults = {"runs": RUNS, "order": 2, "box": BOX, "front_time_limit": 0}
    return study(kind, instances, out, solvers=solvers, **(defaults | options))


def gated_study(out, gate, **options):
    return small_study(out, [partial(gated, gate), plodder], **options)


def waiting_at(gate):
    return [int(path.stem) for path in gate.glob("*.waiting")]


def run_files(folder):
    return sorted(folder.glob("runs/*/[!.]*-seed-*.json"))


def snapshot(paths):
    """A file that was written again has a new inode, even with the same content."""
    return {path: (path.stat().st_ino, path.read_bytes()) for path in paths if path.is_file()}


def tables_without_times(folder):
    lines = (folder / "summary.md").read_text(encoding="utf-8").splitlines()
    runs = [line.split(",") for line in (folder / "runs.csv").read_text(encoding="utf-8-sig").splitlines()]
    seconds = runs[0].index("seconds")
    return [line for line in lines if "| seconds" not in line], [run[:seconds] + run[seconds + 1 :] for run in runs]


def wait_until(condition, process=None):
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert process is None or process.poll() is None, process.communicate()
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.02)
    return value


@contextmanager
def python_process(*arguments, **options):
    """In a process group of its own, as under a terminal. Whatever is left of the group at the end is killed."""
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True} | options
    command = [sys.executable, *map(str, arguments)]
    with subprocess.Popen(command, cwd=ROOT, start_new_session=True, **options) as process:
        try:
            yield process
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
