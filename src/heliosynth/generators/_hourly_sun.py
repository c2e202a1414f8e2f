"""The sun over the 24 hours of each day, as hourly generators need it."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd

from heliosynth._calendar import DAYS_IN_MONTH
from heliosynth._site import Site
from heliosynth._types import FloatArray, IntArray
from heliosynth.solar import daily_h0_wh_m2, elevation_m, sun_over_intervals

HOURS = np.arange(1, 25)
# Synthetic years have the sun of these. The common one lies midway between two leap years.
COMMON_YEAR = 2022
LEAP_YEAR = 2024
_DAYS_BEFORE_MONTH = np.cumsum(DAYS_IN_MONTH) - DAYS_IN_MONTH


@dataclass(frozen=True)
class SunDays:
    """A row a day and a column an hour. The arrays are zero at night.

    Attributes:
        h0_wh_m2: Irradiation on a horizontal plane above the atmosphere.
        sun_height: Sine of the sun's altitude, as the mean over the hour's sunlit part.
        elevation_m: The site's, on which the clear sky depends.
    """

    h0_wh_m2: FloatArray
    sun_height: FloatArray
    elevation_m: float

    @property
    def hours_from_noon(self) -> FloatArray:
        """Hours from solar noon to the middle of each hour, from -12 to 12."""
        middle = HOURS - 0.5
        noon = np.angle(self.h0_wh_m2 @ np.exp(2j * np.pi * middle / 24)) * 24 / (2 * np.pi)
        return (middle - noon[:, None] + 12) % 24 - 12


def hour_ends(year: int, utc_offset_h: float) -> pd.DatetimeIndex:
    """Return the end, in UTC, of each hour of a year of local standard time."""
    local = pd.date_range(f"{year}-01-01 01:00", f"{year + 1}-01-01", freq="h", tz="UTC")
    return local - pd.Timedelta(hours=utc_offset_h)


@lru_cache(maxsize=8)
def sun_of_both_years(site: Site, utc_offset_h: float) -> SunDays:
    """Return the sun of a common year followed by a leap year: 731 rows."""
    years = [_sun_of_year(site, year, utc_offset_h) for year in (COMMON_YEAR, LEAP_YEAR)]
    h0, height = np.concatenate(years, axis=1)
    return SunDays(h0, height, elevation_m(site))


def rows_in_both_years(year: IntArray, month: IntArray, day: IntArray) -> IntArray:
    """Return the row in ``sun_of_both_years`` of each day of whole years."""
    leap = np.isin(year, year[(month == 2) & (day == 29)])
    return _DAYS_BEFORE_MONTH[month - 1] + day - 1 + leap * (365 + (month > 2))


def _sun_of_year(site: Site, year: int, utc_offset_h: float) -> tuple[FloatArray, FloatArray]:
    """Return H0 and the sun's height, each day scaled to the H0 that daily generators use.

    The daily formula and the precise sun can disagree by a day on when polar night begins and
    ends. Such a day takes the sunlit hours of the nearest day that has some.
    """
    sun = sun_over_intervals(site, hour_ends(year, utc_offset_h), pd.Timedelta(hours=1))
    h0 = sun["h0_wh_m2"].to_numpy().reshape(-1, 24)
    height = sun["cos_zenith"].to_numpy().reshape(-1, 24)
    source = _nearest_sunlit_day(h0.sum(axis=1))
    daily_h0 = daily_h0_wh_m2(site.latitude, np.arange(1, len(h0) + 1))
    scaled = h0[source] * (daily_h0 / h0[source].sum(axis=1))[:, None]
    return scaled, np.where(scaled > 0, height[source], 0.0)


def _nearest_sunlit_day(daily_h0: FloatArray) -> IntArray:
    sunlit = np.flatnonzero(daily_h0 > 0)
    return sunlit[np.abs(np.arange(len(daily_h0))[:, None] - sunlit).argmin(axis=1)]
