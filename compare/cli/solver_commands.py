"""The commands `compare`, `solve`, `lattice` and `front`."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from ..running.options import EXACT_SOLVERS, HEURISTICS
from . import arguments as shared
from .arguments import Arguments, Commands, Parser
from .output import notes_so_far, showing_progress

if TYPE_CHECKING:
    from ..results.result import Result

_SOLVERS = ", ".join(EXACT_SOLVERS + HEURISTICS)


def add_commands(commands: Commands) -> None:
    parser = shared.add_command(commands, "compare", "measure heuristics against proven optima", _compare)
    shared.add_instance(parser, several=True)
    help_text = f"any of {_SOLVERS} (default: cpsat,mip,moga)"
    parser.add_argument("--solvers", default="cpsat,mip,moga", metavar="A,B", help=help_text)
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
    from ..running.commands import compare

    solvers = [name.strip() for name in arguments.solvers.split(",")]
    return _run(arguments, solvers, partial(compare, solvers=solvers, order=arguments.order, runs=arguments.runs))


def _solve(arguments: Arguments) -> int:
    from ..running.commands import solve

    function = partial(solve, solver=arguments.solver, minimize=arguments.minimize, weights=arguments.weights)
    return _run(arguments, [arguments.solver], function)


def _lattice(arguments: Arguments) -> int:
    from ..running.commands import lattice

    return _run(arguments, [arguments.solver], partial(lattice, solver=arguments.solver, order=arguments.order))


def _front(arguments: Arguments) -> int:
    from ..running.commands import front

    return _run(arguments, [arguments.solver], partial(front, solver=arguments.solver, order=arguments.order))


def _run(arguments: Arguments, solvers: Sequence[str], function: Callable[..., "Result"]) -> int:
    from ..results.result_json import json_text, result_document
    from ..running.interrupts import Interrupted
    from ..running.runner import check_solvers

    instances = shared.read_instances(arguments)
    # Whatever is wrong with the last instance is said before the first has had its minutes.
    boxes = [shared.given_box(arguments, instance) for instance in instances]
    for instance in instances:
        check_solvers(instance, solvers)
        if arguments.fixed_speed is not None:
            instance.with_fixed_speed(arguments.fixed_speed)
    options = {
        name: getattr(arguments, name) for name in ("time_limit", "workers", "seed", "formulation", "fixed_speed")
    }

    out = None
    if arguments.out is not None:
        from .out_folder import OutFolder

        out = OutFolder(arguments.out, instances)

    results: list[Result] = []
    try:
        for instance, box in zip(instances, boxes, strict=True):
            try:
                with showing_progress(instance.name) as progress:
                    result = function(instance, box=box, ga=shared.ga_settings(arguments), progress=progress, **options)
            except Interrupted as interruption:
                result = interruption.result
            if not arguments.json:
                print("\n" * bool(results) + str(result), flush=True)
            results.append(result)
            stopped = out.add(result) if out else False
            if stopped or result.interrupted:
                break
    finally:
        # Also when the folder could not be written, so that a full disk does not cost the result.
        if arguments.json and results:
            documents = [result_document(result) | {"notes": notes_so_far()} for result in results]
            print(json_text(documents if len(instances) > 1 else documents[0]), flush=True)
    return 0 if any(solution.schedule for result in results for solution in result.solutions) else 1
