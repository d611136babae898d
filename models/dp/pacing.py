"""Which sweep to make next: its cutoff, its width and its direction. This is tuning, and no proof depends on it.

The work of a full sweep grows with about the fourth power of its rise, which is how far its cutoff lies above the
node's priced bound. So each node rises in steps, and each step takes a few times the work of the last. In between,
narrow sweeps under the incumbent (beams) look for schedules. A shop can be ten times easier backwards, so the two
directions race once while the work is small.
"""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

from ..bounds.prices import Question
from .dominance import MOST_LABELS
from .sweep import Sweep

_FIRST_WORK = 8_000  # about what it takes to set up a sweep
_GROWTH = 5.0  # of the work from one step to the next
_LEAP = 2.5  # a step may take so many times more if it then closes the node
_PATIENCE = 10  # a sweep that takes so many times more than expected is given up
_RACE_WORK = 10_000
_FIRST_WIDTH = 16
_SHARE_FOR_BEAMS = 0.1
_SLACK_SHARE, _FINAL_RISES = 0.25, 5
_GAIN = 0.3


class Plan(NamedTuple):
    kind: Literal["beam", "full", "race"]
    cutoff: float
    most_gain: float
    backwards: bool
    width: int = MOST_LABELS
    most_work: float = math.inf


@dataclass
class Scale:
    """What the searches on one shop have learnt about it."""

    first_rise: float = 0.005  # as a share of the spread of the costs, such that a sweep takes `_FIRST_WORK`
    backwards: bool = False  # which direction won the last race


@dataclass
class History:
    """Of one node."""

    floor: float = -math.inf  # its priced bound
    last: Plan | None = None  # the last full sweep that was finished
    work: int = 0  # of that sweep
    power: float = 4.0  # with which the work grows
    failures: int = 0  # sweeps that were given up since then
    backwards: bool | None = None  # None until the directions have raced


@dataclass
class Pacing:
    """Of one search."""

    _scale: Scale
    _beams: int = 0  # that found nothing
    _credit: float = 0.0  # work that beams may take

    def slack(self, node: History, top: float, question: Question) -> float:
        """By how much a relaxation may be too low before two sweeps on its halves are cheaper than one on it."""
        return _SLACK_SHARE * min(top - node.floor, _FINAL_RISES * self._scale.first_rise * question.spread)

    def plan(self, node: History, top: float, question: Question) -> Plan:
        """`top` is the cutoff that would close the node."""
        backwards = self._scale.backwards if node.backwards is None else node.backwards
        first_rise, gap = self._scale.first_rise * question.spread, top - node.floor
        if node.last:
            rise = max(node.last.cutoff - node.floor, first_rise / 100)
            work = max(_FIRST_WORK, _GROWTH * node.work)
            rise *= (work / node.work) ** (1 / node.power / 2**node.failures)
        else:
            rise, work = first_rise / 2**node.failures, _FIRST_WORK
        closes = gap <= rise * _LEAP ** (1 / node.power) and not node.failures
        if not question.rows[0, :3].any():  # there are no costs, so only the width can rise
            return Plan("beam", top, math.inf, backwards != self._beams % 2, _FIRST_WIDTH << self._beams)
        if self._credit > 0 and not closes:
            return Plan("beam", top, _GAIN * rise, backwards != self._beams % 2, _FIRST_WIDTH << self._beams // 2)
        if node.last and node.work > _RACE_WORK and node.backwards is None and not closes:
            return node.last._replace(kind="race", backwards=not node.last.backwards, most_work=node.work)
        cutoff = top if closes else min(top, node.floor + rise)
        most_work = _PATIENCE * work * 2**node.failures
        return Plan("full", cutoff, _GAIN * (cutoff - node.floor), backwards, most_work=most_work)

    def learn(self, node: History, plan: Plan, sweep: Sweep, *, improved: bool) -> None:
        work = sweep.work + 1
        if plan.kind == "beam":
            self._beams += not improved and sweep.dropped_any
            self._credit -= 0 if improved else work
            return
        self._credit += _SHARE_FOR_BEAMS * work
        if plan.kind == "race":
            self._scale.backwards = node.backwards = plan.backwards == sweep.finished
            node.work = min(node.work, work)
            return
        rise = plan.cutoff - node.floor
        if not node.last and rise > 0:
            fitting = rise / sweep.rules.question.spread * min(2, (_FIRST_WORK / work) ** (1 / 3))
            if work > _FIRST_WORK or fitting > self._scale.first_rise:
                self._scale.first_rise = math.sqrt(self._scale.first_rise * fitting)
        if not sweep.finished:
            node.failures += 1
            return
        if node.last and node.work > _FIRST_WORK and rise > node.last.cutoff - node.floor > 0:
            power = math.log(work / node.work) / math.log(rise / (node.last.cutoff - node.floor))
            node.power = min(max(power + 0.5, 3), 8)
        node.last, node.work, node.failures = plan, work, 0
