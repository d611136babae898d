"""Whether the objectives that a schedule claims are its own."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import replace

from spindleshop.instances import Instance, evaluate
from spindleshop.instances.instance import MACHINES_ON
from spindleshop.instances.objectives import UNITS, chosen_speeds
from spindleshop.instances.tables.columns import ENERGY, NOISE, TIME
from spindleshop.instances.tables.table import Printed

from .context import Context
from .entries import Entry

# Objective -> each of its other units, with its size in ours.
OTHER_UNITS = {
    name: {spellings.split()[0]: float(size) for spellings, size in quantity.units.items() if size != 1}
    for name, quantity in (("makespan", TIME), ("energy", ENERGY), ("noise", NOISE))
}


def leeway(claim: Printed) -> float:
    """How far a true claim may be off: by its printed rounding, and by sums in single precision."""
    return claim.step / 2 + min(1e-6 * abs(claim.value), 1e-4) + 1e-9 * abs(claim.value)


def holds(claim: Printed, true: float, slack: float = 0.0) -> bool:
    return abs(claim.value - true) <= leeway(claim) + slack


def units_that_fit(instance: Instance, entry: Entry, objective: str, claim: Printed, true: float) -> set[str]:
    """Those in which the claim holds. One digit is too little to tell another unit by."""
    slack = slack_on(instance, entry, objective)
    sizes = {UNITS[objective]: 1.0} | (OTHER_UNITS[objective] if claim.digits > 1 else {})
    return {unit for unit, size in sizes.items() if holds(claim, true / size, slack / size)}


def slack_on(instance: Instance, entry: Entry, objective: str) -> float:
    """How far rounded start times can move an objective."""
    waiting = instance.base_power + sum(instance.standby_power.values()) * instance.has_standby
    return entry.time_slack * {"makespan": 1.0, "energy": waiting / 60, "noise": 0.0}[objective]


def check_claims(context: Context, entries: Sequence[Entry]) -> None:
    """For one file's schedules. Claims that all hold in another unit are taken to be in that unit."""
    instance = context.instance
    for objective in instance.objectives:
        stated = list(_stated(instance, entries, objective))
        fitting = [units_that_fit(instance, entry, objective, claim, true) for entry, claim, true in stated]
        common = set.intersection(*fitting) if fitting else set()
        if common and UNITS[objective] not in common:
            unit = min(common)
            context.warn(
                f"The claims on the {objective} hold in the unit {unit}, not in {UNITS[objective]}, and are read so. "
                f"A title such as {objective} ({unit}) says that."
            )
            continue
        false = [one for one, units in zip(stated, fitting, strict=True) if UNITS[objective] not in units]
        for entry, claim, true in false:
            entry.add_fault(
                "claim", f"claims the {objective} {claim.value:.12g} but has {true:.10g} {UNITS[objective]}"
            )
        if len(false) > len(stated) / 2 and (cause := _likely_cause(instance, objective, false)):
            context.warn(f"Most claims on the {objective} are false. {cause}")


def _stated(instance: Instance, entries: Sequence[Entry], objective: str) -> Iterator[tuple[Entry, Printed, float]]:
    for entry in entries:
        if entry.schedule and entry.objectives and not _are_per_operation(instance, entry, objective):
            yield from ((entry, claim, getattr(entry.objectives, objective)) for claim in entry.claims_on(objective))


def _are_per_operation(instance: Instance, entry: Entry, objective: str) -> bool:
    """A schedule's table may list each operation's own energy or noise, which is no claim about the whole."""
    claims = entry.claims_on(objective)
    if objective == "makespan" or len(claims) < 2 or entry.schedule is None:
        return False
    speeds = chosen_speeds(instance, entry.schedule)
    own = sorted((speed.kwh if objective == "energy" else speed.noise) or 0.0 for speed in speeds)

    def all_hold(size: float) -> bool:
        places = ((claim, bisect_left(own, claim.value * size)) for claim in claims)
        return all(any(holds(claim, x / size) for x in own[max(0, at - 1) : at + 1]) for claim, at in places)

    return any(map(all_hold, (1.0, *OTHER_UNITS[objective].values())))


def _likely_cause(instance: Instance, objective: str, false: Sequence[tuple[Entry, Printed, float]]) -> str | None:
    if objective == "energy" and any(instance.standby_power.values()):
        for way in MACHINES_ON:
            other = replace(instance, machines_on=way)
            energies = ((claim, evaluate(other, entry.schedule).energy) for entry, claim, _ in false if entry.schedule)
            if all(holds(claim, energy or 0.0) for claim, energy in energies):
                return f"They hold with --machines-on {way}."
    if objective == "energy" and all(claim.value > true for _, claim, true in false):
        return "If they include standby or base power, give the instance the same."
    if false[0][0].form == "chromosome":
        return "If the notes do not describe your genes and your decoder, hand in its schedules."
    return None
