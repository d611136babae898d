"""Other programs' files are read, or refused as what they are."""

import gzip
import io
import json
import pickle
import zipfile

import pytest

from spindleshop.instances import InputError
from tests.instances.formats.samples import CLEAN, times
from tests.instances.formats.test_classic import igjsp

TWO_JOBS = "2 2\n0 3 1 2\n1 4 0 1\n"
STEPS = [(0, 0, 0, 3), (0, 1, 1, 2), (1, 0, 1, 4), (1, 1, 0, 1)]
MATRICES = {"name": "shop", "duration_matrix": [[3, 2], [4, 1]], "machines_matrix": [[0, 1], [1, 0]], "metadata": {}}
RECORDS = {
    "instance": "shop",
    "jobs": 2,
    "machines": 2,
    "data": [dict(zip(("job", "operation", "machine", "duration"), step, strict=True)) for step in reversed(STEPS)],
}
GRAPH = {
    "operations": [{"operation": 2 * job + step, "machine": on, "duration": time} for job, step, on, time in STEPS],
    "precedences": [{"before": 0, "after": 1}, {"before": 2, "after": 3}],
}


@pytest.mark.parametrize("document", [MATRICES, {"shop": MATRICES}, RECORDS, GRAPH])
def test_their_json_is_the_standard_layouts_shop(read_text, document):
    assert read_text(json.dumps(document), "data") == read_text(TWO_JOBS)


def test_a_choice_of_machines_in_their_json(read_text):
    matrices = MATRICES | {"machines_matrix": [[[0, 1], [1]], [1, 0]]}
    records = RECORDS | {"data": [*RECORDS["data"], {"job": 0, "operation": 0, "machine": 1, "duration": 3}]}
    for document in (matrices, records):
        assert times(read_text(json.dumps(document))) == [{"M0": 3, "M1": 3}, {"M1": 2}, {"M1": 4}, {"M0": 1}]


def test_igjsps_available_machines_are_a_choice_for_every_operation(read_text):
    assert times(read_text(igjsp(available_machines=[1, 1]).replace('"2":', '"1":'))) == [{"M0": 5, "M1": 4}] * 2


def test_igjsps_keys_may_have_been_sorted(read_text, notes):
    step = {"speed-scaling": [{"procTime": 1, "energyCons": 1}]}
    jobs = [{"jobId": job, "operations": dict.fromkeys("201", step)} for job in range(3)]
    for sort_keys in (False, True):
        read_text(json.dumps({"timeEnergy": jobs}, sort_keys=sort_keys))
        assert any("the routes are lost" in note for note in notes) == sort_keys


def test_an_unused_key_is_named(read_text, notes):
    read_text(json.dumps(MATRICES | {"author": "someone", "release_dates_matrix": [[0, 0], [0, 0]]}))
    assert '"author" and "release_dates_matrix"' in notes[0]


@pytest.mark.parametrize(
    ("document", "message"),
    [
        (MATRICES | {"due_dates_matrix": [[None, 9], [None, 9]]}, "due dates are outside the model"),
        (MATRICES | {"idle_power": [1, 2]}, '"idle_power", which could change the answer'),
        (MATRICES | {"time_unit": "s"}, '"time_unit", which could change the answer'),
        (MATRICES | {"machines_matrix": [[0, 1], [1]]}, "alike in length"),
        (RECORDS | {"jobs": 3}, "jobs is 3 but the records have 2"),
        (RECORDS | {"data": [RECORDS["data"][0] | {"power": "2"}]}, '"power", which could change the answer'),
        (GRAPH | {"precedences": [[0, 1], [2, 1]]}, "branches or joins"),
        (GRAPH | {"precedences": [[0, 1], [1, 0]]}, "go round in a circle"),
    ],
)
def test_what_cannot_be_kept_is_refused(read_text, document, message):
    with pytest.raises(InputError, match=message):
        read_text(json.dumps(document))


def zipped(name):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr(zipfile.ZipInfo(name), CLEAN)
    return content.getvalue()


FOREIGN = {
    'another tool\'s JSON, with the keys "tasks"': '{"tasks": []}',
    "MiniZinc data": "JOBS = 1..2;\ntime = array2d(JOBS,JOBS,[3, 2, 1, 4]);\n",
    "AMPL or GLPK data": "param n := 2;\n",
    "source code": "jobs = [\n  [(0, 3), (1, 2)],\n]\n",
    "a LaTeX table": "\\begin{tabular}{llrr}\nJob & Operation & M1 & M2 \\\\\nJ1 & 1 & 3 & 4 \\\\\n",
    "XML or HTML": "<?xml version='1.0'?><shop/>",
    "a zip archive": zipped("shop.csv"),
    "a Word document": zipped("word/document.xml"),
    "a gzip archive": gzip.compress(CLEAN.encode()),
    "a Python pickle": pickle.dumps(STEPS),
}


@pytest.mark.parametrize("kind", FOREIGN)
def test_a_foreign_file_is_named_with_the_formats_that_are_read(read_text, kind):
    with pytest.raises(InputError, match=f"is {kind}.*The formats that are read are .*csv.*fjs"):
        read_text(FOREIGN[kind], "data")
