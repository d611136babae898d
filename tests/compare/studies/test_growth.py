import json
import os
import shutil
from dataclasses import replace

import pytest

from spindleshop.compare import read_study, study
from spindleshop.instances import InputError, read
from tests.compare.studies.support import SHOP, run_files, small_study, snapshot, tables_without_times
from tests.release.surface import STORED, study_options

OTHER = replace(SHOP, name="other", operations=SHOP.operations[:4])


def seeds_of(result):
    return {variant.label: list(variant.seeds) for variant in result.design.variants}


def test_a_study_that_grew_equals_one_that_ran_through(tmp_path, thread):
    def grow(out, instances, runs):
        return small_study(tmp_path / out, instances=instances, runs=runs, box=None, scheduler=thread)

    grow("grown", SHOP, 2)
    for instances, runs, files in (SHOP, 3, 6), (OTHER, 3, 12), ([OTHER, SHOP], 4, 16):
        saved = snapshot(tmp_path.glob("grown/runs/*/*"))
        grow("grown", instances, runs)
        assert snapshot(saved) == saved
        assert len(run_files(tmp_path / "grown")) == files
    grow("at once", [SHOP, OTHER], 4)
    assert tables_without_times(tmp_path / "grown") == tables_without_times(tmp_path / "at once")


@pytest.mark.parametrize(
    ("kind", "seeds"),
    [
        ("algorithms", {"moga": [5, 6, 7, 8, 9, 10], "nsga2": [5, 6, 7, 8, 9, 10]}),
        ("crossover", {"single-point": [5, 6, 7, 8, 13, 14], "pmx": [9, 10, 11, 12, 15, 16]}),
    ],
)
def test_a_released_folder_grows_and_its_runs_keep_their_seeds(tmp_path, thread, kind, seeds):
    folder = shutil.copytree(STORED / "studies" / kind, tmp_path / kind)
    saved, before = snapshot(folder.glob("runs/*/*")), read_study(folder)
    instances = [OTHER, read(STORED / "studied.json")]
    result = study(kind, instances, folder, scheduler=thread, **study_options(kind) | {"runs": 6})
    assert seeds_of(result) == seeds
    assert [row.status for row in result.rows] == ["finished"] * 24
    assert snapshot(saved) == saved
    assert all(row in result.rows for row in before.rows if row.status == "finished")
    assert json.loads((folder / "study.json").read_text())["schema"] == 2
    assert ("5 to 8 and 13 to 14" in (folder / "summary.md").read_text(encoding="utf-8")) == (kind == "crossover")


# The files are put in place in this order: the design, the new instance's box, and then the runs.
@pytest.mark.parametrize(("replaced", "planned"), [(0, 4), (1, 12), (2, 12), (5, 12)])
def test_growth_that_is_cut_short_leaves_a_study_that_opens_and_goes_on(
    tmp_path, thread, monkeypatch, replaced, planned
):
    options = {"box": None, "scheduler": thread}
    small_study(tmp_path, runs=2, **options)
    saved, calls, put_in_place = snapshot(run_files(tmp_path)), iter(range(replaced)), os.replace

    def dying(*paths):
        if next(calls, None) is None:
            raise KeyboardInterrupt
        put_in_place(*paths)

    with monkeypatch.context() as patch:
        patch.setattr(os, "replace", dying)
        with pytest.raises(KeyboardInterrupt):
            small_study(tmp_path, instances=[SHOP, OTHER], runs=3, **options)
    statuses = [row.status for row in read_study(tmp_path).rows]
    assert (len(statuses), statuses.count("finished")) == (planned, 4 + max(0, replaced - 2))
    result = small_study(tmp_path, instances=[SHOP, OTHER], runs=3, **options)
    assert [row.status for row in result.rows] == ["finished"] * 12
    assert snapshot(saved) == saved


def test_the_first_command_still_works_and_makes_no_more_than_it_asks_for(tmp_path, thread):
    def give_up(step, done):
        raise KeyboardInterrupt

    small_study(tmp_path, runs=2, box=None, scheduler=thread)
    with pytest.raises(KeyboardInterrupt):
        small_study(tmp_path, instances=[SHOP, OTHER], runs=50, box=None, scheduler=thread, progress=give_up)
    result = small_study(tmp_path, runs=2, box=None, scheduler=thread)
    assert len(run_files(tmp_path)) == 4
    assert "196 of 200 runs have not finished" in str(result)
    assert "50 runs each on shop and other" in result.notes[0]


def test_a_grown_study_still_notices_settings_that_were_edited(tmp_path, thread):
    for runs in 1, 2:
        small_study(tmp_path, runs=runs, scheduler=thread)
    path = tmp_path / "study.json"
    path.write_text(path.read_text().replace('"order": 2', '"order": 3'))
    with pytest.raises(InputError, match="is from another run, study or box"):
        read_study(tmp_path)
