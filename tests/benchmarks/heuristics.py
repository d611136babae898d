"""The heuristics' speed and quality, each beside a peer or a known answer. Arguments shorten a benchmark."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import mean, median

import moocore
import numpy as np

from spindleshop.compare import front, lattice, solve
from spindleshop.heuristics import GaSettings
from spindleshop.heuristics.memetic import Memetic
from spindleshop.heuristics.moga import Moga
from spindleshop.instances import Goal, generate, read
from spindleshop.instances.display import Table
from spindleshop.instances.instance import MACHINES_ON
from spindleshop.models import find_box
from tests.benchmarks.heuristic_peers import pyjobshop_makespan, run_pymoo
from tests.benchmarks.support import WORKERS, public_file, timed

# The best known makespans, as listed at github.com/ScheduleOpt/benchmarks. All but that of mk10 are proven optimal.
BRANDIMARTE = (40, 26, 204, 60, 172, 57, 139, 523, 307, 193)
TAILLARD = (1231, 1244, 1218, 1175, 1224, 1238, 1227, 1217, 1274, 1241)
LAWRENCE = (
    *(666, 655, 597, 590, 593, 926, 890, 863, 951, 958, 1222, 1039, 1150, 1292, 1207),
    *(945, 784, 848, 842, 902, 1046, 927, 1032, 935, 977, 1218, 1235, 1216, 1152, 1355),
    *(1784, 1850, 1719, 1721, 1888, 1268, 1397, 1196, 1233, 1222),
)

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


def run(*command, **variables):
    return subprocess.run(command, check=True, capture_output=True, text=True, env=os.environ | variables).stdout


def compilation():
    rows = []
    for name in ("moga", "memetic", "nsga2"):
        script = f"import time; from spindleshop.heuristics.{name} import {name.title()} as Solver; "
        script += "began = time.perf_counter(); Solver().compile(); print(time.perf_counter() - began)"
        with tempfile.TemporaryDirectory() as cache:
            cold, warm = (float(run(sys.executable, "-c", script, NUMBA_CACHE_DIR=cache)) for _ in range(2))
        rows.append((name, f"{cold:.1f} s", f"{warm:.2f} s"))
    return Table("Compilation, which every other benchmark leaves out", ("solver", "first run", "from the cache"), rows)


def moga_speed(repeats=5, peer_generations=200):
    instance = read("example-10x6")
    box, settings = find_box(instance), GaSettings().for_instance(instance)
    Moga().compile()
    made, seconds = timed(run_pymoo, instance, Goal.weighted((2, 2, 1), box), settings.population, peer_generations)

    def rate(function, **options):
        runs = [timed(function, instance, "moga", box=box, seed=seed, **options) for seed in range(repeats)]
        return median(sum(one.evaluations for one in result.solutions) / took for result, took in runs)

    ours, theirs = rate(solve, weights=(2, 2, 1), workers=1), made / seconds
    rows = [("weights 0.4,0.4,0.2, one thread", f"{ours:,.0f}", f"{theirs:,.0f}", f"{ours / theirs:.0f}×")]
    for workers, label in ((1, "one thread"), (WORKERS, f"{WORKERS} threads")):
        rows.append((f"21 weight vectors, {label}", f"{rate(lattice, workers=workers):,.0f}", "", ""))
    note = f"moga's figures are medians of {repeats} runs. pymoo's GA has a decoder in plain Python."
    return Table("Chromosomes evaluated a second on example-10x6", ("work", "moga", "pymoo's GA", "ratio"), rows, note)


def excesses(found, reference):
    return [ours.value - theirs.value for ours, theirs in zip(found.solutions, reference.solutions, strict=True)]


def memetic_small(seeds=20):
    shops = {"example-4x5": read("example-4x5")}
    shops |= {f"example-flexible, {way}": read("example-flexible", machines_on=way) for way in MACHINES_ON}
    rows = []
    for label, instance in shops.items():
        Memetic().compile(instance)
        optima = lattice(instance, "cpsat", workers=WORKERS)
        assert all(solution.status == "optimal" for solution in optima.solutions)
        runs = [timed(lattice, instance, "memetic", box=optima.box, seed=n, workers=WORKERS) for n in range(seeds)]
        perfect = sum(max(excesses(result, optima)) <= 1e-6 for result, _ in runs)
        rows.append((label, f"{perfect} of {seeds}", f"{max(seconds for _, seconds in runs):.1f} s"))
    header = ("shop", "seeds that find all 21 optima", "slowest run")
    return Table("memetic without a time limit, beside the optima that cpsat proves", header, rows)


def memetic_weighted(seconds=20):
    shops = {name: read(name) for name in ("example-10x6", "example-20x5")}
    shops |= {
        f"10×6 with choice, {way}": generate(10, 6, choice=3, machines_on=way)
        for way in ("until-last", "first-to-last")
    }
    rows = []
    for label, instance in shops.items():
        options = {"box": find_box(instance), "time_limit": seconds, "workers": WORKERS}
        found = excesses(*(lattice(instance, solver, **options) for solver in ("memetic", "cpsat")))
        wins = (str(sum(sign * excess > 1e-6 for excess in found)) for sign in (-1, 1))
        rows.append((label, f"{mean(found):+.5f}", f"{max(found):+.5f}", *wins))
    header = ("shop", "mean difference", "worst difference", "memetic better", "cpsat better")
    note = "A difference is memetic's F less cpsat's. The last two columns count weight vectors."
    return Table(f"memetic beside cpsat, with {seconds} s each for all 21 weight vectors", header, rows, note)


def memetic_front(seconds=10):
    instance = read("example-4x5")
    exact = front(instance, "cpsat", workers=WORKERS)
    assert exact.complete
    rows, box = [], exact.box
    for label, result in (
        ("cpsat, complete", exact),
        (f"memetic, {seconds} s", front(instance, "memetic", box=box, time_limit=seconds, workers=WORKERS)),
        ("nsga2", front(instance, "nsga2", box=box)),
        ("moga", front(instance, "moga", box=box)),
    ):
        points = (np.array([solution.objectives for solution in result.solutions]) - box.lows) * box.scales
        rows.append((label, str(len(points)), f"{moocore.hypervolume(points, ref=1.1):.6f}"))
    note = "Objectives are scaled by the box, and the reference point is 1.1 in each."
    return Table("The front of example-4x5", ("solver", "points", "hypervolume"), rows, note)


def memetic_makespan(instance, seconds):
    return solve(instance, "memetic", minimize="makespan", time_limit=seconds, workers=WORKERS).solutions[0].value


def beside_pyjobshop(title, shops, seconds):
    """`shops` has a name, an instance and its best known makespan for each row."""
    rows, gaps = [], []
    for name, instance, best in shops:
        found = memetic_makespan(instance, seconds), pyjobshop_makespan(instance, seconds, WORKERS)
        gaps.append([makespan / best - 1 for makespan in found])
        rows.append((name, str(best), *(f"{makespan:.0f}" for makespan in found)))
    rows.append(("mean gap", "", *(f"{mean(column):.2%}" for column in zip(*gaps, strict=True))))
    header = ("instance", "best known", "memetic", "PyJobShop with CP-SAT")
    return Table(f"The makespan on {title}, in {seconds} s each on {WORKERS} threads", header, rows)


def brandimarte(seconds=10, numbers=range(1, 11)):
    shops = [(f"mk{n:02}", read(public_file(f"mk{n:02}.fjs")), BRANDIMARTE[n - 1]) for n in numbers]
    return beside_pyjobshop("Brandimarte's flexible shops", shops, seconds)


def taillard(seconds=10, numbers=range(1, 11)):
    shops = [(f"ta{n:02}", read(public_file("tai15_15.txt"), instance=n), TAILLARD[n - 1]) for n in numbers]
    return beside_pyjobshop("Taillard's shops", [*shops, ("ta71", read(public_file("ta71")), 5464)], seconds)


def lawrence(seconds=5, numbers=range(1, 41)):
    optima = {f"la{n:02}": LAWRENCE[n - 1] for n in numbers}
    found = {name: memetic_makespan(read(public_file(name)), seconds) for name in optima}
    rows = [(name, str(best), f"{found[name]:.0f}") for name, best in optima.items() if found[name] > best]
    note = f"memetic found the other {len(optima) - len(rows)} optima."
    rows.append(("mean gap", "", f"{mean(found[name] / best - 1 for name, best in optima.items()):.3%}"))
    return Table(
        f"The makespan on Lawrence's shops, in {seconds} s each", ("instance", "optimum", "memetic"), rows, note
    )


def moga_scaling(generations=200):
    rows = []
    for jobs in (20, 200):
        seconds, peak = json.loads(run(sys.executable, "-c", _SIZED_RUN, *map(str, (jobs, generations, WORKERS))))
        rows.append((f"generate({jobs}, 5)", f"{seconds * 1e6:.2f} µs", f"{peak / 1e6:.0f} MB"))
    return Table(f"moga's lattice on {WORKERS} threads", ("shop", "time for each individual", "peak memory"), rows)


def start_up(repeats=5):
    program, rows = Path(sys.executable).with_name("spindleshop"), []
    for arguments, peer in (("--help", "pass"), ("solve example-4x5 --solver moga", "import numba")):
        run(program, *arguments.split())
        ours, bare = (
            median(timed(run, *command)[1] for _ in range(repeats))
            for command in ((program, *arguments.split()), (sys.executable, "-c", peer))
        )
        rows.append((f"spindleshop {arguments}", f"{ours:.2f} s", f'python -c "{peer}"', f"{bare:.2f} s"))
    return Table("Start-up, once the kernels are compiled", ("command", "time", "beside", "its time"), rows)


BENCHMARKS = {
    "compilation": compilation,
    "moga-speed": moga_speed,
    "moga-scaling": moga_scaling,
    "memetic-small": memetic_small,
    "memetic-weighted": memetic_weighted,
    "memetic-front": memetic_front,
    "brandimarte": brandimarte,
    "taillard": taillard,
    "lawrence": lawrence,
    "start-up": start_up,
}
