"""When a request continues a stored study, and what it adds: more runs, more instances, or nothing."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from ...results.record import shop_settings
from ...results.result_json import json_text
from ..design import Design, Run, variants_of


def differences(stored: Design, asked: Design, first_runs: int) -> Iterator[str]:
    """Why the stored runs are no part of the study asked for. Each completes "holds a study ...".

    Any number of runs from the study's first on will do, so a command that once worked on a folder always does.
    """
    if stored.kind != asked.kind:
        yield f"of {stored.kind}, not of {asked.kind}"
    stored_as = {instance.name: instance for instance in stored.instances}
    for new in asked.instances:
        old = stored_as.get(new.name)
        if old is None and stored.settings["box"]:
            yield f"with a box of its own, which does not serve for {new.name} too"
        elif old not in (None, new):
            yield from (f"of {new.name} {text}" for text in _other_settings(shop_settings(old), shop_settings(new)))
            yield f"on other data for {new.name}"
    if asked.runs_each < first_runs:
        yield f"whose runs setting is {stored.runs_each}, and here it is only {asked.runs_each}"
    yield from _other_settings(stored.settings, {name: one for name, one in asked.settings.items() if name != "runs"})


def grown(stored: Design, asked: Design) -> Design:
    """All that is stored keeps its place and its seeds. Further runs take the seeds after the last one in use."""
    names = {instance.name for instance in stored.instances}
    instances = [*stored.instances, *(instance for instance in asked.instances if instance.name not in names)]
    next_seed = max(max(variant.seeds) for variant in stored.variants) + 1
    runs = max(stored.runs_each, asked.runs_each)
    further = variants_of(stored.kind, stored.settings["solvers"], next_seed, runs - stored.runs_each)
    variants = [replace(old, seeds=[*old.seeds, *new.seeds]) for old, new in zip(stored.variants, further, strict=True)]
    return Design(stored.kind, instances, variants, {**stored.settings, "runs": runs})


def runs_asked_for(design: Design, asked: Design) -> list[Run]:
    """All the design's runs, unless it has grown beyond this request."""
    names = {instance.name for instance in asked.instances}
    places = [place for place, instance in enumerate(design.instances) if instance.name in names]
    return [run for place in places for run in design.runs_on(place)[: asked.runs_each * len(design.variants)]]


def _other_settings(stored: Mapping[str, Any], asked: Mapping[str, Any]) -> Iterator[str]:
    for name, value in asked.items():
        old_text, new_text = (json_text(one).replace("null", "not given") for one in (stored.get(name), value))
        if stored.get(name) != json.loads(json_text(value)):
            yield f"whose {name.replace('_', ' ')} setting is {old_text}, and here it is {new_text}"
