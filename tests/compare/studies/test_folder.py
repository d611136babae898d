import errno
import json
import os
import shutil
from dataclasses import replace
from functools import partial
from itertools import count

import pytest

from spindleshop.compare import read_study
from spindleshop.compare.running.runner import Runner
from spindleshop.heuristics import GaSettings
from spindleshop.instances import InputError
from tests.compare.studies.support import (
    SHOP,
    gated_study,
    guess,
    plodder,
    run_files,
    small_study,
    snapshot,
    tables_without_times,
)


# The writes are the design, the box, eight runs, and then the report's files.
@pytest.mark.parametrize("writes", [0, 1, 5, 12])
def test_after_a_full_disk_the_study_goes_on(tmp_path, thread, undisturbed, monkeypatch, writes):
    out, written = tmp_path / "out", count()

    def fsync(descriptor):
        if next(written) >= writes:
            os.ftruncate(descriptor, 10)
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", fsync)
        with pytest.raises(InputError, match="free some space"):
            gated_study(out, tmp_path, scheduler=thread)
    saved = snapshot(run_files(out))
    assert len(saved) == min(8, max(0, writes - 2))
    gated_study(out, tmp_path, scheduler=thread)
    assert tables_without_times(out) == undisturbed
    assert snapshot(saved) == saved


def test_the_box_and_the_front_are_computed_once(tmp_path, thread, monkeypatch):
    small_study(tmp_path, box=None, front_time_limit=300, scheduler=thread)
    tables = tables_without_times(tmp_path)
    run_files(tmp_path)[0].unlink()
    monkeypatch.delattr("spindleshop.compare.studies.running.compute_reference")
    small_study(tmp_path, box=None, front_time_limit=300, scheduler=thread)
    assert tables_without_times(tmp_path) == tables


def test_a_front_that_ctrl_c_cut_short_is_not_stored(tmp_path, thread, monkeypatch):
    def cut_short(runner, *_):
        runner.stop.set()
        return [], False

    monkeypatch.setattr(Runner, "solve_front", cut_short)
    with pytest.raises(KeyboardInterrupt):
        small_study(tmp_path, front_time_limit=300, scheduler=thread)
    assert not list(tmp_path.rglob("yardstick.json"))
    assert "8 of 8 runs have not finished" in str(read_study(tmp_path))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"kind": "crossover", "solvers": None}, "of algorithms, not of crossover"),
        ({"seed": 1}, "seed setting is 0, and here it is 1"),
        ({"runs": 3}, "runs setting is 4, and here it is only 3"),
        ({"order": 3}, "order setting is 2"),
        ({"time_limit": 9}, "time limit setting is not given, and here it is 9"),
        ({"ga": GaSettings(elite=0.2)}, "elite setting"),
        ({"box": None}, "box setting"),
        ({"solvers": [guess]}, "solvers setting"),
        ({"instances": replace(SHOP, name="other")}, "with a box of its own, which does not serve for other too"),
        ({"instances": SHOP.with_fixed_speed("fastest")}, "on other data for shop"),
        ({"instances": replace(SHOP, base_power=2)}, "of shop whose base power setting is 0.0, and here it is 2.0"),
        ({"objectives": "makespan,energy"}, "of shop whose objectives setting"),
    ],
)
def test_a_folder_of_another_study_is_refused_and_untouched(tmp_path, thread, change, message):
    small_study(tmp_path, scheduler=thread)
    before = snapshot(tmp_path.rglob("*"))
    with pytest.raises(InputError, match=message):
        small_study(tmp_path, scheduler=thread, **change)
    assert snapshot(tmp_path.rglob("*")) == before


def test_a_changed_solver_function_is_refused(tmp_path, thread):
    def mine(task, effort):
        return guess(task)

    def edited(task, effort):
        return plodder(task)

    edited.__name__ = "mine"
    small_study(tmp_path, partial(mine, effort=1), scheduler=thread)
    for changed in (partial(mine, effort=2), partial(edited, effort=1)):
        with pytest.raises(InputError, match="solver code"):
            small_study(tmp_path, changed, scheduler=thread)


def test_a_folder_in_use_is_refused(tmp_path, thread):
    def start_another(step, done):
        small_study(tmp_path, scheduler=thread)

    with pytest.raises(InputError, match="a study is running there"):
        small_study(tmp_path, scheduler=thread, progress=start_another)


def test_files_of_the_users_are_kept(tmp_path, thread):
    (tmp_path / "runs.csv").write_text("mine")
    with pytest.warns(UserWarning, match=r"runs\.kept-1\.csv"):
        small_study(tmp_path, scheduler=thread)
    assert (tmp_path / "runs.kept-1.csv").read_text() == "mine"
    (tmp_path / "study.json").unlink()
    with pytest.raises(InputError, match="holds runs but no study"):
        small_study(tmp_path, scheduler=thread)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("study.json", '{"schema": 3}', "needs a newer spindleshop"),
        ("study.json", "[]", "is damaged"),
        ("runs/1-shop/yardstick.json", '{"schema": 1}', "is damaged"),
        ("runs/1-shop/1-guess-seed-0.json", '{"sche', "delete it"),
    ],
)
def test_a_damaged_file_is_named(tmp_path, thread, name, content, message):
    small_study(tmp_path, scheduler=thread)
    (tmp_path / name).write_text(content)
    with pytest.raises(InputError, match=f"{name}: .*{message}"):
        small_study(tmp_path, scheduler=thread)


def test_a_run_from_another_study_is_not_mixed_in(tmp_path, thread):
    small_study(tmp_path / "one", scheduler=thread)
    small_study(tmp_path / "other", order=1, scheduler=thread)
    shutil.copy(run_files(tmp_path / "other")[0], run_files(tmp_path / "one")[0])
    with pytest.raises(InputError, match="is from another run, study or box"):
        read_study(tmp_path / "one")


def test_versions_that_changed_midway_are_all_listed(tmp_path, thread):
    version = small_study(tmp_path, scheduler=thread).versions["numpy"]
    path = run_files(tmp_path)[0]
    path.write_text(json.dumps(json.loads(path.read_text()) | {"versions": {"numpy": "0.1"}}))
    assert read_study(tmp_path).versions["numpy"] == f"0.1 and {version}"
