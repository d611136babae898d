"""`make bench`, or `make bench ONLY="moga-speed small-proofs"`. Run nothing else meanwhile."""

import sys

import pytest

from spindleshop.compare.report.markdown import markdown_table
from spindleshop.compare.report.versions import library_versions
from spindleshop.instances.solving.budget import available_cores
from tests.benchmarks import exact, heuristics, square
from tests.benchmarks.support import processor

BENCHMARKS = exact.BENCHMARKS | square.BENCHMARKS | heuristics.BENCHMARKS


def main(names):
    if unknown := [name for name in names if name not in BENCHMARKS]:
        sys.exit(f"no benchmark is named {unknown[0]!r}; choose from {', '.join(BENCHMARKS)}")
    versions = ", ".join(f"{name} {version}" for name, version in library_versions().items())
    print(f"{processor()}, {available_cores()} cores; {versions}\n")
    for name in names or BENCHMARKS:
        try:
            print(markdown_table(BENCHMARKS[name]()), flush=True)
        except pytest.skip.Exception as reason:
            print(f"{name} is skipped: it {reason}\n", flush=True)


main(sys.argv[1:])
