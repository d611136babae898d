"""Shops with answers by arithmetic, and holding a user's model against enumeration."""

import random
import warnings

import pytest

from spindleshop.instances import Goal, violations
from spindleshop.instances.tolerances import at_most
from spindleshop.models import add_limits, solve_model
from tests.models.random_shops import random_shop
from tests.support import enumerate_points, enumerated_box, shop

# M2 has 6 min of work and can start at once. With J1 first on both machines they run one after the other: 10.
CROSSED = shop([("M1", 3), ("M2", 2)], [("M2", 4), ("M1", 1)])
# Slow, it takes 6 min and 0.1 kWh. Fast, it takes 2 min and 0.2 kWh.
ONE_CUT = shop([("M1", (6, 1, 70), (2, 6, 80))])
QUEUE = shop([("M1", 3)], [("M1", 2)])
ENERGY = Goal.single("energy")


def solved(model, **options):
    return solve_model(model, workers=1, **options)


def check_within_limits(build, seed, **options):
    """Whatever is claimed is true, and what is not proven comes with a warning. Returns whether it was proven."""
    instance, rng = random_shop(seed), random.Random(seed)
    points = enumerate_points(instance)
    weights = rng.choice([(2, 1, 2), (1, 0, 0), (0, 1, 1), (1, 1, 0), (1, 0, 1)])
    goal = Goal.weighted(
        [w * (x is not None) + 0.0 for w, x in zip(weights, points[0], strict=True)], enumerated_box(points)
    )
    # Each limit is met exactly by some point, or just missed. Together they may leave none.
    names = [name for name in instance.objectives if rng.random() < 0.6]
    if instance.waiting_can_pay:  # between the enumeration's points lies a continuum
        limits = {name: rng.choice(points)[0] for name in names if name == "makespan"}
    else:
        place = {"makespan": 0, "energy": 1, "noise": 2}
        limits = {name: rng.choice(points)[place[name]] * rng.choice([1, 1, 1 - 1e-9, 1 - 4e-5]) for name in names}
    most = [limits.get(name, float("inf")) for name in ("makespan", "energy", "noise")]
    allowed = [point for point in points if all(at_most(x or 0, limit) for x, limit in zip(point, most, strict=True))]
    least = min(map(goal.value, allowed), default=float("inf"))

    model = build(instance, goal)
    add_limits(model, **limits)
    with warnings.catch_warnings(record=True, action="always") as caught:
        solution = solved(model, **options)
    is_proven = solution.status in ("optimal", "infeasible")
    assert is_proven != any("nothing is proven" in str(one.message) for one in caught), instance.name
    assert solution.status != "infeasible" or not allowed, instance.name
    assert solution.bound is None or solution.bound <= least + 1e-8, instance.name
    if solution.schedule:
        assert not violations(instance, solution.schedule)
        assert all(at_most(getattr(solution.objectives, name), limit) for name, limit in limits.items()), instance.name
        assert solution.status != "optimal" or solution.value == pytest.approx(least, abs=1.01e-6), instance.name
    return is_proven
