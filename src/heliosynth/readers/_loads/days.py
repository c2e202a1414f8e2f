"""A load's intervals to whole days of hours, and those to a year or a mean day."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from heliosynth._errors import InputError, warn
from heliosynth._types import FloatArray
from heliosynth.readers._part import Part
from heliosynth.readers._time.dates import DAY_S, HOUR_S

# With fewer whole days, a month's mean day says little.
_LEAST_DAYS_A_MONTH = 7
# A logger of minutes drops a row now and then. The rest of such an hour stands for all of it.
_COVERED = 0.9
_MOST_REPEATED = 0.05
_NOTABLE_LOSS = 0.2


def whole_days(parts: Sequence[Part], *, cycle_days: int | None = None) -> tuple[pd.DataFrame, int]:
    """Return the energy in each hour of the days that lack none, and the number of other days.

    The parts are stamped at the end of each interval, and hold its ``energy``. With
    ``cycle_days``, hours that a change of zone moves past one end come back at the other.
    """
    pieces = pd.concat([_hour_shares(part) for part in parts])
    if cycle_days:
        pieces.index %= 24 * cycle_days
    hours = pieces.groupby(level=0).sum()
    covered = hours["seconds"] / HOUR_S
    whole = (hours["energy"] / covered)[covered >= _COVERED]
    whole.index = pd.MultiIndex.from_arrays(np.divmod(whole.index.to_numpy(), 24))
    days = whole.unstack().reindex(columns=range(24))
    if len(days) > 1 and (days.iloc[0].isna() != days.iloc[-1].isna()).all():
        # Whole days of another zone leave a part of a day at each end, which make one together.
        days.iloc[-1] = days.iloc[-1].fillna(days.iloc[0])
    days = days.dropna()
    if days.empty:
        raise InputError(f"{parts[0].name} has no day with a load in all its 24 hours. Add one.")
    begun = np.unique(hours.index[covered > 0] // 24)
    # A record seldom begins and ends at midnight.
    lost = np.setdiff1d(begun[1:-1], days.index).size
    if lost > _NOTABLE_LOSS * len(begun):
        warn(f"{lost} of the {len(begun)} days in {parts[0].name} have gaps, and are left out.")
    return days.set_axis(pd.to_datetime(days.index, unit="D")), lost


def _hour_shares(part: Part) -> pd.DataFrame:
    """Return energy and seconds by hour. A row that straddles two hours is shared between them."""
    step_s = part.step_s or HOUR_S
    rows = pd.Series(part.values["energy"]).groupby(part.stamps.clock_s - step_s).mean().dropna()
    hour, into_s = np.divmod(rows.index.to_numpy(), HOUR_S)
    later = np.maximum(into_s + step_s - HOUR_S, 0) / step_s
    shares = np.r_[1 - later, later]
    columns = {"energy": shares * np.tile(rows, 2), "seconds": shares * step_s}
    return pd.DataFrame(columns, np.r_[hour, hour + 1])[shares > 0]


def check_one_meter(part: Part) -> None:
    """Refuse times that come twice, beyond a few copied rows and the end of summer time."""
    clock_s, offsets_s = part.stamps.clock_s, part.stamps.utc_offset_s
    rows = pd.DataFrame({"time": clock_s if offsets_s is None else clock_s - offsets_s})
    repeated = rows.duplicated().to_numpy()
    if not repeated.any():
        return
    if repeated.mean() <= _MOST_REPEATED:
        repeated = repeated & ~rows.assign(load=part.values["load"]).duplicated().to_numpy()
    hours = np.unique(clock_s[repeated] // HOUR_S)
    # The repeated hour's stamps may reach into the next hour.
    if hours.size > 2 * (1 + np.ptp(clock_s) // (360 * DAY_S)):
        raise InputError(
            f"In {part.name}, the time {part.stamps.times[repeated][0]} comes twice, as do "
            f"{repeated.sum() - 1} more.",
            cure="Give one meter's rows, each with its date and time.",
        )


def year_or_mean_day(days: pd.DataFrame, lost: int, name: str) -> tuple[FloatArray, str]:
    """Return a year if every month has enough days, or else the mean day; and say which."""
    month = days.index.month
    if (days.groupby(month).size() >= _LEAST_DAYS_A_MONTH).sum() < 12:
        if len(days) > 1:
            warn(
                f"{name} does not cover every month, so its mean day stands for all days. "
                "Days of higher load, and seasons, are not sized for."
            )
        what = f"the mean of {len(days)} whole days" if len(days) > 1 else "a day"
        return days.mean().to_numpy(), f"{what}, without {lost} that have gaps" if lost else what
    year = pd.date_range("2001-01-01", periods=365)
    dates = pd.MultiIndex.from_arrays([year.month, year.day])
    latest = days.groupby([month, days.index.day]).last().reindex(dates).to_numpy()
    usual, lacking = days.groupby(month).mean().to_numpy()[year.month - 1], np.isnan(latest)
    filled = f", {lacking.sum() // 24} of them their month's mean day" if lacking.any() else ""
    return np.where(lacking, usual, latest).ravel(), f"365 days{filled}"
