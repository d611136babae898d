"""Whatever a file holds, the outcome is an instance or a one-line InputError."""

import io
import json
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spindleshop.instances import InputError, read
from spindleshop.instances.formats.known import FORMATS
from spindleshop.instances.formats.writing import instance_text
from tests.instances.formats.fuzzing import damaged, with_bad_bytes
from tests.instances.formats.samples import CLEAN, SHOP, workbook
from tests.instances.formats.test_classic import FJS, LIBRARY, STANDARD, TAILLARD, igjsp
from tests.instances.formats.test_machine_table import MACHINES, TIMES
from tests.instances.formats.test_other_tools import GRAPH, MATRICES, RECORDS
from tests.instances.formats.test_tables import SEMICOLONS
from tests.support import shop

SAMPLES = {
    "csv": CLEAN,
    "semicolons": SEMICOLONS,
    "json": instance_text(SHOP, "json"),
    "igjsp": igjsp(),
    "standard": STANDARD,
    "labelled": instance_text(shop([("A", 1), ("B", 2)]), "standard"),
    "orlib": LIBRARY,
    "taillard": TAILLARD,
    "fjs": FJS,
    "job_shop_lib": json.dumps(MATRICES),
    "scheduleopt": json.dumps(RECORDS),
    "precedences": json.dumps(GRAPH),
    "two rows of titles": "Job,Op,Machine,Low,,High,\n,,,Time,Power,Time,Power\nJ1,1,M1,4,2,3,4\n,2,M2,6,1,5,2\n",
    "lists": "job,op,machine,speed,time\nJ1,1,M1,4/8,3/2\nJ1,2,M1/M2,4,5/6\n",
    "pairs": "Operation,Time/power,\n,M1,M2\nO11,3/2,-\nO12,4/1,5/2\nO21,-,1/1\n",
    "routes": "job,route,times\nJ1,M1-M2,3-2\nJ2,M2,4\n",
}
WORKBOOK = workbook(data=CLEAN)

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz") / "data"


def check(path, **options):
    message = ""
    try:
        instance_text(read(path, **options), "json").encode()
    except InputError as error:
        message = str(error)
    assert "\n" not in message
    assert not message or path.parent.name in message


@pytest.mark.parametrize("name", SAMPLES)
@settings(max_examples=60)
@given(data=st.data())
def test_damaged_text(path, name, data):
    path.write_bytes(data.draw(damaged(SAMPLES[name])))
    check(path, instance=2 if name == "orlib" else None)
    check(path, format=data.draw(st.sampled_from(list(FORMATS))))


@settings(max_examples=60)
@given(damaged(MACHINES))
def test_a_damaged_machine_table(path, content):
    path.write_text(TIMES)
    path.with_name("machines").write_bytes(content)
    check(path, machines=path.with_name("machines"))


@settings(max_examples=60)
@given(st.binary(max_size=40) | with_bad_bytes(WORKBOOK))
def test_any_bytes(path, content):
    path.write_bytes(content)
    check(path)


@settings(max_examples=40)
@given(data=st.data())
def test_a_damaged_sheet(path, data):
    with zipfile.ZipFile(io.BytesIO(WORKBOOK)) as sound, zipfile.ZipFile(path, "w") as archive:
        for name in sound.namelist():
            content = sound.read(name)
            archive.writestr(name, data.draw(damaged(content.decode())) if "sheet1" in name else content)
    check(path)
