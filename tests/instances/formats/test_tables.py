import pytest

from spindleshop.instances import InputError, read
from tests.instances.formats.samples import CLEAN, HEADER, ROWS, SHOP, workbook

SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")
SAME = {
    "clean": CLEAN,
    "utf-8 mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "a title in a code page": f"车间数据\n{CLEAN}".encode("gbk"),
    "windows": CLEAN.replace("\n", "\r\n"),
    "old mac": CLEAN.replace("\n", "\r"),
    "doubled returns": CLEAN.replace("\n", "\r\r\n"),
    "no last line end": CLEAN.strip(),
    "semicolons": SEMICOLONS,
    "sep line": f"sep=;\n{SEMICOLONS}",
    "three decimal commas": SEMICOLONS.replace("1,25", "1,250"),
    "quoted decimal commas": SEMICOLONS.replace(";", '","').replace("\n", '"\n"').join(['"', '"']),
    "spaces": CLEAN.replace(",", "   "),
    "padding": CLEAN.replace(",", " , "),
    "titles": f"Time study of the machine shop\nJob,41\n\n{CLEAN}",
    "empty rows": CLEAN.replace("\n", "\n,,,\n  \n"),
    "comments": CLEAN.replace("J2", "# the second job\nJ2"),
    "repeated header": CLEAN.replace("J2", f"{HEADER}\nJ2"),
    "repeated row": CLEAN + ROWS[0],
    "total": CLEAN + "Total,,,,15,,",
    "column order": "\n".join(",".join(reversed(line.split(","))) for line in CLEAN.split()),
    "row order": "\n".join([HEADER, *reversed(ROWS)]),
    "spelling": CLEAN.replace(HEADER, "Job ID,OPERATION No.,Machine_Name,Speed (rpm),ProcessingTime,Power,Noise level"),
    "extra columns": CLEAN.replace("\n", ",x,y,0\n").replace("noise,x,y,0", "noise,time stamp,note,release date"),
    "operation 1.0": CLEAN.replace(",1,", ",1.0,"),
    "blank groups": CLEAN.replace("J1,1,M1,1000", ",,,1000").replace("J1,2", ",2"),
    "units of our own": CLEAN.replace("time,power,noise", "Time [min],power_kW,Noise dB(A)"),
    "a row of units": CLEAN.replace("noise\n", "noise\n,,,rpm,min,kW,dB(A)\n"),
    "a row of dashes": CLEAN.replace("noise\n", "noise\n,-,,-,-,-,-\n"),
    "exponents and wide digits": CLEAN.replace("4.5", "45E-1").replace("80.5", "８０．５"),
    "workbook": workbook(notes="Measured in May", data=f"Title\n\n{CLEAN}"),
}


@pytest.mark.parametrize("name", SAME)
def test_a_file_as_people_save_it_is_the_clean_one(read_text, name):
    assert read_text(SAME[name]) == SHOP


@pytest.mark.parametrize(
    ("titles", "cells", "expected"),
    [
        ("Time (s),Power (W)", "90,2500", (1.5, 2.5, None)),
        ("time [h],POWER/kW", "0.1,3", (6, 3, None)),
        ("time_ms,energy in Wh", "30000,250", (0.5, None, 0.25)),
        ("Duration（s）,Energy (kJ)", "6,1800", (0.1, None, 0.5)),
        ("time,power,energy", "20,3.1,1.03", (20, 3.1, None)),
        ("time (s),power (W)", '"1,200.0",1 500', (20, 1.5, None)),
    ],
)
def test_units_are_converted_exactly(read_text, titles, cells, expected):
    (speed,) = read_text(f"job,operation,machine,{titles}\nA,1,M,{cells}").operations[0].speeds
    assert (speed.time, speed.power, speed.energy) == expected


FAULTS = [
    ("time", "time (days)", r'line 1: .*unknown unit "days"'),
    ("power", "Power (kW/h)", r'line 1: .*unknown unit "kW/h"'),
    ("power", "Power hp", r'line 1: .*unknown unit "hp"'),
    ("noise", "noise dB(C)", "line 1: .*unknown unit"),
    ("noise\n", "noise\n,,,,min,hp,\n", "line 2: .*unknown unit"),
    ("power", "time (s)", "line 1: .*could both be the time"),
    ("machine", "place", "line 1: the header has no column for machine"),
    ("noise", "due date", "line 2: due dates .*outside the model"),
    ("noise", "Release", "line 2: release dates .*outside the model"),
    ("noise", "setup time", "line 2: set-up times .*outside the model"),
    ("noise", "energy", "line 2: energy is 80.5 kWh but time and power give 0.125"),
    (",6,", ",,", "line 4: time is blank"),
    (",6,", ",NaN,", 'line 4: time is "NaN"'),
    (",6,", ",inf,", 'line 4: time is "inf"'),
    (",6,", ",1e999,", 'line 4: time is "1e999"'),
    (",6,", ",-6,", 'line 4: time is "-6" but must be from 0'),
    (",6,", ",3 min?,", r'line 4: time is "3 min\?" but must be a number of minutes'),
    (",6,", ",6,5,", "line 4: has 8 cells but the header has 7"),
    (",6,", ',"1,234",', "line 4: .*could mean 1.234 or 1234"),
    (",6,", ',"6,', "line 4: .*never closed"),
    (",83", ",", "line 3: noise is blank but other rows have it"),
    (",83", ",830", "line 3: noise .* from 0 to 200"),
    ("M1,1000", "M1,500", "line 3: .*other numbers on line 2"),
    ("M1,1000", "M1,", "line 3: speed is blank"),
    ("2,M2", "2,", "line 4: machine is blank"),
    ("2,M2", "2,m1", 'line 4: machine "m1" may or may not be "M1"'),
    ("J1,2", "J1,2.5", 'line 4: operation is "2.5"'),
    ("J2,1", "J2,", "line 5: .*blank operation"),
    ("J1,1,M1,500", ",1,M1,500", "line 2: job is blank"),
]


@pytest.mark.parametrize(("old", "new", "message"), FAULTS)
def test_a_fault_is_named_with_its_line(read_text, old, new, message):
    with pytest.raises(InputError, match=rf"shop\.csv, {message}"):
        read_text(CLEAN.replace(old, new, 1))


def test_a_point_among_decimal_commas_may_mark_thousands(read_text):
    with pytest.raises(InputError, match=r"line 4: .*could mean 1\.200 or 1200"):
        read_text(SEMICOLONS.replace(";6;", ";1.200;"))


def test_numbers_order_operations_jobs_and_speeds(read_text):
    instance = read_text(
        "job,operation,machine,speed,time\n"
        'J10,0,A,0.5,1\nJ10,0,A,0.25,1\nJ2,10,A,"1,200",1\nJ2,10,A,800,1\nJ2,2,A,fast,1\nJ2,2,A,slow,2\n'
    )
    assert [(op.job, op.number, [speed.label for speed in op.speeds]) for op in instance.operations] == [
        ("J2", 2, ["slow", "fast"]),
        ("J2", 10, ["800", "1,200"]),
        ("J10", 0, ["0.25", "0.5"]),
    ]


def test_a_table_may_be_grouped_by_machine(read_text):
    instance = read_text("machine,job,operation,time\nM1,A,1,3\n,B,2,4\nM2,A,2,5\n,B,1,6\n")
    assert [operation.machine for operation in instance.operations] == ["M1", "M2", "M2", "M1"]


def test_western_labels_need_no_encoding(read_text):
    assert read_text(CLEAN.replace("M1", "Fräse größer").encode("cp1252")).machines == ("Fräse größer", "M2")


@pytest.mark.parametrize(("label", "encoding"), [("车床", "gbk"), ("Станок", "cp1251"), ("Łoże", "cp1250")])
def test_another_code_page_is_asked_for(read_text, label, encoding):
    content = CLEAN.replace("M1", label).encode(encoding)
    with pytest.raises(InputError, match=r"line 2: machine .*--encoding"):
        read_text(content)
    assert label in read_text(content, encoding=encoding).machines


def test_each_sheet_is_an_instance(saved):
    path = saved(workbook(old=CLEAN.replace("4.5", "9"), new=CLEAN), "shop.xlsx")
    with pytest.raises(InputError, match="1 old, 2 new"):
        read(path)
    assert read(path, instance="new") == SHOP != read(path, instance=1)


def test_a_formula_without_a_value_is_not_a_blank(read_text):
    with pytest.raises(InputError, match=r'line 2: power is "=D2\*2"'):
        read_text(workbook(data="job,operation,machine,time,power\nA,1,M,3,=D2*2"))
