"""Running solvers by name on one instance, each with its own budget and all with the same box."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property, partial
from importlib import import_module
from threading import Event
from types import ModuleType

from spindleshop.instances import Box, Goal, InputError, Instance, Solution, evaluate, weight_lattice
from spindleshop.instances.solving.budget import Budget, available_cores

from ..report.versions import library_versions
from ..results.result import Result
from . import own_solver
from .interrupts import Interrupted
from .options import EXACT_SOLVERS, HEURISTICS, Settings
from .own_solver import Solver, solver_name


def check_solvers(instance: Instance, solvers: Sequence[Solver]) -> None:
    """Refuse at once what would fail later: an unknown or repeated name, or a model too large to build."""
    known = EXACT_SOLVERS + HEURISTICS
    names = [solver_name(solver) for solver in solvers]
    if not names:
        raise InputError(f"no solver is given; name one or more of {', '.join(known)}")
    for solver, name in zip(solvers, names, strict=True):
        if not callable(solver) and solver not in known:
            raise InputError(f"solver is {solver!r} but must be one of {', '.join(known)}")
        if callable(solver) and name in known:
            raise InputError(f"your solver function is named {name!r}, like one of ours; give it another name")
        if names.count(name) > 1:
            raise InputError(f"solver {name!r} is given twice; give each solver once, under a name of its own")
        if name in EXACT_SOLVERS:
            from spindleshop.models.size import check_size

            check_size(name, instance)


@dataclass(frozen=True)
class Runner:
    instance: Instance
    solvers: Sequence[Solver]
    settings: Settings
    stop: Event

    def __post_init__(self) -> None:
        check_solvers(self.instance, self.solvers)
        for schedule in self.settings.starts:
            evaluate(self.instance, schedule)

    @cached_property
    def box(self) -> Box:
        given = self.settings.box
        if given is None:
            from spindleshop.models.box import compute_box

            return compute_box(self.instance, self._budget("box", self.settings.exact_time_limit / 10))
        for name in self.instance.objectives:
            if getattr(given, name) is None:
                raise InputError(f"box: has no {name} range, which {self.instance.name} needs; give its min and max")
        return Box(**{name: getattr(given, name) for name in self.instance.objectives}, proven=given.proven)

    def lattice_goals(self, order: int) -> list[Goal]:
        return [Goal.weighted(weights, self.box) for weights in weight_lattice(self.instance, order)]

    def solve_goals(self, solver: Solver, goals: Sequence[Goal], run: int = 0) -> list[Solution]:
        """One solution for each goal. Run r of a heuristic takes the seed plus r."""
        settings, seed = self.settings, self.settings.seed + run
        if not isinstance(solver, str):
            return own_solver.solve_goals(solver, self.instance, goals, seed, self._budget_of(solver, run))
        if solver in EXACT_SOLVERS:
            budget = self._budget_of(solver)
            from spindleshop.models.exact import solve_goals

            return solve_goals(solver, self.instance, goals, budget, settings.formulation, settings.starts)
        heuristic = _heuristic(solver)
        return list(heuristic.solve_goals(self.instance, goals, settings.ga, seed, self._budget_of(solver, run)))

    def solve_front(self, solver: Solver, goals: Sequence[Goal]) -> tuple[list[Solution], bool]:
        """The non-dominated points that the solver finds, and whether it proved that none is missing."""
        settings = self.settings
        if not isinstance(solver, str):
            return own_solver.solve_front(solver, self.instance, goals, settings.seed, self._budget_of(solver)), False
        if solver in EXACT_SOLVERS:
            budget = self._budget_of(solver)
            from spindleshop.models.exact import solve_front

            return solve_front(solver, self.instance, goals, budget, settings.formulation, settings.starts)
        heuristic = _heuristic(solver)
        return heuristic.solve_front(self.instance, goals, settings.ga, settings.seed, self._budget_of(solver)), False

    def result(
        self, command: str, box: Box | None, solutions: Sequence[Solution], complete: bool | None = None, **extra: int
    ) -> Result:
        """The result with its settings and versions. After Ctrl-C it is raised inside `Interrupted`."""
        names = [solver_name(solver) for solver in self.solvers]
        # memetic sizes itself, so the paper's settings are recorded only for the solvers that use them.
        ga = self.settings.ga.for_instance(self.instance) if {"moga", "nsga2"} & set(names) else self.settings.ga
        recorded = {
            "solvers": names,
            "time_limit": self.settings.time_limit,
            "workers": self.settings.workers or available_cores(),
            "seed": self.settings.seed,
            "fixed_speed": self.settings.fixed_speed,
            **({"formulation": self.settings.formulation} if "mip" in names else {}),
            **({"ga": asdict(ga)} if set(names) & set(HEURISTICS) else {}),
            **extra,
        }
        stopped = self.stop.is_set()
        result = Result(command, self.instance, box, tuple(solutions), complete, recorded, library_versions(), stopped)
        if stopped:
            raise Interrupted(result)
        return result

    def _budget_of(self, solver: Solver, run: int = 0) -> Budget:
        name = solver_name(solver)
        seconds = self.settings.exact_time_limit if name in EXACT_SOLVERS else self.settings.time_limit
        return self._budget(f"{name}, run {run + 1}" if run else name, seconds)

    def _budget(self, label: str, seconds: float | None) -> Budget:
        budget = replace(Budget.of(seconds, self.settings.workers), stop=self.stop)
        if self.settings.progress:
            budget = replace(budget, report=partial(self.settings.progress, label))
            budget.report(0.0)
        return budget


def _heuristic(name: str) -> ModuleType:
    return import_module(f"spindleshop.heuristics.{name}")
