"""Which sweep to make next: its cutoff, its width and its direction. This is tuning, and no proof depends on it.

The work of a sweep grows exponentially with its cutoff. So wide sweeps raise all nodes to one level after another,
each a stride higher, such that a level takes a few times the work of the last. In between, narrow sweeps under the
incumbent (beams) look for schedules. A shop can be ten times easier backwards, so small sweeps are tried both ways.
"""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

_FIRST_STRIDES = 3  # from the bound to the incumbent
_GROWTH = 4.0  # of the work from one level to the next
_SMALL_WORK = 20_000  # less says little about how it will grow
_MOST_WORK_IN_A_RACE = 300_000
_FIRST_WIDTH = 16
_SHARE_FOR_BEAMS = 0.1


class Plan(NamedTuple):
    kind: Literal["beam", "wide", "race"]
    cutoff: float
    width: int
    backwards: bool
    most_work: float = math.inf


@dataclass
class History:
    """Of one node's sweeps."""

    beams: int = 0
    wide: Plan | None = None  # the last, unless it has been raced
    work: int = 0  # of the last wide one
    peak: int = 0
    backwards: bool | None = None  # None until the directions have raced


@dataclass
class Pacing:
    """Of one search."""

    backwards: bool = False  # which direction won the last race
    _level: float = -math.inf
    _stride: float = 0.0
    _work: float = 0.0  # at this level
    _work_before: float = 0.0
    _credit: float = 1.0  # work that beams may take

    def stride(self, bound: float, top: float) -> float:
        """A difference in cost that makes a sweep a few times harder."""
        return self._stride or (top - bound) / _FIRST_STRIDES

    def plan(self, node: History, bound: float, top: float, *, has_costs: bool) -> Plan:
        """For the node of lowest bound. `top` is the cutoff that would close it."""
        backwards = self.backwards if node.backwards is None else node.backwards
        if self._credit > 0 or not has_costs:
            return Plan("beam", top, _FIRST_WIDTH << node.beams, backwards != node.beams % 2)
        if node.wide and _SMALL_WORK / 2 < node.work < _MOST_WORK_IN_A_RACE and node.backwards is None:
            return node.wide._replace(kind="race", backwards=not node.wide.backwards, most_work=node.work)
        if bound >= self._level:
            growth = max(1.0, self._work / max(self._work_before, _SMALL_WORK))
            self._stride = self.stride(bound, top) * (
                min(2, max(0.5, math.log(_GROWTH, growth + 0.01))) if self._stride else 1
            )
            self._level, self._work, self._work_before = bound + self._stride, 0, self._work
        cutoff = self._level if self._level + self._stride / 2 < top else top
        return Plan("wide", cutoff, max(4096, 16 * node.peak), backwards)

    def learn(self, node: History, plan: Plan, work: int, peak: int, *, improved: bool) -> None:
        if plan.kind == "beam":
            node.beams += not improved
            self._credit -= 0 if improved else work
        elif plan.kind == "race":
            self.backwards = node.backwards = plan.backwards == (work < node.work)
        else:
            node.wide, node.work, node.peak = plan, work, peak
            self._work += work
            self._credit += _SHARE_FOR_BEAMS * work
