"""The commands `compare`, `solve`, `lattice` and `front`."""

from dataclasses import asdict, replace
from typing import TYPE_CHECKING, Any, NamedTuple

from spindleshop.instances import Box, Instance
from spindleshop.instances.notes import collecting_notes

from ..solvers.options import Options
from ..solvers.table import SOLVERS, check_solvers
from . import arguments as shared
from .arguments import Arguments, Commands, Parser
from .output import showing_progress

if TYPE_CHECKING:
    from ..results.result import Result

_SOLVERS = ", ".join(SOLVERS)
_PLAIN_OPTIONS = ("time_limit", "workers", "seed", "formulation", "fixed_speed")


def add_commands(commands: Commands) -> None:
    parser = shared.add_command(commands, "compare", "measure heuristics against proven optima", _compare)
    shared.add_instance(parser, several=True)
    help_text = f"any of {_SOLVERS} (default: cpsat,mip,moga)"
    parser.add_argument("--solvers", type=shared.names, default="cpsat,mip,moga", metavar="A,B", help=help_text)
    parser.add_argument("--runs", type=int, default=1, metavar="N", help="runs of each heuristic (default: 1)")
    shared.add_order(parser)
    _add_options(parser)

    for name, summary, run, add_own in (
        ("solve", "minimise one objective or one weighted sum", _solve, shared.add_goal),
        ("lattice", "minimise the weighted sum for every weight vector", _lattice, shared.add_order),
        ("front", "find the Pareto front", _front, shared.add_order),
    ):
        parser = shared.add_command(commands, name, summary, run)
        shared.add_instance(parser)
        parser.add_argument("--solver", default="cpsat", metavar="NAME", help=f"one of {_SOLVERS} (default: cpsat)")
        add_own(parser)
        _add_options(parser)


def _add_options(parser: Parser) -> None:
    for add in (shared.add_budget, shared.add_box, shared.add_formulation, shared.add_json, shared.add_out):
        add(parser)
    parser.add_argument("--fixed-speed", metavar="slowest|fastest|LABEL", help="hold every operation to one speed")
    shared.add_ga(parser)


def _compare(arguments: Arguments) -> int:
    return _run(arguments, "compare", solvers=arguments.solvers, order=arguments.order, runs=arguments.runs)


def _solve(arguments: Arguments) -> int:
    return _run(arguments, "solve", solver=arguments.solver, minimize=arguments.minimize, weights=arguments.weights)


def _lattice(arguments: Arguments) -> int:
    return _run(arguments, "lattice", solver=arguments.solver, order=arguments.order)


def _front(arguments: Arguments) -> int:
    return _run(arguments, "front", solver=arguments.solver, order=arguments.order)


def _run(arguments: Arguments, command: str, **keywords: Any) -> int:
    from ..results.result_json import json_text
    from ..results.summary_tables import summary_tables
    from .out_folder import OutFolder

    ga = shared.ga_settings(arguments)
    keywords |= {name: getattr(arguments, name) for name in _PLAIN_OPTIONS}
    shops = [_checked_shop(arguments, source) for source in arguments.sources]
    out = None
    if arguments.out is not None:
        settings = {**keywords, "box": arguments.box, "ga": asdict(ga)}
        out = OutFolder(arguments.out, [shop.instance for shop in shops], settings)
    results: list[Result] = []
    try:
        for place, shop in enumerate(shops):
            if out and place in out.results:
                result, stopped = out.results[place], False
            else:
                result, stopped = _result(command, shop, keywords | {"ga": ga}, with_front=out is not None)
            if not arguments.json:
                print("\n" * bool(results) + str(result), flush=True)
            results.append(result)
            if (out and out.add(place, result, finished=not stopped)) or stopped:
                break
    finally:
        # Also when the folder could not be written, so that a full disk does not cost the result.
        if arguments.json and results:
            documents = [result.json_document() for result in results]
            print(json_text(documents if len(shops) > 1 else documents[0]), flush=True)
    if len(results) > 1 and not arguments.json:
        for table in summary_tables([row for result in results for row in result.summary]):
            print(f"\n{table}")
    return 0 if any(solution.schedule for result in results for solution in result.solutions) else 1


class _Shop(NamedTuple):
    instance: Instance
    box: Box | None
    notes: tuple[str, ...]  # on how it was read


def _checked_shop(arguments: Arguments, source: str) -> _Shop:
    """Whatever is wrong with the last instance is said before the first has had its minutes."""
    with collecting_notes(pass_on=True) as notes:
        instance = shared.read_instance(arguments, source)
    solvers = arguments.solvers if "solvers" in arguments else [arguments.solver]
    options = Options(ga=shared.ga_settings(arguments), fixed_speed=arguments.fixed_speed)
    check_solvers(options.narrowed(instance), solvers, options)
    return _Shop(instance, shared.given_box(arguments, instance), tuple(notes))


def _result(command: str, shop: _Shop, keywords: dict[str, Any], *, with_front: bool) -> tuple["Result", bool]:
    """The result, and whether Ctrl-C came."""
    from ..running import commands
    from ..running.interrupts import Interrupted
    from ..running.reach import with_front_in_reach

    name = shop.instance.name
    try:
        with showing_progress(name) as progress:
            result = getattr(commands, command)(shop.instance, box=shop.box, progress=progress, **keywords)
    except Interrupted as interruption:
        return replace(interruption.result, notes=shop.notes), True
    result = replace(result, notes=shop.notes)
    if with_front and command == "compare":
        try:
            with showing_progress(f"{name}: the exact front") as progress:
                result = with_front_in_reach(result, progress)
        except KeyboardInterrupt:
            return result, True
    return result, False
