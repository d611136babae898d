"""The small interface between the shared loops and the two solvers: a linear query in, an answer out."""

import math
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass

from spindleshop.instances.solving.budget import Budget

from ..bounds.noise import NoiseBound
from ..search.candidate import Plan
from ..search.limits import Cap, PerSpeed


@dataclass(frozen=True)
class Query:
    """Minimise  constant + makespan_cost·T + Σ speed_costs[i][k]·x[i,k] + the bends of `noise`,  within the caps.

    A solver may relax the query, by rounding down for example, but never tighten it. So its bound holds.
    """

    constant: float
    makespan_cost: float
    speed_costs: PerSpeed  # none is negative
    noise: NoiseBound | None = None
    caps: Sequence[Cap] = ()
    makespans: tuple[float, float] | None = None  # the least and the most T; None where only the speeds matter
    tolerance: float = 1e-7  # differences in the objective that need not be told apart
    step: float = 0.0  # if not 0, the objective moves only in multiples of this
    cutoff: float = math.inf  # if given, only values up to this are of interest, and `bound` speaks of those alone
    start: Plan | None = None  # a plan that satisfies the query
    narrow: bool = False  # the cutoff is close to the bound, so the answer is probably that there is nothing
    improve_only: bool = False  # the bound will be ignored
    attempt: int = 0  # a solver may search in another way each time that it is asked again

    @property
    def weighs_speeds(self) -> bool:
        return bool(self.caps or self.noise) or any(map(any, self.speed_costs))


@dataclass(frozen=True)
class Answer:
    """`bound` is infinite if nothing satisfies the query. `finished` means that more time would not help."""

    plans: Sequence[Plan] = ()  # the best comes last
    bound: float = -math.inf
    _: KW_ONLY
    finished: bool = False
    gave_up: bool = False  # the solver cannot take this query on, so it is no use to ask again
    # The objective and the makespan of the best plan as the solver sees them, before it is rebuilt.
    value: float = math.inf
    makespan: float = 0.0


INFEASIBLE = Answer(bound=math.inf, finished=True)
GAVE_UP = Answer(gave_up=True)

Backend = Callable[[Query, Budget], Answer]
