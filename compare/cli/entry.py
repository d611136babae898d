"""Parsing the command line, and turning failures into one line and an exit status."""

import argparse
import io
import os
import re
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

from spindleshop.instances import DefectError, InputError

from ..report.folder import check_folder
from . import grade_command, instance_commands, solver_commands, study_command, teaching_commands
from .arguments import Commands
from .output import reporting, warn

# Each module has add_commands(commands), and imports its heavy libraries only inside the functions that run.
COMMAND_MODULES = [solver_commands, grade_command, study_command, teaching_commands, instance_commands]


class _Parser(argparse.ArgumentParser):
    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        # Otherwise the value in "--weights -1,1,1" is taken for a flag, and the message misses the point.
        self._negative_number_matcher = re.compile(r"-\.?\d")

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see {self.prog} --help")


class _PrintVersion(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        from ..report.versions import library_versions

        print("\n".join(f"{name} {version}" for name, version in library_versions().items()))
        parser.exit()


def build_parser() -> argparse.ArgumentParser:
    parser: argparse.ArgumentParser = _Parser(
        prog="spindleshop",
        description="How far is a job shop heuristic from the true optimum, in makespan, energy and noise?",
        epilog="Try: spindleshop compare example-4x5",
    )
    parser.add_argument("--version", action=_PrintVersion, nargs=0, help="show the versions in use")
    commands: Commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in COMMAND_MODULES:
        module.add_commands(commands)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """0: there is a result, proven or not. 1: there is none, or it has a fault. 2: bad input or usage."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a legacy console cannot show every label
    try:
        arguments, unknown = build_parser().parse_known_args(argv)
        if unknown:  # left to argparse, the message would point to the help that lists no options
            arguments.parser.error(f"unrecognized arguments: {' '.join(unknown)}")
        if arguments.out is not None:
            check_folder(arguments.out)
        with reporting(quiet=arguments.quiet):
            status = int(arguments.run(arguments))
        sys.stdout.flush()
        return status
    except (InputError, DefectError) as error:
        warn(str(error))
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        warn("interrupted before there was a result")
        return 1
    except BrokenPipeError:
        # The reader, such as head, has had enough. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
