"""Reading and checking results. Nothing here needs a solver."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spindleshop.compare import grade
from spindleshop.instances import InputError, Instance, Operation, Speed, build_schedule, generate
from tests.compare.grading.samples import HEADER, OBJECTIVES, ROWS, SHOP, VALID, kinds
from tests.instances.formats.fuzzing import damaged
from tests.support import shop, tiny_instances

SAME = {
    "labels": VALID,
    "the least": "job,operation,speed,start\nJ1,10,500,0\nJ1,20,900,4\nJ2,10,900,0\nJ2,20,500,4",
    "from 1": f"{HEADER}\n1,1,1,1,0,4\n1,2,2,2,4,6\n2,1,2,2,0,3\n2,2,1,1,4,6",
    "from 0": f"{HEADER}\n0,0,0,0,0,4\n0,1,1,1,4,6\n1,0,1,1,0,3\n1,1,0,0,4,6",
    "prefixes": f"{HEADER}\njob0,O1,m1,S1,0,4\njob0,O2,m2,S2,4,6\njob1,O1,m2,S2,0,3\njob1,O2,m1,S1,4,6",
    "floats": "Job;Op;Speed;StartTime (s)\n1,0;10,0;500,0;0\n;20,0;900,0;240\n2,0;10,0;900,0;0\n;20,0;500,0;240",
    "solver noise": VALID.replace("500,4,6", "500,3.9999999,5.9999999"),
    "energy by operation": f"{HEADER},energy\n" + "\n".join(map("{},{}".format, ROWS, (0.4, 0.6, 0.9, 0.2))),
    "genes as labels": "jobs,speeds\nJ2 J1 J1 J2,900 500 900 500",
    "genes from Java": 'jobs,speeds\n"[1, 0, 0, 1]","[1, 0, 1, 0]"',
    "genes from MATLAB": "jobs_1,jobs_2,jobs_3,jobs_4,speeds_1,speeds_2,speeds_3,speeds_4\n2,1,1,2,2,1,2,1",
    "speeds by operation": "jobs,speeds_by_operation\n2 1 1 2,1 2 2 1",
    "a gap is filled": "jobs,speeds\n1 1 2 2,1 2 2 1",
}


@pytest.mark.parametrize("name", SAME)
def test_one_schedule_however_it_is_written(graded, name):
    result = graded(SAME[name])
    assert not result.violations
    assert [one.objectives for one in result.graded] == [pytest.approx(OBJECTIVES)]
    assert {(row.job, row.operation, row.speed, row.start) for row in result.graded[0].schedule} == {
        ("J1", 10, "500", 0),
        ("J1", 20, "900", 4),
        ("J2", 10, "900", 0),
        ("J2", 20, "500", 4),
    }


def test_how_numbers_were_read_is_said(graded):
    assert 'The jobs are read as places counted from 0: 0 is "J1".' in graded(SAME["from 0"]).notes
    assert not graded(VALID).notes


@pytest.mark.parametrize(
    ("old", "new", "expected", "words"),
    [
        ("500,4,6", "500,3,5", ["overlap"], "overlap on machine 'M1' from 3 to 4"),
        ("900,4,6", "900,3,5", ["route"], "operation 20 starts at 3, before operation 10 ends at 4"),
        (ROWS[3], "", ["missing"], "job 'J2' operation 20 is not scheduled"),
        (ROWS[3], f"{ROWS[3]}\n{ROWS[3]}", ["repeated"], "job 'J2' operation 20"),
        ("500,4,6", "700,4,6", ["speed"], "unknown speed '700'"),
        ("500,4,6", "500,4,5", ["duration"], "takes 2 min"),
        ("20,M1", "20,M2", ["machine"], "needs 'M1'"),
        ("900,0,3", "900,-1,2", ["start"], "starts at -1"),
        ("900,0,3", "900,NaN,NaN", ["start", "duration"], "starts at nan"),
        ("J2,20", "J2,30", ["unknown", "missing"], "job 'J2' operation 30 is not in the instance"),
    ],
)
def test_each_kind_of_violation_is_named(graded, old, new, expected, words):
    result = graded(VALID.replace(old, new))
    assert kinds(result) == expected
    assert words in str(result)
    assert (result.graded[0].status, result.graded[0].objectives) == ("invalid", None)


@pytest.mark.parametrize(
    ("genes", "expected"),
    [
        ("1 1 1 2,1 2 2 1", ["repeated", "missing"]),
        ("1 1 7 2,1 2 2 1", ["unknown", "missing"]),
        ("1 1 2 2,1 2 3 1", ["speed"]),
        ("1 1 2 2,1 2 1", ["speed"]),
    ],
)
def test_a_bad_chromosome_does_not_hide_a_good_one(graded, genes, expected):
    result = graded(f"jobs,speeds\n{genes}\n1 1 2 2,1 2 2 1")
    assert kinds(result) == expected
    assert [one.status for one in result.graded] == ["invalid", "valid"]


@pytest.mark.parametrize(
    ("claims", "wrong"),
    [
        ("6,2.1,77.068", 0),
        ("6.0,2,77", 0),
        ("6,2.10,77.1", 0),
        ("5,2.1,77.07", 1),
        ("6,2.0,77.07", 1),
        ("6.1,2.11,77.06", 3),
    ],
)
def test_a_claim_is_good_to_its_printed_rounding(graded, claims, wrong):
    result = graded(VALID.replace("end", "end,makespan,energy,noise").replace(ROWS[1], f"{ROWS[1]},{claims}"))
    assert kinds(result) == ["claim"] * wrong
    assert result.graded[0].objectives == pytest.approx(OBJECTIVES)


def test_numbers_that_could_count_from_either_are_asked_about(graded):
    text = "job,operation,speed,start\n1,1,1,0\n1,2,1,10\n2,1,1,20\n2,2,1,30"
    with pytest.raises(InputError, match=r"speeds .*may count from 0 or from 1; give --index-base"):
        graded(text)
    assert graded(text, index_base=0).graded[0].objectives.makespan == 31
    assert graded(text, index_base=1).graded[0].objectives.makespan == 32
    with_ends = "job,operation,speed,start,end\n1,1,1,0,2\n1,2,1,10,12\n2,1,1,20,23\n2,2,1,30,31"
    assert graded(with_ends).graded[0].objectives.makespan == 31


def test_names_are_not_counted_without_being_asked(graded):
    named = Instance("named", tuple(Operation(job, 1, "M", (Speed("1", 2),)) for job in ("gear", "shaft")))
    with pytest.raises(InputError, match="in the instance they are names"):
        graded("jobs\n2 1", named)
    assert graded("jobs\n2 1", named, index_base=1).graded[0].schedule.operations[1].start == 0


THIRDS = shop([("A", 10 / 3), ("B", 10 / 3)], [("A", 10 / 3), ("B", 10 / 3)])
TENTHS = shop([("A", 3.3), ("B", 3.3)], [("A", 3.3), ("B", 3.3)])


@pytest.mark.parametrize(
    ("instance", "starts", "expected"),
    [
        (THIRDS, (0, 3.33, 3.33, 6.67), []),
        (THIRDS, (0, 3.3333, 3.3333, 6.6667), []),
        (THIRDS, (0, 3.33, 3.32, 6.67), ["overlap"]),
        (THIRDS, (0, 3, 3, 7), ["route", "overlap"]),  # too coarse to tell rounding from a fault
        (TENTHS, (0, 3.3, 3.2, 6.6), ["overlap"]),  # these digits show the times exactly
    ],
)
def test_rounded_starts_are_told_from_real_overlaps(graded, instance, starts, expected):
    result = graded("job,operation,start\n1,1,{}\n1,2,{}\n2,1,{}\n2,2,{}".format(*starts), instance)
    assert kinds(result) == expected
    if not expected:
        assert result.graded[0].objectives.makespan == pytest.approx(10, abs=1e-12)
        assert "rounded" in result.notes[-1]


def test_five_significant_digits_are_enough(graded):
    instance = shop(*[[("A", 100 / 7)]] * 12)
    result = graded("job,operation,start\n" + "".join(f"{k + 1},1,{k * 100 / 7:.5g}\n" for k in range(12)), instance)
    assert result.graded[0].objectives.makespan == pytest.approx(1200 / 7, abs=1e-9)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("results") / "results"


@settings(max_examples=40)
@given(tiny_instances(st.integers(60, 600).map(lambda seconds: seconds / 60)), st.randoms(use_true_random=False))
def test_any_valid_schedule_survives_rounding(path, instance, random):
    jobs = [operation.job for operation in instance.operations]
    random.shuffle(jobs)
    steps = {job: iter(route) for job, route in instance.routes.items()}
    schedule = build_schedule(instance, [next(steps[job]) for job in jobs], [0] * len(jobs))
    rows = (f"{row.job},{row.operation},{row.speed},{row.start:.2f},{row.end:.2f}\n" for row in schedule)
    path.write_text("job,operation,speed,start,end\n" + "".join(rows))
    (one,) = grade(instance, path, solver=None).graded
    assert one.objectives.makespan == pytest.approx(schedule.makespan, abs=0.005)


def test_solutions_are_told_apart_by_name_run_and_weights(graded):
    heads = ("A,1,1 0 0", "A,1,0 1 1", "A,2,1 0 0", "B,1,")
    rows = [f"{head if row == ROWS[0] else ',,'},{row}" for head in heads for row in ROWS]
    result = graded("\n".join([f"solution,run,weights,{HEADER}", *rows]))
    assert [(one.seed, one.weights, one.status) for one in result.graded] == [
        (1, (1, 0, 0), "valid"),
        (1, (0, 0.5, 0.5), "valid"),
        (2, (1, 0, 0), "valid"),
        (1, None, "valid"),
    ]


def test_schedules_from_python_need_no_file():
    schedule = build_schedule(SHOP, [0, 2, 1, 3], [0, 1, 1, 0])
    assert grade(SHOP, schedule, solver=None).graded[0].objectives == pytest.approx(OBJECTIVES)
    assert kinds(grade(generate(1, 1), [schedule], solver=None)) == ["unknown"] * 4 + ["missing"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,6,2.1,77", "has no header"),
        ("energy,noise\n2,77", "no column for makespan"),
        ("makespan,energy,noise\n6,NaN,77\n6,2,77", 'line 2: energy is "NaN"'),
        ("job,operation,start\nJ1,10,0", "no column for speed"),
        ("job,operation,speed,makespan,energy,noise\nJ1,10,500,6,2,77", "no column for start"),
        (VALID.replace("900,0", "900,soon"), 'line 4: start is "soon"'),
        ("makespan,energy,noise,w1,w2,w3\n6,2,77,1,-1,0", "line 2: weights are 1,-1,0"),
        ('{"schema": 1, "solutions": []}', "holds no solution"),
        ('{"schema": 2, "solutions": []}', "newer spindleshop"),
    ],
)
def test_bad_input_is_no_violation(graded, text, message):
    with pytest.raises(InputError, match=message):
        graded(text)


STORED = {
    "schema": 1,
    "box": {"makespan": [5, 8], "energy": [1.4, 2.4], "noise": [70, 80]},
    "solutions": [
        {
            **{"solver": "a", "seed": 1, "weights": [1, 0, 0], "status": "optimal", "value": 0.333, "bound": 0.3},
            "objectives": {"makespan": 6},
            "schedule": [row._asdict() for row in build_schedule(SHOP, [0, 2, 1, 3], [0, 1, 1, 0])],
        }
    ],
}
FUZZED = {
    "schedules": VALID.replace("end", "end,makespan,weights").replace(ROWS[0], f"{ROWS[0]},6,1 0 0"),
    "numbers": SAME["from 0"],
    "chromosomes": SAME["genes from Java"],
    "points": "solution,run,makespan,energy,noise,w1\nA,1,6,2.1,77,1\nB,1,7,2,76,1",
    "nested": json.dumps(
        {"runs": [{"seed": 1, "front": [[6, 2.1, 77], [7, 2, 76]]}, {"jobs": [0, 1, 0, 1]}]}, indent=0
    ),
    "bare": "6 2.1 77\n7 2 76\n\n6 2.1 77\n8 2 75",
    "sparse": "instance,job,machine,start,duration,cpu_time\nshop,1,1,0,4,2\n,1,2,4,2,\n,2,2,0,3,\n,2,1,4,2,",
    "json": json.dumps(STORED, indent=0),
}


@pytest.mark.parametrize("name", FUZZED)
@settings(max_examples=60)
@given(data=st.data())
def test_damaged_results_give_a_grade_or_an_input_error(path, name, data):
    path.write_bytes(data.draw(damaged(FUZZED[name])))
    try:
        result = grade(SHOP, path, solver=None)
    except InputError:
        return
    assert len(json.loads(result.to_json())["violations"]) == len(result.violations)
    assert bool(result.violations) == ("No violations" not in str(result))
