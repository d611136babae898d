"""The paper's four claims, tested on the bundled examples: `python -m tests.benchmarks.claims FOLDER`.

It writes FOLDER/claims.md, every sentence of which follows from the runs. The same command resumes its studies.
"""

import argparse
import sys
from collections import Counter
from functools import partial
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from spindleshop.compare import solve, study
from spindleshop.compare.cli import arguments as shared
from spindleshop.compare.cli.output import showing_progress
from spindleshop.compare.report.markdown import markdown_table
from spindleshop.compare.studies.design import DEFAULT_RUNS
from spindleshop.compare.studies.findings.tables import p_text, scale_note
from spindleshop.compare.studies.scoring.scores import NAME_OF
from spindleshop.instances import InputError, Status, read
from spindleshop.instances.display import Table, fixed, plain
from spindleshop.instances.files import write_atomically
from spindleshop.instances.solving.budget import available_cores
from tests.benchmarks.support import processor

EXAMPLES = ("example-4x5", "example-10x6", "example-20x5")
ORDER_OF = {"algorithms": 5, "parameters": 3, "crossover": 5}  # nine settings on all 21 weights would take long
SOLVERS_OF = {"algorithms": ("moga", "nsga2")}  # memetic is in no claim, and would take a third of the time
MAKESPAN_SECONDS = 10
FRONT_SECONDS = 120  # enough to make it no matter of luck whether the smallest example's front is proven


class Finding(NamedTuple):
    claim: str
    outcome: str
    tables: list[Table]


def judgement(agreeing, total):
    return "Holds" if 0 < agreeing == total else "Holds in part" if agreeing else "Not supported"


def duel(claim, results, first, second, measures):
    """The claim that `first` beats `second` on each of these measures, on every instance."""
    mean_of = {one[:3]: one.mean for result in results for one in result.summaries}
    tests = [
        test
        for result in results
        for test in result.comparisons
        if (test.first, test.second) == (first, second) and test.measure in measures
    ]
    wins = Counter(test.winner for test in tests)
    outcome = (
        f"{judgement(wins[first], len(tests))}: of {len(tests)} comparisons, {first} wins {wins[first]}, "
        f"{second} wins {wins[second]}, and {wins[None]} show no significant difference."
    )
    rows = [
        (
            *(test.instance, NAME_OF[test.measure], test.winner or "-"),
            *(fixed(mean_of[test.instance, name, test.measure], 5) for name in (first, second)),
            *(fixed(test.a12, 2), p_text(test.p_holm)),
        )
        for test in tests
    ]
    header = ("instance", "measure", "better", first, second, "A12", "Holm p")
    return Finding(claim, outcome, [Table("Means and tests", header, rows, notes(results), label_columns=3)])


def on_algorithms(results):
    finding = duel("The GA beats NSGA-II on GD, IGD and Spread", results, "moga", "nsga2", ("gd", "igd", "spread"))
    digits_of = dict.fromkeys(("gd", "igd", "igd_plus", "hypervolume", "spread"), 4)
    digits_of |= {"points": 0, "evaluations": 0, "seconds": 1}
    mean_of = {one[:3]: one.mean for result in results for one in result.summaries}
    rows = [
        (*run, *(fixed(mean_of.get((*run, measure)), digits) for measure, digits in digits_of.items()))
        for run in dict.fromkeys(key[:2] for key in mean_of)
    ]
    header = ("instance", "solver", *(NAME_OF.get(measure, measure) for measure in digits_of))
    note = "The references are as above. Seconds are for one run on one core."
    finding.tables.append(Table("Every solver's means", header, rows, note, label_columns=2))
    return finding


def on_parameters(results):
    terms = [effect for result in results for effect in result.effects if effect.p is not None]
    found = [f"{effect.term} on {effect.instance}" for effect in terms if effect.significant]
    instances = {effect.instance for effect in terms}
    untouched = instances - {effect.instance for effect in terms if effect.significant}
    outcome = f"{judgement(len(untouched), len(instances))}: {len(found)} of {len(terms)} effects are significant"
    rows = [
        (one.instance, one.term, fixed(one.f, 2), p_text(one.p_holm), fixed(one.partial_eta_squared, 3))
        for one in terms
    ]
    anova = Table("Two-way ANOVA", ("instance", "term", "F ratio", "Holm p", "partial η²"), rows, notes(results), 2)
    mean_of = {one[:2]: one.mean for result in results for one in result.summaries if one.measure == "f"}
    names, settings = (list(dict.fromkeys(part)) for part in zip(*mean_of, strict=True))
    means = [(setting, *(fixed(mean_of.get((name, setting)), 5) for name in names)) for setting in settings]
    return Finding(
        "XOVR and MUTR have no significant effect",
        outcome + (f" ({', '.join(found)})." if found else "."),
        [anova, Table("Mean F", ("setting", *names), means)],
    )


def on_fixed_speed(instances, runs, seed, ga):
    """An exact solver loses to the GA only if it is given a narrower problem, so give it one."""
    rows, beaten, beaten_in_full = [], 0, 0
    for instance in instances:
        labels = [speed.label for speed in instance.operations[0].speeds]
        exactly = partial(solve, instance, objectives="makespan", time_limit=MAKESPAN_SECONDS)
        held = {speed: exactly(fixed_speed=speed).solutions[0] for speed in (*labels, "slowest", "fastest")}
        free = exactly().solutions[0]
        found = [solve(instance, "moga", seed=seed + run, ga=ga).solutions[0].value for run in range(runs)]
        beaten += min(found) < held["slowest"].bound
        beaten_in_full += min(found) < free.value
        exact = {**{f"held to {speed}": solution for speed, solution in held.items()}, "free": free}
        rows += [
            (
                instance.name,
                "cpsat",
                speeds,
                "proven" if one.status is Status.OPTIMAL else "not proven",
                plain(one.value),
            )
            for speeds, one in exact.items()
        ]
        rows.append((instance.name, "moga", "free", f"best of {runs} runs", plain(min(found))))
        rows.append((instance.name, "moga", "free", f"mean of {runs} runs", fixed(fmean(found), 1)))
    outcome = (
        f"With the exact solver held to the slowest speed, the GA beats it on {beaten} of {len(instances)} instances. "
        f"With the same speeds open to both, the GA beats it on {beaten_in_full}."
    )
    table = Table("Shortest makespan", ("instance", "solver", "speeds", "result", "makespan"), rows, label_columns=4)
    return Finding("The GA's makespan beats an exact solver's", outcome, [table])


def notes(results):
    """What the scores are measured against: once if it is the same everywhere, and otherwise by instance."""
    note_of = {scale.instance: scale_note(result, scale) for result in results for scale in result.scales}
    if len(set(note_of.values())) == 1:
        return next(iter(note_of.values()))
    return " ".join(f"{name} – {note}" for name, note in note_of.items())


def page(findings, results, command):
    seconds = sum(row.seconds for result in results for row in result.rows)
    versions = ", ".join(f"{name} {version}" for name, version in results[0].versions.items())
    parts = [
        "## What came out\n",
        "".join(f"{number}. **{one.claim}.** {one.outcome}\n" for number, one in enumerate(findings, 1)),
        f"Measured with `{command}`, {results[0].design.settings['runs']} runs each, on {available_cores()} cores of "
        f"{processor()}. The studies' runs took {seconds / 60:.1f} core-minutes. Versions: {versions}.\n",
    ]
    for number, finding in enumerate(findings, 1):
        parts += [f"### {number}. {finding.claim}\n", *map(markdown_table, finding.tables)]
    return "\n".join(parts)


def run_studies(instances, options):
    """Each instance has a study of its own, so that only the one whose front can be proven spends time on it."""
    results = {kind: [] for kind in ORDER_OF}
    for kind, order in ORDER_OF.items():
        settings = {"solvers": SOLVERS_OF.get(kind), "runs": options.runs, "seed": options.seed, "order": order}
        settings["ga"] = shared.ga_settings(options)
        for instance in instances:
            front_seconds = options.front_time_limit if len(instance.operations) <= 20 else 0
            print(f"{kind} on {instance.name}", file=sys.stderr)
            with showing_progress(kind) as progress:
                folder = options.folder / f"{kind}-{instance.name}"
                result = study(kind, instance, folder, front_time_limit=front_seconds, progress=progress, **settings)
            if failed := [row for row in result.rows if row.error]:
                raise InputError(f"{folder}: {len(failed)} runs failed ({failed[0].error}); repeat the command")
            results[kind].append(result)
    return results


def main(argv):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--instances", nargs="+", default=EXAMPLES)
    parser.add_argument("--runs", type=int, default=DEFAULT_RUNS)
    parser.add_argument("--front-time-limit", type=float, default=FRONT_SECONDS)
    shared.add_ga(parser)
    options = parser.parse_args(argv)
    instances = [read(name) for name in options.instances]
    results = run_studies(instances, options)
    findings = [
        on_algorithms(results["algorithms"]),
        on_parameters(results["parameters"]),
        duel("Single-point crossover beats PMX", results["crossover"], "single-point", "pmx", ("f",)),
        on_fixed_speed(instances, options.runs, options.seed, shared.ga_settings(options)),
    ]
    command = "make claims" if len(argv) == 1 else " ".join(["python -m tests.benchmarks.claims", *argv])
    text = page(findings, [result for of_kind in results.values() for result in of_kind], command)
    write_atomically(options.folder / "claims.md", text)
    print(text)


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except InputError as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit("interrupted; the same command goes on from the finished runs")
