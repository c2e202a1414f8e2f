"""Rows to estimate, each with the outage that it lies in, real or simulated."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from heliosynth._types import BoolArray, FloatArray, IntArray
from heliosynth.filling._station_series import StationSeries


@dataclass(frozen=True)
class Gaps:
    """Rows to estimate. A filler must not look at the irradiation from ``first`` to ``last``."""

    rows: IntArray
    first: IntArray
    last: IntArray
    # The row of a real gap, whose other sensors and neighbours each row has to make do with.
    like: IntArray
    # ``StationSeries.periods``. The irradiation of other periods is out of bounds too.
    periods: IntArray

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, which: IntArray | BoolArray | slice) -> "Gaps":
        first, last = self.first[which], self.last[which]
        return Gaps(self.rows[which], first, last, self.like[which], self.periods)

    def moved_to(self, rows: IntArray) -> "Gaps":
        """Return the same outages around other rows."""
        shift = rows - self.rows
        return Gaps(rows, self.first + shift, self.last + shift, self.like, self.periods)

    def hides(self, positions: IntArray) -> BoolArray:
        """Tell which positions, one row of them for each gap, must not be looked at."""
        within = (positions >= self.first[:, None]) & (positions <= self.last[:, None])
        return within | (self.periods.take(positions, mode="clip") != self.periods[self.rows, None])


class Estimate(NamedTuple):
    """Some rows' clear-sky index, and a number in proportion to the error to expect of each."""

    kc: FloatArray
    spread: FloatArray


class Filler(Protocol):
    """A method, made ready for some real gaps of one series.

    It also estimates simulated gaps, without using their true values, which is how its errors
    become known.
    """

    def __init__(self, series: StationSeries, gaps: Gaps, rng: np.random.Generator) -> None: ...

    def estimate(self, gaps: Gaps) -> Estimate: ...


class Sides:
    """Finds the last value before an outage and the first one after it."""

    def __init__(self, values: FloatArray) -> None:
        self._values = values
        self._previous, self._following = _nearest_known(~np.isnan(values))

    def of(self, gaps: Gaps) -> tuple[IntArray, FloatArray]:
        """Return the two positions and the two values for each gap; NaN where there is none."""
        previous = self._previous.take(gaps.first - 1, mode="clip")
        following = self._following.take(gaps.last + 1, mode="clip")
        positions = np.column_stack([previous, following])
        values = np.where(gaps.hides(positions), np.nan, values_at(self._values, positions))
        return positions, values


def real_gaps(series: StationSeries, rows: IntArray) -> Gaps:
    """Return unknown rows with their outages, which run from sunlit row to sunlit row."""
    sunlit = np.flatnonzero(series.h0_wh_m2 > 0)
    previous, following = _nearest_known(~np.isnan(series.ghi_wh_m2[sunlit]))
    places = np.searchsorted(sunlit, rows)
    first, last = sunlit[previous[places] + 1], sunlit[following[places] - 1]
    return Gaps(rows, first, last, rows, series.periods)


def lone_gaps(series: StationSeries, rows: IntArray) -> Gaps:
    """Return each of some known rows as an outage of its own."""
    return Gaps(rows, rows, rows, rows, series.periods)


def _nearest_known(known: BoolArray) -> tuple[IntArray, IntArray]:
    """Return the last known position up to each one, or -1; and the next, or the length."""
    positions = np.arange(len(known))
    previous = np.maximum.accumulate(np.where(known, positions, -1))
    following = np.minimum.accumulate(np.where(known, positions, len(known))[::-1])[::-1]
    return previous, following


def values_at(values: FloatArray, positions: IntArray) -> FloatArray:
    """Return values by position, with NaN beyond both ends."""
    inside = (positions >= 0) & (positions < len(values))
    return np.where(inside, values.take(positions, mode="clip"), np.nan)


def simulate_gaps(
    series: StationSeries, gaps: Gaps, rows: IntArray, rng: np.random.Generator
) -> Gaps:
    """Put each of some known rows into an outage like that of a real gap.

    The real gap is one at the same time of day, if there is any. Long outages are taken less
    often than their rows would have it, lest one lost year crowd out all other gaps.
    """
    hours = gaps.rows % series.rows_per_day
    order = np.argsort(hours, kind="stable")
    probabilities = np.cumsum(np.r_[0, 1 / np.sqrt(gaps.last - gaps.first + 1)[order]])
    bounds = probabilities[np.searchsorted(hours[order], np.arange(series.rows_per_day + 1))]
    low, high = bounds[rows % series.rows_per_day], bounds[rows % series.rows_per_day + 1]
    low, high = np.where(high > low, [low, high], [[0], [probabilities[-1]]])
    places = np.searchsorted(probabilities, rng.uniform(low, high), side="right") - 1
    return gaps[order[np.minimum(places, len(gaps) - 1)]].moved_to(rows)
