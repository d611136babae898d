"""The heuristics' speed and quality, each beside a peer or a known answer. Arguments shorten a benchmark."""

import csv
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import mean, median

import moocore
import numpy as np

from spindleshop.compare import front, lattice, solve
from spindleshop.heuristics import GaSettings
from spindleshop.heuristics.memetic import Memetic
from spindleshop.heuristics.moga import Moga
from spindleshop.instances import Goal, read
from spindleshop.instances.display import Table
from tests.benchmarks.heuristic_peers import pyjobshop_makespan, run_pymoo
from tests.support import expected_answers, expected_box, shared_file

WORKERS = 2
HEADER = ("measure", "spindleshop", "beside", "ratio", "target")

# One moga lattice in a process of its own, so that the peak memory is that run's.
_SIZED_RUN = """
import json, resource, sys, time
from spindleshop.compare import lattice
from spindleshop.heuristics import GaSettings
from spindleshop.heuristics.moga import Moga
from spindleshop.instances import Box, generate
from spindleshop.instances.box import energy_range, noise_range
jobs, generations, workers = map(int, sys.argv[1:])
instance = generate(jobs, 5)
queues = [[instance.operations[index].speeds for index in on] for on in instance.operations_on.values()]
loads = ([sum(pick(speed.time for speed in speeds) for speeds in queue) for queue in queues] for pick in (min, max))
box = Box(tuple(map(max, loads)), energy_range(instance), noise_range(instance))
Moga().compile()
began = time.perf_counter()
lattice(instance, "moga", box=box, workers=workers, ga=GaSettings(population=500, generations=generations))
seconds = time.perf_counter() - began
if sys.platform == "linux":  # where getrusage would count the parent process too
    peak = 1024 * next(int(line.split()[1]) for line in open("/proc/self/status") if line.startswith("VmHWM"))
else:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(json.dumps([seconds / (21 * 500 * (generations + 1)), peak]))
"""


def timed(function, *arguments, **keywords):
    began = time.perf_counter()
    return function(*arguments, **keywords), time.perf_counter() - began


def run(*command, **variables):
    return subprocess.run(command, check=True, capture_output=True, text=True, env=os.environ | variables).stdout


def case(name):
    return read(shared_file(f"cases/{name}.csv"))


def excesses(name, **options):
    """memetic's value less the best known, for each weight vector."""
    known = {tuple(optimum["weights"]): optimum["fitness"] for optimum in expected_answers(name)["optima"]}
    result = lattice(case(name), "memetic", box=expected_box(name), workers=WORKERS, **options)
    return [solution.value - known[solution.weights] for solution in result.solutions]


def best_known():
    with shared_file("public/best-known.csv").open() as file:
        return {row["instance"]: int(row["upper"]) for row in csv.DictReader(file)}


def classic(name):
    if name.startswith("ta") and int(name[2:]) <= 10:
        return read(shared_file("public/taillard/tai15_15.txt"), instance=int(name[2:]))
    return read(shared_file(f"public/jsplib/{name}"))


def memetic_makespan(name, seconds):
    result = solve(classic(name), "memetic", minimize="makespan", time_limit=seconds, workers=WORKERS)
    return result.solutions[0].value


def compilation():
    rows = []
    for name in ("moga", "memetic", "nsga2"):
        script = f"import time; from spindleshop.heuristics.{name} import {name.title()} as H; "
        script += "began = time.perf_counter(); H().compile(); print(time.perf_counter() - began)"
        with tempfile.TemporaryDirectory() as cache:
            cold, warm = (float(run(sys.executable, "-c", script, NUMBA_CACHE_DIR=cache)) for _ in range(2))
        rows.append((name, f"{cold:.1f} s", f"{warm:.2f} s"))
    return Table("Compilation, which every other benchmark leaves out", ("solver", "first run", "from the cache"), rows)


def moga_speed(repeats=5, peer_generations=200):
    instance, box = case("medium-10x6"), expected_box("medium-10x6")
    settings = GaSettings().for_instance(instance)
    Moga().compile()
    made, seconds = timed(run_pymoo, instance, Goal.weighted((2, 2, 1), box), settings.population, peer_generations)
    theirs, rows = made / seconds, []
    for workers in (WORKERS, 1):
        runs = [timed(lattice, instance, "moga", box=box, workers=workers, seed=seed) for seed in range(repeats)]
        seconds, solutions = median(seconds for _, seconds in runs), runs[0][0].solutions
        for what, count in (
            ("individuals", len(solutions) * settings.population * (settings.generations + 1)),
            ("schedules decoded", sum(solution.evaluations for solution in solutions)),
        ):
            figures = f"{count / seconds:,.0f}", f"{theirs:,.0f}", f"{count / seconds / theirs:.0f}×"
            rows.append((f"{what} a second, workers: {workers}", *figures, "" if rows else "250×; aim 800×"))
    note = f"The median of {repeats} lattices, beside pymoo's GA with a plain Python decoder on one thread."
    return Table("moga on medium-10x6, at the paper's settings", HEADER, rows, note)


def memetic_small(seeds=30):
    Memetic().compile()
    runs = [timed(excesses, "small-4x5", seed=seed) for seed in range(seeds)]
    perfect = sum(max(found) <= 1e-6 for found, _ in runs)
    rows = [
        ("seeds with all 21 optima", str(perfect), str(seeds), f"{perfect / seeds:.0%}", "100%"),
        ("slowest run", f"{max(seconds for _, seconds in runs):.2f} s", "", "", "2 s"),
    ]
    return Table("memetic on small-4x5, default budget, beside the proven optima", HEADER, rows)


def memetic_weighted(seconds=30):
    rows = []
    for name in ("medium-10x6", "large-20x5"):
        found = excesses(name, time_limit=seconds)
        rows += [
            (f"{name}: mean excess", f"{mean(found):+.5f}", "0", "", "0.0005"),
            (f"{name}: worst excess", f"{max(found):+.5f}", "0", "", "0.005"),
            (f"{name}: weights won", *(str(sum(sign * x > 1e-6 for x in found)) for sign in (-1, 1)), "", ""),
        ]
    note = "Beside the best values that CP-SAT found in 20 s a weight. A negative excess is a better schedule."
    return Table(f"memetic, {seconds} s for all 21 weights", HEADER, rows, note)


def memetic_front(seconds=10):
    box, exact = expected_box("small-4x5"), expected_answers("small-4x5")["front"]
    result = front(case("small-4x5"), "memetic", box=box, time_limit=seconds, workers=WORKERS)
    found = [solution.objectives for solution in result.solutions]
    ours, whole = (moocore.hypervolume((np.array(x) - box.lows) * box.scales, ref=1.1) for x in (found, exact))
    rows = [
        ("hypervolume", f"{ours:.6f}", f"{whole:.6f}", f"{ours / whole:.4%}", "99.9%"),
        ("points", str(len(found)), str(len(exact)), f"{len(found) / len(exact):.1%}", ""),
    ]
    note = "Objectives are scaled by the box, and the reference point is 1.1 in each."
    return Table(f"memetic's front on small-4x5 in {seconds} s, beside the exact front", HEADER, rows, note)


def lawrence(seconds=10, numbers=range(1, 41)):
    best = best_known()
    found = {name: memetic_makespan(name, seconds) for name in (f"la{number:02}" for number in numbers)}
    ft10 = memetic_makespan("ft10", seconds)
    missed = [name for name in found if found[name] > best[name]]
    rows = [
        ("mean gap", f"{mean(found[name] / best[name] - 1 for name in found):.3%}", "0%", "", "0.15%"),
        ("optima found", str(len(found) - len(missed)), str(len(found)), "", ""),
        *((name, f"{found[name]:.0f}", str(best[name]), f"{found[name] / best[name]:.4f}", "") for name in missed),
        ("ft10", f"{ft10:.0f}", str(best["ft10"]), f"{ft10 / best['ft10']:.4f}", "930"),
    ]
    return Table(f"memetic's makespan on Lawrence's instances, {seconds} s each, beside the optima", HEADER, rows)


def taillard(seconds=10, numbers=(*range(1, 11), 71)):
    best, rows, gaps = best_known(), [], []
    for name in (f"ta{number:02}" for number in numbers):
        ours, theirs = memetic_makespan(name, seconds), pyjobshop_makespan(classic(name), seconds, WORKERS)
        gaps.append((ours / best[name] - 1, theirs / best[name] - 1))
        rows.append((f"{name} (optimum {best[name]})", f"{ours:.0f}", f"{theirs:.0f}", f"{ours / theirs:.4f}", ""))
    ours, theirs = map(mean, zip(*gaps, strict=True))
    rows.append(("mean gap", f"{ours:.3%}", f"{theirs:.3%}", f"{ours / theirs:.3f}" if theirs else "", "lower"))
    title = f"memetic's makespan on Taillard's instances, {seconds} s each, beside PyJobShop with CP-SAT"
    return Table(title, HEADER, rows)


def moga_scaling(generations=200):
    (small, small_peak), (large, peak) = (
        json.loads(run(sys.executable, "-c", _SIZED_RUN, *map(str, (jobs, generations, WORKERS)))) for jobs in (20, 200)
    )
    rows = [
        ("time for each individual", f"{large * 1e6:.2f} µs", f"{small * 1e6:.2f} µs", f"{large / small:.1f}×", "30×"),
        ("peak memory", f"{peak / 1e6:.0f} MB", f"{small_peak / 1e6:.0f} MB", f"{peak / small_peak:.1f}×", "1,000 MB"),
    ]
    return Table("moga on a synthetic 200×5, beside itself on 20×5", HEADER, rows)


def start_up(repeats=5):
    program, small = Path(sys.executable).with_name("spindleshop"), shared_file("cases/small-4x5.csv")
    rows = []
    for label, arguments, peer, target in (
        ("--help", ["--help"], "pass", "0.3 s"),
        ("a warm solve --solver moga on small-4x5", ["solve", small, "--solver", "moga"], "import numba", "1.5 s"),
    ):
        run(program, *arguments)
        ours, bare = (
            median(timed(run, *command)[1] for _ in range(repeats))
            for command in ((program, *arguments), (sys.executable, "-c", peer))
        )
        rows.append((label, f"{ours:.2f} s", f"{bare:.2f} s", f"{ours / bare:.1f}×", target))
    return Table("Start-up", HEADER, rows, "Beside a Python that does nothing, and one that only imports numba.")


BENCHMARKS = {
    "compilation": compilation,
    "moga-speed": moga_speed,
    "memetic-small": memetic_small,
    "memetic-weighted": memetic_weighted,
    "memetic-front": memetic_front,
    "lawrence": lawrence,
    "taillard": taillard,
    "moga-scaling": moga_scaling,
    "start-up": start_up,
}
