"""The non-dominated schedules among all that a search meets."""

from typing import NamedTuple

import numpy as np

from spindleshop.instances.solving.jit import inlined

from ..chromosome.shop import Floats, Integers, Point

COUNT, LAST_RIVAL = range(2)
_ROUNDING = 1 + 1e-12  # sums that are equal on paper can differ in their last bits


class Archive(NamedTuple):
    points: Floats
    snapshots: Integers

    def merged(self, others: list["Archive"]) -> "Archive":
        """The non-dominated points of all."""
        import moocore  # only fronts need it

        points, snapshots = (np.concatenate(column) for column in zip(self, *others, strict=True))
        kept = moocore.is_nondominated(points) if len(points) else []
        return Archive(points[kept], snapshots[kept])

    def thinned(self, most: int) -> "Archive":
        """Without the points that add the least hypervolume, if there are too many."""
        import moocore

        points, kept = self.points, np.arange(len(self.points))
        while len(kept) > most:
            shares = moocore.hv_contributions(points[kept], ref=2 * points.max(axis=0) - points.min(axis=0) + 1)
            # A few at a time, as each of two close points adds little only while the other is there.
            kept = kept[np.sort(np.argsort(shares, kind="stable")[min(len(kept) - most, len(kept) // 20 + 1) :])]
        return Archive(points[kept], self.snapshots[kept])


class Finds(NamedTuple):
    """What one search adds to a front. `points` starts with that front's, and `snapshots` holds only the rest."""

    points: Floats
    snapshots: Integers
    state: Integers  # the COUNT of points, and the LAST_RIVAL that beat one

    def as_archive(self) -> Archive:
        known, count = len(self.points) - len(self.snapshots), self.state[COUNT]
        return Archive(self.points[known:count].copy(), self.snapshots[: count - known].copy())


def new_finds(known: Floats, room: int, operations: int) -> Finds:
    points = np.concatenate((known, np.full((room, 3), np.inf)))
    return Finds(points, np.empty((room, 2, operations), np.int64), np.array([len(known), 0], np.int64))


@inlined
def admit(finds: Finds, point: Point) -> int:
    """Keep the point unless another is as good: in the place of a find that it beats, or else in a new one.

    Return the row of `snapshots` that its schedule belongs in, or −1.
    """
    points, count = finds.points, finds.state[COUNT]
    makespan, energy, noise = point[0], point[1] * _ROUNDING, point[2] * _ROUNDING
    # A search moves in small steps, so the point that beat the last schedule will likely beat this one.
    row = finds.state[LAST_RIVAL]
    for _ in range(count):
        if (points[row, 0] <= makespan) & (points[row, 1] <= energy) & (points[row, 2] <= noise):
            finds.state[LAST_RIVAL] = row
            return -1
        row = row - 1 if row else count - 1
    known = len(points) - len(finds.snapshots)
    for row in range(known, len(points)):
        if (point[0] <= points[row, 0]) & (point[1] <= points[row, 1]) & (point[2] <= points[row, 2]):
            points[row, 0], points[row, 1], points[row, 2] = point
            finds.state[COUNT] = max(count, row + 1)
            return row - known
    return -1
