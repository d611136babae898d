"""Which of the instance's operations each row of a schedule is. A row's job is an index into the instance's jobs."""

import re
from collections.abc import Sequence

from spindleshop.instances import Instance
from spindleshop.instances.notes import note
from spindleshop.instances.tables.numbers import whole_number

from .numbering import Numbering, shared_names


def operations_by_label(jobs: Sequence[int | None], labels: Sequence[str], numbering: Numbering) -> list[int | None]:
    """A label is the step's number or place in its job, perhaps after the job's own, or its place in the whole shop."""
    instance, names = numbering.context.instance, shared_names()
    routes = list(instance.routes.values())
    numbers = [names(tuple(str(instance.operations[index].number) for index in route)) for route in routes]
    pairs = {(job, label) for job, label in zip(jobs, labels, strict=True) if job is not None and label}
    steps = {}
    if not all(label in numbers[job].labels for job, label in pairs):
        if (base := _base_in_whole_shop(routes, pairs)) is not None:
            note(f"The operations are read as counted through the whole shop, job by job, from {base}.")
            return [
                None if job is None or not x else (whole_number(x) or 0) - base
                for job, x in zip(jobs, labels, strict=True)
            ]
        steps = _without_jobs(pairs)
    cells = [(steps.get(x, x), None if job is None else numbers[job]) for job, x in zip(jobs, labels, strict=True)]
    places = numbering.resolve("operation", cells)
    return [None if job is None or at is None else routes[job][at] for job, at in zip(jobs, places, strict=True)]


def _base_in_whole_shop(routes: Sequence[Sequence[int]], pairs: set[tuple[int, str]]) -> int | None:
    numbers = [(job, whole_number(label)) for job, label in pairs]
    for base in (0, 1) if any(job for job, _ in pairs) else ():
        if all(number is not None and routes[job][0] <= number - base <= routes[job][-1] for job, number in numbers):
            return base
    return None


def _without_jobs(pairs: set[tuple[int, str]]) -> dict[str, str]:
    """The steps in labels such as O12, O1,2 or 102, if every one starts with its job's place."""
    for base in (1, 0):
        found = {label: re.fullmatch(rf"\D*0*{job + base}\D*(\d+)\D*", label) for job, label in pairs}
        if all(found.values()):
            return {label: match[1] for label, match in found.items() if match}
    return {}


def operations_by_start(
    instance: Instance,
    jobs: Sequence[int | None],
    machines: Sequence[int | None],
    times: Sequence[tuple[float, ...]],
    schedules: Sequence[slice],
) -> list[int | None]:
    """In order of time, each row is the first operation of its job that is still to do and that its machine can do."""
    routes, found = list(instance.routes.values()), list[int | None]([None] * len(jobs))
    for rows in schedules:
        left = [list(route) for route in routes]
        for row in sorted(range(len(jobs))[rows], key=times.__getitem__):
            if (job := jobs[row]) is None:
                continue
            number = machines[row]
            machine = None if number is None else instance.machines[number]
            options = (*left[job], *reversed(routes[job]))  # one that is done already is then repeated
            able = (index for index in options if machine in instance.operations[index].machines)
            found[row] = index = options[0] if machine is None else next(able, options[0])
            if index in left[job]:
                left[job].remove(index)
    return found
