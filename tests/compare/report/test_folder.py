import errno
import hashlib
import json
import os
from pathlib import Path

import pytest

from spindleshop.compare.report.folder import MANIFEST, check_folder, file_stems, replace_files
from spindleshop.instances import InputError


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != MANIFEST)
    return {path.relative_to(folder).as_posix(): path.read_text() for path in files}


def test_an_earlier_runs_files_go_and_the_users_stay(tmp_path):
    replace_files(tmp_path, {"report.html": "old", "gaps.svg": "old", "edited.tex": "old"})
    (tmp_path / "notes.txt").write_text("mine")
    (tmp_path / "edited.tex").write_text("mine")
    assert replace_files(tmp_path, {"report.html": "new"}) == []
    assert contents(tmp_path) == {"report.html": "new", "notes.txt": "mine", "edited.tex": "mine"}


def test_a_users_file_in_the_way_is_renamed(tmp_path):
    for number in 1, 2:
        (tmp_path / "runs.csv").write_text(f"mine {number}")
        assert replace_files(tmp_path, {"runs.csv": "ours"}) == [tmp_path / f"runs.kept-{number}.csv"]
    assert contents(tmp_path) == {"runs.csv": "ours", "runs.kept-1.csv": "mine 1", "runs.kept-2.csv": "mine 2"}


def test_a_link_is_not_written_through(tmp_path):
    (tmp_path / "data").write_text("mine")
    (tmp_path / "runs.csv").symlink_to(tmp_path / "data")
    replace_files(tmp_path, {"runs.csv": "ours"})
    assert (tmp_path / "data").read_text() == "mine"


def test_subfolders_of_an_earlier_run_go_unless_they_were_used_since(tmp_path):
    for name in "abcd":
        replace_files(tmp_path / name, {"report.html": "old"})
    replace_files(tmp_path, {"report.html": "old"}, list("abcd"))
    (tmp_path / "c/notes.txt").write_text("mine")
    replace_files(tmp_path / "d", {"report.html": "another run"})
    replace_files(tmp_path, {"report.html": "new"}, ["a"])
    expected = {"report.html": "new", "a/report.html": "old", "c/notes.txt": "mine", "d/report.html": "another run"}
    assert contents(tmp_path) == expected
    assert not (tmp_path / "b").exists()


def test_a_full_disk_leaves_the_earlier_run_whole(tmp_path, monkeypatch):
    replace_files(tmp_path, {"a.csv": "old", "report.html": "old"})
    room = iter([True, False])

    def sync(_):
        if not next(room):
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", sync)
    with pytest.raises(InputError, match="No space left"):
        replace_files(tmp_path, {"a.csv": "new", "report.html": "new"})
    assert contents(tmp_path) == {"a.csv": "old", "report.html": "old"}


def test_after_a_crash_midway_there_is_no_report_and_the_next_run_tidies_up(tmp_path, monkeypatch):
    replace_files(tmp_path, {"a.csv": "old", "report.html": "old"})
    rename = Path.replace

    def crash_at_c(source, target):
        if target.name == "c.csv":
            raise SystemExit
        return rename(source, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", crash_at_c)
        with pytest.raises(SystemExit):
            replace_files(tmp_path, {"report.html": "new", "b.csv": "new", "c.csv": "new"})
    assert contents(tmp_path) == {"b.csv": "new"}
    replace_files(tmp_path, {"report.html": "newer"})
    assert contents(tmp_path) == {"report.html": "newer"}


OUTSIDE = json.dumps({"schema": 1, "files": [["../outside.txt", hashlib.sha256(b"mine").hexdigest()]]})


@pytest.mark.parametrize("manifest", ["", "[]", '{"schema": 1, "files": [[1, 2]]}', OUTSIDE])
def test_a_damaged_manifest_deletes_nothing(tmp_path, manifest):
    replace_files(tmp_path / "out", {"a.csv": "old"})
    (tmp_path / "outside.txt").write_text("mine")
    (tmp_path / "out" / MANIFEST).write_text(manifest)
    replace_files(tmp_path / "out", {"b.csv": "new"})
    assert contents(tmp_path) == {"outside.txt": "mine", "out/a.csv": "old", "out/b.csv": "new"}


def test_the_check_leaves_nothing_behind(tmp_path):
    check_folder(tmp_path / "new/deeper")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("name", "message"), [("file", "in the way"), ("file/below", "in the way"), ("x" * 300, "long")]
)
def test_an_unusable_folder_is_refused(tmp_path, name, message):
    (tmp_path / "file").write_text("mine")
    with pytest.raises(InputError, match=message):
        check_folder(tmp_path / name)


def test_an_empty_name_is_not_taken_for_the_current_folder():
    with pytest.raises(InputError, match="must have a name"):
        check_folder("")


def test_file_names_are_safe_and_distinct():
    labels = ["../a b", "A-B", "..", "车床1", "NUL", "runs"]
    assert file_stems(labels, taken=["runs"]) == ["a-b", "A-B-2", "unnamed", "车床1", "NUL-2", "runs-2"]
    assert len(file_stems(["𠀀" * 500])[0].encode()) < 230
