"""What the health checks share: a row for each local day, its stretches, and faults in it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

import numpy as np
import pandas as pd

from heliosynth import Site
from heliosynth._types import BoolArray, FloatArray, IntArray

Confidence = Literal["low", "medium", "high"]

# The values of the `suspect` column. Where faults overlap, the later one here is shown.
KINDS = ("spike", "clock", "calibration", "unit", "copied", "stuck", "position", "user")

_BLOCK = 4
_REACH_DAYS = 45
_MOST_PAST_MIDNIGHT = 0.03


@dataclass(frozen=True)
class Fault:
    """A period, or a cluster of single values, that should not be trusted."""

    kind: str  # one of KINDS
    cause: str  # a word or two on its form, such as "step" or "daylight saving"
    cells: IntArray  # those of the DayGrid that it covers
    confidence: Confidence  # how far the evidence is beyond what weather could do
    description: str  # what is wrong, as a clause that can follow the dates
    size_pct: float = np.nan  # how much too high the values are
    offset_minutes: float = np.nan  # how far the clock is ahead
    # If it can be undone: each cell's factor to divide by or, for a clock, its hours ahead.
    correction: FloatArray | None = None
    advice: str = ""  # a sentence on what to check


def confidence_of(times: float) -> Confidence:
    """Grade a fault by how many times it exceeds the least size that would be reported."""
    return "high" if times >= 1.6 else "medium" if times >= 1.25 else "low"


@dataclass(frozen=True)
class DayGrid:
    """Measured and clear-sky irradiation [Wh/m2], shaped (days, 24) or (days, 1).

    A *cell* is a position in the flattened arrays.
    """

    site: Site
    dates: pd.DatetimeIndex
    ghi: FloatArray
    clear: FloatArray
    source: str = "sensor"  # what a fault's description calls the source of the values

    @property
    def width(self) -> int:
        return self.ghi.shape[1]

    @property
    def hourly(self) -> bool:
        return self.width > 1

    @property
    def measured(self) -> BoolArray:
        """Whether each day has any light."""
        return np.asarray((self.ghi > 0).any(axis=1))

    def cells_of(self, first_day: int, stop_day: int) -> IntArray:
        return np.arange(first_day * self.width, stop_day * self.width)

    def without(self, faults: Iterable[Fault]) -> "DayGrid":
        ghi = self.ghi.copy()
        for fault in faults:
            ghi.ravel()[fault.cells] = np.nan
        return replace(self, ghi=ghi)


def delayed(values: FloatArray, hours: FloatArray) -> FloatArray:
    """Return hourly values as a clock would record them that is ahead by each day's ``hours``."""
    days = np.flatnonzero(hours)
    if not days.size:
        return values
    result = values.copy()
    source = (24 * days - hours[days])[:, None] + np.arange(24)
    before = np.floor(source).astype(int)
    share = source - before
    # Beyond the record's ends, the same hour of the nearest day stands in.
    earlier, later = (
        values[np.clip(cells // 24, 0, len(values) - 1), cells % 24]
        for cells in (before, before + 1)
    )
    result[days] = np.where(share == 0, earlier, (1 - share) * earlier + share * later)
    return result


def stays_in_its_day(clear: FloatArray, hours: FloatArray) -> BoolArray:
    """Tell the days whose light a clock, ahead by ``hours``, leaves nearly all on its own date."""
    middles = np.arange(24) + 0.5 + hours[:, None]
    past_midnight = np.clip(np.abs(middles - 12) - 11.5, 0, 1)
    spilt = (clear * past_midnight).sum(axis=1)
    return np.asarray(spilt <= _MOST_PAST_MIDNIGHT * clear.sum(axis=1))


def runs(flags: BoolArray) -> list[tuple[int, int]]:
    """Return the start and stop of each run of true values."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return list(zip(edges[::2].tolist(), edges[1::2].tolist(), strict=True))


def clusters(cells: IntArray, max_gap: int) -> list[IntArray]:
    """Split sorted cells wherever two are more than ``max_gap`` apart."""
    return np.split(cells, np.flatnonzero(np.diff(cells) > max_gap) + 1) if len(cells) else []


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
