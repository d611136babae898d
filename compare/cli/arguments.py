"""The arguments that several commands share, each with the function that reads it."""

import argparse
from collections.abc import Callable
from dataclasses import fields
from typing import Any, TypeAlias

from spindleshop.heuristics import GaSettings
from spindleshop.instances import Box, InputError, Instance, read
from spindleshop.instances.formats.known import FORMATS
from spindleshop.instances.instance import MACHINES_ON, OBJECTIVES

from ..solvers.options import FORMULATIONS

Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"
Parser = argparse.ArgumentParser
Arguments = argparse.Namespace

_TIME_LIMIT_HELP = "seconds for one run of one solver, over all weights (default: 120 for exact solvers)"


def add_command(commands: Commands, name: str, summary: str, run: Callable[[Arguments], int]) -> Parser:
    # No abbreviated flags: a script that used one would break when a similar flag is added.
    parser = commands.add_parser(
        name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.", allow_abbrev=False
    )
    parser.set_defaults(run=run, parser=parser, out=None)
    parser.add_argument("--quiet", action="store_true", help="show no progress")
    return parser


def add_instance(parser: Parser, *, several: bool = False, format_flag: str = "--format") -> None:
    help_text = "a file, or the name of a bundled example"
    parser.add_argument("sources", metavar="INSTANCE", nargs="+" if several else 1, help=help_text)
    group = parser.add_argument_group("reading the instance")
    add_reading(group, format_flag)
    group.add_argument("--machines", metavar="FILE", help="a table of machine,speed,power,noise")


def add_reading(group: "argparse._ArgumentGroup", format_flag: str = "--format") -> None:
    group.add_argument(format_flag, dest="input_format", metavar="NAME", help=f"one of {', '.join(FORMATS)}")
    group.add_argument("--instance", metavar="NAME|NUMBER", help="which instance, in a file that holds several")
    group.add_argument("--encoding", metavar="NAME", help="the code page of files that are not Unicode, such as gbk")
    group.add_argument("--columns", metavar="A,B,C", help="what a table's columns are, in order; - skips one")
    group.add_argument("--objectives", metavar="makespan,energy", help="use only these (default: all that it has)")
    ways = "; ".join(f"{name}: {meaning}" for name, meaning in MACHINES_ON.items())
    group.add_argument("--machines-on", metavar="WHEN", help=f"when a machine is on, for its standby power. {ways}")
    group.add_argument("--base-power", type=float, metavar="KW", help="what the shop itself draws until the makespan")


def reading_options(arguments: Arguments) -> dict[str, Any]:
    """The keywords of `read` that `add_reading` has flags for."""
    keywords = ("instance", "encoding", "columns", "objectives", "machines_on", "base_power")
    return {"format": arguments.input_format} | {name: getattr(arguments, name) for name in keywords}


def read_instances(arguments: Arguments, **instead: Any) -> list[Instance]:
    return [read_instance(arguments, source, **instead) for source in arguments.sources]


def read_instance(arguments: Arguments, source: str, **instead: Any) -> Instance:
    return read(source, machines=arguments.machines, **(reading_options(arguments) | instead))


def add_goal(parser: Parser) -> None:
    group = parser.add_mutually_exclusive_group()
    group.add_argument("--minimize", choices=OBJECTIVES, help="one objective (default: makespan)")
    group.add_argument("--weights", type=numbers, metavar="T,E,N", help="weights on makespan, energy and noise")


def add_order(parser: Parser) -> None:
    parser.add_argument("--order", type=int, default=5, metavar="D", help="weights in steps of 1/D (default: 5)")


def add_budget(parser: Parser, time_limit_help: str = _TIME_LIMIT_HELP) -> None:
    parser.add_argument("--time-limit", type=float, metavar="S", help=time_limit_help)
    parser.add_argument("--workers", type=int, metavar="N", help="threads (default: every core)")


def add_formulation(parser: Parser) -> None:
    parser.add_argument("--formulation", choices=FORMULATIONS, default="strong", help="the MIP (default: strong)")


def add_box(parser: Parser) -> None:
    help_text = "use this box: a min and a max for each objective that the instance has"
    parser.add_argument("--box", type=numbers, metavar="Tmin,Tmax,Emin,Emax,Nmin,Nmax", help=help_text)


def given_box(arguments: Arguments, instance: Instance) -> Box | None:
    values = arguments.box
    if values is None:
        return None
    names = OBJECTIVES if len(values) == 6 else instance.objectives
    if len(values) != 2 * len(names):
        shown = ",".join(f"{value:g}" for value in values)
        raise InputError(f"--box is {shown} but must be {2 * len(names)} numbers: min,max of {', '.join(names)}")
    return Box(**{name: values[2 * place : 2 * place + 2] for place, name in enumerate(names)})


def add_ga(parser: Parser) -> None:
    group = parser.add_argument_group("heuristics (defaults: the paper's, for the instance's size)")
    group.add_argument("--seed", type=int, default=0, metavar="N", help="the first run's seed (default: 0)")
    group.add_argument("--population", type=int, metavar="N", help="individuals in each population")
    group.add_argument("--generations", type=int, metavar="N", help="how many times a population is renewed")
    group.add_argument("--elite", type=float, metavar="SHARE", help="the share that passes unchanged")
    group.add_argument("--crossover-rate", type=float, metavar="P", help="XOVR, the chance that parents are crossed")
    group.add_argument("--mutation-rate", type=float, metavar="P", help="MUTR, the chance that a child is mutated")
    group.add_argument("--crossover", choices=("single-point", "pmx"), default="single-point", help="the operator")


def ga_settings(arguments: Arguments) -> GaSettings:
    return GaSettings(**{field.name: getattr(arguments, field.name) for field in fields(GaSettings)})


def add_json(parser: argparse._ActionsContainer) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON document and nothing else")


def add_out(parser: Parser, *, required: bool = False) -> None:
    parser.add_argument("--out", metavar="DIR", required=required, help="write tables, figures and a report there")


def names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",")]


def numbers(text: str) -> tuple[float, ...]:
    try:
        return tuple(float(part) for part in text.split(","))
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} must be numbers with commas between, such as 0.6,0.2,0.2") from None
