"""A study as its caller asked for it: checked, and turned into a design and a job for each run."""

import hashlib
import inspect
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property, partial

from spindleshop.instances import Box, InputError, Instance, weight_lattice
from spindleshop.instances.solving.budget import Budget

from ..running.runner import Runner, weights_for
from ..solvers.function import NameOrFunction, solver_name
from ..solvers.options import MAX_SEED, Options
from ..solvers.table import EXACT_SOLVERS, HEURISTICS, PAPER_GAS, check_solvers
from .design import KINDS, Design, Run, variants_of
from .runs.jobs import Job

MAX_RUNS = 10_000


@dataclass(frozen=True)
class Request:
    """Whatever is wrong is said here, before a file is written or a minute is spent."""

    kind: str
    instances: Sequence[Instance]
    solvers: Sequence[NameOrFunction]
    runs: int
    order: int
    weights: Sequence[float] | None
    front_time_limit: float
    options: Options

    def __post_init__(self) -> None:
        if self.kind not in KINDS:
            raise InputError(f"study is {self.kind!r} but must be one of {', '.join(KINDS)}")
        if not isinstance(self.runs, int) or not 1 <= self.runs <= MAX_RUNS:
            raise InputError(f"runs is {self.runs!r} but must be a whole number from 1 to {MAX_RUNS:,}")
        Budget.of(self.front_time_limit)
        self._check_instances()
        self._check_solvers()
        self._check_goals()
        if self.options.box:
            _ = Runner(self.instances[0], self.solvers, self.options).box  # refuses one that lacks a range
        if self.design.variants[-1].seeds[-1] > MAX_SEED:
            raise InputError(f"seed {self.options.seed} with {self.runs} runs passes {MAX_SEED}; use a smaller seed")
        for name in self.design.variants[0].factors:
            if (given := getattr(self.options.ga, name)) != getattr(Options().ga, name):
                raise InputError(f"{name.replace('_', ' ')} is {given}, but this study varies it; leave it out")

    @cached_property
    def design(self) -> Design:
        names, options = [solver_name(solver) for solver in self.solvers], self.options
        variants = variants_of(self.kind, names, options.seed, self.runs)
        recorded = {
            "solvers": names,
            "runs": self.runs,
            "seed": options.seed,
            "order": self.order if self.weights is None else None,
            "weights": None if self.weights is None else weights_for(self.instances[0], self.weights),
            "time_limit": options.time_limit,
            "front_time_limit": self.front_time_limit if self.kind == "algorithms" else None,
            "box": asdict(options.box) if options.box else None,
            **{name: value for name, value in asdict(options.ga).items() if name not in variants[0].factors},
            "solver_code": {solver_name(one): _code_digest(one) for one in self.solvers if callable(one)} or None,
        }
        return Design(self.kind, self.instances, variants, recorded)

    def job(self, design: Design, run: Run, box: Box) -> Job:
        """A run has one thread, as the executor keeps every core busy with a run of its own."""
        variant = design.variants[run.variant]
        ga = replace(self.options.ga, **variant.factors)
        options = Options(time_limit=self.options.time_limit, workers=1, seed=run.seed, box=box, ga=ga)
        solver = next(solver for solver in self.solvers if solver_name(solver) == variant.solver)
        return Job(design.instances[run.instance], solver, options, self.order, self.weights, design.scores_fronts)

    def _check_instances(self) -> None:
        if not self.instances:
            raise InputError("no instance is given; give one or more")
        name, count = Counter(instance.name for instance in self.instances).most_common(1)[0]
        if count > 1:
            raise InputError(f"{count} instances are named {name!r}; give each once, under a name of its own")
        if self.options.box and len(self.instances) > 1:
            raise InputError(f"one box is given for {len(self.instances)} instances; leave it out, or study each alone")

    def _check_solvers(self) -> None:
        for solver in self.solvers:
            if not callable(solver) and solver not in HEURISTICS:
                reason = "gives the reference, and is not studied" if solver in EXACT_SOLVERS else "is unknown"
                raise InputError(f"solver {solver!r} {reason}; name any of {', '.join(HEURISTICS)}")
        for instance in self.instances:
            check_solvers(instance, self.solvers, self.options)
        if self.kind != "algorithms" and (len(self.solvers) > 1 or self.solvers[0] not in PAPER_GAS):
            names = ", ".join(map(solver_name, self.solvers))
            raise InputError(f"solvers are {names}, but the {self.kind} study varies one GA; name moga or nsga2")

    def _check_goals(self) -> None:
        weight_lattice(self.instances[0], self.order)
        if self.weights is None:
            return
        if self.kind == "algorithms":
            raise InputError("weights are given, but the algorithms study compares whole fronts; leave them out")
        for instance in self.instances:
            weights_for(instance, weights_for(self.instances[0], self.weights))


def _code_digest(function: object) -> str:
    """Changes with a function's own source and with the numbers and text that `partial` binds, but not its callees."""
    bound: list[object] = []
    while isinstance(function, partial):
        given = [*enumerate(function.args), *sorted(function.keywords.items())]
        bound += [(key, value) for key, value in given if isinstance(value, str | int | float)]
        function = function.func
    try:
        source = inspect.getsource(function if inspect.isroutine(function) else type(function))
    except (OSError, TypeError):  # typed at a prompt, or compiled
        source = ""
    return hashlib.sha256(repr((source, bound)).encode()).hexdigest()[:12]
