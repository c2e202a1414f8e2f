"""Total a sub-hourly record to hours, using only the intervals that pass the tests."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from heliosynth import InputError, Record
from heliosynth._record import HOUR
from heliosynth._types import FloatArray, IntArray
from heliosynth.quality._codes import CODED_COMPONENTS, FAILING_CODES, Code, interval_codes
from heliosynth.quality._components.checks import Checks, check_intervals, has_components
from heliosynth.quality._components.readings import amounts_wh_m2
from heliosynth.quality._grouping import Groups, clear_sky_wh_m2
from heliosynth.solar import sun_over_intervals


@dataclass(frozen=True)
class Hours:
    """A sub-hourly record as hours, and the tests of its own intervals."""

    frame: pd.DataFrame
    codes: dict[str, IntArray]  # what the intervals give each hour, by component
    checks: Checks


def total_to_hours(record: Record, max_missing_share: float) -> Hours:
    """Return the hours of a sub-hourly record, and the codes that its intervals give each.

    A component's hour is good if its good intervals hold enough of its clear-sky irradiation, and
    its total then rests on those alone. Any other hour takes its worst code, and keeps the sum of
    what was measured, if that is complete.
    """
    size, remainder = divmod(HOUR, record.step)
    if remainder:
        raise InputError(
            f"The record's step of {record.step.total_seconds():g} s does not divide an hour. "
            "Resample it to a step that does, such as 1, 10 or 30 minutes."
        )
    frame = record.frame.reindex(_whole_hours(record.frame.index, record.step).rename("time"))
    sun = sun_over_intervals(
        record.site, frame.index, record.step, components=has_components(frame)
    )
    first = frame.index.searchsorted(record.frame.index[0])
    own = slice(first, frame.index.searchsorted(record.frame.index[-1], "right"))
    checks = check_intervals(record.site, frame.iloc[own], sun.iloc[own], record.step)
    groups = Groups(size, clear_sky_wh_m2(sun), max_missing_share)
    ghi = amounts_wh_m2(frame, "ghi")
    columns = {"ghi_wh_m2": ghi.reshape(-1, size).sum(axis=1), **groups.other_measurements(frame)}
    interval_codes_of = {"ghi": interval_codes(ghi, sun, record.step)}
    for name in checks.values.keys() & set(CODED_COMPONENTS):
        codes = np.where(sun["sunlit_fraction"].to_numpy() > 0, Code.MISSING, Code.NIGHT)
        codes[own] = checks.codes(name)
        interval_codes_of[name] = codes
    hour_codes = {}
    for name, codes in interval_codes_of.items():
        good_total = groups.solar_total(
            np.where(codes == Code.GOOD, amounts_wh_m2(frame, name), np.nan)
        )
        hour_codes[name] = _hour_codes(codes.reshape(-1, size), good_total)
        column = f"{name}_wh_m2"
        columns[column] = np.where(hour_codes[name] == Code.GOOD, good_total, columns[column])
    return Hours(
        pd.DataFrame(columns, _hour_of(frame.index[::size], record.step)), hour_codes, checks
    )


def _hour_codes(inner: IntArray, good_total: FloatArray) -> IntArray:
    conditions = {
        Code.NIGHT: (inner == Code.NIGHT).all(axis=1),
        Code.GOOD: ~np.isnan(good_total),
        **{code: (inner == code).any(axis=1) for code in FAILING_CODES},
    }
    return np.select(list(conditions.values()), list(conditions), Code.MISSING)


def _hour_of(end_times: pd.DatetimeIndex, step: pd.Timedelta) -> pd.DatetimeIndex:
    """Return the end of the hour that holds the middle of each interval."""
    return ((end_times - step / 2).floor("h") + HOUR).as_unit(end_times.unit).rename("time")


def _whole_hours(times: pd.DatetimeIndex, step: pd.Timedelta) -> pd.DatetimeIndex:
    """Lengthen a grid at both ends, so that every hour holds the middles of as many intervals."""
    first_hour, last_hour = _hour_of(times[[0, -1]], step)
    before = (times[0] - step / 2 - (first_hour - HOUR)) // step
    count = ((last_hour - first_hour) // HOUR + 1) * (HOUR // step)
    return pd.date_range(times[0] - before * step, periods=count, freq=step, unit=times.unit)
