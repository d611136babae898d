"""Running solvers on one instance, each with its own budget and all with the same box."""

from collections.abc import Iterator, Sequence, Sized
from contextlib import contextmanager, nullcontext
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property, partial
from threading import Event
from typing import Any

from spindleshop.instances import Box, Goal, InputError, Instance, Solution, evaluate, weight_lattice
from spindleshop.instances.instance import OBJECTIVES
from spindleshop.instances.notes import collecting_notes, note
from spindleshop.instances.objectives import require_objective
from spindleshop.instances.solving.budget import Budget, available_cores
from spindleshop.instances.solving.goal import Weights, scaled_weights
from spindleshop.instances.solving.solver import Front, Solver

from ..report.versions import library_versions
from ..results.record import shop_settings
from ..results.result import Result
from ..solvers.function import NameOrFunction, solver_name
from ..solvers.options import Options
from ..solvers.table import EXACT_SOLVERS, HEURISTICS, PAPER_GAS, build, check_solvers
from .interrupts import Interrupted


def weights_for(instance: Instance, weights: Sequence[float]) -> Weights:
    """Three checked weights that sum to 1. An instance with two objectives may be given two."""
    if isinstance(weights, Sized) and len(weights) == len(instance.objectives):
        given = dict(zip(instance.objectives, weights, strict=True))
        weights = [given.get(name, 0.0) for name in OBJECTIVES]
    scaled = scaled_weights(weights)
    for name, weight in zip(OBJECTIVES, scaled, strict=True):
        if weight:
            require_objective(instance, name)
    return scaled


@dataclass(frozen=True)
class Runner:
    instance: Instance
    solvers: Sequence[NameOrFunction]
    options: Options
    stop: Event = field(default_factory=Event)
    warnings: list[str] = field(default_factory=list)  # what the solvers have noted, such as a withdrawn proof

    def __post_init__(self) -> None:
        check_solvers(self.instance, self.solvers, self.options)
        for schedule in self.options.starts:
            evaluate(self.instance, schedule)

    @cached_property
    def box(self) -> Box:
        given = self.options.box
        if given is None:
            from spindleshop.models.box import compute_box

            return compute_box(self.instance, self._budget("box", self.options.exact_time_limit / 10))
        for name in self.instance.objectives:
            if getattr(given, name) is None:
                raise InputError(f"box: has no {name} range, which {self.instance.name} needs; give its min and max")
        return Box(**{name: getattr(given, name) for name in self.instance.objectives}, proven=given.proven)

    def goal(self, minimize: str | None, weights: Sequence[float] | None) -> Goal:
        """The goal that `minimize` or `weights` asks for. Both are checked before any time goes into the box."""
        if weights is None:
            goal = Goal.single("makespan" if minimize is None else minimize)
            require_objective(self.instance, str(goal.objective))
            return goal
        if minimize is not None:
            raise InputError(f"both minimize ({minimize}) and weights are given; give one of them")
        return Goal.weighted(weights_for(self.instance, weights), self.box)

    def lattice_goals(self, order: int) -> list[Goal]:
        return [Goal.weighted(weights, self.box) for weights in weight_lattice(self.instance, order)]

    def solve_goals(self, solver: NameOrFunction, goals: Sequence[Goal], run: int = 0) -> list[Solution]:
        """One solution for each goal. Run r of a heuristic takes the seed plus r."""
        with self._run(solver, run) as (built, budget):
            return built.solve_goals(self.instance, goals, budget)

    def solve_front(self, solver: NameOrFunction, goals: Sequence[Goal]) -> Front:
        """The non-dominated points that the solver finds, and whether it proved that none is missing."""
        with self._run(solver, 0) as (built, budget):
            return built.solve_front(self.instance, goals, budget)

    def result(
        self, command: str, box: Box | None, solutions: Sequence[Solution], complete: bool | None = None, **extra: int
    ) -> Result:
        """The result with its settings and versions. After Ctrl-C it is raised inside `Interrupted`."""
        result = Result(
            command,
            self.instance,
            box,
            tuple(solutions),
            complete,
            self._settings() | extra,
            library_versions(),
            self.stop.is_set(),
            warnings=tuple(dict.fromkeys(self.warnings)),
        )
        if result.interrupted:
            raise Interrupted(result)
        return result

    def _settings(self) -> dict[str, Any]:
        names, options = [solver_name(solver) for solver in self.solvers], self.options
        # memetic sizes itself, so the paper's settings are recorded only for the solvers that use them.
        ga = options.ga.for_instance(self.instance) if set(names) & set(PAPER_GAS) else options.ga
        return {
            "solvers": names,
            "time_limit": options.time_limit,
            "workers": options.workers or available_cores(),
            "seed": options.seed,
            "fixed_speed": options.fixed_speed,
            **shop_settings(self.instance),
            **({"formulation": options.formulation} if "mip" in names else {}),
            **({"ga": asdict(ga)} if set(names) & set(HEURISTICS) else {}),
        }

    @contextmanager
    def _run(self, solver: NameOrFunction, run: int) -> Iterator[tuple[Solver, Budget]]:
        name, options = solver_name(solver), replace(self.options, seed=self.options.seed + run)
        seconds = options.exact_time_limit if name in EXACT_SOLVERS else options.time_limit
        solver_and_budget = build(solver, options), self._budget(f"{name}, run {run + 1}" if run else name, seconds)
        # What a user's function notes, as when it reads a file, says nothing about the result.
        with collecting_notes() if isinstance(solver, str) else nullcontext(list[str]()) as notes:
            yield solver_and_budget
        self.warnings.extend(notes)
        for text in notes:
            note(text, warn=True)

    def _budget(self, label: str, seconds: float | None) -> Budget:
        budget = replace(Budget.of(seconds, self.options.workers), stop=self.stop)
        if self.options.progress:
            budget = replace(budget, report=partial(self.options.progress, label))
            budget.report(0.0)
        return budget
