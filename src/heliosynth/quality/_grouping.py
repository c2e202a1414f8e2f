"""Gather a record's rows into hours or local days, without letting a gap pass for a low value."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from heliosynth import Site
from heliosynth._arguments import as_site, converting
from heliosynth._record import HOUR, STATE_COLUMNS, TOTAL_COLUMNS
from heliosynth._types import FloatArray
from heliosynth.solar import clear_sky_kt

_SOLAR_COLUMNS = ("ghi_wh_m2", "dhi_wh_m2", "dni_wh_m2", "sunshine_h")
_LEAST_SHARE_FOR_STATE = 0.75


@converting(site=as_site)
def local_dates(site: Site, end_times: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """Return the local day that holds the middle of each hour.

    Args:
        site: Its longitude gives the whole hours from UTC that define the local day.
        end_times: The end of each hour, with a time zone.
    """
    middles = end_times.tz_convert(None) + (site.utc_offset_h - 0.5) * HOUR
    return middles.floor("D").rename("date")


def record_dates(site: Site, hours: pd.DataFrame) -> pd.DatetimeIndex:
    """Return the local day of each validated hour.

    A few dark hours at either end, as when a file starts at midnight UTC, make no day of their own.
    """
    dates = local_dates(site, hours.index)
    light = hours["h0_wh_m2"].to_numpy()
    for end, inward in ((dates[0], 1), (dates[-1], -1)):
        stub = dates == end
        if stub.sum() < min(24, len(dates)) and not light[stub].any():
            dates = dates.where(~stub, end + pd.Timedelta(days=inward))
    return dates


@converting(site=as_site)
def whole_local_days(site: Site, end_times: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """Return a run of hours, lengthened at both ends so that each local day has 24.

    Args:
        site: Its longitude gives the whole hours from UTC that define the local day.
        end_times: The ends of consecutive hours, with a time zone.
    """
    wider = pd.date_range(
        end_times[0] - 23 * HOUR, end_times[-1] + 23 * HOUR, freq="h", unit=end_times.unit
    )
    first, last = local_dates(site, end_times[[0, -1]])
    dates = local_dates(site, wider)
    return wider[(dates >= first) & (dates <= last)].rename("time")


def clear_sky_wh_m2(sun: pd.DataFrame, elevation_m: float = 0.0) -> FloatArray:
    """Return the irradiation under a cloudless sky, given the frame of ``sun_over_intervals``."""
    nearest = np.rint(sun["cos_zenith"].to_numpy() * 1000).astype(int)
    return sun["h0_wh_m2"].to_numpy() * clear_sky_kt(np.linspace(0, 1, 1001), elevation_m)[nearest]


def other_columns(frame: pd.DataFrame) -> list[str]:
    """Return the names of the measurements other than GHI that a frame has."""
    return [name for name in (*TOTAL_COLUMNS[1:], *STATE_COLUMNS) if name in frame]


@dataclass(frozen=True)
class Groups:
    """Consecutive rows, ``size`` at a time, with each row's clear-sky irradiation as its weight."""

    size: int
    weights: FloatArray
    max_missing_share: float

    def solar_total(self, values: FloatArray) -> FloatArray:
        """Sum what comes from the sun. A small missing part gets the rest's clear-sky index."""
        rows, weights = values.reshape(-1, self.size), self.weights.reshape(-1, self.size)
        known = ~np.isnan(rows) & (weights > 0)
        whole, covered = weights.sum(axis=1), np.where(known, weights, 0).sum(axis=1)
        total = np.where(known, rows, 0).sum(axis=1)
        scale = np.divide(whole, covered, out=np.ones_like(whole), where=covered > 0)
        return np.where(covered >= (1 - self.max_missing_share) * whole, total * scale, np.nan)

    def other_measurements(self, frame: pd.DataFrame) -> dict[str, FloatArray]:
        """Gather every measurement but GHI, each in the way that suits it."""
        names = other_columns(frame)
        return {name: self._gather(name, frame[name].to_numpy(float)) for name in names}

    def _gather(self, name: str, values: FloatArray) -> FloatArray:
        if name in _SOLAR_COLUMNS:
            return self.solar_total(values)
        rows = values.reshape(-1, self.size)
        if name in TOTAL_COLUMNS:
            return rows.sum(axis=1)  # rain may all have fallen in the one missing hour
        count = (~np.isnan(rows)).sum(axis=1)
        if name == "wind_direction_deg":
            east, north = (np.nansum(part(np.radians(rows)), axis=1) for part in (np.sin, np.cos))
            gathered = np.degrees(np.arctan2(east, north)) % 360
        elif "_min_" in name:
            gathered = np.fmin.reduce(rows, axis=1)
        elif "_max_" in name or "_gust_" in name:
            gathered = np.fmax.reduce(rows, axis=1)
        else:
            gathered = np.nansum(rows, axis=1) / np.maximum(count, 1)
        return np.where(count >= _LEAST_SHARE_FOR_STATE * self.size, gathered, np.nan)
