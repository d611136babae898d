"""The values that an instance's objectives can take at all. They show a wrong unit, and which column is which."""

from collections.abc import Sequence
from functools import lru_cache
from statistics import median

from spindleshop.instances import Instance
from spindleshop.instances.box import Range, energy_range, noise_range
from spindleshop.instances.objectives import UNITS
from spindleshop.instances.tables.table import Printed
from spindleshop.models.bounds.windows import Windows, serial_horizon

from .claims import OTHER_UNITS, leeway
from .context import Context
from .entries import Entry

_FAR_BELOW = 0.5  # of the least value: a point that is nearer is only impossible


@lru_cache(maxsize=2)
def possible_ranges(instance: Instance) -> dict[str, Range]:
    """No schedule lies below them, and none above unless it has a moment when every machine waits."""
    windows = Windows.of(instance, [[speed.time for speed in op.speeds] for op in instance.operations])
    longest = serial_horizon(instance)
    spans = (windows.makespan_bound(instance), longest), energy_range(instance, longest), noise_range(instance)
    return {name: span for name, span in zip(UNITS, spans, strict=True) if span}


def is_plausible(claim: Printed, span: Range, size: float = 1.0) -> bool:
    """`size` is that of the claim's unit."""
    return (
        _FAR_BELOW * span[0] <= (claim.value + leeway(claim)) * size and (claim.value - leeway(claim)) * size <= span[1]
    )


def check_units(context: Context, entries: Sequence[Entry]) -> None:
    """Warn of points that lie far outside what the instance allows."""
    points = [entry for entry in entries if entry.is_point]
    for name, span in possible_ranges(context.instance).items() if points else ():
        odd = [claim for entry in points for claim in entry.claims_on(name) if not is_plausible(claim, span)]
        if odd:
            context.warn(
                f"In {len(odd):,} of {len(points):,} points the {name} is far from what {context.instance.name} "
                f"allows, such as {odd[0].value:.6g} against {span[0]:.6g} to {span[1]:.6g} {UNITS[name]}. "
                + _advice(name, odd, span)
            )


def _advice(name: str, odd: Sequence[Printed], span: Range) -> str:
    typical = median(claim.value for claim in odd)
    units = [
        (unit, size)
        for unit, size in OTHER_UNITS[name].items()
        if typical * size >= span[0] / 2 and all(is_plausible(claim, span, size) for claim in odd)
    ]
    if not units:
        return "Check the unit, and that the points are this instance's, on its definition and not scaled."
    unit, size = units[0]
    factor = f"{1 / size:,.0f} times too large" if size < 1 else f"{size:,.0f} times too small"
    return f"It is about {factor}; if its unit is {unit}, say so in the title, as in {name} ({unit})."
