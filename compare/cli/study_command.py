"""The command `study`."""

from spindleshop.instances.notes import collecting_notes

from ..solvers.options import EXACT_TIME_LIMIT
from ..studies.design import DEFAULT_RUNS, KINDS
from . import arguments as shared
from .arguments import Arguments, Commands
from .output import announce, print_json, showing_progress, warn


def add_commands(commands: Commands) -> None:
    parser = shared.add_command(commands, "study", "run one of the paper's experiments, with statistics", _study)
    parser.add_argument("kind", choices=KINDS, help="what to compare: solvers, XOVR and MUTR, or crossover operators")
    shared.add_instance(parser, several=True)
    shared.add_out(parser, required=True)
    add = parser.add_argument
    add("--runs", type=int, default=DEFAULT_RUNS, metavar="N", help="runs of each (default: %(default)s)")
    help_text = "default: moga,nsga2,memetic for algorithms, and moga otherwise"
    add("--solvers", type=shared.names, metavar="A,B", help=help_text)
    shared.add_order(parser)
    add("--weights", type=shared.numbers, metavar="T,E,N", help="take F at these weights, not over the lattice")
    add("--time-limit", type=float, metavar="S", help="seconds for each run (default: no limit)")
    help_text = "seconds to prove each exact front, or 0 not to try (default: %(default)g)"
    add("--front-time-limit", type=float, default=EXACT_TIME_LIMIT, metavar="S", help=help_text)
    add("--workers", type=int, metavar="N", help="runs at a time on this machine (default: every core)")
    add("--scheduler", metavar="ADDRESS", help="make the runs on the Dask cluster at this address")
    shared.add_box(parser)
    shared.add_json(parser)
    shared.add_ga(parser)


def _study(arguments: Arguments) -> int:
    from ..studies.running import study

    with collecting_notes(pass_on=True) as notes:
        instances = shared.read_instances(arguments)
    names = ("solvers", "runs", "seed", "order", "weights", "time_limit", "front_time_limit", "workers", "scheduler")
    try:
        with showing_progress(f"study {arguments.kind}") as progress:
            result = study(
                arguments.kind,
                instances,
                arguments.out,
                box=shared.given_box(arguments, instances[0]),
                ga=shared.ga_settings(arguments),
                progress=progress,
                notes=notes,
                **{name: getattr(arguments, name) for name in names},
            )
    except KeyboardInterrupt:
        warn(f"interrupted; the finished runs are saved in {arguments.out}, and the same command goes on from there")
        return 1
    if arguments.json:
        print_json(result.to_json())
    else:
        print(result)
    announce(arguments.out)
    if failed := [row for row in result.rows if row.error]:
        warn(f"{len(failed)} of {len(result.rows)} runs failed, the first with: {failed[0].error}")
    return 0 if result.summaries else 1
