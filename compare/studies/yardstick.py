"""What every run on an instance is measured with. An exact solver's result can depend on the clock, so it is stored."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from spindleshop.instances import Box, InputError, Instance, Objectives

from ..running.interrupts import stop_on_ctrl_c
from ..running.runner import Runner
from ..solvers.options import EXACT_TIME_LIMIT
from ..solvers.options import Options as Settings


@dataclass(frozen=True)
class Yardstick:
    """`exact_front` is None unless it was proven complete."""

    box: Box
    exact_front: Sequence[Objectives] | None


def compute_yardstick(instance: Instance, settings: Settings, front_time_limit: float | None) -> Yardstick:
    """The runs' time limit does not apply here: a short one should not cost the box its proof."""
    with stop_on_ctrl_c() as stop:
        box_settings = replace(settings, time_limit=max(EXACT_TIME_LIMIT, front_time_limit or 0))
        runner = Runner(
            instance, ["moga"], box_settings, stop
        )  # the box is the same for any solver, and moga fits any size
        box, front = runner.box, None
        if front_time_limit and not stop.is_set():
            front = _exact_front(replace(runner, options=replace(settings, box=box, time_limit=front_time_limit)))
    if stop.is_set():
        raise KeyboardInterrupt  # what was cut short must not become the measure of the whole study
    return Yardstick(box, front)


def _exact_front(runner: Runner) -> list[Objectives] | None:
    try:
        runner = replace(runner, solvers=["cpsat"])
    except InputError:  # too large for an exact model
        return None
    solutions, complete = runner.solve_front("cpsat", runner.lattice_goals(5))
    return [solution.objectives for solution in solutions if solution.objectives] if complete else None
