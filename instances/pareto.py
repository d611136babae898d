"""Dominance between (makespan, energy, noise) points."""

from bisect import bisect_right
from collections.abc import Sequence

from .tolerances import NOISE_TOLERANCE, at_most


def non_dominated(points: Sequence[Sequence[float | None]], noise_tolerance: float = NOISE_TOLERANCE) -> list[int]:
    """The indices of the points that no other is as good as, by makespan and then energy. Of equals, one is kept."""
    makespans, energies, noises = ([point[axis] or 0.0 for point in points] for axis in range(3))
    makespans, energies = _merge_rounding(makespans), _merge_rounding(energies)
    kept = []
    # The least noise at each energy among the points kept so far, none of which has a longer makespan.
    stair_energy: list[float] = []
    stair_noise: list[float] = []
    for index in sorted(range(len(points)), key=lambda index: (makespans[index], energies[index], noises[index])):
        place = bisect_right(stair_energy, energies[index])
        if place and stair_noise[place - 1] <= noises[index] + noise_tolerance:
            continue
        kept.append(index)
        end = place
        while end < len(stair_noise) and stair_noise[end] >= noises[index]:
            end += 1
        stair_energy[place:end] = [energies[index]]
        stair_noise[place:end] = [noises[index]]
    return kept


def _merge_rounding(values: list[float]) -> list[float]:
    """Sums that are equal on paper can differ in their last bits; make them equal again."""
    merged: dict[float, float] = {}
    anchor = None
    for value in sorted(set(values)):
        if anchor is None or not at_most(value, anchor):
            anchor = value
        merged[value] = anchor
    return [merged[value] for value in values]
