"""A study's folder. Every file is written whole or not at all, so whatever is there after a crash can be used.

study.json                          the design, with the instances' data
runs/1-NAME/yardstick.json          the box, and the exact front if it is complete
runs/1-NAME/2-LABEL-seed-7.json     one run's outcome, or why it failed
"""

import hashlib
import json
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, TypeVar

from spindleshop.instances import Box, InputError, Objectives
from spindleshop.instances.files import write_atomically
from spindleshop.instances.formats.json_format import instance_from_json, instance_to_json
from spindleshop.instances.tables.json_values import load_json

from ...report.folder import check_folder, file_stems
from ...report.versions import library_versions
from ...results.result_json import json_text
from ..design import Design, Run, Variant
from .growth import differences, grown
from .jobs import Outcome
from .reference import ReferenceSet

# Only study.json needs schema 2, and only for what a reader of schema 1 would misread: growth, or a wider shop.
_LATEST_SCHEMA = 2
Stored = TypeVar("Stored")

_REFERENCE_FILE = "yardstick.json"  # as schema 1 names it
_START_AFRESH = "restore it, or start the study in a new folder"


@dataclass(frozen=True)
class StudyFolder:
    path: Path
    design: Design
    checksum: str

    @classmethod
    def existing(cls, path: Path) -> "StudyFolder":
        if not (path / "study.json").is_file():
            raise InputError(f"{path}: has no study.json; give a folder that `study` has written")
        return cls(path, *_read(path / "study.json", lambda one: (_design_from(one), _checksum(one)), _START_AFRESH))

    def reference(self, instance: int) -> ReferenceSet | None:
        path = self._reference_path(instance)
        return _read(path, _reference_from, _START_AFRESH) if path.exists() else None

    def save_reference(self, instance: int, reference: ReferenceSet) -> None:
        _write(self._reference_path(instance), asdict(reference))

    def outcome(self, run: Run, box: Box) -> Outcome | str | None:
        """What the run found, why it failed, or None if it has not finished."""
        path, remedy = self._run_path(run), "delete it, and the run is made again"
        if not path.exists():
            return None
        stamp, outcome = _read(path, lambda document: (document["stamp"], _outcome_from(document)), remedy)
        if stamp != self._stamp(run, box):
            raise InputError(f"{path}: is from another run, study or box; {remedy}")
        return outcome

    def save_outcome(self, run: Run, box: Box, outcome: Outcome | str) -> None:
        content = {"error": outcome} if isinstance(outcome, str) else asdict(outcome)
        _write(self._run_path(run), {"stamp": self._stamp(run, box), **content})

    def _stamp(self, run: Run, box: Box) -> str:
        """Ties a run's file to its place, so that one copied in from elsewhere is noticed."""
        text = json_text([self.checksum, run, box.makespan, box.energy, box.noise])
        return hashlib.sha256(text.encode()).hexdigest()[:16]

    def _reference_path(self, instance: int) -> Path:
        return self.path / "runs" / _numbered(instance, self.design.instances[instance].name) / _REFERENCE_FILE

    def _run_path(self, run: Run) -> Path:
        variant = _numbered(run.variant, self.design.variants[run.variant].label)
        return self._reference_path(run.instance).with_name(f"{variant}-seed-{run.seed}.json")


@contextmanager
def open_folder(out: str | os.PathLike[str], design: Design) -> Iterator[StudyFolder]:
    """The folder for this design: new, or as an earlier call left it and grown to fit. Another study's is refused."""
    check_folder(out)
    path = Path(out)
    path.mkdir(parents=True, exist_ok=True)
    with _locked(path):
        if (path / "study.json").exists():
            _grow(StudyFolder.existing(path), design)
        elif (path / "runs").exists():
            raise InputError(f"{path}: holds runs but no study.json; choose another folder")
        else:
            _write(path / "study.json", _design_document(design))
        for leftover in (*path.glob(".study.json.*.partial"), *path.glob("runs/*/.*.partial")):
            leftover.unlink()
        yield StudyFolder.existing(path)


def _grow(folder: StudyFolder, asked: Design) -> None:
    """It takes one write, so after a kill the folder holds either the old study or the grown one."""
    stored, path = folder.design, folder.path / "study.json"
    old, count = load_json(path), len(stored.instances)
    first_size = old.get("grown_from", {"runs": stored.runs_each, "instances": count})
    if difference := next(differences(stored, asked, first_size["runs"]), None):
        raise InputError(f"{folder.path}: holds a study {difference}; repeat its settings, or choose another folder")
    if (design := grown(stored, asked)) != stored:
        new = _design_document(design)
        new["instances"][:count] = old["instances"]  # word for word, as the checksum covers them
        _write(path, new | {"schema": _LATEST_SCHEMA, "grown_from": first_size})


@contextmanager
def _locked(path: Path) -> Iterator[None]:
    """The system frees the lock when its process ends, however that happens."""
    if sys.platform == "win32":
        yield
        return
    import fcntl

    descriptor = os.open(path, os.O_RDONLY)
    try:
        with suppress(OSError):  # some network file systems have no locks
            try:
                fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise InputError(f"{path}: a study is running there; wait for it, or choose another folder") from None
        yield
    finally:
        os.close(descriptor)


def _numbered(place: int, label: str) -> str:
    return f"{place + 1}-{file_stems([label])[0]}"


def _write(path: Path, document: dict[str, Any]) -> None:
    write_atomically(path, json_text({"schema": 1, **document}) + "\n")


def _read(path: Path, build: Callable[[Any], Stored], remedy: str) -> Stored:
    try:
        document = load_json(path)
        if (schema := document["schema"]) in (1, _LATEST_SCHEMA):
            return build(document)
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        raise InputError(f"{path}: is damaged, or is no part of a study; {remedy}") from error
    raise InputError(f"{path}: schema is {schema!r} but must be 1 or 2; a later one needs a newer spindleshop")


def _design_document(design: Design) -> dict[str, Any]:
    instances = [instance_to_json(instance) for instance in design.instances]
    return {
        "schema": 1 if all(instance["schema"] == 1 for instance in instances) else _LATEST_SCHEMA,
        "study": design.kind,
        "settings": design.settings,
        "variants": [asdict(variant) for variant in design.variants],
        "versions": library_versions(),
        "instances": instances,
    }


def _design_from(document: Any) -> Design:
    instances = [instance_from_json(one) for one in document["instances"]]
    return Design(
        document["study"], instances, [Variant(**one) for one in document["variants"]], {**document["settings"]}
    )


def _checksum(document: Any) -> str:
    """Of the design as it was first stored, so that neither growth nor a later release changes it."""
    size = document.get("grown_from", {"runs": document["settings"]["runs"], "instances": None})
    settings = document["settings"] | {"runs": size["runs"]}
    variants = [variant | {"seeds": variant["seeds"][: size["runs"]]} for variant in document["variants"]]
    parts = [document["study"], settings, variants, document["instances"][: size["instances"]]]
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()


def _reference_from(document: Any) -> ReferenceSet:
    front = document["exact_front"]
    return ReferenceSet(Box(**document["box"]), None if front is None else [Objectives(*point) for point in front])


def _outcome_from(document: Any) -> Outcome | str:
    if "error" in document:
        return str(document["error"])
    points = [Objectives(*point) for point in document["points"]]
    return Outcome(points, document["value"], document["seconds"], document["evaluations"], document["versions"])
