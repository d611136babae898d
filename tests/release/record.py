"""How stored/ was made: `python -m tests.release.record`, with commit 5fdef6a installed. It is not run again."""

import json
import shutil
from importlib import import_module

from spindleshop.compare import read_study, study
from spindleshop.instances import generate, read, write

from .surface import COMMANDS, STORED, flags_of, key_paths, named, parameters_of, run, study_options

MODULES = ("compare", "compare.figures", "instances", "models", "heuristics")
# Their attributes are public, but no page offers their constructors.
ONLY_RETURNED = {"Explanation", "Goal", "Grade", "Interrupted", "Result", "StudyResult"}
WITHOUT_SIGNATURE = {"DefectError", "InputError", "Status"}
METHODS = {
    "compare": "Result.save Grade.write Explanation.save",
    "instances": "Goal.single Goal.weighted Goal.value Goal.values Instance.with_fixed_speed",
    "heuristics": "Encoding.random Encoding.evaluate Encoding.decode",
}
UNDOCUMENTED = {
    "write_result": {"verdict_lines", "extra_tables", "extra_files"},
    "write_report": {"notes", "settings", "versions", "files", "subfolders"},
}
COMMAND_NAMES = "compare solve lattice front grade study explain export generate convert examples"


def save(name, document):
    """A line for each entry, which keeps the file short and a difference readable."""
    lines = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in document.items()]
    (STORED / name).write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def record_names():
    signatures = {}
    for module in MODULES:
        for name in [*import_module(f"spindleshop.{module}").__all__, *METHODS.get(module, "").split()]:
            full = f"spindleshop.{module}:{name}"
            signatures[full] = None
            if name not in ONLY_RETURNED | WITHOUT_SIGNATURE:
                signatures[full] = [
                    one for one in parameters_of(named(full)) if one[0] not in UNDOCUMENTED.get(name, ())
                ]
    save("signatures.json", signatures)


def record_commands():
    save("flags.json", {command: flags_of(command) for command in COMMAND_NAMES.split()})
    (STORED / "results").mkdir()
    for name, command in COMMANDS.items():
        (STORED / "results" / f"{name}.json").write_text(run(f"{command} --json")[1], encoding="utf-8")


def record_studies():
    """A study that is killed leaves study.json and the runs that had finished."""
    opened, instance = {}, generate(3, 2, speeds=2, seed=1)
    write(instance, STORED / "studied.json")
    for kind in ("algorithms", "crossover", "parameters"):
        folder = STORED / "studies" / kind
        whole = study(kind, read(STORED / "studied.json"), folder, **study_options(kind))
        for path in [*folder.iterdir()]:
            if path.is_file() and path.name != "study.json":
                path.unlink()
        if kind != "parameters":
            for path in sorted(folder.glob("runs/*/*-seed-*.json"))[3::4]:
                path.unlink()
        opened[kind] = {
            "opened": json.loads(read_study(folder).to_json()),
            "all_runs": [[row.variant, row.seed] for row in whole.rows],
            "keys": sorted(key_paths(json.loads(whole.to_json()))),
        }
    save("studies.json", opened)


if __name__ == "__main__":
    for made in ("results", "studies"):
        shutil.rmtree(STORED / made, ignore_errors=True)
    for suffix in ("json", "csv"):
        write(read(STORED / "shop.csv"), STORED / f"shop.{suffix}")
    record_names()
    record_commands()
    record_studies()
