"""The command `grade`."""

from dataclasses import replace
from typing import cast

from spindleshop.instances.notes import collecting_notes

from ..grading.context import DECODERS, MACHINE_NUMBERS
from ..solvers.table import EXACT_SOLVERS
from . import arguments as shared
from .arguments import Arguments, Commands
from .output import announce, showing_progress


def add_commands(commands: Commands) -> None:
    summary = "check your own schedules and measure them against proven optima"
    parser = shared.add_command(commands, "grade", summary, _grade)
    shared.add_instance(parser)
    help_text = "schedules, chromosomes or makespan,energy,noise points, as a table or JSON; several files are runs"
    parser.add_argument("results", metavar="RESULTS", nargs="+", help=help_text)
    group = parser.add_argument_group("reading the results (--columns speaks of them too)")
    ways = "; ".join(f"{name}: {meaning}" for name, meaning in DECODERS.items())
    group.add_argument("--decoder", choices=DECODERS, help=f"{ways} (default: the one that the claims fit, or insert)")
    help_text = "what jobs, machines and speeds given as numbers count from, where the file leaves that open"
    group.add_argument("--index-base", type=int, choices=(0, 1), help=help_text)
    help_text = "whether a machine's number counts all machines or only the eligible ones, where that is open"
    group.add_argument("--machine-numbers", choices=MACHINE_NUMBERS, help=help_text)
    parser.add_argument("--solver", choices=EXACT_SOLVERS, default="cpsat", help="who proves (default: cpsat)")
    parser.add_argument("--check-only", action="store_true", help="look for violations, and solve nothing")
    parser.add_argument("--no-front", action="store_true", help="do not try for the exact front")
    for add in (shared.add_order, shared.add_budget, shared.add_box, shared.add_json, shared.add_out):
        add(parser)


def _grade(arguments: Arguments) -> int:
    from ..grading.grade_result import Grade
    from ..grading.grader import grade
    from ..running.interrupts import Interrupted, stop_on_ctrl_c

    with collecting_notes(pass_on=True) as notes:
        (instance,) = shared.read_instances(arguments, columns=None)
    names = ("order", "columns", "decoder", "index_base", "machine_numbers", "encoding", "time_limit", "workers")
    try:
        with showing_progress(instance.name) as progress:
            result = grade(
                instance,
                arguments.results,
                solver=None if arguments.check_only else arguments.solver,
                front=not arguments.no_front,
                box=shared.given_box(arguments, instance),
                progress=progress,
                **{name: getattr(arguments, name) for name in names},
            )
    except Interrupted as interruption:
        result = cast(Grade, interruption.result)
    result = replace(result, notes=(*notes, *result.notes))
    print(result.to_json() if arguments.json else result, flush=True)
    if arguments.out is not None:
        with stop_on_ctrl_c():
            announce(arguments.out, result.write(arguments.out))
    return 1 if result.violations else 0
