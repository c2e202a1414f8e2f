"""Put back the rows that a dated series lacks, so that a dropped row is a gap just as NaN is.

Code that pairs a value with the one before it must pass its input through here first.
"""

import sys
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from heliosynth._calendar import Calendar
from heliosynth._errors import InputError
from heliosynth._types import FloatArray

if TYPE_CHECKING:
    import pandas as pd

_Dated = TypeVar("_Dated", "pd.DataFrame", "pd.Series")
_DAY = np.timedelta64(1, "D")
_SHORTEST_MONTH, _SHORTEST_YEAR = 28 * _DAY, 365 * _DAY


def on_every_day(daily: _Dated) -> _Dated:
    """Return a daily table or series with a row for each day from its first to its last.

    An added row is NaN, with False in Boolean columns and "" in text columns. The rows are put in
    the order of their dates. If the index holds no dates, the input is returned as it is.

    Raises:
        InputError: A date is missing, or occurs twice.
    """
    import pandas as pd

    if (stamps := _stamps(daily)) is None or stamps.empty:
        return daily
    dates = stamps.tz_localize(None).normalize()
    if dates.has_duplicates:
        raise InputError(
            f"The daily values have more than one row for {dates[dates.duplicated()][0]:%Y-%m-%d}. "
            "Give one row a day."
        )
    if stamps is daily.index and (np.diff(dates.to_numpy()) == _DAY).all():
        return daily
    every_day = pd.date_range(dates.min(), dates.max(), name=dates.name, unit=dates.unit)
    dated = daily.set_axis(dates)
    if isinstance(dated, pd.Series):
        return dated.reindex(every_day)
    whole = dated.reindex(every_day)
    for name, column in dated.items():
        if pd.api.types.is_bool_dtype(column):
            whole[name] = column.reindex(every_day, fill_value=False)
        elif pd.api.types.is_string_dtype(column):
            whole[name] = column.reindex(every_day, fill_value="")
    return whole


def on_every_calendar_day(days: "pd.DataFrame") -> "pd.DataFrame":
    """Return synthetic days with a row for each day, and its ``month``.

    The days are dated by their index, or by the columns ``year``, ``month`` and ``day``. Without
    either, they are returned as they are.
    """
    import pandas as pd

    if _stamps(days) is not None:
        days = on_every_day(days)
        return days.assign(month=days.index.month)
    if days.empty or not {"year", "month", "day"} <= set(days.columns):
        return days
    year, month, day = (days[name].to_numpy(np.int64) for name in ("year", "month", "day"))
    first, leap_days = int(year.min()), bool(((month == 2) & (day == 29)).any())
    calendar = Calendar(int(year.max()) - first + 1, first, leap_days)
    lengths = calendar.month_lengths.ravel()
    place = (np.cumsum(lengths) - lengths)[12 * (year - first) + month - 1] + day - 1
    if (np.diff(place) == 1).all():
        return days
    if np.unique(place).size < place.size:
        raise InputError("The synthetic days have more than one row for a day. Give one row a day.")
    places = pd.RangeIndex(place.min(), place.max() + 1)
    whole = days.set_axis(place).reindex(places)
    dates = {name: getattr(calendar, name)[places] for name in ("year", "month", "day")}
    return whole.assign(**dates).reset_index(drop=True)


def at_equal_steps(values: ArrayLike) -> FloatArray:
    """Return a series as an array, with NaN for each step that a dated series has no row for.

    The step is a year, a month or a day, whichever is the longest that fits between any two rows.
    For rows within one day it is the shortest time between two. Undated values stay as they are.

    Raises:
        InputError: A time is missing, occurs twice, or falls between two steps.
    """
    series = np.asarray(values, dtype=float)
    if (stamps := _stamps(values)) is None or len(stamps) < 2:
        return series
    if stamps.has_duplicates:
        raise InputError(
            f"The series has more than one row for {stamps[stamps.duplicated()][0]}. "
            "Give one row for each time."
        )
    clock = stamps.tz_localize(None).to_numpy()
    if np.unique(days := clock.astype("datetime64[D]")).size == days.size:
        shortest = np.diff(np.sort(days)).min()
        unit = "Y" if shortest >= _SHORTEST_YEAR else "M" if shortest >= _SHORTEST_MONTH else "D"
        place = days.astype(f"datetime64[{unit}]").astype(np.int64)
        if np.unique(place).size < place.size:  # such as every 28th day
            place = days.astype(np.int64)
    else:
        elapsed = (stamps - stamps.min()).to_numpy()
        place, rest = np.divmod(elapsed, np.diff(np.sort(elapsed)).min())
        if rest.any():
            raise InputError(
                f"The series is not at equal steps: {stamps[rest.astype(bool)][0]} falls between "
                "two of them. Resample it."
            )
    whole = np.full(np.ptp(place) + 1, np.nan)
    whole[place - place.min()] = series
    return whole


def _stamps(values: Any) -> "pd.DatetimeIndex | None":
    """Return the times in the index of a pandas object, or None if it has none."""
    # Where pandas is not loaded, nothing is dated, and an array must not pay for the import.
    pd = sys.modules.get("pandas")
    if pd is None or not isinstance(values, pd.Series | pd.DataFrame):
        return None
    index = values.index
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp()
    elif index.inferred_type == "date":
        index = pd.DatetimeIndex(index)
    if not isinstance(index, pd.DatetimeIndex):
        return None
    if index.hasnans:
        raise InputError("A row of the series has no date. Give it one, or drop it.")
    return index
