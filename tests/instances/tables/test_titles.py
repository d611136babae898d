"""Every column and row is used, named in a note, or refused."""

import pytest

from spindleshop.instances import InputError, read
from tests.instances.formats.samples import CLEAN, HEADER, ROWS, SHOP, times, workbook

BODY = "\n".join([*ROWS, ""])


def with_column(title, cell):
    return "\n".join([f"{HEADER},{title}", *(f"{row},{cell}" for row in ROWS)])


@pytest.mark.parametrize(
    "header",
    [
        "Job,Operation,Machine,Spindle speed (r/min),Processing time (min),Cutting power (kW),Noise level (dB)",
        "Job,Operation,Machine,Speed,Time,Processing power (kW),Noise emission (dB)",
        "Job,Operation,Machine,n (r/min),t (min),P (kW),SPL (dB)",
        "Job,Operation,Machine,n/rpm,t/min,P/kW,L/dB",
        "Part,Process,Work centre,Gear,Cutting time,Spindle power,Sound pressure level",
        "Jobs,Operations,Machines,Speeds,Times,Powers,LAeq",
        "job_id,op_id,machine_id,speed_level,proc_time_min,avg_power_kw,emission_dba",
        "J,O,M,v,$t_{ij}$,$q$ [kW],Lärm in dB(A)",
        "job,operation,machine,mode,Bearbeitung (min),Energy consumption (kW),Sound power (dB(A))",
        "# " + HEADER,
        "%" + HEADER,
    ],
)
def test_the_usual_titles_and_units_tell_the_columns(read_text, header):
    assert read_text(f"{header}\n{BODY}") == SHOP


@pytest.mark.parametrize("separator", [" ", "\t"])
@pytest.mark.parametrize("mark", ["#", "%"])
def test_a_mark_before_the_header_is_no_column(read_text, mark, separator):
    assert read_text(f"{mark},{with_column('weight', 9)}".replace(",", separator)) == SHOP


def test_a_mark_over_row_numbers_is_a_column(read_text):
    rows = [f"{number} {row}" for number, row in enumerate(ROWS)]
    assert read_text("\n".join([f"# {HEADER}", *rows]).replace(",", " ")) == SHOP


def test_titles_of_several_words_between_spaces(read_text):
    header = "job  operation  machine  speed (rpm)  processing time (min)  power (kW)  noise level\n"
    assert read_text(header + BODY.replace(",", "  ")) == SHOP
    with pytest.raises(InputError, match="more words than the rows have cells"):
        read_text(header.replace("power", "my power") + BODY.replace(",", "  "))


@pytest.mark.parametrize(
    ("title", "cell"),
    [
        ("weight", 9),
        ("Tool(s)", "T1"),
        ("feed (mm/min)", 120),
        ("Cutting speed (m/min)", 80),
        ("T", 21),
        ("start time", 4),
        ("timestamp", "2024-05-01"),
        ("Time studied by", "someone"),
        ("Energy cost (EUR/kWh)", 0.3),
        ("Setup no.", 2),
        ("setup time", 0),
        ("machines", 2),
        ("Machine type", "lathe"),
        ("Part", "shaft"),
        ("unit", "min"),
        ("Order", 4711),
        ("rpm", 900),
    ],
)
def test_a_column_that_changes_nothing_is_named(read_text, notes, title, cell):
    assert read_text(with_column(title, cell)) == SHOP
    assert len(notes) == 1
    assert f'did not use the column "{title}"' in notes[0]


@pytest.mark.parametrize(
    ("title", "cell", "message"),
    [
        ("handling time", 2, "may be a second time"),
        ("Load (s)", 2, "may be a second time"),
        ("duration", 2, "could both be the time"),
        ("Coolant pump (kW)", 2, "may be a second power"),
        ("base power", 2, "may be a second power"),
        ("Background (dB)", 60, "may be a second noise"),
        ("Idle energy (kWh)", 1, "may not be the energy"),
        ("Sequence-dependent setup (min)", 2, "set-up times"),
        ("Setup power (kW)", 2, "set-up times"),
        ("AGV travel", 2, "transport times"),
        ("DueDate", "Friday", "due dates"),
        ("Job arrival", 2, "release dates"),
        ("alt machine", "M2", "choice of machines"),
        ("machine 2", "M2", "choice of machines"),
        ("can run on", "M1 M2", "choice of machines"),
        ("time unit", "s", 'gives the unit "s"'),
        ("predecessors", "1 2", "branches or joins"),
        ("predecessor", "J9-1", "branches or joins"),
        ("r_j", 3, "release dates"),
        ("d_j", 30, "due dates"),
        ("min lag", 2, "time lags"),
        ("maintenance start", 2, "down times"),
        ("M2", "x", "choice of machines"),
        ("E1", 2, "may hold a time, power"),
        ("P_low", 2, "may hold a time, power"),
        ("fast", 2, "may hold a time, power"),
        ("eligible", "no", "may rule this row out"),
    ],
)
def test_a_column_that_could_change_the_answer_is_refused_until_it_is_skipped(read_text, title, cell, message):
    with pytest.raises(InputError, match=f"{message}.*--columns"):
        read_text(with_column(title, cell))
    assert read_text(with_column(title, cell), columns=f"{HEADER},-") == SHOP


@pytest.mark.parametrize(
    "title",
    [
        "time (10 min)",
        "waiting time (min)",
        "time per piece (min)",
        "time/piece (min)",
        "time (min:s)",
        "time (fortnights)",
    ],
)
def test_other_words_do_not_pass_for_the_time(read_text, title):
    with pytest.raises(InputError, match="--columns"):
        read_text(CLEAN.replace("time", title))


def test_in_a_script_what_is_unused_is_a_warning(saved):
    with pytest.warns(UserWarning, match='did not use the column "colour"'):
        read(saved(with_column("colour", "red")))


def test_a_clean_file_has_no_notes(read_text, notes):
    read_text(CLEAN)
    assert notes == []


@pytest.mark.parametrize(
    "footer", ["Total,,,,15,,", ",Sum,,,15,,", "TOTAL,5,x,2500,15,9,319.5", "Mean,,,,3.75,,\nSource: own measurements"]
)
def test_a_footer_is_named(read_text, notes, footer):
    assert read_text(CLEAN + footer) == SHOP
    assert "left out line" in notes[0]
    assert " 6 (" in notes[0]


@pytest.mark.parametrize("row", ["Total,1,M1,500,3,2,80", "Max,1,M1,500,3,2,80", "Best part,1,M1,500,3,2,80"])
def test_a_job_with_a_name_like_a_footer_is_a_job(read_text, row):
    assert len(read_text(CLEAN + row).jobs) == 3


@pytest.mark.parametrize(
    ("footer", "message"),
    [("J3", "blank operation"), ("Setup time is 5 min", "set-up times"), ("machine,power\nM1,2", "line 6")],
)
def test_a_last_row_that_matters_is_no_footer(read_text, footer, message):
    with pytest.raises(InputError, match=message):
        read_text(CLEAN + footer)


@pytest.mark.parametrize(
    ("remark", "message"),
    [
        ("# all times in seconds", 'has the unit "seconds", but the time'),
        ("Measured power [W]", 'has the unit "W", but the power'),
        ("Time unit: h", 'has the unit "h"'),
        ("Base power: 0.5 kW", "gives a power"),
        ("Transport takes 2 min", "transport times"),
    ],
)
def test_a_remark_that_could_change_the_answer_is_refused(read_text, remark, message):
    for text in (f"{remark}\n{CLEAN}", CLEAN + remark):
        with pytest.raises(InputError, match=message):
            read_text(text)


@pytest.mark.parametrize(
    "remark",
    ["Time (min) and power (kW) 2x2", "Power of 2 machine(s)", "Case 3 without set-up times", "Measured in Hall 2"],
)
def test_another_remark_is_named(read_text, notes, remark):
    assert read_text(f"{remark}\n{CLEAN}") == SHOP
    assert remark in notes[0]


def test_one_power_in_watts_casts_doubt_on_the_other(read_text):
    with pytest.raises(InputError, match='has the unit "W", but the standby power has none'):
        read_text(with_column("standby power", 500).replace("time,power", "time,power (W)"))


@pytest.mark.parametrize(
    ("rows", "doubt"),
    [
        ("J,1,A,1,3,2\nJ,2,B,1,3,2\nJ,2,C,1,3,2\nJ,4,A,1,3,2", "has no operation 3"),
        ("J,1,A,1,3,2\nJ,1,B,1,0,2", 'takes no time on machine "B"'),
        ("J,1,Lathe/Mill,1,3,2", 'read "Lathe/Mill" as one machine'),
        ("J,1,A,1.0,3,2\nJ,1,A,1.3,3,4", "the times are the same at every speed"),
        ("J,1,M1,1,3,2\nJ,2,M01,1,3,2", 'read "M1" and "M01" as two machines'),
        ("J,1,A,1,3,2500", "read a power of 2500 as kW"),
    ],
)
def test_a_likely_slip_gets_a_warning(saved, rows, doubt):
    with pytest.warns(UserWarning, match=doubt):
        read(saved(f"job,operation,machine,speed,time,power\n{rows}"))


@pytest.mark.parametrize("label", ["-", "NaN", "〃", "any", "# J2", "2026-01-03 00:00:00"])
def test_a_label_that_may_be_none_gets_a_warning(saved, label):
    for own in ("J2", "M2"):
        with pytest.warns(UserWarning, match="as the name of a"):
            read(saved(CLEAN.replace(own, label)))


def test_a_row_that_may_be_another_jobs_is_refused(read_text):
    with pytest.raises(InputError, match=r"line 3: .*differs only in a column that is not used"):
        read_text("order,product,operation,machine,time\nA,gear,1,M1,3\nB,gear,1,M1,3\n")


def test_a_unit_that_is_not_known_is_named_though_the_columns_are(read_text, notes):
    assert times(read_text("A,B,C,时间（s）\nJ,1,M,30\n", columns="job,op,machine,time")) == [{"M": 0.5}]
    assert times(read_text("A,B,C,Zeit (Sek)\nJ,1,M,30\n", columns="job,op,machine,time")) == [{"M": 30}]
    assert 'read "Zeit (Sek)" as the time in min' in notes[0]


@pytest.mark.parametrize(
    ("title", "is_named"),
    [("Dauer in Sekunden", True), ("Zeit/Std", True), ("Zeit_Sek", True), ("Dauer", False), ("proc_time", False)],
)
def test_a_title_is_named_if_its_last_word_may_be_a_unit(read_text, notes, title, is_named):
    assert times(read_text(f"A,B,C,{title}\nJ,1,M,30\n", columns="job,op,machine,time")) == [{"M": 30}]
    assert any(f'read "{title}" as the time in min' in note for note in notes) == is_named


def test_row_numbers_need_no_title(read_text):
    assert read_text("\n".join([HEADER, *(f"{number},{row}" for number, row in enumerate(ROWS, 1))])) == SHOP


def test_labels_as_numpy_saves_them_are_numbers(read_text):
    instance = read_text("# job operation machine time\n" + " ".join(f"{number:.18e}" for number in (1, 1, 12, 3)))
    assert (instance.jobs, times(instance)) == (("1",), [{"12": 3}])


def test_other_sheets_are_named_or_refused(read_text, notes):
    assert read_text(workbook(data=CLEAN, remarks="none")) == SHOP
    assert 'did not use the sheet "remarks"' in notes[0]
    with pytest.raises(InputError, match='sheet "Transport": transport times'):
        read_text(workbook(data=CLEAN, Transport=",M1,M2\nM1,0,3"))


@pytest.mark.parametrize(
    "text",
    [
        BODY,
        BODY.replace(",", " "),
        BODY.replace(",", ";").replace(".", ","),
        "Auftrag,Schritt,Maschine,Drehzahl,Zeit,Leistung,Lärm\n" + BODY,
        "Zeitstudie\nHalle,4\n\nA,B,C,D,E1,E2,E3\n" + BODY,
        "job,operation,machine,speed,power,time,noise\n,,,rpm,min,kW,dB\n" + BODY,
        workbook(data="\n" + "".join(f",{row}\n" for row in ROWS)),
    ],
)
def test_the_user_can_name_the_columns(read_text, text):
    assert read_text(text, columns=HEADER) == read_text(text, columns=HEADER.split(",")) == SHOP


def test_named_columns_keep_their_units_and_may_be_wide(read_text):
    text = "A,B,C,Zeit (s),Zeit (s)\nJ,1,M,120,60\n"
    assert times(read_text(text, columns="job,operation,machine,time,-")) == [{"M": 2}]
    assert times(read_text(text, columns="job,operation,machine,-,time (h)")) == [{"M": 3600}]
    assert times(read_text("J,1,x,4,3\n", columns="job,operation,-,left,right")) == [{"left": 4, "right": 3}]
    assert len(read_text(text, columns="job,operation,machine,time,time").operations[0].speeds) == 2


@pytest.mark.parametrize(
    ("text", "columns", "message"),
    [
        (BODY, None, "has no header.*--columns"),
        ("1 1 1 3\n1 2 2 2\n", None, "--columns"),
        ("1,1,1,3\n1,2,2,2\n", None, "--columns"),
        (CLEAN, "job,operation,machine,time", "has 7 columns but --columns names 4"),
        (CLEAN, HEADER.replace("noise", "nose"), '--columns has "nose"'),
        (CLEAN, HEADER.replace("job", "-"), "--columns names no job"),
        ("J1,1,M1,abc\nJ1,2,M2,3\n", "job,operation,machine,time", 'line 1: time is "abc"'),
        ("0,1,2,3\n1,1,1,3\n", "job,operation,machine,time", "line 1: could be data or pandas"),
        ('{"schema": 1}', HEADER, "is not a table"),
        (CLEAN, 7, "columns is 7"),
    ],
)
def test_columns_that_do_not_fit_are_refused(read_text, text, columns, message):
    with pytest.raises(InputError, match=message):
        read_text(text, columns=columns)


def test_predecessors_that_only_repeat_the_routes_are_named(read_text, notes):
    shop = read_text("job,operation,machine,time,predecessor\nA,1,M1,3,-\nA,2,M2,4,A1\nB,1,M2,5,0\n")
    assert times(shop) == [{"M1": 3}, {"M2": 4}, {"M2": 5}]
    assert 'did not use the column "predecessor"' in notes[0]


@pytest.mark.parametrize(
    "text",
    [
        "job,operation,machine,time,,Machine no.,power\n1,1,2,5,,1,3\n1,2,1,5,,2,4\n",
        "job,operation,machine,time,,job,operation,machine,time\n1,1,2,5,,2,1,1,3\n",
        "job,operation,machine,speed,time\n1,1,1,400,5\n\nmachine,speed,power\n1,400,3\n2,400,4\n",
    ],
)
def test_a_second_table_beside_or_below_the_first_is_refused(read_text, text):
    with pytest.raises(InputError, match=r"(second|another) table.*--machines"):
        read_text(text)


@pytest.mark.parametrize(
    ("name", "sheet"),
    [("Power", "job,operation,M1,M2\nJ1,1,20,50"), ("Noise level", "job,operation,dB\nJ1,1,80")],
)
def test_a_sheet_of_powers_or_noise_is_neither_passed_over_nor_an_instance(read_text, name, sheet):
    with pytest.raises(InputError, match=f'sheet "{name}": is no table of machines'):
        read_text(workbook(Times="job,operation,M1,M2\nJ1,1,2,5", **{name: sheet}), "shop.xlsx")


@pytest.mark.parametrize(("rows", "warnings"), [("1,M1 2,M2 1,M2 2,M1", 1), ("1,M1 2,M1 1,M2 2,M2", 0)])
def test_a_job_that_starts_again_gets_a_warning_unless_the_rows_are_sorted_by_machine(read_text, notes, rows, warnings):
    read_text("job,operation,machine,time\n" + "".join(f"J1,{row},5\n" for row in rows.split()))
    assert ["comes up again" in note for note in notes] == [True] * warnings


def test_named_columns_replace_a_header_in_which_one_title_is_a_unit(read_text):
    shop = read_text("Auftrag,Gang,Maschine,Zeit,W\nA,1,M1,3,500\n", columns="job,operation,machine,time,power")
    assert [(mode.time, mode.power) for mode in shop.operations[0].modes] == [(3, 0.5)]


def test_named_columns_keep_a_unit_after_several_words(read_text):
    shop = read_text("a,b,c,temps de coupe sec\nA,1,M1,30\n", columns="job,operation,machine,time")
    assert times(shop) == [{"M1": 0.5}]


def test_named_columns_replace_a_header_with_numbers_in_it(read_text):
    shop = read_text("Auftrag,Gang,1,2\nA,1,4,3\nA,2,-,5\n", columns="job,operation,M1,M2")
    assert times(shop) == [{"M1": 4, "M2": 3}, {"M2": 5}]
