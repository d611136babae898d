"""What a study compares, and on which seeds. It is plain data, so a study's folder can hold all of it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple

from spindleshop.heuristics.settings import CROSSOVERS
from spindleshop.instances import Instance

KINDS = ("algorithms", "parameters", "crossover")
DEFAULT_RUNS = 30
CROSSOVER_RATES = (0.7, 0.8, 0.9)
MUTATION_RATES = (0.4, 0.6, 0.8)


@dataclass(frozen=True)
class Variant:
    """One of the things compared: a solver, the GA settings that set it apart, and a seed for each of its runs."""

    label: str
    solver: str
    factors: Mapping[str, Any]
    seeds: Sequence[int]


class Run(NamedTuple):
    """`instance` and `variant` are places in the design's lists."""

    instance: int
    variant: int
    seed: int


@dataclass(frozen=True)
class Design:
    """`settings` holds whatever else decides the outcome. Where the runs are carried out does not."""

    kind: str
    instances: Sequence[Instance]
    variants: Sequence[Variant]
    settings: Mapping[str, Any]

    @property
    def scores_fronts(self) -> bool:
        """Whether a run gives a front, which the indicators score, and not a value of F."""
        return self.kind == "algorithms"

    @property
    def runs_each(self) -> int:
        """Of each variant on each instance."""
        return len(self.variants[0].seeds)

    def runs_on(self, instance: int) -> list[Run]:
        """The variants take turns, so that a machine's changing load falls on all of them alike."""
        rounds = zip(*(variant.seeds for variant in self.variants), strict=True)
        return [Run(instance, variant, seed) for seeds in rounds for variant, seed in enumerate(seeds)]


def variants_of(kind: str, solvers: Sequence[str], seed: int, runs: int) -> list[Variant]:
    """Run r of each solver takes the seed plus r, as in `compare`.

    Variants of one solver get seeds of their own. On equal seeds they would start from equal populations, and the
    tests assume independent samples.
    """
    if kind == "algorithms":
        return [Variant(name, name, {}, list(range(seed, seed + runs))) for name in solvers]
    levels: dict[str, dict[str, Any]]
    if kind == "crossover":
        levels = {operator: {"crossover": operator} for operator in CROSSOVERS}
    else:
        levels = {
            f"XOVR {crossing}, MUTR {mutating}": {"crossover_rate": crossing, "mutation_rate": mutating}
            for crossing, mutating in product(CROSSOVER_RATES, MUTATION_RATES)
        }
    return [
        Variant(label, solvers[0], factors, list(range(seed + place * runs, seed + (place + 1) * runs)))
        for place, (label, factors) in enumerate(levels.items())
    ]
