import subprocess
import sys
import zipfile

import pytest

from spindleshop.instances import InputError, limits, read
from tests.instances.formats.samples import CLEAN, HEADER
from tests.support import ROOT


def test_the_docs_state_every_limit():
    page = (ROOT / "docs/limits.md").read_text()
    for name, value in vars(limits).items():
        if name.startswith("MAX_"):
            assert (f"{value >> 20} MiB" if name.endswith("BYTES") else f"{value:,.0f}") in page, name


def test_a_huge_file_is_not_read(tmp_path):
    with (tmp_path / "huge").open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="larger than the limit"):
        read(tmp_path / "huge")


def test_a_workbook_is_measured_before_it_is_unpacked(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w") as archive:
        archive.writestr("xl/worksheets/sheet1.xml", "x")
        archive.infolist()[0].file_size = limits.MAX_UNPACKED_BYTES + 1
    with pytest.raises(InputError, match="unpacks to more"):
        read(tmp_path / "a.xlsx")


PAST = {
    "nested more than": lambda: "[" * (limits.MAX_NESTING + 1) + "]" * (limits.MAX_NESTING + 1),
    "nested more": lambda: "[" * 100_000,
    "lines but may have": lambda: CLEAN + "\n" * limits.MAX_LINES,
    "limit of 100 speeds": lambda: HEADER + "".join(f"\nJ,1,M,{speed},1,1,1" for speed in range(101)),
    "operations or more": lambda: "1 1\n" + "0 1 " * (limits.MAX_OPERATIONS + 1),
    "operations or": lambda: "1000 1000\nTimes\n1\n",
    "200,001 operations": lambda: '{"schema": 1, "operations": [' + "0," * limits.MAX_OPERATIONS + "0]}",
    "200,500 operations": lambda: HEADER + "".join(f"\n{job},{step}" for job in range(401) for step in range(500)),
    "cells": lambda: HEADER + "," * 10_000 + "\nJ" * 2001,
    "20,000 columns": lambda: HEADER + "," * limits.MAX_COLUMNS,
}


@pytest.mark.parametrize("message", PAST)
def test_past_a_limit_is_refused(read_text, message):
    with pytest.raises(InputError, match=message):
        read_text(PAST[message](), "data")


def test_a_hundred_thousand_operations_are_read(read_text):
    route = " ".join(f"{machine} 7" for machine in range(20))
    assert len(read_text("5000 20\n" + f"{route}\n" * 5000, "data").operations) == 100_000


def test_reading_a_table_loads_no_heavy_library():
    script = (
        "import sys; from spindleshop.compare.cli import main; main(['convert', 'example-3x3']);"
        "sys.exit(any(name in sys.modules for name in ('numpy', 'openpyxl')))"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, check=False).returncode == 0
