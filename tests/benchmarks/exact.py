"""cpsat beside PyJobShop, and the two MIPs beside cpsat. Arguments shorten a benchmark."""

from statistics import median

from spindleshop.compare import front, lattice, solve
from spindleshop.instances import read
from spindleshop.instances.display import Table
from spindleshop.models import find_box
from tests.benchmarks.heuristic_peers import pyjobshop_makespan
from tests.benchmarks.support import WORKERS, public_file, timed

SECONDS = 60
FLEXIBLE = {
    "fattahi1–10": [f"fattahi{number}" for number in range(1, 11)],
    "kacem1–3": ["kacem1", "kacem2", "kacem3"],
    **{name: [name] for name in ("mk01", "mk03", "mk04", "mk08")},
}


def proof_seconds(instance):
    """Of cpsat and of PyJobShop, which must agree on the optimum."""
    result, ours = timed(solve, instance, "cpsat", minimize="makespan", time_limit=SECONDS, workers=WORKERS)
    makespan, theirs = timed(pyjobshop_makespan, instance, SECONDS, WORKERS)
    assert (result.solutions[0].status, result.solutions[0].value) == ("optimal", makespan)
    return ours, theirs


def flexible_proofs(repeats=3):
    proof_seconds(read(public_file("kacem1.fjs")))  # loads the libraries
    rows = []
    for label, names in FLEXIBLE.items():
        runs = ([proof_seconds(read(public_file(f"{name}.fjs"))) for _ in range(repeats)] for name in names)
        ours, theirs = map(sum, zip(*(map(median, zip(*some, strict=True)) for some in runs), strict=True))
        rows.append((label, f"{ours:.2f} s", f"{theirs:.2f} s", f"{theirs / ours:.1f}×"))
    header = ("instances", "cpsat", "PyJobShop with CP-SAT", "ratio")
    return Table(f"Proving the makespan of flexible shops, median of {repeats} runs", header, rows)


def small_proofs():
    solvers = {
        "cpsat": ("cpsat", {}),
        "mip": ("mip", {}),
        "mip, textbook": ("mip", {"formulation": "textbook"}),
        "dp": ("dp", {}),
        "exact": ("exact", {}),
    }
    instance, rows = read("example-4x5"), []
    common = {"box": find_box(instance), "time_limit": 10 * SECONDS, "workers": WORKERS}
    for label, (solver, options) in solvers.items():
        lattice(read("example-3x3"), solver, order=1, **options)  # loads the libraries
        optima, on_lattice = timed(lattice, instance, solver, **common, **options)
        points, on_front = timed(front, instance, solver, **common, **options)
        assert points.complete
        assert all(solution.status == "optimal" for solution in optima.solutions)
        rows.append((label, f"{on_lattice:.1f} s", f"{on_front:.1f} s", str(len(points.solutions))))
    return Table("Proofs on example-4x5", ("solver", "21 weighted optima", "the whole front", "its points"), rows)


BENCHMARKS = {"small-proofs": small_proofs, "flexible-proofs": flexible_proofs}
