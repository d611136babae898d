"""cpsat, dp and exact side by side, where proofs are hard. All speeds are synthetic. SEED= gives other shops."""

import os

from spindleshop.compare import front, lattice
from spindleshop.instances import add_speeds, generate, read
from spindleshop.instances.display import Table
from spindleshop.models import find_box
from tests.benchmarks.support import WORKERS, public_file, timed

SOLVERS = ("cpsat", "dp", "exact")
SECONDS = 60
SEED = int(os.environ.get("SEED", "11"))


def with_speeds(name):
    return add_speeds(read(public_file(name)), seed=SEED)


def side_by_side(command, instance):
    """Each solver's result and seconds. The box is given, and the libraries are loaded."""
    box = find_box(instance)
    for solver in SOLVERS:
        lattice(read("example-3x3"), solver, order=1)
        yield timed(command, instance, solver, box=box, time_limit=SECONDS, workers=WORKERS)


def lattice_cells(instance):
    runs = [(result.solutions, seconds) for result, seconds in side_by_side(lattice, instance)]
    for answers in zip(*(solutions for solutions, _ in runs), strict=True):
        assert max(one.bound for one in answers) <= min(one.value for one in answers) + 1e-6
    for solutions, seconds in runs:
        proven = sum(solution.status == "optimal" for solution in solutions)
        gap = max(solution.value - solution.bound for solution in solutions)
        yield f"{proven} in {seconds:.1f} s" if proven == len(solutions) else f"{proven}, gap {gap:.3f}"


def front_cells(instance):
    runs = list(side_by_side(front, instance))
    assert len({len(result.solutions) for result, _ in runs if result.complete}) <= 1
    return [f"{len(result.solutions)} in {seconds:.1f} s" if result.complete else "open" for result, seconds in runs]


def proofs(shops):
    rows = [(label, *lattice_cells(instance)) for label, instance in shops.items()]
    return Table(f"Weights proven of 21, and the widest gap left after {SECONDS} s", ("shop", *SOLVERS), rows)


def square_proofs():
    return proofs({f"{size}×{size}": generate(size, size, seed=SEED) for size in (5, 6, 7, 8)})


def classic_proofs():
    return proofs({f"{name} with speeds": with_speeds(name) for name in ("ft06", "la01")})


def long_proofs():
    return proofs({name: read(name) for name in ("example-10x6", "example-20x5")})


def fronts():
    shops = {
        "ft06 with speeds, makespan and energy": with_speeds("ft06").with_objectives(["energy"]),
        "4×5, all three objectives": generate(4, 5, seed=SEED),
    }
    rows = [(label, *front_cells(instance)) for label, instance in shops.items()]
    return Table("Points of a complete front", ("shop", *SOLVERS), rows)


BENCHMARKS = {
    "square-proofs": square_proofs,
    "classic-proofs": classic_proofs,
    "long-proofs": long_proofs,
    "fronts": fronts,
}
