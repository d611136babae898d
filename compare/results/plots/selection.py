"""Which figures a result gets, and which of its many schedules are shown."""

from collections.abc import Sequence

from matplotlib.figure import Figure

from spindleshop.instances import Goal, Schedule, Solution, Status
from spindleshop.instances.display import fixed
from spindleshop.instances.objectives import UNITS

from ...figures.gantt import gantt_chart
from ...figures.style import captioned
from ..gaps import grouped, is_heuristic, references
from ..record import Record
from ..result_tables import objective_cells, weights_in_words
from .convergence import convergence_plot
from .front import front_plot
from .gaps import gap_plot

_MOST_HEURISTICS_IN_A_GANTT = 3


def result_figures(result: Record, front: Record | None = None) -> dict[str, Figure]:
    """Every figure that this result has the data for, by its file's name."""
    found = [solution for solution in result.solutions if solution.schedule]
    if not found:
        return {}
    instance, figures = result.instance, {}
    speed = result.settings.get("fixed_speed")
    shop = f"{instance.name} held to one speed ({speed})" if speed else instance.name
    if len(instance.objectives) > 1 and result.command != "solve":
        if result.is_comparison and any(gap.gap is not None and gap.weights for gap in result.gaps):
            figures["gaps"] = captioned(gap_plot(result), f"{shop}: gaps")
        figures["front"] = captioned(front_plot(result, front), f"{shop}: the trade-off between the objectives")
    for name, (subject, schedules) in (_duels(result) if result.is_comparison else _extremes(result, found)).items():
        if len(schedules) > 1:
            figures[name] = captioned(gantt_chart(instance, schedules), f"{shop}: {subject}")
        elif schedules:  # a lone heading would be a title
            ((heading, schedule),) = schedules.items()
            figures[name] = captioned(gantt_chart(instance, schedule), f"{shop}: {subject}; {heading}")
    if any(solution.history and solution.goal for solution in found):
        figures["convergence"] = captioned(convergence_plot(result), f"{shop}: convergence")
    return figures


Charts = dict[str, tuple[str, dict[str, Schedule]]]  # a file's name -> its subject, and its schedules by heading


def _duels(result: Record) -> Charts:
    """The heuristics above the exact solver: for the makespan alone, and for the most even weights."""
    goals = [goal for goal in references(result.solutions) if goal.weights]
    if not goals:
        return _extremes(result, [solution for solution in result.solutions if solution.schedule])
    shortest = max(goals, key=lambda goal: goal.weights or ())
    even = min(goals, key=lambda goal: max(goal.weights or ()))
    charts = {"gantt": shortest} | ({"gantt-balanced": even} if 1 not in (even.weights or ()) else {})
    return {name: (_subject(goal), duel(result, goal)) for name, goal in charts.items()}


def duel(result: Record, goal: Goal) -> dict[str, Schedule]:
    """Each heuristic's best schedule for the goal, then the exact solvers' best."""
    found = [solution for solution in result.solutions if solution.goal == goal and solution.schedule]
    reference = references(result.solutions)[goal]
    heuristics = list(grouped(filter(is_heuristic, found), lambda solution: solution.solver).items())
    shown = [
        (f"{solver}, best of {len(runs)} runs" if len(runs) > 1 else solver, _best(runs))
        for solver, runs in heuristics[:_MOST_HEURISTICS_IN_A_GANTT]
    ]
    if exact := [solution for solution in found if not is_heuristic(solution)]:
        best = _best(exact)
        proven = reference.proven and (best.status is Status.OPTIMAL or best is reference.best)
        shown.append((f"optimum ({best.solver})" if proven else f"{best.solver}, not proven optimal", best))
    return _by_heading(result, shown)


def _extremes(result: Record, found: Sequence[Solution]) -> Charts:
    if len(found) == 1:
        only = found[0]
        name = f"optimum ({only.solver})" if only.goal and only.status is Status.OPTIMAL else only.solver
        return {"gantt": (_subject(only.goal), _by_heading(result, [(name, only)]))}
    shown = [(f"least {name} found", _least(found, name)) for name in result.instance.objectives]
    return {"gantt": ("the best schedule found for each objective", _by_heading(result, shown))}


def _least(solutions: Sequence[Solution], objective: str) -> Solution:
    return min(solutions, key=lambda solution: (getattr(solution.objectives, objective), solution.objectives))


def _best(solutions: Sequence[Solution]) -> Solution:
    return min(solutions, key=lambda one: (one.status is not Status.OPTIMAL, one.value, one.objectives))


def _subject(goal: Goal | None) -> str:
    if goal is None:
        return "the schedule"
    if goal.weights and goal.weights[0] < 1:
        return weights_in_words(goal.weights)
    return f"minimising the {goal.objective or 'makespan'}"


def _by_heading(result: Record, shown: Sequence[tuple[str, Solution]]) -> dict[str, Schedule]:
    charts = {}
    for name, solution in shown:
        cells = zip(result.instance.objectives, objective_cells(result.instance, solution.objectives), strict=True)
        facts = [f"{objective} {cell} {UNITS[objective]}" for objective, cell in cells]
        if result.is_comparison and solution.weights and solution.weights[0] < 1:
            facts.append(f"F {fixed(solution.value, 4)}")
        if solution.schedule:
            charts[f"{name}: {', '.join(facts)}"] = solution.schedule
    return charts
