"""An output folder that holds the files of one run, and in which nothing of the user's is ever lost.

A manifest lists what the last run wrote, with a checksum each. Only a file that still matches its entry is ours.
"""

import hashlib
import json
import os
import re
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from spindleshop.instances import InputError
from spindleshop.instances.files import write_atomically

MANIFEST = ".spindleshop-files.json"
REPORT = "report.html"
SCHEMA = 1

Folder = str | os.PathLike[str]
_Entry = tuple[str, str]  # a file's name, or a subfolder's, and the checksum of the file or of the subfolder's manifest


def check_folder(folder: Folder) -> None:
    """Refuse a folder that cannot be written to, before any time goes into its content. Nothing is left behind."""
    if not os.fspath(folder):
        raise InputError("the output folder is '' but must have a name, such as results")
    path = Path(folder)
    with _refusing(folder):
        missing = [one for one in (path, *path.parents) if not one.exists()]
        try:
            path.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryFile(dir=path, buffering=0) as probe:
                probe.write(b"\0")
        finally:
            for made in missing:
                with suppress(OSError):
                    made.rmdir()


def replace_files(folder: Folder, files: Mapping[str, str | bytes], subfolders: Sequence[str] = ()) -> list[Path]:
    """Put these files in place of an earlier run's. `subfolders` are parts of this run that are already written.

    A file of the user's that is in the way gets another name; those names are returned.
    """
    check_folder(folder)
    path = Path(folder)
    contents = {name: text.encode() if isinstance(text, str) else text for name, text in files.items()}
    with _refusing(folder):
        path.mkdir(parents=True, exist_ok=True)
        earlier = _read_manifest(path)
        entries = [(name, hashlib.sha256(content).hexdigest()) for name, content in contents.items()]
        entries += [(name, _checksum(path / name)) for name in subfolders]
        # All is on the disk before anything is removed, so a full disk leaves the earlier run whole.
        with tempfile.TemporaryDirectory(prefix=".partial-", dir=path) as staging:
            for name, content in contents.items():
                _write(Path(staging, name), content)
            _write_manifest(path, earlier + entries)  # after a crash from here on, the next run knows both sets
            _remove(path, [entry for entry in earlier if entry[0] not in subfolders])
            moved = [_move_aside(path / name) for name in contents if os.path.lexists(path / name)]
            # The report goes first and comes last, so a folder that has one is whole.
            for name in sorted(contents, key=lambda name: name == REPORT):
                Path(staging, name).replace(path / name)
        _write_manifest(path, entries)
    return moved


def unchanged_files(folder: Path) -> dict[str, bool]:
    """For each file that the last run wrote, whether it is still as it was written."""
    entries = _read_manifest(folder)
    with _refusing(folder):
        return {name: (name, _checksum(folder / name)) in entries for name, _ in entries}


def file_stems(labels: Iterable[str], taken: Iterable[str] = ()) -> list[str]:
    """A name for each label that is safe on every system, and distinct even where case is ignored."""
    used = {"con", "prn", "aux", "nul", *(f"{port}{digit}" for port in ("com", "lpt") for digit in range(10))}
    used |= {name.casefold() for name in taken}
    stems = []
    for label in labels:
        base = re.sub(r"\W+", "-", label)[:50].strip("-") or "unnamed"
        candidates = (base if number == 1 else f"{base}-{number}" for number in count(1))
        stems.append(next(stem for stem in candidates if stem.casefold() not in used))
        used.add(stems[-1].casefold())
    return stems


@contextmanager
def _refusing(folder: Folder) -> Iterator[None]:
    try:
        yield
    except (FileExistsError, NotADirectoryError) as error:
        raise InputError(f"{folder}: a file is in the way of this folder; choose another name") from error
    except OSError as error:
        raise InputError(
            f"{folder}: cannot be written to ({error.strerror}); free some space or choose another folder"
        ) from error


def _write(path: Path, content: bytes) -> None:
    with path.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def _read_manifest(folder: Path) -> list[_Entry]:
    """Without a manifest that can be read, every file counts as the user's."""
    try:
        document = json.loads((folder / MANIFEST).read_bytes())
        entries = [(name, checksum) for name, checksum in document["files"] if document["schema"] == SCHEMA]
        return [(name, checksum) for name, checksum in entries if checksum and re.fullmatch(r"\w[\w.-]*", name)]
    except (KeyError, OSError, TypeError, ValueError):
        return []


def _write_manifest(folder: Path, entries: Sequence[_Entry]) -> None:
    write_atomically(folder / MANIFEST, json.dumps({"schema": SCHEMA, "files": entries}) + "\n")


def _checksum(path: Path) -> str:
    file = path / MANIFEST if path.is_dir() else path
    return hashlib.sha256(file.read_bytes()).hexdigest() if file.is_file() and not path.is_symlink() else ""


def _remove(folder: Path, entries: Sequence[_Entry]) -> None:
    for name, checksum in sorted(entries, key=lambda entry: entry[0] != REPORT):
        path = folder / name
        if _checksum(path) != checksum:
            continue
        if path.is_dir():
            _remove(path, _read_manifest(path))
            (path / MANIFEST).unlink()
            with suppress(OSError):  # it stays if the user keeps something in it
                path.rmdir()
        else:
            path.unlink()


def _move_aside(path: Path) -> Path:
    candidates = (path.with_name(f"{path.stem}.kept-{number}{path.suffix}") for number in count(1))
    return path.rename(next(one for one in candidates if not os.path.lexists(one)))
