"""Predictors from the station's own irradiation around an outage."""

import numpy as np

from heliosynth._types import FloatArray
from heliosynth.filling._gaps import Gaps, Sides, values_at
from heliosynth.filling._station_series import StationSeries

_LAGS = np.array([-3, -2, -1, 1, 2, 3])
# By rows a day: how fast the nearest known value fades, and the windows that are averaged.
_FADING_ROWS = {24: (4, 24), 1: (2,)}
_WINDOWS_ROWS = {24: ((1, 8), (9, 32), (1, 120), (1, 720)), 1: ((1, 5), (1, 30))}
_ENVELOPE_DAYS = 12


class Context:
    """Sums and pointers that give any outage's surroundings in constant time."""

    def __init__(self, series: StationSeries) -> None:
        self._rows_per_day = series.rows_per_day
        kc = series.bright_kc
        seen = ~np.isnan(kc)
        known = seen & series.known
        self._anomaly = (kc - kc[known].mean()) / max(kc[known].std(), 0.05)
        weights = seen * series.h0_wh_m2 / series.h0_wh_m2[known].mean()
        self._weight_sums = np.r_[0, np.cumsum(weights)]
        self._sums = np.r_[0, np.cumsum(weights * np.nan_to_num(self._anomaly))]
        self._sides = Sides(self._anomaly)
        days = np.r_[-_ENVELOPE_DAYS:0, 1 : _ENVELOPE_DAYS + 1]
        positions, self._envelope = np.arange(len(known)), np.full(len(known), np.nan)
        for day in days * series.rows_per_day:
            shifted = values_at(self._anomaly, positions + day)
            same_period = series.periods.take(positions + day, mode="clip") == series.periods
            np.fmax(self._envelope, shifted, out=self._envelope, where=same_period)

    def features(self, gaps: Gaps) -> FloatArray:
        """Return a row of numbers of about unit size for each gap; 0 stands for unknown."""
        positions = gaps.rows[:, None] + _LAGS
        lags = np.where(gaps.hides(positions), np.nan, values_at(self._anomaly, positions))
        columns = [*lags.T, *np.isnan(lags.T), *self._edges(gaps), *self._window_means(gaps)]
        if self._rows_per_day > 1:
            # The clearest value of this hour on the days around shows shading and calibration.
            short = gaps.last - gaps.first < 5 * self._rows_per_day
            columns += [
                short * (values_at(self._envelope, gaps.rows + lag) - 1) for lag in (-1, 0, 1)
            ]
        return np.nan_to_num(np.array(columns, dtype=np.float32).T)

    def _edges(self, gaps: Gaps) -> list[FloatArray]:
        """Describe the nearest known value on each side, and the line between the two."""
        positions, values = self._sides.of(gaps)
        distances = np.where(np.isnan(values), np.inf, np.abs(positions - gaps.rows[:, None]))
        values = np.nan_to_num(values)
        columns = []
        for fading in _FADING_ROWS[self._rows_per_day]:
            weights = np.exp(-distances / fading)
            columns += [*weights.T, *(weights * values).T]
        weights = 1 / distances**2
        between = (weights * values).sum(axis=1) / (weights.sum(axis=1) + 0.02)
        jump = (distances.max(axis=1) == 1) * np.abs(values[:, 0] - values[:, 1])
        return [*columns, between, jump]

    def _window_means(self, gaps: Gaps) -> list[FloatArray]:
        """Return the mean anomaly of each window, drawn towards 0 where little of it is known."""
        own, columns = gaps.periods[gaps.rows], []
        period = np.searchsorted(gaps.periods, own), np.searchsorted(gaps.periods, own, "right")
        for near, far in _WINDOWS_ROWS[self._rows_per_day]:
            before = gaps.rows - far, np.minimum(gaps.rows - near + 1, gaps.first)
            after = np.maximum(gaps.rows + near, gaps.last + 1), gaps.rows + far + 1
            for side in (before, after):
                start, stop = np.clip(side, *period)
                bounds = np.array([start, np.maximum(start, stop)])
                sums = self._sums.take(bounds, mode="clip")
                weights = self._weight_sums.take(bounds, mode="clip")
                columns.append((sums[1] - sums[0]) / (weights[1] - weights[0] + np.sqrt(far) / 8))
        return columns
