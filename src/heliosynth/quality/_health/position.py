"""Seasons that disagree with the sun: a latitude of the wrong sign.

A sensor that is off for some months can bend the seasons too, so their shape alone proves nothing.
"""

import numpy as np
import pandas as pd

from heliosynth import Site
from heliosynth.quality._health.bad_values import TIMES_CLEAR_SKY
from heliosynth.quality._health.day_grid import DayGrid, Fault
from heliosynth.solar import daily_clear_sky_wh_m2, elevation_m, monthly_h0_wh_m2

_LEAST_MONTHS, _LEAST_DAYS_IN_MONTH = 6, 10
# The standard deviation, between months, of log(brightest days / H0). Monsoons reach about 0.15.
_WORST_SEASONAL_MISFIT = 0.25
# Keeps the ratios finite in polar night.
_TWILIGHT_WH_M2 = 100.0
_YEAR = pd.date_range("2001-01-01", "2001-12-31")
_ORIGINS = {
    "given": "The position was given as {}",
    "stated": "The position was read from the file as {}",
    "guessed": "The position was guessed as {}",
}


def position_faults(grid: DayGrid, origin: str) -> list[Fault]:
    """Doubt the whole record if, year after year, its seasons are those of the other hemisphere."""
    if len(grid.dates) < _LEAST_MONTHS * _LEAST_DAYS_IN_MONTH:
        return []
    totals = pd.Series(np.nansum(grid.ghi, axis=1))
    lit = totals > 0
    years = np.cumsum(lit.cummax()) // 366
    months = totals[lit].groupby([years[lit].to_numpy(), grid.dates.month[lit] - 1])
    brightest = months.quantile(0.8)[months.count() >= _LEAST_DAYS_IN_MONTH].unstack()
    brightest = brightest.reindex(columns=range(12)).dropna(thresh=_LEAST_MONTHS)
    latitude = grid.site.latitude
    given, mirrored = (
        np.log(brightest / (monthly_h0_wh_m2(side) + _TWILIGHT_WH_M2)).std(axis=1)
        for side in (latitude, -latitude)
    )
    reversed_years = brightest[given >= np.maximum(_WORST_SEASONAL_MISFIT, 2 * mirrored)]
    if reversed_years.empty:
        return []
    # A low sensor never outshines the clear sky here, and a high one outshines it there as well.
    here, there = (
        _times_clear_sky(reversed_years, Site(side, elevation_m=elevation_m(grid.site)))
        for side in (latitude, -latitude)
    )
    telling_years = ((here > 1) & (there < np.minimum(here, TIMES_CLEAR_SKY))).sum()
    if telling_years <= 2 * (given < mirrored).sum():
        return []
    description = f"the seasons are those of latitude {-latitude:g}, not {latitude:g}"
    advice = f"{origin}: check the latitude's sign (south is negative)."
    cells = np.arange(grid.ghi.size)
    return [Fault("position", "hemisphere", cells, "high", description, advice=advice)]


def position_origin(site: Site, reading: pd.DataFrame) -> str:
    """Say where a record's position came from, given ``Record.reading``."""
    for item, value, basis, _ in reading.itertuples(index=False):
        if item == "position":
            return _ORIGINS[basis].format(value)
    east = "" if site.longitude is None else f", longitude {site.longitude:g}"
    return f"The position was read or given as latitude {site.latitude:g}{east}"


def _times_clear_sky(brightest: pd.DataFrame, site: Site) -> pd.Series:
    """Return, for each year, how far its brightest month stands above the site's clear sky."""
    clear = pd.Series(daily_clear_sky_wh_m2(site, _YEAR.day_of_year))
    # Near the poles a month's brightest days are its longest, far above its middle one.
    return (brightest / (clear.groupby(_YEAR.month - 1).max() + _TWILIGHT_WH_M2)).max(axis=1)
