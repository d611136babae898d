import json

import pytest

from spindleshop.instances import InputError, read
from tests.instances.formats.samples import workbook
from tests.support import shared_file

STANDARD = "# two jobs\n2 3\n0 4 2 5 1 6\n1 7 0 8 2 9\n"
TAILLARD = "Nb of jobs, Nb of Machines, Time seed\n2 3 77\nTimes\n4 5 6\n7 8 9\nMachines\n1 3 2\n2 1 3\n"
FJS = "2 3 1\n3 1 1 4 1 3 5 1 2 6\n3 1 2 7 1 1 8 1 3 9\n"
LIBRARY = (
    "Prose about 2 instances\n+++++\n instance first\n+++++\n A 1x1 shop\n1 1\n0 5\n"
    f" +++++\n instance second\n +++++\n Another\n{STANDARD}+++ EOF +++\n"
)
ROUTES = {"J1": [("M0", 4), ("M2", 5), ("M1", 6)], "J2": [("M1", 7), ("M0", 8), ("M2", 9)]}


def routes(instance):
    steps = [(operation.machine, operation.speeds[0].time) for operation in instance.operations]
    return {job: [steps[index] for index in route] for job, route in instance.routes.items()}


@pytest.mark.parametrize(
    "text",
    [
        STANDARD,
        "# job operation machine time\n" + STANDARD,
        "2\t3\n1 4 3 5 2 6\n2 7 1 8 3 9",
        STANDARD.replace("6\n", "6 -1 -1\n"),
        TAILLARD,
        "2 3\n4 5 6\n7 8 9\n1 3 2\n2 1 3\n",
        FJS,
        FJS.replace("2 3 1\n", "2 3\n"),
        FJS.replace(" 1 3 ", "\n1 3 "),
        "Number of jobs: 2\nNumber of machines: 3\nMachine order:\n0 2 1\n1 0 2\nProcessing times:\n4 5 6\n7 8 9\n",
        "2 3\n0 0 4 2 5 1 6\n1 1 7 0 8 2 9\n",
        pytest.param(
            workbook(Times=",O1,O2,O3\nJ1,4,5,6\nJ2,7,8,9", Machines=",O1,O2,O3\nJ1,1,3,2\nJ2,2,1,3"), id="sheets"
        ),
    ],
)
def test_every_layout_is_recognised_by_content(read_text, text):
    assert routes(read_text(text, "data")) == ROUTES


def test_routes_may_be_ragged_and_revisit(read_text):
    assert routes(read_text("2 2\n0 1 1 2.5 0 0\n1 4\n", "data")) == {
        "J1": [("M0", 1), ("M1", 2.5), ("M0", 0)],
        "J2": [("M1", 4)],
    }


@pytest.mark.parametrize("wanted", ["second", "SECOND", 2, "2"])
def test_an_instance_is_picked_by_name_or_number(read_text, wanted):
    instance = read_text(LIBRARY, "data", instance=wanted)
    assert (instance.name, routes(instance)) == ("second", ROUTES)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (LIBRARY, {}, "holds 2 instances; choose with --instance .*: 1 first, 2 second"),
        (LIBRARY, {"instance": 3}, 'no instances named "3"'),
        (TAILLARD * 2, {}, "1 data-1, 2 data-2"),
        (STANDARD, {"instance": "ft06"}, 'no instances named "ft06"'),
        (STANDARD, {"format": "xml"}, "format is 'xml'"),
        (STANDARD.replace("1 6", "1 6 2"), {}, "line 3: has 7 numbers"),
        (STANDARD + "7\n", {}, 'line 5: "7" comes after the 2 lines'),
        (STANDARD + "Due dates\n20 30\n", {}, "line 5: .*due dates are outside the model"),
        (STANDARD.replace("2 3\n", "3 3\n"), {}, "line 2: promises 3 lines of jobs but 2 follow"),
        (STANDARD.removesuffix(" 2 9\n"), {}, "line 4: .*cut off"),
        (STANDARD.replace("2 9", "3 9"), {}, "line 4: machine is 3 but must be from 0 to 2"),
        (STANDARD.replace("2 9", "2 -9"), {}, 'line 4: time is "-9"'),
        (TAILLARD, {"format": "standard"}, "line 2: .*the standard layout has two"),
        ("2 2\n1 1\n1 1\n1 2\n2 1\n", {"format": "standard"}, "line 4: .*comes after"),
        (TAILLARD.replace("7 8 9", "7 8"), {}, "line 5: has 2 numbers but must have 3"),
        (TAILLARD.replace("2 1 3\n", "2 1 1\n"), {}, "line 8: repeats a machine"),
        (FJS.replace("3 9", "3 9 1"), {}, "line 3: has 11 numbers"),
        ("1 2\n1 1 2 5\n", {}, "fits both the standard and the .fjs layout"),
        ("3 2\nprocessing times :\n5 8 1\n7 3 1\n", {}, "no block of machines, as a flow shop"),
        ("2 2\n# machine order\n0 1\n1 0\n# times\n3 2\n4 1\n# transport\n0 1\n1 0\n", {}, "line 8: transport times"),
        ("", {}, "is empty"),
        ("Dear colleague,\n", {}, "has no header"),
    ],
)
def test_nothing_is_dropped_or_guessed(read_text, text, options, message):
    with pytest.raises(InputError, match=message):
        read_text(text, "data", **options)


def test_sheets_of_times_and_machines_must_match(read_text):
    with pytest.raises(InputError, match="the same jobs and operations"):
        read_text(workbook(Times=",O1\nJ1,4\nJ2,7", Machines=",O1\nJ2,1\nJ1,2"))
    with pytest.raises(InputError, match="O1, O2 and so on"):
        read_text(workbook(Times=",M1,M2\nJ1,4,5", Machines=",O1,O2\nJ1,2,1"))


def test_a_comment_that_matters_is_named(read_text, notes):
    read_text(f"# times in seconds\n{STANDARD}# power: 5 6 7\n")
    unit, power = notes
    assert 'unit "seconds"' in unit
    assert "power: 5 6 7" in power


def test_the_format_can_be_given(read_text):
    assert routes(read_text("1 2\n1 1 2 5\n", "data", format="fjs")) == {"J1": [("M1", 5)]}
    assert routes(read_text("1 2\n1 1 2 5\n", "data", format="standard")) == {"J1": [("M0", 1), ("M1", 5)]}


def test_a_missing_file_and_a_folder_are_refused(tmp_path):
    with pytest.raises(InputError, match=r"no such file; .*example-4x5"):
        read(tmp_path / "absent.csv")
    with pytest.raises(InputError, match="cannot be read"):
        read(tmp_path)


def igjsp(**extra):
    steps = {"2": [(9, 1), (4, 3)], "0": [(5, 2)]}
    route = {
        machine: {"speed-scaling": [{"procTime": time, "energyCons": energy} for time, energy in speeds]}
        for machine, speeds in steps.items()
    }
    return json.dumps({"nbJobs": [0], "timeEnergy": [{"jobId": 0, "operations": route, **extra}]})


def test_the_keys_of_igjsp_are_the_route(read_text):
    instance = read_text(igjsp(), "data")
    assert routes(instance) == {"J1": [("M2", 9), ("M0", 5)]}
    assert [speed.kwh for speed in instance.operations[0].speeds] == [1, 3]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (igjsp(**{"due-date": 7}), "due-date.*outside the model"),
        (igjsp().replace('"0":', '"2":'), 'the key "2" appears twice'),
        (igjsp().replace("9", "NaN"), "line 1, column .*NaN"),
        (igjsp().replace("9", "true"), "procTime is True"),
        (igjsp()[:-3], "is not JSON"),
        ('{"schema": 3, "operations": []}', "newer spindleshop"),
        ('{"schema": 1, "solutions": []}', "holds results"),
        ('{"schema": 1, "operations": [{"job": "A", "operation": 1, "machine": ["M", "N"]}]}', "choice of machines"),
    ],
)
def test_json_that_cannot_be_kept_whole_is_refused(read_text, text, message):
    with pytest.raises(InputError, match=message):
        read_text(text, "data")


def test_every_public_file_loads_or_is_refused_for_its_reason():
    reasons = {
        "3x4-release-dates.json": "release dates",
        "jobshop1.txt": "holds 82 instances",
        "tai15_15.txt": "holds 10 instances",
    }
    for path in shared_file("public").glob("*/*"):
        if path.suffix == ".csv":
            continue
        if path.name in reasons:
            with pytest.raises(InputError, match=reasons[path.name]):
                read(path)
        elif path.suffix == ".fjs":
            lines = path.read_text().strip().splitlines()[1:]
            assert len(read(path).operations) == sum(int(line.split()[0]) for line in lines), path
        else:
            instance = read(path)
            assert len(instance.operations) == len(instance.jobs) * len(instance.machines), path


def test_public_instances_agree_across_layouts():
    public = shared_file("public")
    assert read(public / "jsplib/ta01") == read(public / "taillard/tai15_15.txt", instance="ta01")
    assert read(public / "jsplib/ft06") == read(public / "fjs/ft06-sdata.fjs")
    library = [read(public / "orlib/jobshop1.txt", instance=number) for number in range(1, 83)]
    twins = [one for one in library if (public / "jsplib" / one.name).exists()]
    assert len({one.name for one in library}) == 82
    assert len(twins) == 53
    assert all(one == read(public / "jsplib" / one.name) for one in twins)


@pytest.mark.parametrize("text", ["0 3 1 2\n1 4 0 1\n", "Times\n3 2\n4 1\nMachines\n1 2\n2 1\n"])
def test_a_missing_size_is_named(read_text, text):
    with pytest.raises(InputError, match="numbers of jobs and machines"):
        read_text(text, "data")
