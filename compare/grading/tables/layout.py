"""The columns that a table of results can have, and the names of instances and runs."""

import re
from collections.abc import Collection

from spindleshop.instances import Instance
from spindleshop.instances.instance import OBJECTIVES
from spindleshop.instances.tables import columns
from spindleshop.instances.tables.columns import ID, NUMBER, TIME, Column, Layout

_RUN = "run|trial|replication|replicate|replica|repetition"
_STRING = "(string|genes?|sequence|seq|vector|chromosome|list|part|selection|assignments?|choices?|levels|layer)"
_MAKESPAN = "make span|c max"
_BEFORE = r"final|total|obj(ective)?( \d)?|f \d"  # words before an objective's name

TIMES = ("start", "end", "duration")
WEIGHTS = {
    f"weight_{name}": Column(f"(weight|w|lambda) ({name}|{letter}|{place})|{name} weight", NUMBER)
    for place, (name, letter) in enumerate(zip(OBJECTIVES, "ten", strict=True), 1)
}
UNNAMED = {f"f{place}": Column(f"(f|obj|objective|fitness|fit|values?) {place}") for place in range(4)}
ABOUT_THE_RUN = {
    "instance": Column(f"(instance|problem)( name| file|{ID})", also="inst|benchmark|data set"),
    "solver": Column("(solver|algorithm)( name)?", also="algo?|method|(meta )?heuristic|optimi[sz]er"),
    "run": Column(f"({_RUN}){ID}", also=f"(runs|rep|repeat){ID}"),
    "seed": Column("(random |rng )?seed|random state"),
    "solution": Column("(solution|schedule|individual)( id| no| number| name)?", also=f"(sol|ind|point){ID}"),
    "seconds": Column(
        "(seconds|(cpu|run|wall( clock)?|elapsed|execution|comput(ation|ing)|solve) time|elapsed)( s| secs?| seconds)?"
    ),
    "weights": Column("weights|weight vector"),
    **WEIGHTS,
}
LAYOUT = Layout(
    {
        **ABOUT_THE_RUN,
        "makespan": Column(
            _MAKESPAN,
            TIME,
            also=f"(best|min|{_BEFORE}) ({_MAKESPAN})|({_MAKESPAN}) (best|found)|max(imum)? completion( time)?",
        ),
        **{
            name: column._replace(also=f"{column.also}|({_BEFORE}) {name}")
            for name, column in (("energy", columns.ENERGY_COLUMN), ("noise", columns.NOISE_COLUMN))
        },
        "job": columns.JOB,
        "operation": columns.OPERATION,
        "machine": columns.MACHINE._replace(also=f"(resource|assigned machine){ID}"),
        "speed": columns.SPEED._replace(also=f"(gear|level|velocity){ID}"),
        "start": Column("(start|begin)( time)?", TIME, also="starting time|t start|st"),
        "end": Column("(end|finish|completion)( time)?", TIME, also="(ending|finishing|stop) time|stop|t end|et|ct"),
        "duration": Column("duration|(processing|process|proc) time", TIME, also="time|pt"),
        "chromosome": Column(
            f"(best )?chromosome|(job|operation|op)s? {_STRING}|job order|os",
            series=True,
            also="(best )?(genes?|genome|genotype|sequence|permutation)",
        ),
        "jobs": Column("jobs?", series=True),
        **{
            name: Column(titles, series=True)
            for kind, short in (("machine", "ms|ma"), ("speed", "ss|vs"))
            for name, titles in (
                (f"{kind}s", f"{kind}s?"),
                (f"{kind}_string", f"{kind}s? {_STRING}|{short}"),
                (f"{kind}s_by_gene", f"{kind}s? (by|per) (gene|position)"),
                (f"{kind}s_by_operation", f"{kind}s? (by|per) (operation|job)"),
            )
        },
        "modes": Column("modes", series=True),
        "objectives": Column("objectives|objective values", also="(best )?(fitness( values?)?|objective( value)?)"),
        **UNNAMED,
    },
    needs=[
        *((name,) for name in ("makespan", "f1", "objectives", "jobs", "chromosome")),
        *(("job", name, "start") for name in ("operation", "machine")),
        ("operation", "start"),
        *((time, "energy") for time in ("makespan", "end", "duration")),
    ],
    unrelated="history|curve|trace|matrix",
    example="job,operation,speed,start or jobs,speeds or makespan,energy,noise",
)


def holds_schedules(names: Collection[str]) -> bool:
    """Whether a table with these columns has a row for each operation."""
    return sum(name in names for name in ("job", "operation", "start")) >= 2


def is_this_instance(label: str, instance: Instance) -> bool:
    """ft06 is also FT06, ft6 and data/ft06.txt."""
    stem = re.sub(r".*[/\\]|\.[A-Za-z]\w{1,4}$", "", label)
    return name_words(instance.name) in (name_words(label), name_words(stem))


def name_words(name: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|[1-9]\d*|0(?!\d)", name.casefold())


def is_run_name(name: str) -> bool:
    return bool(re.fullmatch(rf"({_RUN}|seed|rep)?[\W_]*\d+", name, re.IGNORECASE))
