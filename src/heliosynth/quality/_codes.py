"""Validation codes by BSRN's limits, after Alvarez (2018), section 4.3.3 and Table 4.3."""

from enum import IntEnum

import numpy as np
import pandas as pd

from heliosynth import InputError, Record, Site
from heliosynth._record import HOUR
from heliosynth._types import FloatArray, IntArray
from heliosynth.quality._grouping import Groups, clear_sky_wh_m2
from heliosynth.solar import elevation_m, sun_over_intervals

# BSRN's lower limits; the upper ones come with the sun's position.
LEAST_POSSIBLE_W_M2 = -4.0
_LEAST_USUAL_W_M2 = -2.0
_RARE_KT = 0.9


class Code(IntEnum):
    """The values of a validated record's ``code`` column, after Alvarez (2018), Table 4.3.

    Attributes:
        NIGHT: 0. The sun is below the horizon throughout.
        IMPOSSIBLE: 2. Beyond BSRN's physically possible limits.
        MISSING: 5. No value, although the sun is up.
        GOOD: 9. Within the limits. The value is valid unless it is also suspect.
        RARE: 29. Possible, but beyond BSRN's extremely rare limits.
    """

    NIGHT = 0
    IMPOSSIBLE = 2
    MISSING = 5
    GOOD = 9
    RARE = 29


def interval_codes(ghi_wh_m2: FloatArray, sun: pd.DataFrame, step: pd.Timedelta) -> IntArray:
    """Return the code of each interval, given the frame of ``sun_over_intervals``."""
    mean_w_m2 = ghi_wh_m2 / (step / HOUR)
    conditions = [
        sun["sunlit_fraction"].to_numpy() == 0,
        np.isnan(ghi_wh_m2),
        (mean_w_m2 < LEAST_POSSIBLE_W_M2) | (ghi_wh_m2 > sun["possible_wh_m2"].to_numpy()),
        (mean_w_m2 < _LEAST_USUAL_W_M2) | (ghi_wh_m2 > sun["rare_wh_m2"].to_numpy()),
    ]
    return np.select(conditions, [Code.NIGHT, Code.MISSING, Code.IMPOSSIBLE, Code.RARE], Code.GOOD)


def daily_codes(ghi_wh_m2: FloatArray, h0_wh_m2: FloatArray, site: Site) -> IntArray:
    """Return the code of each day.

    BSRN's limits allow for the brief lens effect of clouds, and summed over a day would pass a Kt
    of 1.2. A day is impossible outside 0 to H0, and rare above a Kt of 0.9 plus 0.02 per km.
    """
    rare = ghi_wh_m2 > _RARE_KT * h0_wh_m2
    if rare.any():  # looking the elevation up may import pvlib
        rare = ghi_wh_m2 > (_RARE_KT + 0.02 * max(elevation_m(site), 0.0) / 1000) * h0_wh_m2
    impossible = (ghi_wh_m2 < 0) | (ghi_wh_m2 >= h0_wh_m2)
    conditions = [h0_wh_m2 == 0, np.isnan(ghi_wh_m2), impossible, rare]
    return np.select(conditions, [Code.NIGHT, Code.MISSING, Code.IMPOSSIBLE, Code.RARE], Code.GOOD)


def total_to_hours(record: Record, max_missing_share: float) -> tuple[pd.DataFrame, IntArray]:
    """Return the hours of a sub-hourly record, and the code that its intervals give each.

    An hour is good if its good intervals hold enough of its clear-sky irradiation, and its total
    then rests on those alone. Any other hour takes its worst code, and keeps the plain sum of what
    was measured, if that is complete.
    """
    size, remainder = divmod(HOUR, record.step)
    if remainder:
        raise InputError(
            f"The record's step of {record.step.total_seconds():g} s does not divide an hour. "
            "Resample it to a step that does, such as 1, 10 or 30 minutes."
        )
    frame = record.frame.reindex(_whole_hours(record.frame.index, record.step))
    ghi = frame.reindex(columns=["ghi_wh_m2"]).to_numpy(float).ravel()
    sun = sun_over_intervals(record.site, frame.index, record.step)
    codes = interval_codes(ghi, sun, record.step)
    groups = Groups(size, clear_sky_wh_m2(sun), max_missing_share)
    good_total = groups.solar_total(np.where(codes == Code.GOOD, ghi, np.nan))
    inner = codes.reshape(-1, size)
    conditions = {
        Code.NIGHT: (inner == Code.NIGHT).all(axis=1),
        Code.GOOD: ~np.isnan(good_total),
        Code.IMPOSSIBLE: (inner == Code.IMPOSSIBLE).any(axis=1),
        Code.RARE: (inner == Code.RARE).any(axis=1),
    }
    hour_codes = np.select(list(conditions.values()), list(conditions), Code.MISSING)
    plain_total = ghi.reshape(-1, size).sum(axis=1)
    hours = pd.DataFrame(
        {
            "ghi_wh_m2": np.where(hour_codes == Code.GOOD, good_total, plain_total),
            **groups.other_measurements(frame),
        },
        index=_hour_of(frame.index[::size], record.step),
    )
    return hours, hour_codes


def _hour_of(end_times: pd.DatetimeIndex, step: pd.Timedelta) -> pd.DatetimeIndex:
    """Return the end of the hour that holds the middle of each interval."""
    return ((end_times - step / 2).floor("h") + HOUR).as_unit(end_times.unit).rename("time")


def _whole_hours(times: pd.DatetimeIndex, step: pd.Timedelta) -> pd.DatetimeIndex:
    """Lengthen a grid at both ends, so that every hour holds the middles of as many intervals."""
    first_hour, last_hour = _hour_of(times[[0, -1]], step)
    before = (times[0] - step / 2 - (first_hour - HOUR)) // step
    count = ((last_hour - first_hour) // HOUR + 1) * (HOUR // step)
    return pd.date_range(times[0] - before * step, periods=count, freq=step, unit=times.unit)
