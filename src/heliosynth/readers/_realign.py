"""Intervals that straddle the UTC grid, shared out onto it."""

import numpy as np
import pandas as pd

from heliosynth._record import TOTAL_COLUMNS
from heliosynth._site import Site
from heliosynth._types import FloatArray, IntArray
from heliosynth.readers._times import DAY_S, HOUR_S
from heliosynth.solar._geometry import declination

_SAMPLES = 6


def realigned(frame: pd.DataFrame, step_s: int, phase_s: int, site: Site) -> pd.DataFrame:
    """Return a frame whose intervals end ``phase_s`` after the grid's as one on the grid.

    Each total is split between the two intervals that it overlaps, radiation in proportion to
    that above the atmosphere, so that sums are kept and night stays dark. A state of the air
    goes to the interval that holds most of its own.
    """
    ends_s = np.arange(frame.index[0], frame.index[-1] + step_s, step_s)
    frame = frame.reindex(ends_s)
    before = _sunlight(site, ends_s - step_s, step_s - phase_s)
    after = _sunlight(site, ends_s - phase_s, phase_s)
    by_time = np.full(len(frame), phase_s / step_s)
    by_sun = np.divide(after, before + after, out=by_time.copy(), where=before + after > 0)
    columns = {}
    for name in frame:
        values = frame[name].to_numpy()
        if name not in TOTAL_COLUMNS:
            late = 2 * phase_s > step_s
            columns[name] = np.insert(values, 0 if late else len(values), np.nan)
            continue
        share = by_time if name == "rain_mm" else by_sun
        early, late_part = (
            np.append(values * (1 - share), np.nan),
            np.append(np.nan, values * share),
        )
        total = early + late_part
        if name != "rain_mm":
            # Night is often left empty, and adds nothing to the first and last sunlit interval.
            total = np.where(np.isnan(early) & (np.append(before, 1) == 0), late_part, total)
            total = np.where(np.isnan(late_part) & (np.append(1, after) == 0), early, total)
        columns[name] = total
    return pd.DataFrame(columns, index=np.append(ends_s, ends_s[-1] + step_s) - phase_s)


def solar_noon_utc_h(site: Site, day_of_year: FloatArray) -> FloatArray:
    """Return the hour of solar noon, to about a minute."""
    angle = 2 * np.pi * (day_of_year - 81) / 364
    equation_of_time_min = 9.87 * np.sin(2 * angle) - 7.53 * np.cos(angle) - 1.5 * np.sin(angle)
    return 12 - site.require_longitude() / 15 - equation_of_time_min / 60


def _sunlight(site: Site, starts_s: IntArray, length_s: int) -> FloatArray:
    """Return the integral of the zenith angle's cosine over intervals, to weigh them by."""
    day_of_year = starts_s / DAY_S % 365.2425 + 1
    latitude, sun = np.radians(site.latitude), declination(day_of_year)
    from_noon_h = starts_s % DAY_S / HOUR_S - solar_noon_utc_h(site, day_of_year)
    total = np.zeros(len(starts_s))
    for sample in (np.arange(_SAMPLES) + 0.5) / _SAMPLES:
        hour_angle = (from_noon_h + sample * length_s / HOUR_S) * np.pi / 12
        cosine = np.sin(latitude) * np.sin(sun) + np.cos(latitude) * np.cos(sun) * np.cos(
            hour_angle
        )
        total += np.maximum(cosine, 0) * length_s
    return total
