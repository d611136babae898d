"""A program written against the release's names, arguments and attributes keeps working."""

import inspect

import pyomo.environ as pyo
import pytest
from ortools.sat.python import cp_model

from spindleshop.compare import Interrupted, Task, explain, grade, indicators, read_result, solve
from spindleshop.compare.figures import Table, gantt_chart, write_report, write_result
from spindleshop.heuristics import Encoding, GaSettings
from spindleshop.instances import (
    Box,
    DefectError,
    Goal,
    InputError,
    Instance,
    Objectives,
    Operation,
    Schedule,
    ScheduledOperation,
    Speed,
    Status,
    build_schedule,
    evaluate,
    read,
    violations,
)
from spindleshop.models import add_limits, cpsat_model, mip_model, solve_model

from .surface import STORED, load, named, parameters_of

SIGNATURES = load("signatures.json")
SLOW, FAST = Speed("500", time=4, power=3.0, noise=76), Speed("1200", 2, 9.0, 76)
STEPS = [("gear", 1, "lathe"), ("gear", 2, "mill"), ("shaft", 1, "lathe"), ("shaft", 2, "mill")]
SHOP = Instance("shop", [Operation(job, number, machine, [SLOW, FAST]) for job, number, machine in STEPS])
ALL_FAST = build_schedule(SHOP, [0, 1, 2, 3], [1, 1, 1, 1])


def lacking(thing, attributes):
    return [name for name in attributes.split() if not hasattr(thing, name)]


@pytest.mark.parametrize("name", SIGNATURES)
def test_a_public_name_takes_the_calls_that_it_took(name):
    """It may gain optional parameters, and a required one may gain a default."""
    thing, released = named(name), SIGNATURES[name]
    if released is None:
        assert inspect.isclass(thing)
        return
    present = {parameter: default for parameter, _, default in parameters_of(thing)}
    by_place = [parameter for parameter, positional, _ in released if positional]
    assert [parameter for parameter, positional, _ in parameters_of(thing) if positional][: len(by_place)] == by_place
    inspect.signature(thing).bind(**{parameter: None for parameter, _, _ in released})
    inspect.signature(thing).bind(**{parameter: None for parameter, _, default in released if default is None})
    for parameter, _, default in released:
        assert default is None or present.get(parameter, default) == default, parameter


def test_an_instance_keeps_its_attributes():
    assert (SHOP.name, SHOP.jobs, SHOP.machines) == ("shop", ("gear", "shaft"), ("lathe", "mill"))
    assert SHOP.objectives == ("makespan", "energy", "noise")
    assert (SHOP.routes["shaft"], SHOP.operations_on["mill"], SHOP.index_of["shaft", 1]) == ((2, 3), (1, 3), 2)
    assert [(one.job, one.number, one.machine) for one in SHOP.operations] == STEPS
    speeds = [(one.label, one.time, one.power, one.noise, one.energy) for one in SHOP.operations[0].speeds]
    assert speeds == [("500", 4, 3, 76, None), ("1200", 2, 9, 76, None)]
    assert [one.label for one in SHOP.with_fixed_speed("fastest").operations[0].speeds] == ["1200"]
    with pytest.raises(AttributeError):
        SHOP.name = "other"


def test_schedules_and_objectives_keep_their_shape():
    assert Objectives._fields == ("makespan", "energy", "noise")
    assert ScheduledOperation._fields == ("job", "operation", "machine", "speed", "start", "end")
    assert (len(ALL_FAST), ALL_FAST.makespan, next(iter(ALL_FAST))) == (4, 6, ("gear", 1, "lathe", "1200", 0, 2))
    assert tuple(evaluate(SHOP, ALL_FAST)) == pytest.approx((6, 4 * 2 * 9 / 60, 76))
    [fault] = violations(SHOP, Schedule(ALL_FAST.operations[:3]))
    assert (fault.kind, "shaft" in fault.message) == ("missing", True)


def test_goals_boxes_statuses_and_errors_keep_their_meaning():
    box = Box((6, 12), (0.8, 1.2), (70, 80), True)
    assert (box.makespan, box.energy, box.noise, box.proven) == ((6, 12), (0.8, 1.2), (70, 80), True)
    goal = Goal.weighted((0.5, 0.5, 0), box)
    assert (goal.weights, goal.objective, Goal.single("energy").objective) == ((0.5, 0.5, 0), None, "energy")
    assert [goal.value((9, 1.2, 76)), *goal.values([(6, 1.0, 76)])] == pytest.approx([0.75, 0.25])
    statuses = (Status.OPTIMAL, Status.FEASIBLE, Status.UNKNOWN, Status.INFEASIBLE)
    assert statuses == ("optimal", "feasible", "unknown", "infeasible")
    assert issubclass(InputError, ValueError)
    assert issubclass(Interrupted, KeyboardInterrupt)
    assert not lacking(indicators([(6, 1, 76)], [(6, 1, 76)], box), "gd igd igd_plus hypervolume spread")


def test_solve_takes_every_option_and_a_function():
    box, tasks = Box((6, 12), (0.8, 1.2), (76, 76)), []
    ga = GaSettings(population=4, generations=1, elite=0.5, crossover_rate=1, mutation_rate=1, crossover="pmx")
    options = {"time_limit": 600, "workers": 1, "seed": 7, "box": box, "ga": ga, "formulation": "textbook"}
    options |= {"fixed_speed": "fastest", "starts": [ALL_FAST], "progress": lambda step, share: None}
    result = solve(SHOP, "mip", weights=(1, 0, 0), **options)
    assert not lacking(result, "instance box solutions gaps makespan_gaps complete interrupted settings versions")
    [best] = result.solutions
    assert not lacking(best, "solver seed goal weights status value bound objectives schedule seconds")
    assert (best.status, best.objectives.makespan, best.evaluations, best.history) == ("optimal", 6, None, ())

    def mine(task):
        tasks.append(task)
        return ALL_FAST

    assert solve(SHOP, mine, seed=7).solutions[0].solver == "mine"
    [task] = tasks
    assert isinstance(task, Task)
    assert (task.instance, task.goal.objective, task.seed, task.time_limit) == (SHOP, "makespan", 7, None)
    with pytest.raises(DefectError):
        solve(SHOP, lambda task: Schedule(ALL_FAST.operations[:3]))


def test_the_encoding_counts_jobs_and_speeds_from_zero():
    encoding = Encoding(SHOP)
    assert [genes.shape for genes in encoding.random(3, seed=1)] == [(3, 4), (3, 4)]
    assert list(encoding.evaluate([[0, 0, 1, 1]], [[1, 1, 1, 1]])[0]) == pytest.approx([6, 1.2, 76])
    assert encoding.decode([0, 0, 1, 1], [1, 1, 1, 1]) == ALL_FAST


def test_a_grade_and_an_explanation_keep_their_attributes():
    graded = grade(SHOP, [ALL_FAST], solver=None)
    assert not lacking(graded, "violations graded indicators front notes gaps makespan_gaps to_json write")
    assert [(one.status, one.objectives.makespan) for one in graded.graded] == [("valid", 6)]
    lesson = explain(SHOP, solve=True, workers=1)
    assert not lacking(lesson, "to_markdown to_latex to_json save relaxation_chart")
    assert lesson.solution.value == 6


def test_the_pyomo_model_keeps_its_components():
    model = mip_model(SHOP, Goal.single("energy"), horizon=20).clone()
    assert sorted(model.pairs) == [(0, 2), (1, 3)]
    model.release = pyo.Constraint(expr=model.start[0] >= 3)
    model.hurry = pyo.Constraint(expr=model.runs_at[0, 1] == 1)
    add_limits(model, makespan=12, energy=5, noise=90)
    solution = solve_model(model, time_limit=600, workers=1)
    # Shaft goes first and slowly, from 0 to 8. Gear has the lathe from 4 to 6, and the mill from 8 to 12.
    assert (solution.status, solution.value) == ("optimal", pytest.approx(0.3 + 3 * 0.2))
    parts = (model.goes_first[0, 2], model.duration[0], model.makespan, model.energy, model.total_time)
    assert [pyo.value(part) for part in parts] == pytest.approx([0, 2, 12, 0.9, 14])
    assert pyo.value(model.reference_level + 10 * pyo.log10(model.exposure / model.total_time)) == pytest.approx(76)


def test_the_interval_model_keeps_its_variables():
    model = cpsat_model(SHOP, horizon=30).clone()
    assert isinstance(model, cp_model.CpModel)
    assert model.ticks(2.5) == 2
    model.add(model.runs_at[0][0] == 1)
    model.add(model.start[0] >= model.ticks(10))
    model.add(model.end[1] - model.duration[1] >= 15)
    model.add(model.makespan <= 30)
    solution = solve_model(model, workers=1)
    assert (solution.status, solution.value, solution.schedule.operations[0].speed) == ("optimal", 17, "500")


def test_the_writers_keep_their_files(tmp_path):
    shop = read(STORED / "shop.json")
    assert write_result(read_result(STORED / "results/solve.json", shop), tmp_path, front=None) == []
    files = {"report.html", "result.json", "solutions.csv", "schedules.csv", "gantt.svg", "gantt.png"}
    assert files <= {path.name for path in tmp_path.iterdir()}
    header = (tmp_path / "schedules.csv").read_text(encoding="utf-8-sig").splitlines()[0]
    assert {"solution", "job", "operation", "machine", "speed", "start", "end"} <= set(header.split(","))

    table, figure = Table("Mine", ["a", "b"], [["one", "2"]]), gantt_chart(SHOP, {"fast": ALL_FAST}, title="Shop")
    write_report(tmp_path / "own", "Title", ["The verdict."], {"mine": table}, {"chart": figure})
    assert "The verdict." in (tmp_path / "own/report.html").read_text(encoding="utf-8")
