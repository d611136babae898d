"""How tables and the core types show themselves in a terminal and in a notebook."""

import io
from contextlib import redirect_stdout
from dataclasses import replace

import pytest

from spindleshop.instances import Goal, build_schedule, generate, read
from spindleshop.instances.display import Table
from spindleshop.instances.solving.solution import checked_solution
from tests.support import shop

SHOP = shop([("<b>", (2, 60, 90), (4, 15, 80)), ("M2", (2, 30, 80))], name="two")
SCHEDULE = build_schedule(SHOP, [0, 1], [1, 0])


def test_columns_line_up_also_with_wide_letters():
    table = Table("T", ["job", "n"], [["车床", "1"], ["a", "100"]], "A note.")
    assert table.to_text("utf-8").splitlines() == ["T", "job     n", "─" * 9, "车床    1", "a     100", "A note."]


def test_labels_stay_text_in_a_terminal():
    shown = str(Table("t", ["job"], [["[bold]a[/bold]"], ["\x1b[2Jb"], [":smile:"]]))
    assert shown.splitlines()[-3:] == ["[bold]a[/bold]", "\\x1b[2Jb", ":smile:"]


@pytest.mark.parametrize(("encoding", "row"), [("cp1252", "Fräse  ± <="), ("ascii", r"Fr\xe4se  +/- <=")])
def test_a_stream_gets_plain_characters_for_those_that_it_lacks(encoding, row):
    with redirect_stdout(io.TextIOWrapper(io.BytesIO(), encoding)) as stream:
        shown = str(Table("", ["a", "b"], [["Fräse", "± ≤"]]))
        stream.write(shown)
    assert shown.splitlines()[1:] == ["-" * len(row), row]


def test_a_terminal_is_told_of_rows_that_are_left_out():
    lines = str(Table("", ["n"], [["1"]] * 5, most_rows=2)).splitlines()
    assert lines[2:] == ["1", "1", "These are the first 2 of 5 rows. --json and --out give all."]


def test_one_line_says_what_was_understood():
    assert str(SHOP) == "two: 1 job, 2 machines, 2 operations, 1 to 2 speeds; makespan, energy and noise"
    wider = str(replace(read("example-flexible"), base_power=2.5))
    assert "a choice of up to" in wider
    assert "standby power (until-last), base power 2.5 kW" in wider


def test_frames_have_a_row_for_each_mode_and_each_operation(tmp_path):
    wider = read("example-flexible")
    wider.to_frame().to_csv(tmp_path / "shop.csv", index=False)
    assert read(tmp_path / "shop.csv", machines_on=wider.machines_on, base_power=wider.base_power) == wider
    assert list(SHOP.to_frame()["time"]) == [2, 4, 2]
    assert list(SHOP.with_objectives([]).to_frame()) == ["job", "operation", "machine", "speed", "time"]
    assert list(SCHEDULE.to_frame()["end"]) == [4, 6]


def test_a_notebook_shows_labels_as_text():
    solution = checked_solution(SHOP, "<b>", Goal.single("energy"), SCHEDULE)
    for page in (one._repr_html_() for one in (SHOP, SCHEDULE, solution)):
        assert "&lt;b&gt;</td>" in page
        assert "<b>" not in page
    assert repr(solution) == "<Solution: solver <b>, status feasible, value 2, makespan 6, energy 2, noise 80>"


def test_a_large_shop_shows_itself_in_short():
    large = generate(30, 10)
    schedule = build_schedule(large, range(300), [0] * 300)
    for one in (large, schedule):
        assert len(repr(one)) < 120
        assert one._repr_html_().count("<tr>") == 1 + 25
    assert len(str(schedule).splitlines()) == 3 + 300
