"""`--out` for the solver commands: one folder for one instance, or a subfolder for each of several."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from spindleshop.instances import Instance

from ..report.folder import check_folder, file_stems
from ..results.folder import write_overview, write_result
from ..results.result import Result
from ..running.interrupts import stop_on_ctrl_c
from ..running.reach import front_in_reach
from .output import inform, showing_progress, warn


class OutFolder:
    """Made before the solvers start, so that a folder that cannot be used is refused at once."""

    def __init__(self, folder: str, instances: Sequence[Instance]) -> None:
        check_folder(folder)
        self.path = Path(folder)
        self.subfolders = file_stems(instance.name for instance in instances) if len(instances) > 1 else []
        self.written: dict[str, Result] = {}
        for name in self.subfolders:
            check_folder(self.path / name)

    def add(self, result: Result) -> bool:
        """Write the next instance's result. Ctrl-C does not cut that short; return whether it came."""
        front, stopped = None, False
        if result.command == "compare":
            try:
                with showing_progress(f"{result.instance.name}: the exact front") as progress:
                    front = front_in_reach(result, progress)
            except KeyboardInterrupt:
                stopped = True
        place = self.path / self.subfolders[len(self.written)] if self.subfolders else self.path
        with stop_on_ctrl_c() as stop:
            moved = write_result(result, place, front=front)
            if self.subfolders:
                self.written[place.name] = result
                moved += write_overview(self.written, self.path, len(self.subfolders))
        announce(place, moved)
        return stopped or stop.is_set()


def announce(folder: str | Path, moved: Iterable[Path]) -> None:
    """Say where the report is, and where any of the user's files went that were in its way."""
    for path in moved:
        warn(f"a file of yours was in the way, and is now {path}")
    inform(f"wrote {Path(folder, 'report.html')}")
