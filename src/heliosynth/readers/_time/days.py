"""Stamps of daily and monthly rows to the local dates that they stand for."""

from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from heliosynth import Site
from heliosynth._errors import warn
from heliosynth._setting_names import named
from heliosynth._types import IntArray
from heliosynth.readers._part import Basis, Part
from heliosynth.readers._settings import ReadOptions, parse_zone
from heliosynth.readers._time.dates import DAY_S, HOUR_S
from heliosynth.readers._time.steps import MONTH_S
from heliosynth.readers._time.zones import may_be_civil, spell_offset, spell_offsets

_QUARTER_HOUR_S = 900
_JITTER_S = 120


def on_local_dates(part: Part, site: Site, options: ReadOptions) -> Part:
    """Return a part stamped at the start of each day or month, and note how that was told."""
    clock_s = _without_jitter(part.stamps.clock_s)
    in_utc = _is_in_utc(part, options)
    offsets_s = _midnight_offsets_s(clock_s, site, options) if in_utc is not False else None
    if offsets_s is not None and in_utc is None and np.ptp(offsets_s) != HOUR_S:
        # Only summer time shows that bare stamps are in UTC; a logger may close its day at 23:00.
        if site.longitude is not None and (offsets_s > 0).all():
            warn(
                f"The days of {part.name} are dated as written. If its stamps are in UTC, they are "
                f"local midnight of the next day: then give {named('time_zone', 'UTC')}."
            )
        offsets_s = None
    if offsets_s is None:
        _note_as_written(part, options)
    else:
        clock_s = clock_s + offsets_s
        _note_midnights(part, offsets_s, site, options)
    # A day that is stamped at its end, 00:00, is the day before.
    closing = part.stamp == "end" and part.step_s == DAY_S and not (clock_s % DAY_S).all()
    basis: Basis = "given" if options.stamp else "stated" if part.stamp else "guessed"
    if closing or offsets_s is not None:
        part.note("stamp", "end" if closing else "start", basis)
    else:
        part.note("stamp", "the day's date" if part.step_s == DAY_S else "the month", "stated")
    days = (clock_s - closing) // DAY_S
    if part.step_s == MONTH_S:
        days = days.astype("datetime64[D]").astype("datetime64[M]").astype("datetime64[D]")
    return part.stamped(days.astype(np.int64) * DAY_S)


def _without_jitter(clock_s: IntArray) -> IntArray:
    """Put stamps that fall on both sides of midnight by seconds on it; 23:59 alone ends a day."""
    off_s = (clock_s + _JITTER_S) % DAY_S - _JITTER_S
    near = off_s <= _JITTER_S
    return clock_s - off_s * near if (off_s[near] >= 0).sum() > 0.2 * len(clock_s) else clock_s


def _is_in_utc(part: Part, options: ReadOptions) -> bool | None:
    if part.stamps.utc_offset_s is not None:
        return not part.stamps.utc_offset_s.any()
    if options.time_zone is not None:
        return parse_zone(options.time_zone) == 0
    return None if part.utc_offset_h is None else part.utc_offset_h == 0


def _midnight_offsets_s(clock_s: IntArray, site: Site, options: ReadOptions) -> IntArray | None:
    """Return the offsets that make stamps in UTC local midnight, if the place may have them."""
    east_s = -clock_s % DAY_S
    if not east_s.any() or (east_s % _QUARTER_HOUR_S).any():
        return None
    if zone := options.time_zone and parse_zone(options.time_zone):
        if isinstance(zone, ZoneInfo):
            first = pd.Timestamp(clock_s[0], unit="s", tz="UTC").tz_convert(zone)
            zone = (first.utcoffset() or pd.Timedelta(0)).total_seconds() / HOUR_S
        longitude: float | None = 15 * zone
    else:
        longitude = site.longitude
    if longitude is None:
        # Noon in UTC is far more often just noon than midnight in New Zealand.
        if (east_s == DAY_S // 2).all():
            return None
        last_east_s = (13 if site.latitude < -10 else 12) * HOUR_S
        offsets_s = np.where(east_s > last_east_s, east_s - DAY_S, east_s)
        return offsets_s if np.ptp(offsets_s) <= 2 * HOUR_S else None
    offsets_s = np.where(east_s > (longitude / 15 + 12) * HOUR_S, east_s - DAY_S, east_s)
    return offsets_s if may_be_civil(offsets_s, longitude).all() else None


def _note_as_written(part: Part, options: ReadOptions) -> None:
    offsets_s = part.stamps.utc_offset_s
    if options.time_zone:
        part.note("time_zone", f"dates as written, in {options.time_zone}", "given")
    elif offsets_s is not None:
        part.note("time_zone", f"dates as written, in {spell_offsets(offsets_s)}", "stated")
    elif part.utc_offset_h is not None:
        part.note("time_zone", f"dates as written, in {spell_offset(part.utc_offset_h)}", "stated")
    elif "time_zone" not in part.reading:
        part.note("time_zone", "local days", "guessed")


def _note_midnights(part: Part, offsets_s: IntArray, site: Site, options: ReadOptions) -> None:
    zones = spell_offsets(offsets_s)
    given = options.time_zone is not None and parse_zone(options.time_zone) != 0
    part.note("time_zone", f"midnight in {zones}, written in UTC", "given" if given else "guessed")
    if (offsets_s > 0).any() and not (given or part.stamp):
        check = f" To check it, set {named('longitude')}." if site.longitude is None else ""
        warn(
            f"The stamps of {part.name} are taken as the midnight that begins each day in {zones}, "
            f"so the dates are a day later than those written in UTC.{check} If each stamp closes "
            f"its day, give {named('stamp', 'end')}."
        )
