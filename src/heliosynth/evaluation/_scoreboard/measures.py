"""What is compared between a record and a synthetic series.

Both are held as Kt shaped (years, 365), with NaN on unusable days and without 29 February.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from heliosynth import NotEnoughData, Site
from heliosynth._calendar import MONTH_OF_DAY, MONTH_STARTS
from heliosynth._types import BoolArray, FloatArray, IntArray
from heliosynth.solar import daily_h0_wh_m2
from heliosynth.statistics import lag_correlation, two_sample_ks

BATTERY_DAYS = (3, 8)
LOSS_OF_LOAD = 0.01
WORST_DAYS = (3, 7, 30)
# A month or a year counts as whole with this share of its sunlit days.
_WHOLE = 0.8
_LEAST_YEARS_FOR_SD = 3
_LEAST_DAYS = 300
_NOISE_DRAWS = 40
_DAY_OF_YEAR = np.arange(1, 366)

# Each value that is compared as a ratio, and the name of its error in per cent.
RELATIVE_ERRORS = {
    "monthly_sd": "monthly_spread_pct",
    "yearly_sd": "yearly_spread_pct",
    **{f"array_{days}d_wp": f"array_{days}d_pct" for days in BATTERY_DAYS},
    "mean_spell_days": "mean_spell_pct",
    "longest_spell_days": "longest_spell_pct",
    **{f"worst_{days}d_wh_m2": f"worst_{days}d_pct" for days in WORST_DAYS},
}
ERRORS = ("ks", "r1_error", *RELATIVE_ERRORS.values())


def year_by_year(kt: pd.Series) -> FloatArray:
    """Lay out Kt that is indexed by date as (years, 365), from its first usable year."""
    kt = kt.dropna()
    kt = kt[(kt.index.month != 2) | (kt.index.day != 29)]
    if len(kt) < _LEAST_DAYS:
        raise NotEnoughData(f"A score needs {_LEAST_DAYS} usable days, and there are {len(kt)}.")
    year = kt.index.year - kt.index.year.min()
    years = np.full((year.max() + 1, 365), np.nan)
    years[year, MONTH_STARTS[kt.index.month - 1] + kt.index.day - 1] = kt
    return years


@dataclass(frozen=True)
class Comparison:
    """A series' own values, and its errors against the record; NaN where one has too few days."""

    values: dict[str, float]
    errors: dict[str, float]
    # The series' distribution function less the record's, at the record's percentiles.
    cdf_errors: FloatArray


def mean_sizes(comparisons: Sequence[Comparison]) -> dict[str, float]:
    """Return the mean absolute value of each error; NaN if there are no comparisons."""
    errors = pd.DataFrame([one.errors for one in comparisons], columns=list(ERRORS), dtype=float)
    return errors.abs().mean().to_dict()


class ReferenceRecord:
    """A measured record, against which any number of series are held."""

    def __init__(self, site: Site, kt: FloatArray) -> None:
        self.site, self.kt = site, kt
        self._h0 = daily_h0_wh_m2(site.latitude, _DAY_OF_YEAR)
        self._sorted = np.sort(kt[np.isfinite(kt)])
        self.dull_kt = float(np.quantile(self._sorted, 0.25))
        self._percentiles = np.percentile(self._sorted, range(101))
        self.whole_years = int(self._is_whole(kt).sum())
        self.values = self._values(kt, kt)

    def compare_synthetic(self, kt: FloatArray) -> Comparison:
        """Compare an unbroken series. Its spells and worst totals get the record's own gaps."""
        kt = np.where(self._h0 > 0, kt.reshape(-1, 365), np.nan)
        gaps = np.resize(np.isnan(self.kt), kt.shape)
        return self.compare(kt, np.where(gaps, np.nan, kt))

    def sampling_noise(self, rng: np.random.Generator) -> dict[str, float]:
        """Return the mean absolute errors of the record's own years, drawn with replacement."""
        return mean_sizes(self.resampled(rng))

    def resampled(self, rng: np.random.Generator) -> list[Comparison]:
        """Compare draws of the record's own years with it; none if it has too few."""
        if self.whole_years < _LEAST_YEARS_FOR_SD:
            return []
        years = self.kt[np.isfinite(self.kt).any(axis=1)]
        draws = (rng.choice(years, len(years)) for _ in range(_NOISE_DRAWS))
        return [self.compare(kt, kt) for kt in draws]

    def compare(self, kt: FloatArray, with_gaps: FloatArray) -> Comparison:
        values, ordered = self._values(kt, with_gaps), np.sort(kt[np.isfinite(kt)])
        ks = two_sample_ks(self._sorted, ordered)
        errors = {"ks": ks, "r1_error": values["r1"] - self.values["r1"]}
        for value, error in RELATIVE_ERRORS.items():
            measured = self.values[value]
            errors[error] = 100 * (values[value] / measured - 1) if measured > 0 else np.nan
        return Comparison(values, errors, self._cdf(ordered) - self._cdf(self._sorted))

    def _cdf(self, ordered: FloatArray) -> FloatArray:
        return np.searchsorted(ordered, self._percentiles, side="right") / len(ordered)

    def _values(self, kt: FloatArray, with_gaps: FloatArray) -> dict[str, float]:
        # numba is slow to import, and a scoreboard without pooled libraries sizes nothing.
        from heliosynth.sizing import DailyBalance

        balance = DailyBalance.of_days(self.site.latitude, kt, _DAY_OF_YEAR)
        arrays = balance.smallest_arrays(BATTERY_DAYS, LOSS_OF_LOAD)
        values = [
            *self._spreads(kt),
            *np.where(np.isfinite(arrays), arrays, np.nan),
            *self._dull_spells(with_gaps),
            *self._worst_totals(with_gaps),
        ]
        r1 = lag_correlation(kt.ravel(), 1)
        return {"r1": r1} | dict(zip(RELATIVE_ERRORS, values, strict=True))

    def _spreads(self, kt: FloatArray) -> tuple[float, float]:
        """Return the SD between years of a month's mean Kt, averaged over months, and a year's."""
        known = np.add.reduceat(np.isfinite(kt), MONTH_STARTS, axis=1, dtype=float)
        sunlit = np.bincount(MONTH_OF_DAY - 1, self._h0 > 0)
        whole = known >= np.maximum(_WHOLE * sunlit, 1)
        totals = np.add.reduceat(np.nan_to_num(kt), MONTH_STARTS, axis=1)
        means = totals / np.where(whole, known, np.nan)
        months = means[:, whole.sum(axis=0) >= _LEAST_YEARS_FOR_SD]
        if not months.size:
            return np.nan, np.nan
        # Anomalies, so that a missing winter month does not brighten its year.
        anomalies = (months - np.nanmean(months, axis=0))[self._is_whole(kt)]
        yearly = np.nanmean(anomalies[np.isfinite(anomalies).any(axis=1)], axis=1)
        yearly_sd = yearly.std(ddof=1) if len(yearly) >= _LEAST_YEARS_FOR_SD else np.nan
        return np.nanstd(months, axis=0, ddof=1).mean(), yearly_sd

    def _dull_spells(self, kt: FloatArray) -> tuple[float, float]:
        """Return the mean length of a run of dull days, and of each whole year's longest."""
        dull = np.pad(kt.ravel() < self.dull_kt, 1)
        starts, ends = np.flatnonzero(dull[1:] != dull[:-1]).reshape(-1, 2).T
        longest = np.zeros(len(kt))
        np.maximum.at(longest, starts // 365, ends - starts)
        return _mean(ends - starts), _mean(longest[self._is_whole(kt)])

    def _worst_totals(self, kt: FloatArray) -> list[float]:
        """Return the mean over whole years of the lowest irradiation in so many unbroken days."""
        ghi = np.where(self._h0 > 0, kt * self._h0, 0.0).ravel()
        total = np.append(0.0, np.nan_to_num(ghi).cumsum())
        missing = np.append(0, np.isnan(ghi).cumsum())
        whole, worst = self._is_whole(kt), []
        for days in WORST_DAYS:
            sums = np.full(ghi.size, np.inf)
            unbroken = missing[days:] == missing[:-days]
            sums[days - 1 :] = np.where(unbroken, total[days:] - total[:-days], np.inf)
            lowest = sums.reshape(-1, 365).min(axis=1)
            worst.append(_mean(lowest[whole & np.isfinite(lowest)]))
        return worst

    def _is_whole(self, kt: FloatArray) -> BoolArray:
        return np.isfinite(kt).sum(axis=1) >= _WHOLE * (self._h0 > 0).sum()


def _mean(values: FloatArray | IntArray) -> float:
    return float(values.mean()) if values.size else np.nan
