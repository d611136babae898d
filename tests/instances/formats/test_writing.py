import csv
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spindleshop.instances import InputError, Instance, Operation, Speed, read, write
from spindleshop.instances.formats.json_format import instance_from_json, instance_to_json
from spindleshop.instances.tables.table import csv_text
from tests.instances.formats.samples import CLEAN, SHOP
from tests.support import shop, tiny_instances


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("written")


def again(instance, path):
    write(instance, path)
    return read(path)


def labelled(label):
    return Instance("shop", (Operation(label, 10, label, (Speed(label, 1 / 3),)),))


def test_the_table_is_written_as_documented(tmp_path):
    write(SHOP, tmp_path / "shop.csv")
    assert (tmp_path / "shop.csv").read_text() == CLEAN


def test_the_standard_layout_is_plain_where_the_labels_are(read_text, tmp_path):
    write(read_text("2 2\n0 3 1 2.5\n1 4 0 1\n"), tmp_path / "shop.txt")
    assert (tmp_path / "shop.txt").read_text() == "# standard layout\n2 2\n0 3 1 2.5\n1 4 0 1\n"


@settings(max_examples=30)
@given(tiny_instances())
def test_instances_come_back_unchanged(folder, instance):
    assert again(instance, folder / "a.csv") == again(instance, folder / "a.json") == instance
    assert instance_from_json(instance_to_json(instance)) == instance


@pytest.mark.parametrize("ending", ["csv", "json", "txt"])
@pytest.mark.parametrize(
    "label",
    ["=1+1", "'=1+1", "''@x", "+1", "-1", "-x", "\tx", "it's", 'a,"b";c', "a\nb", "a\rb", "车床", "# 1", "Total"],
)
def test_awkward_labels_come_back_unchanged(tmp_path, label, ending):
    assert again(labelled(label), tmp_path / f"a.{ending}") == labelled(label)


@settings(max_examples=150)
@given(st.text(st.sampled_from("'\"=+-@\t\r\n ,;#a1.\0é\u0301\ufeff"), min_size=1, max_size=4).filter(str.strip))
def test_any_label_comes_back_or_is_refused(folder, label):
    try:
        write(labelled(label), folder / "a.csv")
    except InputError:
        assert again(labelled(label), folder / "a.json") == labelled(label)
    else:
        assert read(folder / "a.csv") == labelled(label)


def test_no_cell_is_a_formula_and_numbers_stay_numbers():
    text = csv_text(["=a"], [["=1+1", "@x", "+1", "-1+1", " =1", "-0.5", -2.5, None, 3.0]])
    assert list(csv.reader(io.StringIO(text))) == [
        ["'=a"],
        ["'=1+1", "'@x", "'+1", "'-1+1", "' =1", "-0.5", "-2.5", "", "3"],
    ]


def test_power_and_energy_may_be_mixed(tmp_path):
    instance = shop([("M", (3, 2.0), (2, None, None, 0.25))])
    assert again(instance, tmp_path / "a.csv") == instance


@pytest.mark.parametrize(
    ("instance", "name", "message"),
    [
        (SHOP, "a.txt", "would lose its speeds, energy, noise"),
        (SHOP, "a.xlsx", "names no format"),
        (shop([("m", 1), ("M", 1)]), "a.csv", "would not keep the machine"),
    ],
)
def test_a_loss_is_refused_and_nothing_is_written(tmp_path, instance, name, message):
    with pytest.raises(InputError, match=message):
        write(instance, tmp_path / name)
    assert not list(tmp_path.iterdir())
