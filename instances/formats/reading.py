"""From a path or an example's name to an instance."""

import csv
import os
from pathlib import Path

from ..errors import InputError
from ..examples import example_names, example_path
from ..instance import Instance, Operation, Speed, natural_order


def read(
    source: str | os.PathLike[str],
    *,
    format: str | None = None,
    instance: str | int | None = None,
    machines: str | os.PathLike[str] | None = None,
) -> Instance:
    """Read an instance from a file, or a bundled example by its name."""
    path = Path(source) if Path(source).is_file() else example_path(str(source))
    if path is None:
        raise InputError(f"{source}: no such file; give a file or one of {', '.join(example_names())}")
    lines = [line for line in path.read_text().splitlines() if line.strip() and not line.startswith("#")]
    operations = []
    if "," in lines[0]:
        speeds: dict[tuple[str, int, str], list[Speed]] = {}
        for row in csv.DictReader(lines):
            numbers = [float(row[name]) if row.get(name) else None for name in ("power", "noise")]
            speed = Speed(row["speed"], float(row["time"]), *numbers)
            speeds.setdefault((row["job"], int(row["operation"]), row["machine"]), []).append(speed)
        for key in sorted(speeds, key=lambda key: natural_order(key[0])):
            operations.append(Operation(*key, tuple(sorted(speeds[key], key=lambda s: natural_order(s.label)))))
    else:
        for job, line in enumerate(lines[1:], 1):
            words = line.split()
            for number, (machine, time) in enumerate(zip(words[::2], words[1::2], strict=True), 1):
                operations.append(Operation(f"J{job}", number, f"M{machine}", (Speed("1", float(time)),)))
    return Instance(path.stem, tuple(operations))
