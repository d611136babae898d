"""The array versions of pymoo's operators must choose exactly as pymoo's own do."""

from types import SimpleNamespace

import numpy as np
import pytest
from pymoo.algorithms.moo import nsga2 as stock
from pymoo.core.population import Population
from pymoo.core.problem import Problem

from spindleshop.heuristics import GaSettings
from spindleshop.heuristics.moga import Moga
from spindleshop.heuristics.nsga2 import Nsga2
from spindleshop.heuristics.population.pymoo_arrays import Batch, BatchSurvival, binary_tournament
from spindleshop.instances import Goal, generate
from spindleshop.instances.solving.budget import Budget


@pytest.mark.parametrize("objectives", [1, 2, 3])
@pytest.mark.parametrize("seed", range(5))
def test_survival_and_tournaments_are_pymoos(objectives, seed):
    random = np.random.default_rng(seed)
    columns = {"X": np.arange(80)[:, None], "F": random.integers(0, 8, (80, objectives)).astype(float)}
    theirs, ours = (
        survival.do(Problem(n_obj=objectives), everyone, n_survive=40, random_state=np.random.default_rng(seed))
        for survival, everyone in (
            (stock.RankAndCrowding(), Population.new(**columns)),
            (BatchSurvival(), Batch(columns)),
        )
    )
    for name in ("X", "rank", "crowding"):
        assert (ours.get(name) == theirs.get(name)).all()

    pairs = random.integers(0, 40, (300, 2))
    algorithm = SimpleNamespace(tournament_type=stock.NSGA2().tournament_type, random_state=np.random.default_rng(seed))
    winners = stock.binary_tournament(theirs, pairs, algorithm).ravel()
    assert (binary_tournament(ours, pairs, np.random.default_rng(seed)) == winners).all()


def test_it_decodes_as_many_schedules_as_moga_does_for_all_the_goals():
    instance, goals = generate(4, 4), [Goal.single(name) for name in ("makespan", "energy", "noise")]
    settings = GaSettings(population=100, generations=40, elite=0.1, crossover_rate=0.5, mutation_rate=0.5)
    theirs, ours = (
        sum(solution.evaluations for solution in heuristic(settings).solve_goals(instance, goals, Budget()))
        for heuristic in (Moga, Nsga2)
    )
    assert ours == 3 * (100 + 40 * 90 * 0.75)
    assert theirs == pytest.approx(ours, rel=0.02)


def test_its_answer_for_a_goal_is_the_best_point_of_its_front():
    goals = [Goal.single(name) for name in ("makespan", "energy", "noise")]
    nsga2, arguments = Nsga2(GaSettings(generations=5)), (generate(4, 4), goals, Budget())
    front = nsga2.solve_front(*arguments).points
    solutions = nsga2.solve_goals(*arguments)
    assert [len(solution.front) for solution in solutions] == [len(front), 0, 0]
    assert np.array(solutions[0].front) == pytest.approx(np.array([point.objectives for point in front]))
    for solution in solutions:
        assert solution.value == pytest.approx(min(solution.goal.value(point.objectives) for point in front))
