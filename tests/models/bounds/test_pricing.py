"""The priced bound that cpsat and the strong mip get, against enumeration."""

import math

import pytest

from spindleshop.instances import Goal, generate
from spindleshop.instances.solving.budget import Budget
from spindleshop.models.linear import backend
from spindleshop.models.linear.pricing import Pricing
from spindleshop.models.search.backend import Node
from spindleshop.models.search.pool import Pool
from spindleshop.models.search.problem import Problem
from tests.models.support import both_solvers, check_front, check_optima
from tests.support import enumerate_points, enumerated_box

SHOPS = [generate(3, 2, seed=1), generate(2, 3, seed=2), generate(2, 2, seed=3, choice=2, base_power=1.5)]


@pytest.mark.parametrize("shop", SHOPS)
def test_each_makespan_gets_a_bound_that_holds_and_is_close(shop):
    points = enumerate_points(shop)
    goal = Goal.weighted((0.4, 0.4, 0.2), enumerated_box(points))
    pricing = Pricing(Pool.at_start(shop), Problem(goal))
    for makespan in {point[0] for point in points}:
        least = min(goal.value(point) for point in points if point[0] == makespan)
        node = Node((makespan, makespan))
        for cutoff in (math.inf, least + 0.1, least + 1e-6):
            assert pricing.is_due(node, cutoff)
            bound = pricing.bound(node, cutoff, Budget())
            assert bound <= least
            assert not pricing.is_due(node, cutoff)
        assert bound > min(map(goal.value, points)) - 0.1


@both_solvers
@pytest.mark.parametrize("shop", SHOPS)
def test_priced_children_keep_every_optimum_and_every_point(solver, shop, monkeypatch):
    priced, bound = [], Pricing.bound
    monkeypatch.setattr(backend, "_SECONDS_BEFORE_SPLITTING", 0)
    monkeypatch.setattr(Pricing, "bound", lambda *arguments: priced.append(1) or bound(*arguments))
    check_optima(solver, shop)
    check_front(solver, shop)
    assert priced
