import errno
import os
from threading import Event

import pytest

from spindleshop.instances import InputError
from spindleshop.instances.files import write_atomically
from spindleshop.instances.solving.budget import Budget


@pytest.mark.parametrize("arguments", [(-1, 1), (float("nan"), 1), ("60", 1), (1, 0), (1, 1.5)])
def test_a_bad_budget_is_refused(arguments):
    with pytest.raises(InputError, match="but must be"):
        Budget.of(*arguments)


def test_a_part_ends_with_the_whole():
    whole = Budget.of(100)
    part = whole.at_most(1000)
    assert 0 < part.remaining <= 100
    whole.stop.set()
    assert part.expired


def test_a_failure_on_one_thread_stops_the_others():
    budget = Budget.of(workers=2)

    def work(fails):
        if fails:
            raise KeyError("broken")
        assert budget.stop.wait(60)

    with pytest.raises(KeyError, match="broken"):
        budget.map(work, [False, True])


def test_a_solver_that_cannot_poll_is_halted():
    budget, halted = Budget(), Event()
    with budget.calling_on_stop(halted.set):
        assert not halted.wait(0.15)
        budget.stop.set()
        assert halted.wait(60)


def test_a_full_disk_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    target = tmp_path / "result.json"
    write_atomically(target, "old")

    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        write_atomically(target, "new")
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("result.json", "old")]
