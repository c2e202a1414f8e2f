"""Days of 24 hours: their sun, their total, and the whole days of a measured record."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
import pandas as pd

from heliosynth import NotEnoughData, Site
from heliosynth._caches import kernel
from heliosynth._calendar import MONTH_STARTS
from heliosynth._record import HOUR
from heliosynth._types import BoolArray, FloatArray, IntArray
from heliosynth.quality import ValidatedRecord, local_dates, whole_local_days
from heliosynth.solar import daily_h0_wh_m2, elevation_m, sun_over_intervals, usual_turbidity

HOURS = np.arange(1, 25)
# Synthetic years have the sun of these. The common one lies midway between two leap years.
COMMON_YEAR = 2022
LEAP_YEAR = 2024

# Under this H0, the sun is lower than about 4°: loggers often skip such an hour, and its Kt is
# mostly the sensor's offset and the horizon.
DAYLIGHT_H0_WH_M2 = 100.0
_LEAST_DAYS = 60


@dataclass(frozen=True)
class SunDays:
    """A row a day and a column an hour. The arrays are zero at night."""

    h0_wh_m2: FloatArray
    # Sine of the sun's altitude, as the mean over the hour's sunlit part.
    sun_height: FloatArray
    # The clear sky depends on these two. Linke's turbidity factor has one value a day.
    elevation_m: float
    turbidity: FloatArray
    latitude_deg: float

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
    """Return the sun of a common year followed by a leap year: 731 rows.

    A site without a longitude gets the sun of Greenwich's meridian, but not its ground or its air.
    """
    placed = replace(site, longitude=site.longitude or 0.0)
    years = [_sun_of_year(placed, year, utc_offset_h) for year in (COMMON_YEAR, LEAP_YEAR)]
    h0, height = np.concatenate(years, axis=1)
    turbidity = usual_turbidity(site, np.r_[1:366, 1:367])
    return SunDays(h0, height, elevation_m(site), turbidity, site.latitude)


def rows_in_both_years(year: IntArray, month: IntArray, day: IntArray) -> IntArray:
    """Return the row in ``sun_of_both_years`` of each day of whole years."""
    leap = np.isin(year, year[(month == 2) & (day == 29)])
    return MONTH_STARTS[month - 1] + day - 1 + leap * (365 + (month > 2))


def _sun_of_year(site: Site, year: int, utc_offset_h: float) -> tuple[FloatArray, FloatArray]:
    """Return H0 and the sun's height, each day scaled to the H0 that daily generators use.

    The daily formula and the precise sun can disagree by a day on when polar night begins and
    ends. Such a day takes the sunlit hours of the nearest day that has some.
    """
    sun = sun_over_intervals(site, hour_ends(year, utc_offset_h), pd.Timedelta(hours=1))
    h0 = sun["h0_wh_m2"].to_numpy().reshape(-1, 24)
    height = sun["cos_zenith"].to_numpy().reshape(-1, 24)
    sunlit = np.flatnonzero(h0.sum(axis=1) > 0)
    source = sunlit[np.abs(np.arange(len(h0))[:, None] - sunlit).argmin(axis=1)]
    daily_h0 = daily_h0_wh_m2(site.latitude, np.arange(1, len(h0) + 1))
    scaled = h0[source] * (daily_h0 / h0[source].sum(axis=1))[:, None]
    return scaled, np.where(scaled > 0, height[source], 0.0)


@kernel(error_model="numpy")
def scale_to_day(kt: FloatArray, h0: FloatArray, ceiling: FloatArray, daily_kt: float) -> None:
    """Scale one day's hourly ``kt`` in place, so that its mean weighted by ``h0`` is ``daily_kt``.

    What a ceiling holds back is shared among the other hours, by the room that each has left.
    A day too clear for its ceilings rises above them towards a Kt of 1, which at any height of
    the sun is still 4 % below BSRN's limit for extremely rare values.
    """
    day_h0 = total = 0.0
    for hour in range(24):
        day_h0 += h0[hour]
        total += kt[hour] * h0[hour]
    wanted = daily_kt * day_h0
    factor = wanted / total if total > 0 else 0.0
    total = most = 0.0
    for hour in range(24):
        kt[hour] = min(kt[hour] * factor, ceiling[hour])
        total += kt[hour] * h0[hour]
        most += ceiling[hour] * h0[hour]
    if total >= wanted * (1 - 1e-14):
        return
    if wanted <= most:
        share = (wanted - total) / (most - total)
        for hour in range(24):
            kt[hour] += share * (ceiling[hour] - kt[hour])
    else:
        top = max(1.0, daily_kt)
        share = (wanted - most) / (top * day_h0 - most)
        for hour in range(24):
            kt[hour] = ceiling[hour] + share * (top - ceiling[hour]) if h0[hour] > 0 else 0.0


@dataclass(frozen=True)
class MeasuredDays:
    """Days on which every hour of daylight is valid. Arrays have a row a day, a column an hour."""

    site: Site
    dates: pd.DatetimeIndex
    sun: SunDays
    ghi_wh_m2: FloatArray

    @property
    def kt(self) -> FloatArray:
        h0 = self.sun.h0_wh_m2
        return np.divide(self.ghi_wh_m2, h0, out=np.zeros_like(h0), where=h0 > 0)

    @property
    def daylight(self) -> BoolArray:
        return self.sun.h0_wh_m2 > DAYLIGHT_H0_WH_M2


def whole_days(validated: ValidatedRecord) -> MeasuredDays:
    """Return a record's whole days. An hour of twilight that is not valid counts as dark."""
    site = validated.site
    if validated.hourly is None:
        raise NotEnoughData("The record has no hourly values.")
    hours = validated.hourly.reindex(whole_local_days(site, validated.hourly.index))
    sun = sun_over_intervals(site, hours.index, HOUR)
    valid = validated.valid.reindex(hours.index, fill_value=False)
    ghi, h0, height = (
        column.to_numpy(dtype=float).reshape(-1, 24)
        for column in (hours["ghi_wh_m2"].where(valid), sun["h0_wh_m2"], sun["cos_zenith"])
    )
    daylight = h0 > DAYLIGHT_H0_WH_M2
    whole = ~(np.isnan(ghi) & daylight).any(axis=1) & ((ghi > 0) & daylight).any(axis=1)
    if whole.sum() < _LEAST_DAYS:
        raise NotEnoughData(
            f"The record has {whole.sum()} days whose hours are all valid; "
            f"{_LEAST_DAYS} are needed."
        )
    dates = local_dates(site, hours.index[::24])[whole]
    turbidity = usual_turbidity(site, dates.day_of_year)
    return MeasuredDays(
        site,
        dates,
        SunDays(h0[whole], height[whole], elevation_m(site), turbidity, site.latitude),
        np.where((ghi > 0) & (h0 > 0), ghi, 0.0)[whole],
    )
