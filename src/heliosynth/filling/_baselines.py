"""Two simple fillers that any better one has to beat."""

import numpy as np

from heliosynth.filling._gaps import Estimate, Gaps, Sides
from heliosynth.filling._station_series import StationSeries

_SEASON_DAYS = 15


class InterpolationFiller:
    """Kt on a straight line between the known rows on either side of the gap."""

    def __init__(self, series: StationSeries, gaps: Gaps, rng: np.random.Generator) -> None:
        self._series = series
        kt = series.bright_kc * series.scale_wh_m2 / np.maximum(series.h0_wh_m2, 1)
        self._sides, self._mean_kt = Sides(kt), np.nanmean(kt[series.known])

    def estimate(self, gaps: Gaps) -> Estimate:
        sides, kt = self._sides.of(gaps)
        weights = ~np.isnan(kt) / np.maximum(np.abs(sides - gaps.rows[:, None]), 1)
        # The mean counts only where neither side has a value.
        total = np.nansum(weights * kt, axis=1) + 1e-12 * self._mean_kt
        ghi_wh_m2 = total / (weights.sum(axis=1) + 1e-12) * self._series.h0_wh_m2[gaps.rows]
        return Estimate(ghi_wh_m2 / self._series.scale_wh_m2[gaps.rows], np.ones(len(gaps)))


class ClimatologyFiller:
    """The mean clear-sky index at that time of day, within 15 days of the date, over all years."""

    def __init__(self, series: StationSeries, gaps: Gaps, rng: np.random.Generator) -> None:
        self._series = series
        self._days = np.minimum(series.dates.day_of_year.to_numpy(), 365) - 1
        rows = np.flatnonzero(series.known)
        self._overall = np.average(series.kc[rows], weights=series.h0_wh_m2[rows])
        cells = self._days[rows], rows % series.rows_per_day
        totals = np.zeros((2, 365, series.rows_per_day))
        np.add.at(totals[0], cells, series.kc[rows])
        np.add.at(totals[1], cells, 1)
        season = range(-_SEASON_DAYS, _SEASON_DAYS + 1)
        self._sums, self._counts = np.sum([np.roll(totals, days, axis=1) for days in season], 0)

    def estimate(self, gaps: Gaps) -> Estimate:
        series = self._series
        cells = self._days[gaps.rows], gaps.rows % series.rows_per_day
        # A simulated gap does without its own value; an empty season gets the overall mean.
        total = self._sums[cells] - np.nan_to_num(series.kc[gaps.rows]) + self._overall
        count = self._counts[cells] - series.known[gaps.rows] + 1
        return Estimate(total / count, np.ones(len(gaps)))
