"""The columns of a shop's two tables: that of its operations and that of its machines."""

from collections.abc import Sequence

from ...errors import InputError
from ...limits import MAX_NOISE, MAX_QUANTITY
from ...notes import note
from ...operation import Speed
from ...tables import columns
from ...tables.columns import ID, Column, Layout
from ...tables.labels import ONLY_SPEED, doubtful_label
from ...tables.source import quoted
from ...tables.table import Table
from ...tables.words import OTHER_MACHINES, OTHER_PROBLEM

# Where a title has the words of two, as "idle power" has, the first one counts.
_MODE = {
    "machine": columns.MACHINE._replace(
        also=f"{OTHER_MACHINES}|machines?( sequence| order| route| tool)?|rout(e|ing)"
        f"|(resource|equipment|(work )?station|work cent(er|re)|mach|mc|m){ID}"
    ),
    "speed": columns.SPEED._replace(
        also=r"[a-z]{1,20} [(\[/] (rpm|r/min|1/min)[)\]]?"
        f"|(processing|machining|cutting|machine|rotation(al)?) speed|(speeds|gear|mode|level|velocity|v){ID}"
    ),
    "standby_power": Column("(power |p )?stand by( power)?|wait(ing)? power", columns.POWER, by_unit=True),
    "idle_power": Column("(power |p )?(idle|idling|no load|unload(ed)?)( power)?", columns.POWER, by_unit=True),
    "noise": columns.NOISE_COLUMN,
    "power": columns.POWER_COLUMN._replace(also="(average|avg|mean) power|pwr|p (proc(essing)?|cut(ting)?|work(ing)?)"),
    "energy": columns.ENERGY_COLUMN,
    "time": Column(
        "(processing |proc |machining )?time|duration", columns.TIME, by_unit=True, also="dur|pt|p ij|t ij|t"
    ),
}
_UNRELATED = f"{OTHER_PROBLEM}|start|end|finish|completion|(time )?stamp|cost|price|power factor|units?(?! [a-z])"

OPERATIONS = Layout(
    {
        "instance": Column(f"(instance|problem)( name|{ID})", also=f"(data set|benchmark)( name|{ID})"),
        "job": columns.JOB._replace(also=f"(jobs|part|work piece|product|j){ID}"),
        "operation": columns.OPERATION._replace(also=f"(operation name|operations|process|stage|o ij|o){ID}"),
        "order": Column(f"(operation |op )?(sequence|seq|order|position){ID}"),
        **_MODE,
    },
    needs=[("job", "operation", "machine", "time"), ("job", "order", "machine", "time")],
    example="job,operation,machine,speed,time,power,noise",
    wide=True,
    unrelated=_UNRELATED,
)
MACHINES = Layout(
    {"job": columns.JOB, **_MODE},
    needs=[("machine", name) for name in ("power", "noise", "standby_power", "idle_power")],
    never=["job"],  # the instance's own sheet, in the same workbook
    example="machine,speed,power,noise,standby_power",
    wide=True,
    sideways=True,
    unrelated=_UNRELATED,
)


def row_speeds(table: Table) -> list[Speed]:
    """The speed that each row gives."""
    labels = table.labels("speed")
    if any(labels) and not all(labels):
        raise table.error(labels.index(""), "speed is blank but other rows have one; give it a label")
    if doubt := doubtful_label("speed", dict.fromkeys(labels)):
        raise table.error(labels.index(doubt[0]), doubt[1])
    times, powers, energies, noises = (amounts(table, column) for column in ("time", "power", "energy", "noise"))
    if None in times:
        raise table.error(times.index(None), f"time is blank but must be {columns.TIME.described}")
    if "power" in table and "energy" in table:
        _check_agreement(table)
        energies = [energy if power is None else None for power, energy in zip(powers, energies, strict=True)]
    either = [energy if power is None else power for power, energy in zip(powers, energies, strict=True)]
    require_all_or_none(table, "power" if "power" in table else "energy", either)
    require_all_or_none(table, "noise", noises)
    rows = list(zip(labels, times, powers, noises, energies, strict=True))
    made = {row: Speed(row[0] or ONLY_SPEED, row[1] or 0.0, *row[2:]) for row in set(rows)}
    return [made[row] for row in rows]


def amounts(table: Table, column: str) -> list[float | None]:
    """A column of times, powers, energies or noise levels, each within its range."""
    values = [number.value if number else None for number in table.numbers(column)]
    most = MAX_NOISE if column == "noise" else MAX_QUANTITY
    for row, value in enumerate(values):
        if value is not None and not 0 <= value <= most:
            cell = quoted(table.cells(column)[row].strip())
            raise table.error(row, f"{column} is {cell} but must be from 0 to {most:,.0f}")
    largest = max(filter(None, values), default=0)
    if column.endswith("power") and largest >= 1000 and table.scales[column] == 1:
        note(f"{table.name}: read a power of {largest:g} as kW; if it is in W, title the column power (W).", warn=True)
    return values


def require_all_or_none(table: Table, column: str, values: list[float | None]) -> None:
    if 0 < values.count(None) < len(values):
        raise table.error(values.index(None), f"{column} is blank but other rows have it; give it on all or on none")


def standby_powers(table: Table, machines: Sequence[str], *, has_working_power: bool) -> dict[str, float]:
    """By the machine of each row. One row of a machine is enough.

    Idle power usually means standby power, but to some authors it is the power of a running spindle.
    """
    idle = amounts(table, "idle_power")
    is_idle = any(value is not None for value in idle)
    question = "say which with --columns or in the title: power or standby_power"
    title = quoted(table.titles.get("idle_power"))
    if is_idle and (not has_working_power or "standby_power" in table):
        raise InputError(f"{table.name}: {title} could be the power while working or while waiting; {question}")
    powers = idle if is_idle else amounts(table, "standby_power")
    first_row: dict[str, int] = {}
    for row, (machine, power) in enumerate(zip(machines, powers, strict=True)):
        if power is not None and power != powers[first := first_row.setdefault(machine, row)]:
            raise table.error(
                row,
                f"machine {quoted(machine)} has the {'idle' if is_idle else 'standby'} power {power:g} here and "
                f"{powers[first]:g} on line {table.line(first)}, but a waiting machine has one standby power; "
                + (f"if it is the power of a running spindle, {question}" if is_idle else "keep one of them"),
            )
    if is_idle:
        note(f"{table.name}: read {title} as the standby power of a machine that waits.")
    return {machine: powers[row] or 0.0 for machine, row in first_row.items()}


def _check_agreement(table: Table) -> None:
    for row, (time, power, energy) in enumerate(zip(*map(table.numbers, ("time", "power", "energy")), strict=True)):
        if time and power and energy:
            kwh = time.value * power.value / 60
            if abs(kwh - energy.value) > (energy.step + time.value * power.step / 60) / 2 + 1e-9 * kwh:
                raise table.error(
                    row, f"energy is {energy.value:g} kWh but time and power give {kwh:g}; keep one of the two columns"
                )
