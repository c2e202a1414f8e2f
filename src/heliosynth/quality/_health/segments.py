"""Split a daily series into stretches of constant level."""

from itertools import pairwise

import numpy as np

from heliosynth._types import BoolArray, FloatArray, IntArray

_BLOCK = 4
_REACH_DAYS = 45


def best_segments(costs: FloatArray, penalty: float) -> list[tuple[int, int]]:
    """Return the start and stop of each stretch in the cheapest split.

    ``costs[day, level]`` is the misfit of a day to a candidate level, and each change of level
    costs ``penalty``. Viterbi's search runs over blocks of days; each change then moves to its
    best day.
    """
    days = len(costs)
    totals = np.add.reduceat(costs, np.arange(0, days, _BLOCK), dtype=float)
    for previous, row in pairwise(totals):
        row += np.minimum(previous, previous[previous.argmin()] + penalty)  # min() is slower
    changed = totals > totals.min(axis=1, keepdims=True) + penalty
    edges, block, level = [days], len(totals) - 1, int(totals[-1].argmin())
    while (earlier := np.flatnonzero(changed[:block, level])).size:
        block = int(earlier[-1])
        level_before = int(totals[block].argmin())
        first = max(block * _BLOCK, 1)
        near = costs[first - 1 : min(first + 2 * _BLOCK, edges[-1]) - 1]
        if len(near):
            edges.append(first + int(np.cumsum(near[:, level_before] - near[:, level]).argmin()))
        level = level_before
    return list(pairwise([0, *reversed(edges)]))


def spans(
    segments: list[tuple[int, int]], days: IntArray, measured: BoolArray
) -> list[tuple[int, int]]:
    """Return the days that segments of the evidence on ``days`` speak for.

    A measured day without evidence goes with the nearer segment, unless that is far away.
    """
    measured_days = np.flatnonzero(measured | (np.bincount(days, minlength=len(measured)) > 0))
    place = np.searchsorted(measured_days, days)
    borders = [(place[a - 1] + place[a] + 1) // 2 for a, _ in segments[1:]]
    result = []
    for (a, b), (first, stop) in zip(
        segments, pairwise([0, *borders, len(measured_days)]), strict=True
    ):
        own = measured_days[first:stop]
        own = own[(own >= days[a] - _REACH_DAYS) & (own <= days[b - 1] + _REACH_DAYS)]
        result.append((int(own[0]), int(own[-1]) + 1))
    return result
