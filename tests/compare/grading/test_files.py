"""Result files as people write them. The synthetic ones in faults/ were each misread once."""

import io
import json
from pathlib import Path
from statistics import fmean

import numpy as np
import openpyxl
import pandas
import pytest

from spindleshop.compare import grade
from spindleshop.instances import InputError, Objectives, read
from tests.compare.grading.samples import HEADER, OBJECTIVES, ROWS, SHOP, kinds

FAULTS = Path(__file__).with_name("faults")
TWO_JOBS, LONG = read(FAULTS / "two-jobs.txt"), read(FAULTS / "long.csv")  # the least makespans are 6 and 23.5
POINTS = pandas.read_csv(FAULTS / "cmax-tec.csv").to_numpy()
GANTT = [(0, 0, 0, 0, 3), (0, 1, 1, 4, 6), (1, 0, 1, 0, 4), (1, 1, 0, 4, 5)]
SCHEDULE = [dict(zip(("job", "op", "machine", "start", "end"), row, strict=True)) for row in GANTT]


def checked(instance, name, **options):
    return grade(instance, FAULTS / name, solver=None, **options)


def runs(result):
    """The makespans of each solver's runs."""
    found = {}
    for one in result.graded:
        found.setdefault((one.solver, one.seed), []).append(one.objectives.makespan)
    return found


def points(result):
    return np.array([one.objectives for one in result.graded], float)


def said(result):
    return " ".join(result.notes)


@pytest.mark.parametrize(
    ("name", "expected", "words"),
    [
        ("savetxt.txt", {("yours", 1): [10], ("yours", 2): [10]}, '"seconds"'),
        ("several-instances.csv", {("ga", 1): [10], ("ga", 2): [10]}, 'left out 2 rows of other instances: "other"'),
        ("labels-like-titles.csv", {("yours", None): [6]}, 'Job 0 is "J1"'),
        ("numpy-list.csv", {("yours", None): [6]}, "decoded by insert"),
        ("no-operation.csv", {("yours", None): [6]}, "told from its job, its machine"),
        ("jobs-is-a-count.csv", {("yours", None): [6]}, 'did not use the columns "jobs" and "machines"'),
        ("footer.csv", {("yours", None): [10, 6]}, "left out line 4"),
    ],
)
def test_a_file_that_was_misread(name, expected, words):
    result = checked(TWO_JOBS, name)
    assert (kinds(result), runs(result)) == ([], expected)
    assert words in said(result)


@pytest.mark.parametrize(("name", "kind"), [("wrong-duration.csv", "duration"), ("bad-chromosome.csv", "missing")])
def test_a_fault_that_was_missed(name, kind):
    assert kind in kinds(checked(TWO_JOBS, name))


@pytest.mark.parametrize(
    "name", ["cmax-tec.csv", "triples.json", "no-header.txt", "f1-f2-f3.csv", "dashes.csv", "digits.csv"]
)
def test_one_front_in_several_forms(name):
    result = checked(LONG, name, decoder="append")
    assert points(result) == pytest.approx(POINTS)
    assert not result.violations + result.warnings


@pytest.mark.parametrize("name", ["speeds-by-job.csv", "chromosome-title.csv"])
def test_how_speeds_were_matched_is_said_with_the_other_way(name):
    result = checked(LONG, name, decoder="append")
    assert not result.violations
    assert "at the same positions" in result.warnings[0]
    assert "name the column speeds_by_operation" in str(result)
    columns = "run," * name.startswith("speeds") + "jobs,speeds_by_operation"
    assert points(checked(LONG, name, decoder="append", columns=columns)) == pytest.approx(POINTS)


def test_a_decoder_that_fills_no_gaps_is_found_unless_the_other_is_given():
    result = checked(LONG, "no-gap-filling.csv")
    assert (len(result.graded), kinds(result), result.warnings) == (85, [], ())
    assert "decoded by append" in said(result)
    assert kinds(checked(LONG, "no-gap-filling.csv", decoder="insert")) == ["claim"] * 9


def test_trials_are_runs():
    best = [min(makespans) for makespans in runs(checked(LONG, "trial.csv")).values()]
    assert best == [24.5, 26, 26]
    assert fmean(best) / 23.5 - 1 == pytest.approx(0.0851, abs=1e-4)


def test_the_other_files_of_the_long_shop():
    assert checked(LONG, "two-objectives.csv").instance.objectives == ("makespan", "energy")
    assert "about 60 times too large; if its unit is kW·min" in checked(LONG, "kw-min.csv").warnings[0]
    assert [one.status for one in checked(LONG, "total-row.csv").graded] == ["valid", "valid"]
    with pytest.raises(InputError, match='"MyGA" may or may not be "MYGA"'):
        checked(LONG, "solver-case.csv")


ONE, TWO = {("yours", None): [6]}, {("yours", 1): [10], ("yours", 2): [6]}
FORMS = [
    ("Replication No.;Cmax\n1;10\n2;6", TWO),
    ("run,makespan\nrun_1,10\nrun_2,6", TWO),
    ("run,makespan\nfirst,10\nsecond,6", TWO),
    ("run,seed,makespan\n1,41,10\n1,42,6", TWO),
    ("run,makespan\n1,10\nrun,makespan\n2,6", TWO),
    ("run,best_makespan,avg_makespan\n1,10,11\n2,6,7", TWO),
    ("run,chromosome,fitness\n1,[1, 1, 0, 0],6\n2,[0, 1, 0, 1],6", {("yours", 1): [6], ("yours", 2): [6]}),
    ("problem,run,makespan\ndata/Two_Jobs.txt,1,10\nla01,1,666\ndata/Two_Jobs.txt,2,6", TWO),
    (
        "method,run,makespan\nGA,1,10\n,2,8\n,mean,9\n,std,1.4\nSA,1,7",
        {("GA", 1): [10], ("GA", 2): [8], ("SA", 1): [7]},
    ),
    ("10\n9\n\n7\n6", {("yours", 1): [10, 9], ("yours", 2): [7, 6]}),
    ("sequence\nO11 O21 O12 O22", ONE),
    ("permutation\n1 3 2 4", ONE),
    ("gene_1,gene_2,gene_3,gene_4\n0,1,0,1", ONE),
    ("job,op_id,start\n0,0,0\n0,1,4\n1,2,0\n1,3,4", ONE),
    ("job,operation,start\nJ1,O11,0\nJ1,O12,4\nJ2,O21,0\nJ2,O22,4", ONE),
    ('operation,start\n"O1,1",0\n"O1,2",4\n"O2,1",0\n"O2,2",4', ONE),
    ("job,operation,start\n" + "1,1,0\n1,2,4\n2,1,0\n2,2,4\n" * 2, {("yours", None): [6, 6]}),
    ("makespan,my remark\n6,fine", ONE),
    ("run,start date,time to best (s),obj_makespan\n1,2020-01-01,3,10\n2,2020-01-02,4,6", TWO),
    ("run,start_time,end_time,makespan\n1,10:00,10:05,10\n2,10:05,10:10,6", TWO),
    ("Task,Start,Finish,Resource\nJob 1,0,3,M0\nJob 1,4,6,M1\nJob 2,0,4,M1\nJob 2,4,5,M0", ONE),
    ("job,op,st,time\n1,1,0,0.2\n1,2,4,0.2\n2,1,0,0.2\n2,2,4,0.2", ONE),
    ("0 1 0 1", ONE),
    (",Cmax\nother,3\ntwo_jobs.txt,6", ONE),
    ("instance,Cmax\nset A other,3\nset A two jobs,6", ONE),
    ("run,makespan\nrun1,10\nrun2,6\nbest,6\nstd,2.8", TWO),
    ("[0, 1, 0, 1]\n", ONE),
    ("run,makespan\n1,np.float64(10.0)\n2,np.int64(6)", TWO),
    (json.dumps([{"makespan": 6, "crowding": float("inf")}]), ONE),
    ("x1,x2,x3,x4,fitness\n0,1,0,1,6", ONE),
    ("[[0, 1, 0, 1]]", ONE),
    (json.dumps({"start_times": [[0, 4], [0, 4]], "makespan_history": [9, 6], "energy_history": [2, 1]}), ONE),
    (json.dumps({"M0": [SCHEDULE[0], SCHEDULE[3]], "M1": SCHEDULE[1:3]}), ONE),
    (json.dumps([[{"machine": row[2], "start": row[3]} for row in GANTT[at : at + 2]] for at in (0, 2)]), ONE),
    (json.dumps({"makespan": 6, "history": [{"makespan": 9}, {"makespan": 6}], "schedule": SCHEDULE}), ONE),
    (json.dumps({"solutions": [{"chromosome": [0, 1, 0, 1], "makespan": 6}]}), ONE),
    (json.dumps({"runs": [{"makespan": 10, "run": 1}, {"makespan": 6, "run": 2}], "settings": {"size": 5}}), TWO),
    (json.dumps({"run1": {"makespan": 10}, "run2": {"makespan": 6}}), TWO),
    (json.dumps({"GA": [{"makespan": 10}], "SA": [{"makespan": 6}]}), {("GA", None): [10], ("SA", None): [6]}),
    (json.dumps({"two-jobs": {"makespan": 6}, "other": {"makespan": 3}}), ONE),
    (json.dumps({"run": {"0": 1, "1": 2}, "makespan": {"0": 10, "1": 6}}), TWO),
    ('{"run": 1, "makespan": 10}\n{"run": 2, "makespan": 6}\n', TWO),
]


@pytest.mark.parametrize(("text", "expected"), FORMS)
def test_runs_and_makespans_however_they_are_written(graded, text, expected):
    result = graded(text, TWO_JOBS)
    assert (kinds(result), runs(result)) == ([], expected)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("batch,makespan,energy\n1,8,2\n1,7,2.2\n2,8,2\n2,6,2.1", 'the column "batch" repeats in blocks'),
        ("batch,makespan,energy\n1,8,2\n2,7,2.2\n1,8,2\n2,6,2.1", 'the column "batch" repeats in blocks'),
        (",makespan,energy\n0,8,2\n1,7,2.2\n2,8,2\n0,6,2.1\n1,8,2", "their numbers start again"),
        ("makespan,energy\n8,2\n7,2.2\n\n8,2\n6,2.1", "they stand in several blocks"),
        ("size,run,makespan\n50,1,8\n50,2,7\n99,1,6\n99,2,7", 'the column "size" repeats in blocks'),
        ("variant,run,makespan\na,1,8\nb,1,7\na,2,6\nb,2,7", 'the column "variant" repeats in blocks'),
        ("run,makespan\n1,8\n2,7\n1,6\n2,7", "the runs' numbers start again"),
        ("time,energy\n6,2.1", 'read "time" as the makespan'),
        (json.dumps([{"start": "noon", "front": [{"makespan": x}] * 2} for x in (8, 6)]), '"place" repeats in blocks'),
        ("experiment,makespan\n1,8\n2,6", "only the best counts"),
        (f"batch,{HEADER}\n" + "".join(f"{batch},{row}\n" for batch in "ab" for row in ROWS), '"batch" repeats'),
        ("makespan,energy\n360,2.1", "about 60 times too large; if its unit is s"),
        ("makespan,energy\n6,2100", "about 1,000 times too large; if its unit is Wh"),
        ("makespan,energy\n0.1000,2.1", "60 times too small; if its unit is h"),
        ("makespan,energy,noise\n0.2,0.1,0.3", "not scaled"),
        ("jobs,speeds,energy\n2 1 1 2,2 1 2 1,126.0", "hold in the unit kW·min"),
        (f"instance,{HEADER}\n" + "".join(f"ft06,{row}\n" for row in ROWS), '"ft06", which is taken to be "shop"'),
    ],
)
def test_what_could_change_the_gap_is_a_warning_in_the_verdict(graded, text, words):
    result = graded(text)
    assert any(words in line and line.startswith("Warning: ") for line in str(result).splitlines())
    assert words in " ".join(json.loads(result.to_json())["notes"])


def test_a_list_that_is_not_understood_is_named(graded):
    assert '"list of schedule"' in said(graded(json.dumps({"makespan": 6, "schedule": GANTT}), TWO_JOBS))


def test_a_plain_time_is_an_operations_or_a_runs(graded):
    assert kinds(graded("job,op,start,time\n1,1,0,3\n1,2,4,2\n2,1,0,4\n2,2,4,2", TWO_JOBS)) == ["duration"]
    assert 'read "time (s)" as the time that a run took' in said(graded("makespan,time (s)\n6,2", TWO_JOBS))
    assert 'did not use the column "time_ms"' in said(graded("makespan,time_ms\n6,2", TWO_JOBS))


def test_a_column_of_measurements_is_only_named(tmp_path):
    (tmp_path / "front.csv").write_text("makespan,energy,noise,crowding\n8,2,77,0.5\n7,2.2,77,0.25\n6,2.3,77,0.75")
    with pytest.warns(UserWarning, match='did not use the column "crowding"'):
        assert not grade(SHOP, tmp_path / "front.csv", solver=None).warnings


@pytest.mark.parametrize(
    ("instance", "text", "words"),
    [
        (TWO_JOBS, "instance,makespan\nla01,6", 'none for "two-jobs"'),
        (TWO_JOBS, "instance,best,mean\ntwo-jobs,6,7", "no column for makespan.*--columns"),
        (TWO_JOBS, "1 10\n2 8", "cannot tell what.*--columns"),
        (TWO_JOBS, 'chromosome\n"[[0, 1], [1, 0]]"', "a job string is one list"),
        (TWO_JOBS, "chromosome\n0.1 0.5 0.3 0.9", "the jobs are given as"),
        (TWO_JOBS, "chromosome\n2 1 3 4", "the jobs are given as"),
        (TWO_JOBS, "chromosome\n[0 1 ... 0 1]", "NumPy left out some genes"),
        (TWO_JOBS, "chromosome\n1010\n101", "4 genes cannot be told apart"),
        (TWO_JOBS, "job,op,start,end\n1,1,0,180\n1,2,240,360\n2,1,0,240\n2,2,240,300", "the unit of time"),
        (TWO_JOBS, (FAULTS / "total-row.csv").read_text(), "the jobs are given as .* check the instance"),
        (TWO_JOBS, (FAULTS / "dashes.csv").read_text(), "that is 16 genes"),
        (read("example-10x6"), (FAULTS / "total-row.csv").read_text(), "does not read as schedules of example-10x6"),
        (LONG, "jobs,speeds\n" + "1 2 3 4 " * 4 + "," + "1 2 9 " * 5 + "3", "no reading of the genes fits"),
        (SHOP, "fitness\n7", "no column for makespan"),
        (SHOP, "makespan,energy,noise,w1\n6,2.1,77,0.5", "the rest could be on energy or noise"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_a_file_that_is_not_understood_is_no_faulty_ga(graded, instance, text, words):
    with pytest.raises(InputError, match=words):
        graded(text, instance)


@pytest.mark.parametrize(
    ("text", "weights"),
    [
        ("makespan,energy,w1\n6,2.1,0.25", (0.25, 0.75, 0)),
        ('makespan,energy,weights\n6,2.1,"(0.25, 0.75)"', (0.25, 0.75, 0)),
        ("makespan;energy;weights\n6;2,1;0,25 0,75 0", (0.25, 0.75, 0)),
        ("makespan,energy,weights\n6,2.1,0.2 0.2 0.6", None),
    ],
)
def test_weights_on_two_objectives(text, weights, graded):
    assert graded(text, SHOP.with_objectives("energy")).graded[0].weights == weights


@pytest.mark.parametrize(
    "results",
    [
        POINTS,
        POINTS.astype("float32"),
        POINTS[:, ::-1],
        POINTS.tolist(),
        pandas.DataFrame(POINTS),
        pandas.DataFrame(POINTS * [60, 1, 1], columns=["Cmax (s)", "TEC", "noise"]),
        pandas.DataFrame({"fitness": list(map(tuple, POINTS.tolist()))}),
        [Objectives(*point) for point in POINTS],
        [{"objectives": point} for point in POINTS],
        {"best_makespan": 24.5, "front": POINTS},
        {"X": np.ones((len(POINTS), 32)), "F": POINTS},
        io.StringIO(str(POINTS)),
        io.BytesIO("".join(f"{tuple(point)}\r\n" for point in POINTS).encode()),
    ],
    ids=range(13),
)
def test_points_from_python(results):
    assert points(grade(LONG, results, solver=None)) == pytest.approx(POINTS)


def test_columns_name_an_array_and_an_index_can_hold_the_runs():
    numbered = np.column_stack([[1, 1, 2], POINTS[:3]])
    expected = {("yours", 1): [28, 29], ("yours", 2): [31]}
    assert runs(grade(LONG, numbered, columns="run,makespan,energy,-", solver=None)) == expected
    frame = pandas.DataFrame(numbered, columns=["trial", *Objectives._fields]).set_index("trial")
    assert runs(grade(LONG, frame, solver=None)) == expected
    assert runs(grade(LONG, [POINTS[:2], POINTS[2:3]], solver=None)) == expected


def test_single_precision_makes_no_false_claim():
    frame = pandas.DataFrame([OBJECTIVES], columns=Objectives._fields, dtype="float32")
    assert not grade(SHOP, frame.assign(jobs=[np.array([1, 0, 0, 1])], speeds="1 0 1 0"), solver=None).violations


@pytest.mark.parametrize(
    ("texts", "expected"),
    [
        (["makespan\n10", "makespan\n6"], TWO),
        (["run,makespan\n1,10", "run,makespan\n1,6"], TWO),
        (["seed,makespan\n7,10", "seed,makespan\n9,6"], {("yours", 7): [10], ("yours", 9): [6]}),
        (["instance,makespan\nother,3", "instance,makespan\ntwo-jobs,6"], ONE),
    ],
)
def test_each_file_is_a_run(tmp_path, texts, expected):
    paths = [tmp_path / name for name in "ab"]
    for path, text in zip(paths, texts, strict=True):
        path.write_text(text)
    assert runs(grade(TWO_JOBS, paths, solver=None)) == expected


@pytest.mark.parametrize(("names", "expected"), [(["Run 1", "Run 2"], TWO), (["other", "two-jobs"], ONE)])
def test_sheets_are_runs_or_instances(tmp_path, names, expected):
    book = openpyxl.Workbook()
    for name, makespan in zip(names, (10, 6), strict=True):
        sheet = book.create_sheet(name)
        sheet.append(["makespan"])
        sheet.append([makespan])
    book.save(tmp_path / "results.xlsx")
    assert runs(grade(TWO_JOBS, tmp_path / "results.xlsx", solver=None)) == expected
