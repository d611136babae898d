"""Real processes, real signals and a real Dask cluster. A gate holds one run, so each blow lands midway."""

import json
import os
import signal
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest

from spindleshop.compare import read_study
from spindleshop.instances import InputError
from tests.compare.studies.support import (
    PATIENCE,
    gated_study,
    guess,
    python_process,
    run_files,
    small_study,
    snapshot,
    tables_without_times,
    wait_until,
    waiting_at,
)

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")

# As a user would write it, with no guard for __main__.
SCRIPT = """
import pathlib, sys
from tests.compare.studies.support import gated_study
try:
    gated_study(sys.argv[1], pathlib.Path(sys.argv[2]), workers=2)
except KeyboardInterrupt:
    print("interrupted")
"""


def press_ctrl_c(process):
    os.killpg(process.pid, signal.SIGINT)


@pytest.mark.parametrize("blow", [subprocess.Popen.kill, press_ctrl_c])
def test_an_ended_study_goes_on_to_the_same_tables(tmp_path, gate, thread, undisturbed, blow):
    out = tmp_path / "out"
    with python_process("-c", SCRIPT, out, gate) as process:
        wait_until(lambda: waiting_at(gate) and len(run_files(out)) == 7, process)
        blow(process)
        # The workers hold these pipes too, so this returns only once none of them is left.
        printed = process.communicate(timeout=PATIENCE / 2)
    if blow is press_ctrl_c:
        assert printed == ("interrupted\n", "")
    assert [row.seed for row in read_study(out).rows if row.status == "missing"] == [2]

    saved = snapshot(run_files(out))
    half_written = out / "runs/1-shop/.1-gated-seed-2.json.0a1b2c3d.partial"
    half_written.write_text('{"schema": 1, "sta')
    (gate / "shut").unlink()
    gated_study(out, gate, scheduler=thread)
    assert tables_without_times(out) == undisturbed
    assert snapshot(saved) == saved
    assert not half_written.exists()


def test_the_command_says_how_to_go_on_after_ctrl_c(tmp_path):
    script = "import sys; from spindleshop.compare.cli import main; sys.exit(main())"
    endless = "study crossover example-3x3 --population 10000 --generations 1000000 --box 1,2,1,2,1,2 --json"
    with python_process("-c", script, *endless.split(), "--out", tmp_path) as process:
        wait_until(lambda: list(tmp_path.rglob("yardstick.json")), process)
        press_ctrl_c(process)
        output, errors = process.communicate(timeout=PATIENCE)
    assert (process.returncode, output) == (1, "")
    assert errors.endswith("the same command goes on from there\n")
    assert "Traceback" not in errors


def test_ctrl_c_is_seen_though_it_does_not_wake_the_main_thread():
    script = """
import signal, threading
from concurrent.futures import Future
from spindleshop.instances.solving.budget import as_finished
try:
    threading.Timer(0.1, signal.raise_signal, [signal.SIGINT]).start()
    list(as_finished([Future()]))
except KeyboardInterrupt:
    print("interrupted")
"""
    with python_process("-c", script) as process:
        assert process.communicate(timeout=PATIENCE) == ("interrupted\n", "")


def test_a_worker_is_deaf_to_ctrl_c_from_its_start():
    """Otherwise Ctrl-C while it starts prints a traceback. A fresh process's first worker is the hard case."""
    script = """
import signal
from spindleshop.compare.studies.runs.executors import LocalExecutor
with LocalExecutor(1) as executor:
    print(signal.SIGINT in executor.submit(signal.pthread_sigmask, signal.SIG_BLOCK, []).result())
"""
    with python_process("-c", script) as process:
        assert process.communicate(timeout=PATIENCE) == ("True\n", "")


def test_a_crash_fails_only_its_own_run_and_workers_have_one_thread(tmp_path):
    def fragile(task):
        if task.seed == 1:
            os.kill(os.getpid(), signal.SIGKILL)
        assert os.environ["OPENBLAS_NUM_THREADS"] == os.environ["OMP_NUM_THREADS"] == "1"
        return guess(task)

    result = small_study(tmp_path, fragile, workers=1)
    assert [row.status for row in result.rows] == ["finished", "failed", "finished", "finished"]
    assert "terminated" in result.rows[1].error


def test_a_dask_cluster_that_loses_a_worker_gives_the_local_tables(tmp_path, gate, undisturbed):
    pytest.importorskip("distributed")
    out, contact = tmp_path / "out", tmp_path / "scheduler.json"
    loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    with ThreadPoolExecutor(1) as background, ExitStack() as cluster:
        log = cluster.enter_context((tmp_path / "dask.log").open("w"))

        def start(*arguments):
            return cluster.enter_context(python_process("-m", "dask", *arguments, *loopback, stdout=log, stderr=log))

        scheduler = start("scheduler", "--port", "0", "--scheduler-file", contact)
        wait_until(lambda: contact.exists() and contact.read_text().endswith("}"), scheduler)
        address = json.loads(contact.read_text())["address"]
        workers = [
            start("worker", address, "--nthreads", "1", "--no-nanny", "--local-directory", tmp_path) for _ in "ab"
        ]
        running = background.submit(gated_study, out, gate, scheduler=address)
        wait_until(lambda: (waiting_at(gate) and run_files(out)) or running.done())
        victim = next(worker for worker in workers if worker.pid in waiting_at(gate))
        victim.kill()
        victim.wait()
        assert not running.done()
        (gate / "shut").unlink()
        running.result(timeout=PATIENCE)
    assert tables_without_times(out) == undisturbed


def test_an_absent_scheduler_is_refused(tmp_path):
    dask = pytest.importorskip("dask")
    with socket.socket() as ours, dask.config.set({"distributed.comm.timeouts.connect": "100ms"}):
        ours.bind(("127.0.0.1", 0))  # bound and not listening, so nobody else can be there
        with pytest.raises(InputError, match="cannot be reached"):
            small_study(tmp_path / "out", scheduler=f"tcp://127.0.0.1:{ours.getsockname()[1]}")
    assert not (tmp_path / "out").exists()


def test_without_dask_the_extra_is_named(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"\[dask\]"):
        small_study(tmp_path, scheduler="unused")
