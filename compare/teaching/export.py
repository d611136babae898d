"""The MIP as an LP or MPS file, for any solver to read."""

import os
import tempfile
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pyomo.common.log import LoggingIntercept

from spindleshop.instances import Goal, InputError, Instance
from spindleshop.instances.files import write_atomically
from spindleshop.instances.instance import OBJECTIVES
from spindleshop.instances.objectives import UNITS
from spindleshop.models.bounds.noise import NoiseBound
from spindleshop.models.bounds.quantities import mode_times
from spindleshop.models.custom.mip import precision_doubt
from spindleshop.models.linear.stated import stated_query
from spindleshop.models.mip.highs import PYOMO_LOCK
from spindleshop.models.mip.model import Model, add_idle_times, shop_model
from spindleshop.models.mip.objective import set_objective
from spindleshop.models.search.pool import Pool
from spindleshop.models.search.problem import MAKESPAN, Limits

from .labels import Labels, legal

_COMMENT_MARKS = {".lp": "\\", ".mps": "*"}
_WIDEST_NOISE_RANGE = 1e8  # of the exposure or the total time; beyond it, rounding outweighs the bound's own error


def check_suffix(path: str | os.PathLike[str]) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in _COMMENT_MARKS:
        raise InputError(f"{path}: the name must end in .lp or .mps, which chooses the format")
    return suffix


def write_model(instance: Instance, goal: Goal, formulation: str, path: str | os.PathLike[str]) -> list[str]:
    """Write the file, and return the caveats that stand at its top."""
    suffix, horizon = check_suffix(path), short_horizon(instance, goal)
    query = stated_query(instance, goal, horizon)
    caveats = [_noise_caveat(instance, query.noise)] if query.noise else []
    if doubt := precision_doubt(instance, horizon):
        caveats.append(f"Check any answer to this file: {doubt}, so it may let operations overlap.")
    with PYOMO_LOCK:
        model = shop_model(instance, mode_times(instance), horizon, formulation)
        if query.counts_idle_time:
            add_idle_times(model, instance, mode_times(instance), horizon)
        set_objective(model, instance, query)
        try:
            body = _written(model, Labels.of(instance, legal), suffix)
        except OSError as error:
            raise InputError(
                f"{path}: its temporary copy cannot be written ({error.strerror}); free some space"
            ) from error
    notes = [
        f"spindleshop: the {formulation} big-M model of {instance.name[:60]!a}, with times in min.",
        _objective_note(goal),
        *[f"For their standby power, the machines are on {instance.machines_on}."] * instance.has_standby,
        *[f"The base power is {instance.base_power:.12g} kW."] * bool(instance.base_power),
        *caveats,
        f"No schedule here ends after {horizon:.12g}. An optimum does not need to, unless you add constraints.",
        "In a name, J2.3 is operation 3 of job J2. ONE_VAR_CONSTANT, if present, carries the objective's constant.",
        *["M1.800 is the speed 800 on machine M1."] * instance.has_choice,
        *_respelled(instance),
    ]
    lines = (f"{_COMMENT_MARKS[suffix]} {line}\n" for note in notes for line in textwrap.wrap(note, 76))
    write_atomically(path, "".join(lines) + body)
    return caveats


def short_horizon(instance: Instance, goal: Goal = MAKESPAN) -> float:
    """A makespan beyond which the goal has no need to go; where it can be, that of a dispatched schedule."""
    pool = Pool.at_start(instance)
    shortest = pool.best(MAKESPAN, Limits())
    return shortest.objectives.makespan if shortest and not any(goal.slopes[1:]) else pool.horizon


def _written(model: Model, labels: Labels, suffix: str) -> str:
    def name_of(member: Any) -> str:
        index = ",".join(labels.at(member))
        return str(member.parent_component().local_name) + (f"({index})" if index else "")

    # Pyomo writes only to a path. It would print a warning for a constant objective, which is no fault.
    with tempfile.TemporaryDirectory() as folder, LoggingIntercept(module="pyomo.core"):
        file = Path(folder, f"model{suffix}")
        if suffix == ".lp":
            model.write(str(file), io_options={"labeler": name_of})
        else:
            # Not every reader knows OBJSENSE, and all minimise without it.
            model.write(str(file), io_options={"labeler": name_of, "skip_objective_sense": True}, int_marker=True)
        return file.read_text()


def _objective_note(goal: Goal) -> str:
    if not (goal.weights and goal.box):
        return f"The objective is the {goal.objective} in {UNITS[str(goal.objective)]}."
    terms = [
        f"{slope:.12g} ({name} - {origin:.12g})"
        for name, slope, origin in zip(OBJECTIVES, goal.slopes, goal.origin, strict=True)
        if slope
    ]
    weights = ",".join(f"{weight:.6g}" for weight in goal.weights)
    return f"The objective is F = {' + '.join(terms) or 0}, for the weights {weights}."


def _noise_caveat(instance: Instance, noise: NoiseBound) -> str:
    width = max(ratio.marks[-1] / ratio.marks[0] for ratio in (noise.exposure, noise.total_time))
    if width > _WIDEST_NOISE_RANGE:
        raise InputError(
            f"{instance.name}: the speeds change the exposure or the total time by a factor of {width:.2g}, but one "
            f"file can bound the noise over {_WIDEST_NOISE_RANGE:g} at most; give noise no weight, or use solve"
        )
    return (
        f"Noise is not linear, so the file holds a piecewise lower bound on it, of {len(noise.exposure.marks) - 1} "
        f"secants and {len(noise.total_time.marks)} tangents. For any schedule, and so at the optimum, its objective "
        f"is at most {1.05 * noise.worst_error:.2g} below the true value."  # rounding to two digits must not lower it
    )


def _respelled(instance: Instance) -> Iterator[str]:
    for kind, labels in (("job", instance.jobs), ("machine", instance.machines)):
        for label, spelled in zip(labels, legal(labels), strict=True):
            if spelled != label:
                yield f"{spelled} is the {kind} {label[:100]!a}."
