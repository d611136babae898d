"""The commands `explain` and `export`."""

from typing import Any

from spindleshop.instances import Instance

from . import arguments as shared
from .arguments import Arguments, Commands, Parser
from .output import announce, inform, print_json, showing_progress, warn


def add_commands(commands: Commands) -> None:
    parser = shared.add_command(commands, "explain", "show the MIP with this instance's numbers", _explain)
    shared.add_instance(parser, format_flag="--input-format")
    parser.add_argument("--solve", action="store_true", help="solve it, and show which big-M row of a pair binds")
    parser.add_argument("--big-m", action="store_true", help="solve with several values of M, and check each answer")
    _add_model_options(parser, "seconds for --solve, and again for --big-m (default: 120); the box gets a tenth")
    output = parser.add_mutually_exclusive_group()
    output.add_argument("--format", choices=("text", "markdown", "latex"), help="of the output (default: text)")
    shared.add_json(output)
    shared.add_out(parser)

    parser = shared.add_command(commands, "export", "write the MIP as an LP or MPS file", _export)
    shared.add_instance(parser)
    parser.add_argument("file", metavar="FILE.lp|FILE.mps", help="the file to write")
    _add_model_options(parser, "computing the box for --weights gets a tenth of these seconds (default: 120)")


def _add_model_options(parser: Parser, time_limit_help: str) -> None:
    for add in (shared.add_goal, shared.add_box, shared.add_formulation):
        add(parser)
    shared.add_budget(parser, time_limit_help)


def _model_options(arguments: Arguments, instance: Instance) -> dict[str, Any]:
    names = ("minimize", "weights", "formulation", "time_limit", "workers")
    return {name: getattr(arguments, name) for name in names} | {"box": shared.given_box(arguments, instance)}


def _explain(arguments: Arguments) -> int:
    [instance] = shared.read_instances(arguments)
    options = _model_options(arguments, instance)
    from ..teaching.commands import explain

    with showing_progress(instance.name) as progress:
        lesson = explain(instance, solve=arguments.solve, big_m=arguments.big_m, progress=progress, **options)
    if arguments.json:
        print_json(lesson.to_json())
    else:
        writers = {"markdown": lesson.to_markdown, "latex": lesson.to_latex}
        print(writers.get(arguments.format, lesson.__str__)(), flush=True)
    if arguments.out is not None:
        announce(arguments.out, lesson.save(arguments.out))
    elif arguments.big_m:
        inform("add --out DIR for the LP relaxation as a Gantt chart")
    return 0


def _export(arguments: Arguments) -> int:
    [instance] = shared.read_instances(arguments)
    options = _model_options(arguments, instance)
    from ..teaching.commands import export

    with showing_progress(instance.name) as progress:
        caveats = export(instance, arguments.file, progress=progress, **options)
    for caveat in caveats:
        warn(caveat)
    inform(f"wrote {arguments.file}")
    return 0
