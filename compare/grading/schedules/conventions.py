"""Working out how a file writes its modes and decodes its chromosomes, from validity and from its claims."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from spindleshop.instances import Instance, Objectives

from ..claims import holds, units_that_fit
from ..entries import Entry
from .numbering import BY_GENE, Numbering, Reading

_SHARE_OF_FAULTS = 0.05  # of the cells: a reading with so many more faults may be right, of a GA that is faulty
_LEAD = 30  # claims: a convention that is this far behind is not tried further


class Convention(NamedTuple):
    """One way to understand a whole file. Only chromosomes have a decoder, which may then shift right."""

    machines: Reading
    speeds: Reading
    decoder: str = ""
    shifts: bool = False

    @property
    def faults(self) -> int:
        return self.machines.faults + self.speeds.faults


Outcome = Callable[[Convention, int], Objectives | None]  # of the entry at an index, or None if it is not valid


class Choice(NamedTuple):
    """The `rivals` fit the file as well as the `convention` does, but give other objectives."""

    convention: Convention
    confirmed: bool  # by the claims
    rivals: list[Convention]


@dataclass
class _Tally:
    held: Counter[str] = field(default_factory=Counter)  # the claims that hold, by objective
    distance: float = 0.0  # of those from the truth, which tells conventions apart that both round to a claim


def plausible(found: Iterable[Reading]) -> list[Reading]:
    """The readings that explain nearly as many cells as the best one."""
    some = list(found)
    most = min(reading.faults for reading in some) + max(2, _SHARE_OF_FAULTS * len(some[0].cells))
    return [reading for reading in some if reading.faults <= most]


def settle(conventions: Sequence[Convention], entries: Sequence[Entry], solve: Outcome, numbering: Numbering) -> Choice:
    """The claims decide first, then validity, then the options. Of equals, the first decoder is the default."""
    outcome = cache(solve)

    def outcomes(convention: Convention) -> Iterator[Objectives | None]:
        return (outcome(convention, index) for index in range(len(entries)))

    def differ(one: Convention, other: Convention) -> bool:
        return one != other and any(a != b for a, b in zip(outcomes(one), outcomes(other), strict=True))

    def choose(part: Callable[[Convention], Reading], some: list[Convention]) -> list[Convention]:
        options = list(dict.fromkeys(map(part, some)))
        agree = len(options) > 1 and confirmed and not any(differ(some[0], other) for other in some)
        chosen = numbering.choose(options, confirmed=confirmed, agree=agree)
        return [one for one in some if part(one) is chosen]

    equals, confirmed = _best_by_claims(numbering.context.instance, conventions, entries, outcome)
    if len({one.machines for one in equals}) > 1:
        # Overlaps are no evidence on the speeds, as faster ones would always mend them.
        machines = {one.machines for one in _least(equals, lambda one: sum(x is None for x in outcomes(one)))}
        equals = [one for one in equals if one.machines in machines]
    equals = choose(lambda one: one.machines, equals)
    usual = equals[0].machines.listing or BY_GENE
    best, *_ = choose(lambda one: one.speeds, _least(equals, lambda one: one.speeds.listing != usual))
    return Choice(best, confirmed, [other for other in equals if _one_step(best, other) and differ(best, other)])


def _one_step(one: Convention, other: Convention) -> bool:
    """Whether they differ in just one of the things that have a default."""
    steps = (one.speeds.listing != other.speeds.listing, one.decoder != other.decoder, one.shifts != other.shifts)
    return sum(steps) == 1 and (steps[0] or one.speeds is other.speeds)


def _best_by_claims(
    instance: Instance, conventions: Sequence[Convention], entries: Sequence[Entry], outcome: Outcome
) -> tuple[list[Convention], bool]:
    """Those under which the most claims hold, and whether the claims are evidence at all.

    The claims on an objective are evidence only if most hold under some convention. A few would by chance.
    """
    tallies, tried = {convention: _Tally() for convention in conventions}, Counter[str]()
    for index, entry in enumerate(entries):
        claims = {name: some[0] for name in instance.objectives if len(some := entry.claims_on(name)) == 1}
        tried.update(claims.keys())
        for convention, tally in tallies.items() if claims else ():
            objectives = outcome(convention, index)
            for name, claim in claims.items() if objectives else ():
                true = getattr(objectives, name)
                tally.held[name] += bool(units_that_fit(instance, entry, name, claim, true))
                tally.distance += holds(claim, true) * abs(claim.value - true) / (true or 1)
        most = max(tally.held.total() for tally in tallies.values())
        tallies = {convention: tally for convention, tally in tallies.items() if tally.held.total() > most - _LEAD}
        if len(tallies) == 1 and tried.total() >= _LEAD:
            break
    evidence = [name for name in tried if any(tally.held[name] > tried[name] / 2 for tally in tallies.values())]
    best = _least(list(tallies), lambda one: -sum(tallies[one].held[name] for name in evidence))
    best = _least(best, lambda one: one.faults)
    return _least(best, lambda one: round(tallies[one].distance, 9) * bool(evidence)), bool(evidence)


def _least(conventions: Sequence[Convention], cost: Callable[[Convention], float]) -> list[Convention]:
    costs = list(map(cost, conventions))
    least = min(costs)
    return [convention for convention, one in zip(conventions, costs, strict=True) if one == least]
