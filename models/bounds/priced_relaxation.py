"""A goal with its logarithms made linear, so that prices can bound it.

The noise term is c·ln X − c·ln P. On a span of X the secant lies below ln X, and any tangent lies below −ln P. With
those, and the shortest makespan of a span, the goal becomes a cost L on the modes that never exceeds its value F.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import product

import numpy as np

from spindleshop.instances import Goal
from spindleshop.instances.solving.budget import Budget
from spindleshop.instances.tolerances import ROUNDING

from .noise import DECIBELS
from .prices import Batch, Prices, Question
from .quantities import Span
from .subgradient import Steps, raise_bounds
from .tick_shop import Floats, Table, TickShop

_EXPOSURE, _TOTAL_TIME = 1, 2  # columns of (E, X, P, 1)
_STEPS, _STEPS_FOR_A_RANGE = Steps(200, 1.0, 0.01, 0.9), Steps(150, 1.0, 0.01, 0.9)
_MIXES = 128
_CELLS_IN_ONE_CALL = 30_000_000  # of the tables; the budget is checked between calls


class PricedShop:
    """Asks a shop linear questions, whose rows are factors of (E, X, P, 1)."""

    def __init__(self, shop: TickShop, energy_per_minute: float) -> None:
        self.shop, self.energy_per_minute = shop, energy_per_minute
        self._firsts = np.unique(shop.first_mode)[:-1]
        least, most = (pick.reduceat(shop.amounts, self._firsts).sum(0).tolist() for pick in (np.minimum, np.maximum))
        self.energies, self.exposures, self.total_times = zip(least, most, strict=True)
        self._sizes = np.append(np.maximum.reduceat(np.abs(shop.amounts), self._firsts).sum(0), 1.0)
        # A bound takes a few roundings, of 1.1e-16 each, for each operation, job and machine.
        self.error_share = 2e-15 * (len(shop.tail) + shop.machines)

    def question(self, deadline: int, rows: Sequence[Floats]) -> tuple[Question, float]:
        """The question, and a cost that no schedule reaches."""
        matrix = np.array(rows)
        by_mode = self.shop.amounts @ matrix[:, :3].T
        least, most = (pick.reduceat(by_mode, self._firsts).sum(0) for pick in (np.minimum, np.maximum))
        spreads = np.where(most > least, most - least, 1.0)
        # One change of mode should weigh about as much in a cap as in a machine's ticks.
        matrix[1:] *= len(self._firsts) / spreads[1:, None]
        errors = self.error_share * np.abs(matrix) @ self._sizes
        matrix[1:, 3] -= errors[1:]
        spread = float(spreads[0] + 100 * errors[0])
        return Question(deadline, matrix, errors, self.error_share, spread), most[0] + matrix[0, 3] + spread / 10

    def bound(self, question: Question, prices: Prices, cutoff: float, steps: Steps, budget: Budget) -> float:
        """Move the prices, and return the best bound that they gave."""
        if self.shop.tail.max() > question.deadline:
            return math.inf
        batch = Batch.empty(self.shop, 1)
        calls = math.ceil((steps.number + 1) * prices.finish.size / _CELLS_IN_ONE_CALL)
        shrink = (steps.last_size / steps.first_size) ** (1 / calls)
        for size in (steps.first_size * shrink**call for call in range(calls)):
            part = steps._replace(number=steps.number // calls, first_size=size, last_size=size * shrink)
            if not raise_bounds(self.shop, question, prices, batch, 1, 0, cutoff, part) or budget.expired:
                break
        return float(batch.bound[0])

    def usable_modes(self, question: Question) -> Table | None:
        """Each operation's modes, without those that break a cap or a mix of the caps whatever the others do.

        None if that rules out no mode, or all of an operation's.
        """
        caps = question.rows[1:]
        if not len(caps):
            return None
        mixes = np.linspace(caps[0], caps[-1], _MIXES if len(caps) > 1 else 1).T
        by_mode = self.shop.amounts @ mixes[:3]
        least = np.minimum.reduceat(by_mode, self._firsts)
        extra = by_mode - np.repeat(least, np.diff([*self._firsts, len(by_mode)]), axis=0)
        usable = (extra + least.sum(0) + mixes[3] <= 0).all(axis=1)
        if usable.all() or not np.logical_or.reduceat(usable, self._firsts).all():
            return None
        operation, mode = self.shop.origin[usable].T
        return [mode[operation == index].tolist() for index in range(len(self._firsts))]


@dataclass
class PricedRelaxation:
    """Of the schedules that take at least `makespan` min, meet the deadline and the caps, and have X in a span."""

    priced: PricedShop
    goal: Goal
    most_energy: float
    most_noise: float
    makespan: float = 0.0
    deadline: int = 0
    exposure: Span = (0.0, math.inf)
    tangent_at: float = 0.0  # a total time P
    prices: Prices | None = field(default=None, repr=False)  # the last, to start from

    def __post_init__(self) -> None:
        self.exposure = self.exposure if self.exposure[1] < math.inf else self.priced.exposures
        self.tangent_at = self.tangent_at or sum(self.priced.total_times) / 2

    @property
    def _noise_weight(self) -> float:
        return self.goal.slopes[2] * DECIBELS

    def value(self, sums: Floats) -> float:
        """F at the least makespan, for these (E, X, P)."""
        energy = sums[0] + self.priced.energy_per_minute * self.makespan
        noise = DECIBELS * math.log(sums[_EXPOSURE] / sums[_TOTAL_TIME]) if self._noise_weight else 0.0
        return self.goal.value((self.makespan, energy, noise))

    @property
    def error(self) -> float:
        """The most by which floating point can raise a value."""
        energy = max(map(abs, self.priced.energies)) + self.priced.energy_per_minute * self.makespan
        sizes = self.makespan, energy, 10 * DECIBELS
        terms = zip(self.goal.slopes, sizes, self.goal.origin, strict=True)
        return float(sum(slope * (self.priced.error_share * size + 1e-15 * origin) for slope, size, origin in terms))

    @property
    def secant_gap(self) -> float:
        """About the most by which L lies below F because of the span of X."""
        return self._noise_weight and self._noise_weight * math.log(self.exposure[1] / self.exposure[0]) ** 2 / 8

    def rows(self) -> list[Floats]:
        """L, and then the caps. N <= n is the same as X − 10^(n/10)·P <= 0."""
        weight, (low, high), time = self._noise_weight, self.exposure, self.tangent_at
        cost = np.array([self.goal.slopes[1], 0.0, 0.0, self.value(np.array([0.0, low, time])) - self.error])
        if weight:
            secant = weight * math.log1p((high - low) / low) / (high - low) if high > low else weight / low
            cost += 0.0, secant, -weight / time, weight - secant * low
        # Half of what counts as equal: a schedule that meets a cap on paper is inside, and one inside is admitted.
        most_energy, most_noise = (cap + abs(cap) * ROUNDING / 2 for cap in (self.most_energy, self.most_noise))
        energy_cap = np.array([1.0, 0.0, 0.0, self.priced.energy_per_minute * self.makespan - most_energy])
        noise_cap = np.array([0.0, 1.0, -(10 ** (most_noise / 10)), 0.0])
        return [cost, *(cap for cap in (energy_cap, noise_cap) if np.isfinite(cap).all())]

    def question(self) -> tuple[Question, float]:
        """The least L, and a value of L that no schedule reaches."""
        return self.priced.question(self.deadline, self.rows())

    def bound(self, cutoff: float, budget: Budget) -> float:
        """A bound on F. The span of X shrinks to where F can be below the cutoff."""
        while True:
            question, ceiling = self.question()
            self.prices = prices = self.prices_for(question)
            bound = self.priced.bound(question, prices, min(cutoff, ceiling), _STEPS, budget)
            if bound >= min(cutoff, ceiling):
                return bound if bound < ceiling else math.inf
            if not self._noise_weight or budget.expired:
                return bound
            gap, (shortest, longest) = self.secant_gap, self.priced.total_times
            self.tangent_at = min(max(shortest, prices.mean_sums[_TOTAL_TIME]), longest)
            if gap < (cutoff - bound) / 50:  # as it is when the cutoff is infinite
                return bound
            low, high = self._exposures_below(cutoff, budget)
            if low > high:
                return cutoff
            self.exposure = low, high
            if self.secant_gap >= gap / 2:
                return bound

    def prices_for(self, question: Question) -> Prices:
        """The last prices, stretched to the question's deadline."""
        prices, last = Prices.zero(self.priced.shop, question), self.prices
        if last is not None and last.tick.size:
            prices.tick[:] = last.tick[:, np.arange(question.deadline) * last.tick.shape[1] // question.deadline]
            prices.row[:] = last.row
        return prices

    def criteria(self) -> Floats:
        """Factors of (E, X, P). A schedule Z that is no higher in any than one of the node's, S, is as good in F and L.

        By concavity, F(Z) − F(S) <= e·ΔE + c/X(S)·ΔX − c/P(Z)·ΔP. That is linear in its two unknown slopes, so their
        extremes are enough. L's own slopes lie between those.
        """
        (cost, *caps), weight = (row[:3] for row in self.rows()), self._noise_weight
        if not weight:
            return np.array([cost, *caps])
        corners = product(self.exposure, self.priced.total_times)
        return np.array([*((cost[0], weight / exposure, -weight / time) for exposure, time in corners), *caps])

    def halves(self) -> list["PricedRelaxation"]:
        low, high = self.exposure
        middle = math.sqrt(low) * math.sqrt(high)
        return [replace(self, exposure=span) for span in ((low, middle), (middle, high))]

    def _exposures_below(self, cutoff: float, budget: Budget) -> Span:
        """The part of its span that X can reach while L stays below the cutoff. It may be empty."""
        (low, high), (cost, *caps), ends = self.exposure, self.rows(), []
        cost[3] -= cutoff
        for sign, far_end in ((1, high), (-1, low)):
            question, _ = self.priced.question(self.deadline, [sign * np.eye(4)[_EXPOSURE], cost, *caps])
            prices, past_it = Prices.zero(self.priced.shop, question), sign * far_end + question.spread / 100
            ends.append(sign * self.priced.bound(question, prices, past_it, _STEPS_FOR_A_RANGE, budget))
        return max(low, ends[0]), min(high, ends[1])
