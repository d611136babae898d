"""A shop so small that every number in a figure can be worked out by hand.

Two operations of one job. The first takes 2 or 4 min, and the second always 2, so there are two schedules:

    fast: makespan 4, energy (2·60 + 2·30) / 60 = 3, noise 10·log10((2·1e9 + 2·1e8) / 4) = 87.4
    slow: makespan 6, energy (4·15 + 2·30) / 60 = 2, noise 80

These are also the ends of the box, so F is w_energy + w_noise for fast, and w_makespan for slow.
"""

import io
from dataclasses import replace

from matplotlib.text import Text

from spindleshop.compare import Result
from spindleshop.instances import Goal, Status, build_schedule, weight_lattice
from spindleshop.instances.solving.solution import checked_solution
from tests.support import enumerate_points, enumerated_box, shop

SHOP = shop([("M1", (2, 60, 90), (4, 15, 80)), ("M2", (2, 30, 80))])
TWO_OBJECTIVES = shop([("M1", (2, 60), (4, 15)), ("M2", (2, 30))])
MAKESPAN_ONLY = shop([("M1", 2, 4), ("M2", 2)])
FAST, SLOW = 0, 1
LABELS = ["<b>", "$x$", "a_b & c", "车床1", "_x", r"$\frac$"]


def schedule(instance, speed):
    return build_schedule(instance, [0, 1], [speed, 0])


def comparison(instance=SHOP, *, slack=0.0, runs=((FAST, SLOW),), order=2, solver="moga"):
    """The exact solver's bounds are `slack` short. A run is the speed that it held in each generation."""
    box = enumerated_box(enumerate_points(instance))
    solutions = []
    for weights in weight_lattice(instance, order):
        goal = Goal.weighted(weights, box)
        both = [checked_solution(instance, solver, goal, schedule(instance, speed)) for speed in (FAST, SLOW)]
        best = min(both, key=lambda solution: solution.value)
        solutions.append(checked_solution(instance, "cpsat", goal, best.schedule, bound=best.value - slack))
        for seed, speeds in enumerate(runs):
            solutions.append(replace(both[speeds[-1]], seed=seed, history=tuple(both[speed].value for speed in speeds)))
    return Result("compare", instance, box, tuple(solutions), settings={"runs": len(runs)})


def exact_front(instance=SHOP, speeds=(FAST, SLOW), complete=True):
    points = [checked_solution(instance, "cpsat", None, schedule(instance, speed)) for speed in speeds]
    points = [replace(point, status=Status.OPTIMAL) if complete else point for point in points]
    return Result("front", instance, comparison(instance).box, tuple(points), complete)


def without_schedules(result):
    empty = (checked_solution(result.instance, one.solver, one.goal, None, seed=one.seed) for one in result.solutions)
    return replace(result, solutions=tuple(empty))


def texts(figure):
    return [text.get_text() for text in figure.findobj(Text) if text.get_text()]


def legend(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]


def shapes(axes, label):
    return next(collection for collection in axes.collections if collection.get_label() == label)


def svg(figure):
    output = io.StringIO()
    figure.savefig(output, format="svg")
    return output.getvalue()
