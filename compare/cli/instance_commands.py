"""The commands `generate`, `convert` and `examples`."""

import io
import json
import os
import sys
from pathlib import Path

from spindleshop.instances import InputError, Instance, read
from spindleshop.instances.display import Table
from spindleshop.instances.formats.known import WRITERS
from spindleshop.instances.formats.writing import instance_text

from ..running.instance_files import convert, examples, generate
from . import arguments as shared
from .arguments import Arguments, Commands, Parser
from .output import warn


def add_commands(commands: Commands) -> None:
    parser = shared.add_command(commands, "generate", "make a seeded synthetic instance", _generate)
    _add_target(parser)
    parser.add_argument("--jobs", type=int, metavar="N", help="how many jobs")
    parser.add_argument("--machines", type=int, metavar="N", help="how many machines; each job visits each once")
    parser.add_argument("--speeds", type=int, default=3, metavar="N", help="speeds for each operation (default: 3)")
    parser.add_argument("--choice", type=int, metavar="N", help="machines for each operation (default: 1)")
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="the seed (default: 0)")
    group = parser.add_argument_group(
        "starting from a classic or flexible instance, and running the shop",
        "With --machines-on, every machine gets a synthetic standby power.",
    )
    group.add_argument(
        "--from", dest="base", metavar="FILE", help="keep its routes and machines, and add synthetic speeds"
    )
    shared.add_reading(group)

    parser = shared.add_command(commands, "convert", "write an instance in another format", _convert)
    shared.add_instance(parser)
    _add_target(parser)

    shared.add_json(shared.add_command(commands, "examples", "list the bundled synthetic instances", _examples))


def _add_target(parser: Parser) -> None:
    parser.add_argument("target", nargs="?", metavar="FILE", help="the file to write (default: standard output)")
    parser.add_argument("--to", choices=WRITERS, help="the format (default: by FILE's ending, or else csv)")


def _generate(arguments: Arguments) -> int:
    # These three speak of the shop that is made, and not of the file that it starts from.
    reading, base = shared.reading_options(arguments), None
    objectives, machines_on, base_power = map(reading.pop, ("objectives", "machines_on", "base_power"))
    if arguments.base is not None:
        base = read(arguments.base, **reading)
        _keep_source(arguments.base, arguments.target)
    elif given := [name for name, value in reading.items() if value is not None]:
        raise InputError(f"--{given[0]} says how to read the file of --from; give that file, or leave the option out")
    instance = generate(
        arguments.jobs,
        arguments.machines,
        speeds=arguments.speeds,
        seed=arguments.seed,
        base=base,
        choice=arguments.choice,
        machines_on=machines_on,
        base_power=base_power or 0.0,
    )
    instance = instance.with_objectives(objectives or instance.objectives)
    if not instance.has_energy and (machines_on or base_power):
        raise InputError(
            "--machines-on and --base-power are about the energy; add it to --objectives, or leave them out"
        )
    return _put(instance, arguments)


def _convert(arguments: Arguments) -> int:
    (instance,) = shared.read_instances(arguments)
    for source in filter(None, (*arguments.sources, arguments.machines)):
        _keep_source(source, arguments.target)
    return _put(instance, arguments)


def _keep_source(source: str, target: str | None) -> None:
    """The source may hold what an instance does not, such as notes or further instances."""
    if target is not None and all(map(os.path.exists, (source, target))) and Path(source).samefile(target):
        raise InputError(f"{target}: is the file that is being read; give another name to write to")


def _put(instance: Instance, arguments: Arguments) -> int:
    if arguments.target is None:
        text = instance_text(instance, arguments.to or "csv")
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8")  # it is a file's content, whatever the console's code page
        print(text, end="")
    else:
        convert(instance, arguments.target, to=arguments.to)
        warn(f"wrote {arguments.target}: {len(instance.operations):,} operations")
    return 0


def _examples(arguments: Arguments) -> int:
    header = ("name", "jobs", "machines", "operations", "speeds")
    rows = [
        (one.name, len(one.jobs), len(one.machines), len(one.operations), len(one.operations[0].speeds))
        for one in examples()
    ]
    if arguments.json:
        print(json.dumps([dict(zip(header, row, strict=True)) for row in rows]))
    else:
        note = "Give a name in place of a file. For a copy to edit: spindleshop convert example-4x5 shop.csv"
        print(Table("Bundled examples, all synthetic", header, [list(map(str, row)) for row in rows], note))
    return 0
