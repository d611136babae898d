"""The exact solvers, each beside the direct way to the same answers. Arguments shorten a benchmark."""

from functools import partial

from spindleshop.compare import front, lattice
from spindleshop.instances import Goal, weight_lattice
from spindleshop.instances.display import Table
from spindleshop.instances.pareto import non_dominated
from tests.benchmarks.exact_peers import cpsat_front, cpsat_solve, direct_lattice, highs_solve
from tests.benchmarks.heuristics import HEADER, WORKERS, case, timed
from tests.models.support import assert_same_front
from tests.support import expected_answers, expected_box

PEERS = {"cpsat": cpsat_solve, "mip": highs_solve}


def both_lattices(name, solver, seconds):
    """For us and for the peer: the weights proven, the widest gap, and the time. Neither may contradict the case."""
    instance, box = case(name), expected_box(name)
    result, our_seconds = timed(lattice, instance, solver, box=box, time_limit=seconds, workers=WORKERS)
    goals = [Goal.weighted(weights, box) for weights in weight_lattice(instance)]
    theirs, their_seconds = timed(direct_lattice, PEERS[solver], instance, goals, seconds, WORKERS)
    ours = [(solution.value, solution.bound) for solution in result.solutions]
    for answers in (ours, theirs):
        for (value, bound), known in zip(answers, expected_answers(name)["optima"], strict=True):
            assert bound <= known["fitness"] + 2e-6
            assert value >= known.get("bound", known["fitness"]) - 2e-6
    gaps = ([value - bound for value, bound in answers] for answers in (ours, theirs))
    return [
        (sum(gap <= 1e-6 for gap in some), max(some), took)
        for some, took in zip(gaps, (our_seconds, their_seconds), strict=True)
    ]


def small_lattices():
    rows = []
    for solver, target in (("cpsat", "7 s"), ("mip", "10 s")):
        lattice(case("tiny-3x3"), solver, order=1)  # loads the libraries
        (proven, _, ours), (their_proven, _, theirs) = both_lattices("small-4x5", solver, 1000)
        figures = f"{proven} in {ours:.1f} s", f"{their_proven} in {theirs:.1f} s", f"{theirs / ours:.1f}×"
        rows.append((f"weights proven, {solver}", *figures, target))
    return Table("The lattice of small-4x5", HEADER, rows)


def small_front():
    instance, box = case("small-4x5"), expected_box("small-4x5")
    result, ours = timed(front, instance, "cpsat", box=box, time_limit=1000, workers=WORKERS)
    assert result.complete
    assert_same_front(result.solutions, expected_answers("small-4x5")["front"])
    points, theirs = timed(cpsat_front, instance, box, WORKERS)
    figures = f"{len(result.solutions)} in {ours:.0f} s", f"{len(non_dominated(points))} in {theirs:.0f} s"
    return Table("The whole front of small-4x5", HEADER, [("points, cpsat", *figures, f"{theirs / ours:.1f}×", "50 s")])


def larger_lattice(name, proven_target, gap_target, seconds=300):
    (proven, gap, ours), (their_proven, their_gap, theirs) = both_lattices(name, "cpsat", seconds)
    rows = [
        ("weights proven", str(proven), str(their_proven), f"{proven / their_proven:.1f}×", proven_target),
        ("widest open gap", f"{gap:.4f}", f"{their_gap:.4f}", "", gap_target),
        ("time used", f"{ours:.0f} s", f"{theirs:.0f} s", "", ""),
    ]
    return Table(f"The lattice of {name} with cpsat, in at most {seconds} s", HEADER, rows)


BENCHMARKS = {
    "exact-small": small_lattices,
    "exact-front": small_front,
    "exact-medium": partial(larger_lattice, "medium-10x6", "16", "0.01"),
    "exact-large": partial(larger_lattice, "large-20x5", "18", "0.005"),
}
