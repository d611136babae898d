"""What CP-SAT and HiGHS are asked, and what they reply."""

import math
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass

from spindleshop.instances.solving.budget import Budget

from ..bounds.noise import NoiseBound
from ..bounds.quantities import Linear, Span
from ..search.candidate import Candidate


@dataclass(frozen=True)
class Query:
    """Minimise the objective plus the piecewise linear part of `noise`, with each cap at 1 or less.

    A solver may relax the query, by rounding down for example, but never tighten it. So its bound holds.
    """

    objective: Linear
    noise: NoiseBound | None = None
    caps: Sequence[Linear] = ()
    makespans: Span | None = None  # the least and the most T; None where only the modes matter
    tolerance: float = 1e-7  # differences in the objective that need not be told apart
    cutoff: float = math.inf  # only values up to this are of interest, and the reply's bound speaks of those alone
    start: Candidate | None = None  # it satisfies the query
    is_probe: bool = False  # the cutoff is close to the bound, so the reply is probably that there is nothing
    improve_only: bool = False  # the bound will be ignored
    precise: bool = False  # the tolerance must be met, even if that takes huge coefficients
    attempt: int = 0  # a solver may search in another way each time that it is asked again

    @property
    def weighs_modes(self) -> bool:
        return bool(self.caps or self.noise) or any(map(any, self.objective.per_mode))

    @property
    def counts_idle_time(self) -> bool:
        return any(total.per_idle_minute for total in (self.objective, *self.caps))


@dataclass(frozen=True)
class Reply:
    """`bound` is infinite if nothing satisfies the query. `finished` means that more time would not help."""

    candidates: Sequence[Candidate] = ()  # the best comes last
    bound: float = -math.inf
    _: KW_ONLY
    finished: bool = False
    gave_up: bool = False  # the solver cannot take this query on, so it is no use to ask again
    value: float = math.inf  # of the best candidate as the solver sees it, before it is rebuilt
    least_time_cost: float = 0.0  # in the best candidate's modes, a bound on the objective's terms in T and idle[m]


INFEASIBLE = Reply(bound=math.inf, finished=True)
GAVE_UP = Reply(gave_up=True)

LinearSolver = Callable[[Query, Budget], Reply]
