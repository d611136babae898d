"""Tables as papers print them. Each must give the shop of the long table."""

import pytest

from spindleshop.instances import InputError
from tests.instances.formats.samples import modes, times, workbook

KEYS = ["J1,1,M1", "J1,2,M2", "J2,1,M2"]
SPEEDS = [[(4, 2.5), (3, 4)], [(6, 1), (5, 2)], [(7, 1), (2.5, 2)]]  # time and power
TWO_SPEEDS = [[(key[-2:], time, power, None) for time, power in own] for key, own in zip(KEYS, SPEEDS, strict=True)]


def table(header, cells):
    rows = (cells.format(t=t, p=p, u=u, q=q) for (t, p), (u, q) in SPEEDS)
    return "\n".join([header, *(f"{key},{row}" for key, row in zip(KEYS, rows, strict=True)), ""])


BY_SPEED, BY_QUANTITY = "{t},{p},{u},{q}", "{t},{u},{p},{q}"
LEFT = "Job,Operation,Machine,"


@pytest.mark.parametrize(
    ("header", "cells", "labels"),
    [
        (LEFT + "Time1,Power1,Time2,Power2", BY_SPEED, "1 2"),
        (LEFT + "time,power,time.1,power.1", BY_SPEED, "1 2"),
        (LEFT + "time,power,time_1,power_1", BY_SPEED, "1 2"),
        (LEFT + "time,power,time fast,power fast", BY_SPEED, "1 fast"),
        (LEFT + "Slow time (min),Slow power (kW),Fast time (min),Fast power (kW)", BY_SPEED, "Slow Fast"),
        (LEFT + "timeLow,powerLow,timeHigh,powerHigh", BY_SPEED, "Low High"),
        (LEFT + "time rough,power rough,time fine,power fine", BY_SPEED, "rough fine"),
        (LEFT + "t1 (min),P1 (kW),t2 (min),P2 (kW)", BY_SPEED, "1 2"),
        (LEFT + "T_v1/min,P_v1/kW,T_v2/min,P_v2/kW", BY_SPEED, "1 2"),
        (LEFT + "Time (speed 1),Power (speed 1),Time (speed 2),Power (speed 2)", BY_SPEED, "1 2"),
        (LEFT + "time_400,time_800,power_800,power_400", "{t},{u},{q},{p}", "400 800"),
        (LEFT + "time@400rpm,time@800rpm,power@400rpm,power@800rpm", BY_QUANTITY, "400 800"),
        (LEFT + "time_min_400,time_min_800,power_kW_400,power_kW_800", BY_QUANTITY, "400 800"),
        (LEFT + "Time at 400 rpm (min),Time at 800 rpm (min),Power (400 rpm),Power (800 rpm)", BY_QUANTITY, "400 800"),
        (LEFT + "Time,,Power,", BY_QUANTITY, "1 2"),
        (LEFT + "Speed,Time,Power,Speed,Time,Power", "400,{t},{p},800,{u},{q}", "400 800"),
        (LEFT + "Speed 1,Time 1,Power 1,Speed 2,Time 2,Power 2", "400,{t},{p},800,{u},{q}", "400 800"),
        (LEFT + "n1 (rpm),t1 (min),P1 (kW),n2 (rpm),t2 (min),P2 (kW)", "400,{t},{p},800,{u},{q}", "400 800"),
        (LEFT + "400 rpm,,800 rpm,\n,,,Time,Power,Time,Power", BY_SPEED, "400 800"),
        (LEFT + "400 rpm,400 rpm,800 rpm,800 rpm\n" + LEFT + "Time,Power,Time,Power", BY_SPEED, "400 800"),
        (LEFT + "Low speed,,High speed,\n,,,t (min),P (kW),t (min),P (kW)", BY_SPEED, "Low High"),
        (LEFT + "Speed 1,,,Speed 2,,\n,,,rpm,Time,Power,rpm,Time,Power", "400,{t},{p},800,{u},{q}", "400 800"),
        (LEFT + "Time (min),,Power (kW),\n,,,400,800,400,800", BY_QUANTITY, "400 800"),
        (LEFT + "Time,,Power,\n,,,v1,v2,v1,v2\n,,,min,min,kW,kW", BY_QUANTITY, "1 2"),
        ("Table 3\n,,,Slow,,Fast,\n" + LEFT + "Time,Power,Time,Power", BY_SPEED, "Slow Fast"),
        (",,,Time (min),,Power (kW),\n" + LEFT + "400,800,400,800", BY_QUANTITY, "400 800"),
        (",,,time,time,power,power\n,,speed,400,800,400,800\n" + LEFT + ",,,", BY_QUANTITY, "400 800"),
        (LEFT + "Speed,Time,Power", "400/800,{t}/{u},{p}/{q}", "400 800"),
        (LEFT + "Time,Power", "{t} / {u},{p} / {q}", "1 2"),
        (LEFT + "Time,Power", '"[{t}, {u}]","[{p}, {q}]"', "1 2"),
        (LEFT + "Speed,Time,Power", '"slow,fast","{t},{u}","{p},{q}"', "slow fast"),
        (LEFT + "Time (slow/fast),Power (slow/fast)", "{t};{u},{p};{q}", "slow fast"),
    ],
)
def test_speeds_side_by_side(read_text, header, cells, labels):
    instance = read_text(table(header, cells))
    assert modes(instance) == TWO_SPEEDS
    assert [speed.label for speed in instance.operations[0].speeds] == labels.split()


@pytest.mark.parametrize(
    ("header", "cells"),
    [(LEFT + "400,800", "{t},{u}"), (LEFT + "Low speed,High speed", "{t},{u}"), (LEFT + "time", "{t}/{u}")],
)
def test_times_alone(read_text, header, cells):
    assert modes(read_text(table(header, cells))) == [[(*mode[:2], None, None) for mode in op] for op in TWO_SPEEDS]


def test_merged_cells_in_a_workbook(read_text):
    text = "Table 2\n" + table(LEFT + "v1,,v2,\n,,,Time,Power,Time,Power", BY_SPEED).replace("J1,2", ",2")
    assert modes(read_text(workbook(data=text), "shop.xlsx")) == TWO_SPEEDS


def test_an_operation_may_lack_a_speed(read_text):
    instance = read_text(LEFT + "time1,power1,time2,power2\nJ1,1,M1,4,1,-,-\nJ1,2,M2,,,3,2\n")
    assert [[speed.label for speed in op.speeds] for op in instance.operations] == [["1"], ["2"]]


CHOICE = [{"M1": 3, "M3": 5}, {"M2": 2}, {"M1": 4, "M2": 6, "M3": 1}]
MATRIX = "J1,1,3,-,5\nJ1,2,-,2,-\nJ2,1,4,6,1\n"


@pytest.mark.parametrize(
    "text",
    [
        *("Job,Operation,M1,M2,M3\n" + MATRIX.replace("-", gap) for gap in ("-", "", "—", "X", "inf", "NaN", "-1")),
        "job op M1 M2 M3\n" + MATRIX.replace(",", " "),
        "job,op,options\nJ1,1,M1(3) M3(5)\nJ1,2,M2(2)\nJ2,1,M1:4; M2:6; M3:1\n",
        "job,op,option 1,option 2,option 3\nJ1,1,M1(3),M3(5)\nJ1,2,M2(2)\nJ2,1,M1(4),M2(6),M3(1)\n",
        "Job,O1,O2\nJ1,M1(3)/M3(5),M2(2)\nJ2,M1(4)/M2(6)/M3(1),\n",
        "job,op,time_M1,time_M2,time_M3\n" + MATRIX,
        "job,op,M1 (min),M2 (min),M3 (min)\n" + MATRIX,
        "job,op,M1 (h),M2 (h),M3 (h)\nJ1,1,0.05,-,5 min\nJ1,2,-,120 s,-\nJ2,1,4 min,0.1,1 min\n",
        "Job,Operation,Processing time (min),,\n,,M1,M2,M3\n" + MATRIX,
        "Job,Operation,Machines,,\n,,M1,M2,M3\n" + MATRIX,
        "Job,Operation,Machine,,\n,,M1,M2,M3\n" + MATRIX,
        ",,Processing time on alternative machines,,\nJob,Operation,M1,M2,M3\n" + MATRIX,
        ",,,Data of the first case,\nJob,Operation,M1,M2,M3\n" + MATRIX,
        "Jobs,Operations,M1,M2,M3,Total\nJ1,O11,3,,5,8\n,O12,,2,,2\nJ2,O21,4,6,1,11\n",
        "| Job | Op | M1 | M2 | M3 |\n|---|---|---|---|---|\n|" + MATRIX.replace(",", "|").replace("\n", "|\n|"),
        "job,operation,machine,time\nJ1,1,M1,3\n,,M3,5\n,2,M2,2\nJ2,1,M1,4\n,,M2,6\n,,M3,1\n",
        "job,operation,machine,time\nJ1,1,M1/M3,3/5\nJ1,2,M2,2\nJ2,1,M1/M2/M3,4/6/1\n",
        'job,operation,Eligible machines,Processing times\nJ1,1,"M1,M3","3,5"\nJ1,2,M2,2\nJ2,1,"M1,M2,M3","4,6,1"\n',
        "job;operation;machines;time\nJ1;1;[M1, M3];[3, 5]\nJ1;2;[M2];[2]\nJ2;1;[M1, M2, M3];[4, 6, 1]\n",
        "job,op,machine 1,time 1,machine 2,time 2,machine 3,time 3\nJ1,1,M1,3,M3,5\nJ1,2,M2,2\nJ2,1,M1,4,M2,6,M3,1\n",
    ],
)
def test_machines_side_by_side(read_text, text):
    assert times(read_text(text)) == CHOICE


@pytest.mark.parametrize("titles", ["1,2,3", "Machine 1,Machine 2,Machine 3", "A,B,C", "Lathe,Mill,Robot", "W1,W2,W3"])
def test_machines_keep_their_titles(read_text, titles):
    assert set(read_text(f"job,operation,{titles}\n{MATRIX}").machines) == set(titles.split(","))


@pytest.mark.parametrize(
    "text",
    [
        "job,op,speed,M1,M2,power M1,power M2\nJ,1,1,4,6,1,3\nJ,1,2,3,5,2,4\n",
        "job,op,M1,,,,M2,,,\n,,v1,,v2,,v1,,v2,\n,,time,power,time,power,time,power,time,power\nJ,1,4,1,3,2,6,3,5,4\n",
        "job,op,M1,,M2,\n,,time,power,time,power\nJ,1,4/3,1/2,6/5,3/4\n",
    ],
)
def test_machines_and_speeds_together(read_text, text):
    assert modes(read_text(text)) == [[("M1", 4, 1, None), ("M1", 3, 2, None), ("M2", 6, 3, None), ("M2", 5, 4, None)]]


def test_a_list_of_machines_may_share_a_time(read_text):
    assert times(read_text("job,op,machine,time\nJ1,1,M1 or M2,3\n")) == [{"M1": 3, "M2": 3}]


def test_a_label_with_a_slash_is_one_machine(read_text):
    assert read_text("job,op,machine,time\nJ1,1,Turn/Mill,3\n").machines == ("Turn/Mill",)


@pytest.mark.parametrize(
    "text",
    [
        "#jobs: 2\n#machines: 2\njob machine dur machine dur\nJ1 M1 3 M2 2\nJ2 M2 4\n",
        "Job,M1,T1,M2,T2\nJ1,M1,3,M2,2\nJ2,M2,4,,\n",
        "Job,Machine sequence,,Processing time,\n,O1,O2,O1,O2\nJ1,M1,M2,3,2\nJ2,M2,-,4,-\n",
        "Job,Operation 1,,Operation 2,\n,Machine,Time,Machine,Time\nJ1,M1,3,M2,2\nJ2,M2,4,,\n",
        "Job,Step 1,Step 2\nJ1,M1(3),M2 (2)\nJ2,M2(4),\n",
        "Job,O2,O1\nJ1,M2(2),M1(3)\nJ2,,M2(4)\n",
        "job,route,times\nJ1,M1-M2,3-2\nJ2,M2,4\n",
        "job;machines;times\nJ1;['M1', 'M2'];[3, 2]\nJ2;['M2'];[4]\n",
        "Job,Operations,Machine sequence,Processing times\nJ1,2,M1 → M2,3/2\nJ2,1,M2,4\n",
    ],
)
def test_a_row_for_each_job(read_text, text):
    instance = read_text(text)
    assert (times(instance), instance.jobs) == ([{"M1": 3}, {"M2": 2}, {"M2": 4}], ("J1", "J2"))


def test_numbered_machines_with_their_times(read_text):
    assert times(read_text("Job;O1;O2\nJ1;(1,3);2(2.5)\n")) == [{"1": 3}, {"2": 2.5}]


@pytest.mark.parametrize(
    "labels", ["O11 O12 O21", "O1.1 O1.2 O2.1", "J1-O1 J1-O2 J2-O1", "1-1 1-2 2-1", "$O_{11}$ O12 O21"]
)
def test_the_operation_may_name_its_job(read_text, labels):
    rows = (f"{label}{row[4:]}\n" for label, row in zip(labels.split(), MATRIX.split(), strict=True))
    instance = read_text("Operation,M1,M2,M3\n" + "".join(rows))
    assert (times(instance), instance.routes) == (CHOICE, {"1": (0, 1), "2": (2,)})


@pytest.mark.parametrize(
    "text",
    [
        "job,op,machine,Time (s)/Power (W)\nJ,1,M1,300/3000\nJ,1,M2,360/2000\n",
        "job,op,machine,power/time\nJ,1,M1,3/5\nJ,1,M2,2/6\n",
        "job,op,Time/power,,\n,,M1,M2,M3\nJ,1,5/3,6/2,-\n",
    ],
)
def test_a_cell_may_hold_what_its_title_lists(read_text, text):
    assert modes(read_text(text)) == [[("M1", 5, 3, None), ("M2", 6, 2, None)]]


def test_rows_are_a_route_only_if_the_user_says_so(read_text):
    text = "job,machine,speed,time\nA,M1,1,3\nA,M1,2,2\nB,M2,1,7\nA,M1,1,5\nA,M2,1,4\n"
    with pytest.raises(InputError, match=r"no column for operation.*--columns"):
        read_text(text)
    instance = read_text(text, columns="job,machine,speed,time")
    assert [[speed.time for speed in op.speeds] for op in instance.operations] == [[3, 2], [5], [4], [7]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (table(LEFT + "time,power,time fast,remark", BY_SPEED), '"time fast" may be a second time.*--columns'),
        (table(LEFT + "time mean,power mean,time std,power std", BY_SPEED), "could both be the time"),
        (table(LEFT + "time 1,time 2,power 1,power 3", BY_QUANTITY), "could both be the time"),
        (table(LEFT + "time 1 (s),time 2 (min)", "{t},{u}"), "could both be the time"),
        (table(LEFT + "time,power 1,power 2", "{t},{p},{q}"), "could both be the power"),
        (table(LEFT + "time,", "{t},{u}"), '"column 5" may be a second time'),
        (table(LEFT + "speed,time,time2", "400,{t},{u}"), '"time2" may be a second time'),
        (table(LEFT + "time M1,time M2", "{t},{u}"), "could both be the time"),
        (table(LEFT + "Setup,,Processing,\n,,,Time,Power,Time,Power", BY_SPEED), "set-up times"),
        (table(LEFT + "time1,power1,time2,power2", "{t},{p},,{q}"), 'line 2: "time2" is blank'),
        (table(LEFT + "time,power", "{t}/{u},{p}"), 'line 2: power is "2.5" but must have one value for each of "4/3"'),
        (table(LEFT + "speed,time", "400,{t}/{u}"), "line 2: speed is .* one value for each"),
        (table(LEFT + "time", "1/{u}"), '"1/3" may or may not be a value for each speed'),
        (table(LEFT + "time", "{t}").replace(",6", ",3/2"), 'line 3: "3/2" may or may not'),
        ("job,op,M1,M2\nJ,1,5/3,6/2\n", "may or may not be a value for each speed"),
        ("job,op,machine,time\nJ,1,M1/M2,3/4/5\n", "one value for each"),
        ("job,op,machine,time\nJ,1,M1,3\nJ,2,M2,3\nJ,3,M1+M2,3\n", 'line 4: machine "M1\\+M2" names several'),
        ("job,op,M1,M2,M3\n" + MATRIX.replace("-", "0"), "line 2: 0 could mean no time or no machine"),
        ("job,op,M1,M2,M3\n" + MATRIX.replace("-,2", "-,-"), "line 3: has no time"),
        ("job,op,M1,M2,M3\n" + MATRIX.replace("6", "six"), 'line 4: time is "six"'),
        ("job op M1 M2 M3\nJ1 1 3 5\nJ1 2 1 2 3\n", "line 2: has fewer cells"),
        ("job,op,M1,M2,Q\nJ,1,3,-,5\n", '"Q" may or may not hold a machine.*--columns'),
        ("job,op,where,time 1,time 2\nJ,1,left,3,2\n", "no column for machine"),
        ("job,op,time slow,time fast\nJ,1,3,-\nJ,2,-,2\n", "no column for machine"),
        ("job,op,M1,M2,time\nJ,1,1,0,5\n", "could both be the machine"),
        ("job,M1,M2\nJ1,3,2\n", "no column for operation"),
        ("op,M1,M2\nO11,3,2\nO12,1,1\nO110,1,1\n", "line 4: seems to be operation 0 of job 11"),
        ("job,op,machine,time/power\nJ,1,M,5/3\nJ,2,M,5/3\nJ,3,M,5\n", 'line 4: "5" must give the time and power'),
        ("job,op,machine,Time/Power (min/kW)\nJ,1,M,5/3\n", "--columns"),
        ("job,route,time,power\nJ,M1-M2,3-2,4\n", 'power is "4" but must have one value for each'),
        ("job,batch,op,M1,M2\nJ,10,1,3,4\n,,2,3,\n", '"batch" may or may not hold a machine'),
        ("job,op,M1 (5 kW),M2 (6 kW)\nJ,1,3,4\n", "may or may not hold a machine"),
        ("job,op,M1,M2,M1,M2\nJ,1,3,2,4,5\n", "may or may not hold a machine"),
        ("job,op,M1,,M2,\n,,T,E,T,E\nJ,1,3,0.4,4,0.5\n", "may or may not hold a machine"),
        ("job,op,Time,,Carbon,\n,,M1,M2,M1,M2\nJ,1,3,-,40,-\n", '"Carbon M1" may or may not'),
        ("job,op,item,M1,M2\nJ,1,time,3,4\nJ,1,power,5,6\n", 'line 3: .*holds the "power"'),
        ("job;op;machines;time\nJ;1;M1/M2;3,5\n", "may be one number or a list"),
        ("job,op,machine,time\nJ,1,M1-M3,3\n", "names several"),
        ("job,op,M1,M2\nJ1,1,3,-\n,2,-,3\n,1,-,4\nJ2,2,4,-\n", "line 4: job is blank"),
        ("job,op,M1,M2\nJ,1,3,4\nPower (kW),,5,6\n", "line 3: .*--machines"),
        (",Power (kW),5,6\njob,op,M1,M2\nJ,1,3,4\n", "line 1: .*gives a power"),
        ("Table 3. Times (in seconds)\njob,op,M1,M2\nJ,1,3,4\n", 'line 1: has the unit "seconds"'),
        ("job,op,machine,time,,Resource,Power\nJ,1,M2,3,,M1,5\nJ,2,M1,2,,M2,6\n", '"Resource"'),
        ("job,plan,op,machine,time\nJ,a,1,M1,3\nJ,a,2,M2,3\nJ,b,1,M2,4\nJ,b,2,M1,4\n", '"plan" seems to tell'),
    ],
)
def test_what_could_mean_two_things_is_refused(read_text, text, message):
    with pytest.raises(InputError, match=message):
        read_text(text)


def test_a_huge_time_that_may_stand_for_a_gap_is_named(read_text, notes):
    assert times(read_text("job,op,M1,M2\nJ,1,3,9999\n")) == [{"M1": 3, "M2": 9999}]
    assert "read 9999 as a time" in notes[0]


@pytest.mark.parametrize("titles", ["p,e", "p,q", "p1,e1", "d,k", "v1,P1", "slow,A"])
def test_the_symbols_of_two_quantities_are_not_two_speeds(read_text, titles):
    text = f"job,operation,machine,{titles}\nJ1,1,M1,5,4\n"
    with pytest.raises(InputError, match=r"no column for time.*--columns"):
        read_text(text)
    assert modes(read_text(text, columns="job,operation,machine,time,power")) == [[("M1", 5, 4, None)]]


def test_low_and_high_estimates_of_a_time_get_a_warning(read_text, notes):
    read_text("job,operation,machine,time_low,time_high\nJ1,1,M1,4,6\n")
    assert "if they are estimates" in notes[-1]


@pytest.mark.parametrize("titles", ["A,B", "I,II", "L,H", "x1,x2"])
def test_a_series_of_letters_or_numbers_is_speeds(read_text, titles):
    (modes_of_one,) = modes(read_text(f"job,operation,machine,{titles}\nJ1,1,M1,5,4\n"))
    assert [mode[1] for mode in modes_of_one] == [5, 4]


def test_two_symbols_are_not_two_machines(read_text):
    with pytest.raises(InputError, match="may or may not hold a machine's times"):
        read_text("j,o,k,p\n1,1,1,5\n1,2,2,4\n")
