"""What every run on an instance is measured with. An exact solver's result can depend on the clock, so it is stored."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from spindleshop.instances import Box, InputError, Instance, Objectives
from spindleshop.instances.notes import note

from ...results.gaps import points_of
from ...running.commands import front
from ...running.interrupts import stop_on_ctrl_c
from ...running.runner import Runner
from ...solvers.function import NameOrFunction
from ...solvers.options import EXACT_TIME_LIMIT, Options
from ...solvers.table import check_solvers

_PROVER = "exact"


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
    return ReferenceSet(box, _exact_front(instance, box, options, front_time_limit) if front_time_limit else None)


def _exact_front(instance: Instance, box: Box, options: Options, seconds: float) -> list[Objectives] | None:
    try:
        check_solvers(instance, [_PROVER])
    except InputError:
        note(f"{instance.name}: is too large for an exact front, so its reference is the union of all runs")
        return None
    found = front(instance, _PROVER, box=box, time_limit=seconds, workers=options.workers, progress=options.progress)
    return points_of(found.solutions) if found.complete else None
