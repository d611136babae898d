"""`--out` for the solver commands: one folder for one instance, or a subfolder for each of several."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from spindleshop.instances import InputError, Instance
from spindleshop.instances.formats.writing import instance_text

from ..report.folder import REPORT, check_folder, file_stems, unchanged_files
from ..report.report import write_folder
from ..report.versions import library_versions
from ..results.folder import overview, write_result
from ..results.result import Result
from ..results.stored import read_result
from ..running.interrupts import stop_on_ctrl_c
from .output import announce, warn

_REQUEST = "request.json"  # what was asked of a finished instance, by which the same command knows it again


class OutFolder:
    """Made before the solvers start, so that a folder that cannot be used is refused at once.

    `results` holds what is written, by the instance's place. It starts with what the same command finished earlier.
    """

    def __init__(self, folder: str, instances: Sequence[Instance], settings: Mapping[str, object]) -> None:
        self.path, self.instances, self.settings = Path(folder), instances, settings
        self.subfolders = file_stems(instance.name for instance in instances) if len(instances) > 1 else []
        self.results: dict[int, Result] = {}
        for place, name in enumerate(self.subfolders):
            check_folder(self.path / name)
            with suppress(InputError):  # what cannot be opened is made again
                self._reopen(place)

    def add(self, place: int, result: Result, *, finished: bool) -> bool:
        """Write an instance's result. Ctrl-C does not cut that short; return whether it came."""
        folder = self.path / self.subfolders[place] if self.subfolders else self.path
        with stop_on_ctrl_c() as stop:
            if place in self.results:
                warn(f"{result.instance.name} was finished earlier; remove {folder} to have it run again")
            else:
                request = {_REQUEST: self._request(place)} if self.subfolders and finished else {}
                announce(folder, write_result(result, folder, extra_files=request))
            self.results[place] = result
            if self.subfolders:
                written = {self.subfolders[at]: self.results[at] for at in sorted(self.results)}
                moved = write_folder(overview(written, len(self.subfolders)), self.path)
                if moved or place == len(self.subfolders) - 1:
                    announce(self.path, moved)
        return stop.is_set()

    def _request(self, place: int) -> str:
        instance = self.instances[place]
        content = hashlib.sha256(instance_text(instance, "json").encode()).hexdigest()
        return json.dumps({"instance": instance.name, "sha256": content, **self.settings, **library_versions()}) + "\n"

    def _reopen(self, place: int) -> None:
        folder = self.path / self.subfolders[place]
        unchanged = unchanged_files(folder)
        needed = [_REQUEST, REPORT, "result.json", *(["front.json"] if "front.json" in unchanged else [])]
        if all(map(unchanged.get, needed)) and (folder / _REQUEST).read_text() == self._request(place):
            result = read_result(folder / "result.json", self.instances[place])
            front = read_result(folder / "front.json", result.instance) if "front.json" in needed else None
            self.results[place] = replace(result, front=front)
