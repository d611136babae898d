"""The columns that a table of results can have, and finding such a table in a file."""

import re
from collections.abc import Collection
from dataclasses import replace

from spindleshop.instances import InputError, Instance
from spindleshop.instances.instance import OBJECTIVES
from spindleshop.instances.tables import columns
from spindleshop.instances.tables.columns import ID, NUMBER, TIME, Column, Layout
from spindleshop.instances.tables.grids import filled, grids, width
from spindleshop.instances.tables.headers import find_headers, note_other_sheets, only_header, table_under
from spindleshop.instances.tables.numbers import is_gap, parse_number, whole_number
from spindleshop.instances.tables.source import Source
from spindleshop.instances.tables.table import Table
from spindleshop.instances.tables.title_rows import Header
from spindleshop.instances.tables.titles import OFFER, Title

from .runs import blocks_of_lines
from .selection import is_this_instance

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


def tables_in(source: Source, instance: Instance) -> list[Table]:
    """One table, or one for each sheet of a workbook whose sheets are named as runs."""
    if header := _above_bare_numbers(source, len(instance.operations)):
        return _sets_of_points(table_under(header, LAYOUT))
    headers = find_headers(source, LAYOUT)
    names = [header.grid.sheet or "" for header in headers]
    if not all(map(is_run_name, names)):
        own = [header for header, name in zip(headers, names, strict=True) if is_this_instance(name, instance)]
        headers = [only_header(own or headers, source)]
    note_other_sheets(source, headers)
    return [table_under(_without_other_times(header), LAYOUT) for header in headers]


def _without_other_times(header: Header) -> Header:
    """A run has times too, such as "start date" or "time to best (s)". Only a schedule's must be understood."""

    def is_other(title: Title) -> bool:
        is_doubtful = title.text.casefold().startswith("time") or not holds_schedules(header.columns)
        return title.column in TIMES and not title.exact and is_doubtful

    return header._replace(titles=[Title(one.place, one.text) if is_other(one) else one for one in header.titles])


def holds_schedules(names: Collection[str]) -> bool:
    """Whether a table with these columns has a row for each operation."""
    return sum(name in names for name in ("job", "operation", "start")) >= 2


def is_run_name(name: str) -> bool:
    return bool(re.fullmatch(rf"({_RUN}|seed|rep)?[\W_]*\d+", name, re.IGNORECASE))


def _above_bare_numbers(source: Source, length: int) -> Header | None:
    """A header for a file of nothing but numbers: objectives, or genes for `length` operations.

    pandas puts 0,1,2 above such rows.
    """
    seen = [grid for grid in grids(source) if grid.top]
    bare = [grid for grid in seen if all(_is_bare(cells) for _, cells in grid.top)]
    if source.columns or not bare or (source.is_workbook and len(seen) > 1):
        return None
    grid = max(bare, key=lambda grid: len(filled(grid.top[0][1])))
    first, count = grid.top[0][1], max(width(cells) for _, cells in grid.top)
    is_numbered = len(grid.top) > 1 and filled(first) == [str(place) for place in range(len(filled(first)))]
    places = [place for place, cell in enumerate(first) if cell.strip()] if is_numbered else range(count)
    are_genes = len(places) > len(OBJECTIVES)
    if are_genes and (len(places) % length or None in map(whole_number, filled(first))):
        raise InputError(
            f"{source.path}: has no header, and its {count} columns are too many for a point; "
            f"above the data put a line such as {LAYOUT.example}, {OFFER}"
        )
    names = {place: "chromosome" if are_genes else f"f{number}" for number, place in enumerate(places, 1)}
    titles = [
        Title(at, f"column {at + 1}", names[at], tag=str(at) * are_genes, exact=True) if at in names else Title(at, "-")
        for at in range(count)
    ]
    return Header(grid, 0, int(is_numbered), titles, is_named=True)


def _sets_of_points(table: Table) -> list[Table]:
    """In the field's usual file of bare points, an empty line stands between two runs."""
    blocks = blocks_of_lines(table, range(len(table.rows)))
    if not 1 < len(blocks) <= len(table.rows) / 2:
        return [table]
    return [replace(table.part(rows), name=f"{table.name} from line {table.line(rows[0])}") for rows in blocks]


def _is_bare(cells: list[str]) -> bool:
    return all(parse_number(cell) is not None or is_gap(cell) for cell in filled(cells))
