"""How high a record's clearest days stand against the clear-sky model, stretch by stretch.

Levels are natural logarithms of measured over clear-sky irradiation, so that 0.1 is about 10 %.
Cloud only ever lowers a day, so the upper edge of the days follows the sensor, not the weather.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from heliosynth._types import FloatArray
from heliosynth.quality._grouping import Groups
from heliosynth.quality._health.day_grid import DayGrid, best_segments, spans
from heliosynth.solar import declination

# The upper edge, and a shoulder whose distance below it (the spread) says how rare clear days are.
_EDGE, _SHOULDER = 0.93, 0.70
_LEAST_SPREAD, _USUAL_SPREAD = 0.04, 0.15
_SPIKE_SPREADS = 2.0
_BURST = np.log(1.4)
_PENALTY = 20.0
_LEAST_DAYS_IN_MONTH = 12
_MAX_MISSING_SHARE = 0.15
# Under a low sun, snow, the horizon and the sensor's cosine error outweigh its calibration.
_NOON_ELEVATIONS_DEG, _LOW_SUN_SPREADS = (5.0, 12.0, 25.0), (1.0, 0.4, 0.0)
_HIGH_SUN_DEG = 20.0


@dataclass(frozen=True)
class Stretch:
    """Days of one level, from ``start`` to before ``stop``; ``days`` of them give evidence."""

    start: int
    stop: int
    days: int
    level: float
    spread: float
    low_sun_spread: float


@dataclass(frozen=True)
class Levels:
    """Each day's level with the station's own seasons taken out, and the stretches they form."""

    daily: FloatArray
    stretches: list[Stretch]

    @property
    def years(self) -> float:
        return sum(stretch.days for stretch in self.stretches) / 365


def level_of_period(daily: FloatArray) -> float:
    """Return the upper edge of some days' levels; NaN if most of them are unknown."""
    known = daily[~np.isnan(daily)]
    return float(np.quantile(known, _EDGE)) if len(known) > len(daily) / 3 else np.nan


def levels_of(grid: DayGrid, by_hours: bool) -> Levels:
    """Return the levels of the daily totals, or of each day's two brightest hours.

    Even a humid climate that never has a clear day has clear hours.
    """
    if not by_hours:
        groups = Groups(grid.width, grid.clear.ravel(), _MAX_MISSING_SHARE)
        return _levels(grid, groups.solar_total(grid.ghi.ravel()), grid.clear.sum(axis=1))
    # Some loggers blank what exceeds their range, so the clear sky is taken for the same hours.
    clear = np.where(np.isnan(grid.ghi), 0.0, grid.clear)
    seen = (clear > 0.6 * grid.clear.max(axis=1, keepdims=True)).sum(axis=1) >= 3
    measured, clear = (
        np.sort(values, axis=1)[:, -2:].sum(axis=1)
        for values in (np.where(grid.ghi > 0, grid.ghi, 0.0), clear)
    )
    return _levels(grid, np.where(seen, measured, np.nan), clear)


def _levels(grid: DayGrid, measured: FloatArray, clear: FloatArray) -> Levels:
    noon_deg = 90 - np.abs(grid.site.latitude - np.degrees(declination(grid.dates.day_of_year)))
    days = np.flatnonzero((measured > 0) & (clear > 0) & (noon_deg > _NOON_ELEVATIONS_DEG[0]))
    daily = np.full(len(measured), np.nan)
    if not len(days):
        return Levels(daily, [])
    values = np.log(measured[days] / clear[days])
    # Days that no weather gives are left out, or a few of them would hide a short record's edge.
    burst = values > max(np.median(values), 0) + _BURST
    season, spread = _seasons(np.where(burst, np.nan, values), grid.dates[days])
    daily[days] = values = values - season
    low_sun = np.interp(noon_deg[days], _NOON_ELEVATIONS_DEG, _LOW_SUN_SPREADS)
    spread = np.maximum(spread, low_sun)
    candidates, costs = _costs(values, spread)
    segments = best_segments(costs, _PENALTY)
    stretches = []
    for (a, b), span in zip(segments, spans(segments, days, grid.measured), strict=True):
        likeliest = candidates[costs[a:b].sum(axis=0).argmin()]
        used = a + np.flatnonzero(values[a:b] < likeliest + _SPIKE_SPREADS * spread[a:b])
        high_sun = used[noon_deg[days[used]] > _HIGH_SUN_DEG]
        used = high_sun if len(high_sun) >= 20 else used
        edge, shoulder = np.quantile(values[used], [_EDGE, _SHOULDER])
        stretches.append(Stretch(*span, len(used), edge, edge - shoulder, low_sun[used].mean()))
    return Levels(daily, stretches)


def _seasons(values: FloatArray, dates: pd.DatetimeIndex) -> tuple[FloatArray, FloatArray]:
    """Return the usual edge (0 in the clearer seasons) and the usual spread on each date.

    Haze, smoke, snow and the horizon come back every year; a fault does not.
    """
    years = np.asarray(dates.year - dates[0].year)
    months = pd.Series(values).groupby(12 * years + dates.month - 1)
    every_month = np.arange(12 * (years[-1] + 1))
    edges, shoulders = (
        months.quantile(share)[months.count() >= _LEAST_DAYS_IN_MONTH].reindex(every_month)
        for share in (_EDGE, _SHOULDER)
    )
    departures = edges - edges.rolling(13, center=True, min_periods=7).median()
    # A further year without seasons breaks the tie when one of two years holds a fault.
    padded = pd.concat([departures, pd.Series(np.zeros(12))])
    by_month = padded.groupby(padded.index % 12)
    season = _smoothed(by_month.median().where(by_month.count() > 2, 0), 4)
    spreads = (edges - shoulders).groupby(every_month % 12).median()
    usual = spreads.median() if spreads.count() else _USUAL_SPREAD
    spread = _smoothed(spreads.fillna(usual).clip(lower=_LEAST_SPREAD), 1)
    place = np.asarray(dates.day_of_year) * 12 / 365.25 - 0.5
    return (
        np.interp(place, np.arange(12), season - np.quantile(season, 0.75), period=12),
        np.interp(place, np.arange(12), spread, period=12),
    )


def _smoothed(months: pd.Series, own_weight: float) -> FloatArray:
    monthly = months.to_numpy()
    return (np.roll(monthly, 1) + own_weight * monthly + np.roll(monthly, -1)) / (own_weight + 2)


def _costs(values: FloatArray, spread: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return the levels that the record suggests, and minus each day's log-likelihood under each.

    Days crowd half a spread below the edge, thin out fast above it, and trail far below it.
    """
    local_edges = pd.Series(values).rolling(15, min_periods=1, center=True).quantile(_EDGE)
    # The candidates are 1 % apart near the clear sky, and further apart away from it.
    levels = 0.3 * np.sinh(np.unique(np.rint(np.arcsinh(local_edges / 0.3) * 30)) / 30)
    scaled = values.astype(np.float32)[:, None] - levels.astype(np.float32)
    scaled /= spread.astype(np.float32)[:, None]
    scaled += 0.5
    above = scaled > 0
    # In place, as this is the largest array of a validation.
    squares = np.square(scaled, out=scaled)
    costs = 0.2 * squares
    np.log1p(costs, out=costs)
    squares *= 1.6
    np.minimum(squares, 6, out=costs, where=above)
    return levels, costs
