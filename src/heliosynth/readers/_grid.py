"""Parts to regular series: in the project's units, in UTC, at the end of each interval."""

from dataclasses import replace
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from heliosynth._errors import InputError, warn
from heliosynth._record import TOTAL_COLUMNS
from heliosynth._types import FloatArray, IntArray
from heliosynth.readers._clock_guess import STEPS_TO_END, Clock
from heliosynth.readers._numbers import MARKS, without_missing_marks
from heliosynth.readers._part import RADIATION, Part
from heliosynth.readers._settings import ReadOptions, option_hint
from heliosynth.readers._stamps import Stamps
from heliosynth.readers._steps import MONTH_S, most_common
from heliosynth.readers._times import DAY_S, HOUR_S
from heliosynth.readers._units import wh_m2_per_unit
from heliosynth.readers._zones import parse_zone, spell_offset

# What the air can do, by how a variable's name begins. Radiation is left to the validation.
_RANGES = {
    "temp": (-95.0, 65.0),
    "humidity": (0.0, 105.0),
    "pressure": (300.0, 1100.0),
    "wind_direction": (0.0, 360.0),
    "wind": (0.0, 98.0),
    "rain": (0.0, 998.0),
}
_BRIGHTEST_W_M2 = 2200.0
_BRIGHTEST_DAY_WH_M2 = 14_000.0
_JITTER = 0.1


def in_utc(part: Part, options: ReadOptions) -> tuple[Part, bool]:
    """Return the part with its stamps in UTC if their zone is known, and whether it is."""
    clock_s, offsets_s = part.stamps.clock_s, part.stamps.utc_offset_s
    if offsets_s is None and part.utc_offset_h is not None:
        offsets_s = np.full(len(part), round(part.utc_offset_h * HOUR_S))
    if options.time_zone is not None:
        given_s = _zone_offsets_s(clock_s, parse_zone(options.time_zone))
        if offsets_s is not None and (given_s != offsets_s).any():
            warn(
                f"The stamps in {part.name} are in {spell_offset(offsets_s[0] / HOUR_S)} by the "
                f"file's own account, but are read in {options.time_zone}, as "
                f"{option_hint('time_zone')} asks."
            )
        offsets_s = given_s
    if offsets_s is None:
        return part, False
    return replace(part, stamps=Stamps(clock_s - offsets_s)), True


def interval_ends(part: Part, clock: Clock) -> Part:
    """Return the part stamped at the UTC end of each interval, without a clock's jitter."""
    step_s = part.step_s or HOUR_S
    shift_s = round(STEPS_TO_END[clock.stamp] * step_s - clock.utc_offset_h * HOUR_S)
    ends_s = part.stamps.clock_s + shift_s
    if part.in_solar_time:
        return replace(part, stamps=Stamps(ends_s))
    phase_s = most_common(ends_s % step_s)
    phase_s = round(phase_s / 60) * 60 if step_s > 60 else 0
    if min(phase_s, step_s - phase_s) <= step_s / 30:
        phase_s = 0
    steps = (ends_s - phase_s) / step_s
    nearest = np.floor(steps + 0.5)
    stray = (np.abs(steps - nearest) > _JITTER) & (step_s > 60)
    if stray.any():
        first = np.datetime64(int(part.stamps.clock_s[stray][0]), "s")
        problem = (
            f"{stray.sum()} rows of {part.name}, the first at {first}, fall between its steps "
            f"of {step_s / 60:g} minutes."
        )
        if stray.mean() > 0.2:
            raise InputError(f"{problem} Average the values to one regular step.")
        warn(f"{problem} They are left out.")
    regular = Stamps(nearest.astype(np.int64) * step_s + phase_s)
    return replace(part, stamps=regular).keep(~stray)


def calendar_starts(part: Part) -> Part:
    """Return a daily or monthly part stamped at the start of each day or month."""
    clock_s = part.stamps.clock_s
    # A day that is stamped at its end, 00:00, is the day before.
    days = (clock_s - (part.stamp == "end" and part.step_s == DAY_S)) // DAY_S
    if part.step_s == MONTH_S:
        days = days.astype("datetime64[D]").astype("datetime64[M]").astype("datetime64[D]")
    return replace(part, stamps=Stamps(days.astype(np.int64) * DAY_S))


def as_frame(part: Part, unit: str | None) -> pd.DataFrame:
    """Return the values in the project's units, indexed by the stamps in seconds."""
    step_h = min(part.step_s or DAY_S, DAY_S) / HOUR_S
    columns = {}
    for name, raw in part.values.items():
        values = without_missing_marks(raw)
        if name not in RADIATION:
            columns[name] = _within_range(name, values, step_h)
        elif unit is not None:
            amounts = values * wh_m2_per_unit(unit, step_h)
            too_bright = amounts > min(_BRIGHTEST_W_M2 * step_h, _BRIGHTEST_DAY_WH_M2)
            amounts[too_bright] = np.where(
                np.isin(raw[too_bright], MARKS), np.nan, amounts[too_bright]
            )
            columns[f"{name}_wh_m2"] = amounts
    return pd.DataFrame(columns, index=part.stamps.clock_s)


def coarsened(frame: pd.DataFrame, step_s: int, longer_step_s: int) -> pd.DataFrame:
    """Return a frame at a multiple of its step. A total needs all of its intervals."""
    groups = frame.groupby(-(-frame.index.to_numpy() // longer_step_s) * longer_step_s)
    columns = {}
    for name in frame:
        if name in TOTAL_COLUMNS:
            columns[name] = groups[name].sum(min_count=longer_step_s // step_s)
        else:
            kinds = {"_min_": "min", "_max_": "max", "_gust_": "max", "_direction_": "last"}
            kind = next((how for word, how in kinds.items() if word in name), "mean")
            columns[name] = groups[name].agg(kind)
    return pd.DataFrame(columns)


def _within_range(name: str, values: FloatArray, step_h: float) -> FloatArray:
    ranges = _RANGES | {"sunshine": (0.0, 1.05 * step_h)}
    low, high = next(limits for start, limits in ranges.items() if name.startswith(start))
    return np.where((values >= low) & (values <= high), values, np.nan)


def _zone_offsets_s(clock_s: IntArray, zone: float | ZoneInfo) -> IntArray:
    """Return each stamp's offset. Of an hour that is repeated, the first is in summer time."""
    if not isinstance(zone, ZoneInfo):
        return np.full(len(clock_s), round(zone * HOUR_S))
    local = pd.DatetimeIndex(clock_s.astype("datetime64[s]"))
    summer = ~local.duplicated(keep="first" if clock_s[0] <= clock_s[-1] else "last")
    utc = local.tz_localize(zone, ambiguous=summer, nonexistent=pd.Timedelta(hours=1))
    return clock_s - utc.as_unit("s").asi8
