"""`make soak`: the exact solvers against enumeration, for as long as asked.

A shop on which a solver left a claim open came close to failing, so changed copies of it are tried too.
"""

import argparse
import random
import sys
import time
import traceback
import warnings
from collections import Counter
from itertools import count
from pathlib import Path
from unittest.mock import patch

from spindleshop.instances import InputError, write
from spindleshop.models.linear import backend
from tests.models.random_shops import mutant, random_shop
from tests.models.support import SOLVERS, check_front, check_optima
from tests.support import enumerate_points

FAILURES = Path("build/soak")
SECONDS_FOR_A_SOLVE = 10
MOST_MUTATIONS = 3
SHOPS_BETWEEN_REPORTS = 100


def outcome(solver, instance, points):
    try:
        solver.check(instance)
    except InputError:
        return "refused"
    try:
        # Tiny shops are solved too soon to be split, so some are split at once.
        with patch.object(backend, "_SECONDS_BEFORE_SPLITTING", 0 if len(points) % 5 == 0 else 2):
            proven = check_optima(solver, instance, must_prove=False, points=points, seconds=SECONDS_FOR_A_SOLVE)
        complete = check_front(solver, instance, must_complete=False, points=points, seconds=SECONDS_FOR_A_SOLVE)
    except Exception:
        FAILURES.mkdir(parents=True, exist_ok=True)
        path = FAILURES / f"{solver.name}-{time.time_ns()}.json"
        write(instance, path)
        print(f"{solver.name} fails on {instance.name}, which is in {path}\n{traceback.format_exc(-2)}", flush=True)
        return "wrong"
    return "proven" if proven and complete else "open"


def shops(first_seed, close_calls):
    for seed in count(first_seed):
        yield random_shop(seed)
        rng = random.Random(seed)
        while close_calls:
            yield mutant(close_calls.pop(), rng)


def report(tallies, seed):
    for solver, tally in tallies.items():
        counts = ", ".join(f"{tally[name]:,} {name}" for name in ("proven", "open", "refused", "wrong"))
        print(f"{solver.name} on {tally.total():,} shops from seed {seed}: {counts}", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=10)
    parser.add_argument("--seed", type=int, default=random.randrange(10**9), help="of the first shop")
    parser.add_argument("--solvers", default=",".join(solver.name for solver in SOLVERS))
    arguments = parser.parse_args()
    warnings.simplefilter("error", UserWarning)  # a proof that had to be withdrawn is a failure too
    tallies = {solver: Counter() for solver in SOLVERS if solver.name in arguments.solvers.split(",")}
    deadline, close_calls = time.monotonic() + 60 * arguments.minutes, []
    for done, instance in enumerate(shops(arguments.seed, close_calls), start=1):
        points = enumerate_points(instance)
        outcomes = [outcome(solver, instance, points) for solver in tallies]
        for tally, one in zip(tallies.values(), outcomes, strict=True):
            tally[one] += 1
        if {"open", "wrong"} & set(outcomes) and instance.name.count("*") < MOST_MUTATIONS:
            close_calls.append(instance)
        if time.monotonic() > deadline:
            break
        if done % SHOPS_BETWEEN_REPORTS == 0:
            report(tallies, arguments.seed)
    report(tallies, arguments.seed)
    return any(tally["wrong"] for tally in tallies.values())


if __name__ == "__main__":
    sys.exit(main())
