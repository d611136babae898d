"""Which of the instance's operations each row of a schedule is. A row's job is an index into the instance's jobs."""

import re
from collections.abc import Collection, Sequence

from spindleshop.instances import Instance

from .numbering import Numbering, shared_names


def operations_by_label(jobs: Sequence[int | None], labels: Sequence[str], numbering: Numbering) -> list[int | None]:
    """A label is the step's number or place in its job, or else it names the operation in the whole shop."""
    instance, names = numbering.context.instance, shared_names()
    routes = list(instance.routes.values())
    numbers = [names(tuple(str(instance.operations[index].number) for index in route)) for route in routes]
    pairs = {(job, label) for job, label in zip(jobs, labels, strict=True) if job is not None}
    if any(job for job, _ in pairs) and not all(label in numbers[job].labels for job, label in pairs):
        named = operations_in_shop(instance, {label for _, label in pairs})
        if named and all(named[label] in routes[job] for job, label in pairs):
            return [None if job is None else named[label] for job, label in zip(jobs, labels, strict=True)]
    cells = [(label, None if job is None else numbers[job]) for job, label in zip(jobs, labels, strict=True)]
    places = numbering.resolve("operation", cells)
    return [None if job is None or at is None else routes[job][at] for job, at in zip(jobs, places, strict=True)]


def operations_in_shop(instance: Instance, labels: Collection[str]) -> dict[str, int]:
    """The operations that labels name without a job beside them, or none unless they all do so in one way.

    They count through the shop, job by job, or give the job and the step, as O12, O1,2 and 102 do.
    """
    steps = [(job, step) for job, route in enumerate(instance.routes.values()) for step in range(len(route))]
    written = {label: " ".join(str(int(number)) for number in re.findall("[0-9]{1,9}", label)) for label in labels}
    for form in ("{index}", "{job} {step}", "{job}{step}", "{job}{step:02}"):
        for base in (0, 1):
            texts = (
                form.format(index=at + base, job=job + base, step=step + base) for at, (job, step) in enumerate(steps)
            )
            index_of = {text if " " in text else str(int(text)): index for index, text in enumerate(texts)}
            if len(index_of) == len(steps) and all(text in index_of for text in written.values()):
                found = {label: index_of[text] for label, text in written.items()}
                # A first operation among them shows the base.
                if 0 in found.values():
                    return found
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
