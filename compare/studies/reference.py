"""What every run on an instance is measured with. An exact solver's result can depend on the clock, so it is stored."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from spindleshop.instances import Box, InputError, Instance, Objectives

from ..results.gaps import points_of
from ..running.commands import front
from ..running.interrupts import stop_on_ctrl_c
from ..running.runner import Runner
from ..solvers.function import NameOrFunction
from ..solvers.options import EXACT_TIME_LIMIT, Options


@dataclass(frozen=True)
class ReferenceSet:
    """`exact_front` is None unless it was proven complete."""

    box: Box
    exact_front: Sequence[Objectives] | None


def compute_reference(
    instance: Instance, solvers: Sequence[NameOrFunction], options: Options, front_time_limit: float
) -> ReferenceSet:
    """The runs' time limit does not apply here: a short one should not cost the box its proof."""
    with stop_on_ctrl_c() as stop:
        box = Runner(instance, solvers, replace(options, time_limit=max(EXACT_TIME_LIMIT, front_time_limit)), stop).box
    if stop.is_set():
        raise KeyboardInterrupt  # what was cut short must not become the measure of the whole study
    if not front_time_limit:
        return ReferenceSet(box, None)
    try:
        found = front(
            instance, "cpsat", box=box, time_limit=front_time_limit, workers=options.workers, progress=options.progress
        )
    except InputError:  # too large for an exact model
        return ReferenceSet(box, None)
    return ReferenceSet(box, points_of(found.solutions) if found.complete else None)
