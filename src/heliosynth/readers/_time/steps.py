"""How long a file's intervals are, and how their values go onto another grid."""

from dataclasses import replace

import numpy as np
import pandas as pd

from heliosynth import Site
from heliosynth._errors import InputError, warn
from heliosynth._record import TOTAL_COLUMNS
from heliosynth._setting_names import named
from heliosynth._types import FloatArray, IntArray
from heliosynth.readers._part import Part
from heliosynth.readers._settings import Stamp
from heliosynth.readers._time.dates import DAY_S, HOUR_S
from heliosynth.solar import declination

# Stands for a calendar month, whatever its length.
MONTH_S = 30 * DAY_S
# Loggers use whole minutes; 225 s and its like would only catch jitter around 240 s.
_USUAL_STEPS_S = np.unique([unit * n for unit in (1, 60) for n in range(1, 61) if 60 % n == 0])
_JITTER = 0.04
# A stretch at another step counts as such once it has this many rows.
_STEADY_ROWS = 24
_STEPS_READ = (
    "heliosynth reads monthly, daily and hourly values, and those at a step that divides an hour."
)

# Hours of true solar time leave a minute uncovered now and then.
_COVERED = 0.96
_SUN_SAMPLES = 6


def with_steps(part: Part) -> list[Part]:
    """Return the part with its ``step_s``; as several if the logger's step was changed."""
    if part.stamps.length_s is not None:
        return _by_stated_length(replace(part, stamp="start"), part.stamps.length_s)
    if part.step_s is not None:
        return [part]
    # For years of minutes, np.unique takes seconds where this takes a tenth of one.
    times = np.sort(part.stamps.clock_s, kind="stable")
    times = times[np.diff(times, prepend=times[:1] - 1) > 0]
    gaps = np.diff(times)
    if not part.stamps.timed or (gaps.size and np.quantile(gaps, 0.1) > 16 * HOUR_S):
        return [replace(part, step_s=_calendar_step(part, gaps))]
    steps = _nearest_steps(gaps)
    if not steps.any():
        found = f"every {most_common(gaps) / 60:g} minutes" if gaps.size else "at only one time"
        raise InputError(f"{part.name} has values {found}. {_STEPS_READ}")
    stretches = _stretches(times, steps, most_common(steps[steps > 0]), part.stamp)
    step_of_row = stretches[np.searchsorted(times, part.stamps.clock_s)]
    return [replace(part.keep(step_of_row == s), step_s=int(s)) for s in np.unique(stretches)]


def _by_stated_length(part: Part, stated_s: FloatArray) -> list[Part]:
    """Return a part for each length of period. An end may be the last moment within the period."""
    lengths_s: IntArray = np.nan_to_num(stated_s, nan=-1).astype(np.int64)
    gaps = np.diff(np.unique(part.stamps.clock_s)).astype(np.int64)
    short_s = most_common(gaps) - most_common(lengths_s) if gaps.size else 0
    if short_s in (1, 60) or (short_s == DAY_S and not part.stamps.timed):
        lengths_s += short_s
    steps = _nearest_steps(lengths_s)
    steps[np.abs(lengths_s - DAY_S) <= HOUR_S] = DAY_S
    steps[np.abs(lengths_s - MONTH_S + DAY_S) <= 2 * DAY_S + HOUR_S] = MONTH_S
    if (steps > 0).mean() <= 0.5:
        length_h = most_common(lengths_s[steps == 0]) / HOUR_S
        if length_h <= 0:
            return with_steps(replace(part, stamps=replace(part.stamps, length_s=None), stamp=None))
        raise InputError(f"{part.name} has periods of {length_h:g} hours. {_STEPS_READ}")
    usual = most_common(steps[steps > 0])
    # On a clock with daylight saving, a period seems an hour longer or shorter twice a year.
    steps[np.abs(lengths_s - usual) == HOUR_S] = usual
    if (odd := steps == 0).any():
        warn(
            f"{odd.sum()} periods in {part.name}, the first from {part.stamps.times[odd][0]}, are "
            "not as long as the others. They are left out."
        )
    return [replace(part.keep(steps == s), step_s=int(s)) for s in np.unique(steps[~odd])]


def most_common(values: IntArray) -> int:
    distinct, counts = np.unique(values, return_counts=True)
    return int(distinct[counts.argmax()])


def _calendar_step(part: Part, gaps: IntArray) -> int:
    rows, days = len(part), len(gaps) + 1
    if rows > 3 * days:
        raise InputError(
            f"{part.name} has {rows} rows on only {days} dates, and no column with the time of "
            f"day is recognised among: {part.titles}.",
            ["columns"],
            cure=f"Name it with {named('columns', 'time=NAME')}.",
        )
    if gaps.size > 1 and gaps.min() >= 365 * DAY_S:
        raise InputError(f"{part.name} has one value a year. {_STEPS_READ}")
    return MONTH_S if gaps.size and gaps.min() > 27 * DAY_S else DAY_S


def _nearest_steps(gaps: IntArray) -> IntArray:
    """Return the step that each gap is, allowing for a clock's jitter, or 0 if it is none."""
    distinct, places = np.unique(gaps, return_inverse=True)
    errors = np.abs(distinct[:, None] / _USUAL_STEPS_S - 1)
    return np.where(errors.min(axis=1) <= _JITTER, _USUAL_STEPS_S[errors.argmin(axis=1)], 0)[places]


def _stretches(times: IntArray, steps: IntArray, usual: int, stamp: Stamp | None) -> IntArray:
    """Return the step of each time: that of the last steady run that began at or before it."""
    starts = np.flatnonzero(np.diff(steps, prepend=-1))
    lengths = np.diff(starts, append=len(steps))
    steady = starts[(lengths >= _STEADY_ROWS) & (steps[starts] > 0)]
    if not (steps[steady] == usual).any():
        return np.full(len(times), usual)
    # A value belongs to the gap before its stamp, unless that marks the start.
    firsts = steady if stamp == "start" else steady + 1
    latest = np.searchsorted(firsts, np.arange(len(times)), side="right") - 1
    return steps[steady][np.maximum(latest, 0)]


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


def realigned(frame: pd.DataFrame, step_s: int, site: Site) -> pd.DataFrame:
    """Return a frame that is indexed by any interval ends as one on the grid of its step.

    Each total is split between the two intervals that it overlaps, radiation in proportion to
    that above the atmosphere, so that sums are kept and night stays dark. A state of the air
    goes to the interval that holds most of its own.
    """
    ends_s = frame.index.to_numpy()
    late_s = ends_s % step_s
    grid_s = np.arange(ends_s[0] - late_s[0], ends_s[-1] + step_s, step_s)
    early = (ends_s - grid_s[0]) // step_s
    # The two shares of every row, one after the other.
    targets = np.concatenate([early, np.minimum(early + 1, len(grid_s) - 1)])
    lengths_s = np.concatenate([step_s - late_s, late_s])
    sun = sunlight(site, np.concatenate([ends_s - step_s, ends_s - late_s]), lengths_s)
    row_sun = np.tile(sun.reshape(2, -1).sum(axis=0), 2)
    by_sun = np.divide(sun, row_sun, out=lengths_s / step_s, where=row_sun > 0)
    lit_s = sunlight(site, grid_s - step_s, step_s)

    def gathered(shares: FloatArray | IntArray, known: FloatArray) -> FloatArray:
        weights = np.where(np.isnan(known), 0, shares)
        return np.bincount(targets, weights, len(grid_s)).astype(float)

    nearest_s = grid_s[early] + step_s * (2 * late_s >= step_s)
    nearest = frame.groupby(nearest_s).last().reindex(grid_s)
    for name in frame.columns.intersection(TOTAL_COLUMNS):
        values = np.tile(frame[name].to_numpy(), 2)
        whole = gathered(lengths_s, values) >= _COVERED * step_s
        if name != "rain_mm":
            # Night is often left empty, and adds nothing to the first and last sunlit interval.
            whole |= gathered(sun, values) > _COVERED * lit_s
        shares = lengths_s / step_s if name == "rain_mm" else by_sun
        nearest[name] = np.where(whole, gathered(values * shares, values), np.nan)
    return nearest.loc[nearest_s[0] : nearest_s[-1]]


def day_of_year(seconds: IntArray | FloatArray) -> FloatArray:
    """Return the day of the year, to within a day, of seconds from 1970."""
    return seconds / DAY_S % 365.2425 + 1


def equation_of_time_min(day: FloatArray) -> FloatArray:
    """Return roughly by how much the sun is ahead of mean solar time on a day of the year."""
    angle = 2 * np.pi * (day - 81) / 364
    return 9.87 * np.sin(2 * angle) - 7.53 * np.cos(angle) - 1.5 * np.sin(angle)


def sunlight(site: Site, starts_s: IntArray, lengths_s: IntArray | int) -> FloatArray:
    """Return the integral of the zenith angle's cosine [s] over intervals that start in UTC.

    It is rough, but enough to tell a clock and to share out hours. ``sun_over_intervals`` needs
    pvlib, whose import takes longer than reading most files.
    """
    day = day_of_year(starts_s)
    latitude, sun = np.radians(site.latitude), declination(day)
    level, swing = np.sin(latitude) * np.sin(sun), np.cos(latitude) * np.cos(sun)
    noon_h = 12 - site.require_longitude() / 15 - equation_of_time_min(day) / 60
    from_noon_h = starts_s % DAY_S / HOUR_S - noon_h
    total = np.zeros(starts_s.shape)
    for sample in (np.arange(_SUN_SAMPLES) + 0.5) / _SUN_SAMPLES:
        hour_angle = (from_noon_h + sample * lengths_s / HOUR_S) * np.pi / 12
        total += np.maximum(level + swing * np.cos(hour_angle), 0)
    return total * lengths_s / _SUN_SAMPLES
