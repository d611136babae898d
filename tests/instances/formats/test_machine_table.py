import pytest

from spindleshop.instances import InputError, read
from tests.instances.formats.samples import CLEAN, SHOP, workbook

TIMES = "\n".join(line.rsplit(",", 2)[0] for line in CLEAN.split())
MACHINES = "Machine;Speed;Power (W);Noise dB(A)\nm1;500,0;2500;80,5\n;1000;4000;83\nM2;;1250;78\nM9;500;1;1\n"


def test_a_machine_table_fills_in_power_and_noise(saved, read_text):
    assert read_text(TIMES, machines=saved(MACHINES, "machines.csv")) == SHOP
    assert read_text(CLEAN, machines=saved(MACHINES, "machines.csv")) == SHOP


def test_one_workbook_can_hold_both_tables(saved):
    machines = "machine,speed,power,noise\nM1,500,2.5,80.5\nM1,1000,4,83\nM2,500,1.25,78"
    path = saved(workbook(times=TIMES, machines=machines), "shop.xlsx")
    assert read(path, machines=path) == SHOP


@pytest.mark.parametrize(
    ("instance", "machines", "message"),
    [
        (TIMES, MACHINES.replace(";1000;", ";900;"), 'no row for machine "M1" at speed "1000"'),
        (TIMES, MACHINES + "M1;500;1;1", "line 6: .*other numbers on line 2"),
        (TIMES, MACHINES.replace(";83", ";"), "line 3: noise is blank"),
        (CLEAN, MACHINES.replace("4000", "4100"), "line 3: power is 4.1 but shop has power 4"),
        (CLEAN.replace("power", "energy"), MACHINES, "line 2: power is 2.5 but shop has an energy"),
    ],
)
def test_a_machine_table_never_overrides_or_leaves_gaps(saved, read_text, instance, machines, message):
    with pytest.raises(InputError, match=message):
        read_text(instance, machines=saved(machines, "machines.csv"))


@pytest.fixture
def powers(saved, read_text):
    """Each machine's working and standby power."""

    def read_both(text, table, **options):
        shop = read_text(text, machines=saved(table, "machines.csv"), machines_on="until-last", **options)
        working = {mode.machine: mode.power for operation in shop.operations for mode in operation.modes}
        return {machine: (power, shop.standby_power.get(machine)) for machine, power in working.items()}

    return read_both


CHOICE = "job,operation,M1,M2\nJ,1,3,4\n"
FROM_ONE = "1 2 2\n1 2 1 3 2 4\n"


@pytest.mark.parametrize(
    "table",
    [
        "machine,power,standby_power\nM1,5,1\nM2,6,2",
        "Machine,Processing power (kW),Idle power (W)\n1,5,1000\n2,6,2000",
        "Machine ID,Machine name,P_proc,P_idle\nM1,Lathe,5,1\nM2,Mill,6,2",
        ",M1,M2\nWorking power,5,6\nWaiting power,1,2",
    ],
)
def test_standby_power_by_machine(powers, table):
    assert powers(CHOICE, table) == {"M1": (5, 1), "M2": (6, 2)}


@pytest.mark.parametrize("rows", ["1,5 2,6", "M1,5 M2,6", "0,5 1,6", "M0,5 M1,6 M2,7", "1,5 2,6 3,7"])
def test_machines_count_as_the_file_does_or_as_we_do(powers, notes, rows):
    assert powers(FROM_ONE, "\n".join(["machine,power", *rows.split()])) == {"M0": (5, None), "M1": (6, None)}
    assert any("left out line 4" in note for note in notes) == rows.endswith("7")


def test_the_columns_of_a_machine_table_can_be_named(powers):
    assert powers(CHOICE, "1,x,5,1\n2,x,6,2", columns="machine,-,power,standby_power") == {"M1": (5, 1), "M2": (6, 2)}


@pytest.mark.parametrize(
    ("text", "table", "message"),
    [
        (FROM_ONE, "machine,power\n0,5\n1,6\n2,7", "could count from 1, .* or from 0"),
        ("1 3 2\n1 2 2 3 3 4\n", "machine,power\nM1,5\nM2,6\nM3,7", "could count from 1, .* or from 0"),
        ("1 2\n0 3 1 2\n", "machine,power\n1,5\n2,6", "count the machines from 0"),
        (CHOICE, "machine,idle power\nM1,5\nM2,6", "while working or while waiting"),
        (CHOICE, "machine,speed,power,idle power\nM1,1,5,1\nM1,2,7,2\nM2,1,6,1", "line 3: .*running spindle"),
        (CHOICE, "machine,speed,power,standby\nM1,1,5,1\nM1,2,7,2\nM2,1,6,1", "line 3: .*one standby power"),
        (CHOICE, "machine,power,standby_power\nM1,5,-1\nM2,6,2", 'line 2: standby_power is "-1"'),
        (CHOICE, "machine,power,standby_power\nM1,5,1\nM2,6,", "'M2' has no standby power"),
        (CHOICE, "machine,standby_power\nM1,1\nM2,2", "no working power"),
        (CHOICE, "machine,power,set_up_time\nM1,5,1\nM2,6,2", "set-up times"),
        (CHOICE, "machine,power,quantity\nM1,5,1\nM2,6,2", 'line 3: the column "quantity" would change'),
        (CHOICE, "machine,power,speed factor\nM1,5,1.2\nM2,6,1", '"speed factor" would change'),
    ],
)
def test_what_is_open_or_outside_the_model_is_refused(powers, text, table, message):
    with pytest.raises(InputError, match=message):
        powers(text, table)


def test_speeds_in_the_table_need_speeds_in_the_instance(read_text, saved):
    table = saved("machine,speed,power\nM1,low,2\nM1,high,4\n", "machines.csv")
    with pytest.raises(InputError, match="has speeds but shop has none"):
        read_text("job,operation,machine,time\nJ1,1,M1,6\n", machines=table)
