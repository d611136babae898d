"""From a table's chromosomes to schedules, by the decoder that their claims fit."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, lru_cache
from itertools import islice

from spindleshop.instances import InputError, Instance, Objectives, Schedule, build_schedule
from spindleshop.instances.notes import note
from spindleshop.instances.objectives import chosen_speeds, objectives_of
from spindleshop.instances.tables.table import Table
from spindleshop.instances.tables.titles import OFFER

from ..checks import require_genes_understood
from ..context import DECODERS, Context
from ..entries import Entry
from .conventions import Choice, Convention, plausible, settle
from .modes import ModeNames
from .numbering import BY_GENE, BY_OPERATION, Names, Numbering
from .operations import operations_in_shop
from .strings import Strings, strings_of

_LISTINGS = {
    BY_GENE: "belong to the job genes at the same positions",
    BY_OPERATION: "be listed job by job, in route order",
}


def decode_entries(table: Table, entries: Sequence[Entry], numbering: Numbering) -> None:
    """Give each entry, which is one row of the table, its schedule or its faults."""
    context, instance = numbering.context, numbering.context.instance
    strings, length = strings_of(instance, table), len(instance.operations)
    orders = _orders(strings.pop("job").genes, entries, numbering)
    for kind, (_, genes, _) in strings.items():
        for entry, some in zip(entries, genes, strict=True):
            if not entry.faults and len(some) != length:
                entry.add_fault(kind, f"has {len(some)} {kind} genes but {length} operations")
    sound = [row for row, entry in enumerate(entries) if not entry.faults]
    if not sound:
        return
    entries, orders = [entries[row] for row in sound], [orders[row] for row in sound]
    strings = {kind: one._replace(genes=[one.genes[row] for row in sound]) for kind, one in strings.items()}
    names, decode = ModeNames(instance, for_genes=True), _decoder(instance)

    def schedule(convention: Convention, row: int, entry: Entry | None = None) -> Schedule | None:
        modes = _modes(names, convention, row, entry)
        return decode(orders[row], modes, convention.decoder, convention.shifts) if modes else None

    def outcome(convention: Convention, row: int) -> Objectives | None:
        found = schedule(convention, row)
        return objectives_of(instance, found, chosen_speeds(instance, found)) if found else None

    # Without a machine string, the speeds may count modes, as our own encoding does. Only claims can show that.
    needs_claims = instance.has_choice and "machine" not in strings and strings["speed"].column != "modes"
    choice = None
    if not needs_claims or entries[0].claims:
        choice = settle(_conventions(context, names, strings, orders), entries, outcome, numbering)
    if choice is None or (needs_claims and not choice.confirmed):
        raise InputError(
            f"{table.name}: the header has no column for machines, which a chromosome of {instance.name} needs; add "
            f"it, name the speeds modes if they count through all of an operation's machines and speeds, {OFFER}"
        )
    for row, entry in enumerate(entries):
        entry.schedule = schedule(choice.convention, row, entry)
    require_genes_understood(entries, table.name)
    _explain(context, choice, strings)


def _orders(strings: Sequence[Sequence[str]], entries: Sequence[Entry], numbering: Numbering) -> list[tuple[int, ...]]:
    """The operation at each position of each job string, or nothing for one that has a fault."""
    instance = numbering.context.instance
    if orders := _orders_of_operations(instance, strings):
        note("Each gene is read as one operation, and not as a job.")
        return orders
    all_jobs = Names(instance.jobs)
    found = iter(numbering.resolve("job", [(gene, all_jobs) for genes in strings for gene in genes]))
    return [
        _order(instance, entry, genes, list(islice(found, len(genes))))
        for entry, genes in zip(entries, strings, strict=True)
    ]


def _orders_of_operations(instance: Instance, strings: Sequence[Sequence[str]]) -> list[tuple[int, ...]]:
    """Strings that name each operation once, and keep every route. Any others are no such strings."""
    length = len(instance.operations)
    if length == len(instance.jobs) or not all(len(set(genes)) == len(genes) == length for genes in strings):
        return []
    named = operations_in_shop(instance, {gene for genes in strings for gene in genes})
    orders = [tuple(map(named.__getitem__, genes)) for genes in strings] if named else []
    by_job = (sorted(order, key=lambda index: instance.routes[instance.operations[index].job][0]) for order in orders)
    return orders if all(order == list(range(length)) for order in by_job) else []


def _order(instance: Instance, entry: Entry, genes: Sequence[str], jobs: Sequence[int | None]) -> tuple[int, ...]:
    for position, (gene, job) in enumerate(zip(genes, jobs, strict=True), 1):
        if job is None:
            entry.add_fault("unknown", f"gene {position} is job {gene!r}, which is not in the instance")
    counts = Counter(jobs)
    for job, (label, route) in enumerate(instance.routes.items()):
        if counts[job] != len(route):
            message = f"job {label!r} has {counts[job]} genes but {len(route)} operations"
            entry.add_fault("missing" if counts[job] < len(route) else "repeated", message)
    steps = [iter(route) for route in instance.routes.values()]
    return () if entry.faults else tuple(next(steps[job or 0]) for job in jobs)


def _conventions(
    context: Context, names: ModeNames, strings: dict[str, Strings], orders: Sequence[Sequence[int]]
) -> list[Convention]:
    """A reading's cells are those of all chromosomes in turn, each by operation."""
    instance = context.instance
    operations = list(range(len(instance.operations))) * len(orders)

    def listed(kind: str) -> dict[str, list[str]]:
        if kind not in strings:
            return {"": [""] * len(operations)}
        rows = strings[kind].genes
        texts = {
            BY_GENE: [gene for row in zip(orders, rows, strict=True) for _, gene in sorted(zip(*row, strict=True))],
            BY_OPERATION: [gene for genes in rows for gene in genes],
        }
        listings = strings[kind].listings
        return {one: texts[one] for one in (listings[:1] if texts[BY_GENE] == texts[BY_OPERATION] else listings)}

    machine_texts, speed_texts = listed("machine").items(), listed("speed").items()
    return [
        Convention(machines, speeds, decoder, shifts)
        for machines in plausible(
            one
            for listing, texts in machine_texts
            for one in names.machine_readings(operations, texts, listing=listing)
        )
        for speeds in plausible(
            one
            for listing, texts in speed_texts
            for one in names.speed_readings(operations, machines, texts, listing=listing)
        )
        for decoder in ([context.decoder] if context.decoder else DECODERS)
        for shifts in (False, True)[: 1 + instance.waiting_can_pay]
    ]


def _modes(names: ModeNames, convention: Convention, row: int, entry: Entry | None) -> tuple[int, ...]:
    """Each operation's mode in one chromosome, or nothing if a gene has a fault, which the `entry` is then given."""
    operations, machines, speeds = names.instance.operations, convention.machines, convention.speeds
    modes = []
    for index, operation in enumerate(operations):
        at = row * len(operations) + index
        (machine_gene, _), machine = machines.cells[at], machines.indices[at]
        (speed_gene, choices), speed = speeds.cells[at], speeds.indices[at]
        if machine_gene and (machine is None or not names.can_do(index, machine)):
            given = machine_gene if machine is None else names.instance.machines[machine]
            fault = "machine", f"is on machine {given!r} but needs {' or '.join(map(repr, operation.machines))}"
        elif speed_gene and choices and speed is None:
            fault = "speed", f"has the unknown speed {speed_gene!r} among {', '.join(map(repr, choices.labels))}"
        else:
            modes.append(names.modes_on(index, machine)[speed or 0])
            continue
        if entry:
            entry.add_fault(fault[0], f"{operation} {fault[1]}")
    return tuple(modes) if len(modes) == len(operations) else ()


def _decoder(instance: Instance) -> Callable[[tuple[int, ...], tuple[int, ...], str, bool], Schedule]:
    """A function from an order of the operations and their modes to the schedule."""
    job_of = [job for job, route in enumerate(instance.routes.values()) for _ in route]

    @cache
    def inserting() -> Callable[[list[int], list[int]], Schedule]:
        from spindleshop.heuristics import Encoding  # numba is slow to import

        # Ours shifts right where waiting can pay, which a user's may not.
        return Encoding(replace(instance, machines_on="while-working")).decode

    @lru_cache(maxsize=64)
    def decode(order: tuple[int, ...], modes: tuple[int, ...], decoder: str, shifts: bool) -> Schedule:
        if shifts:
            return _shifted_right(instance, decode(order, modes, decoder, False), modes)
        if decoder == "append":
            return build_schedule(instance, order, modes)
        return inserting()([job_of[index] for index in order], [modes[index] for index in order])

    return decode


def _shifted_right(instance: Instance, schedule: Schedule, modes: Sequence[int]) -> Schedule:
    """Each operation as late as it can be while no machine finishes later. Row i of the schedule is operation i."""
    rows = schedule.operations
    order = sorted(range(len(rows)), key=lambda index: (rows[index].start, rows[index].end))
    machine_due = {rows[index].machine: rows[index].end for index in order}
    job_due, starts = dict.fromkeys(instance.jobs, schedule.makespan), [0.0] * len(rows)
    for index in reversed(order):
        job, _, machine, _, start, end = rows[index]
        latest = round(min(job_due[job], machine_due[machine]) - (end - start), 10)
        starts[index] = job_due[job] = machine_due[machine] = latest
    return build_schedule(instance, order, modes, not_before=starts)


def _explain(context: Context, choice: Choice, strings: dict[str, Strings]) -> None:
    """Say what was taken. Where the other way would give other objectives, that is a warning."""
    taken, rivals = choice.convention, choice.rivals

    def say(text: str, other_way: str, *, is_open: bool, is_given: bool = False) -> None:
        if is_open:
            context.warn(f"{text}. No claim confirms that, and it changes the objectives; {other_way}.")
        else:
            note(f"{text}{'; the claims fit that' * (choice.confirmed and not is_given)}.")

    for reading in (taken.machines, taken.speeds):
        if reading.listing and len(strings[reading.kind].listings) > 1:
            (other,) = set(_LISTINGS) - {reading.listing}
            say(
                f"The {reading.kind}s are taken to {_LISTINGS[reading.listing]}",
                f"if they should {_LISTINGS[other]}, name the column {reading.kind}s_{other}",
                is_open=reading is taken.speeds and any(one.speeds.listing == other for one in rivals),
            )
    (other,) = set(DECODERS) - {taken.decoder}
    say(
        f"Chromosomes are decoded by {taken.decoder}: {DECODERS[taken.decoder]}",
        f"if {DECODERS[other]}, give --decoder {other}",
        is_open=any(one.decoder == other for one in rivals),
        is_given=context.decoder is not None,
    )
    if context.instance.waiting_can_pay:
        say(
            f"The operations are {'then' if taken.shifts else 'not'} shifted right to save standby energy",
            "if your decoder shifts them, add your energies or hand in schedules",
            is_open=any(one.shifts != taken.shifts for one in rivals),
        )
