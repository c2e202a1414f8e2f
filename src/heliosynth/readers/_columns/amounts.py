"""Values that are not each interval's own amount: running totals, and means of the daylight."""

from dataclasses import replace

import numpy as np
import pandas as pd

from heliosynth import Site
from heliosynth._errors import InputError, warn
from heliosynth._setting_names import named
from heliosynth._types import FloatArray, IntArray
from heliosynth.readers._part import RADIATION, Part
from heliosynth.readers._settings import DAYLIGHT_MEAN
from heliosynth.readers._tables.table import MARKS
from heliosynth.readers._time.dates import DAY_S, HOUR_S
from heliosynth.readers._time.steps import most_common, with_steps
from heliosynth.solar import day_length_h

# Packed values wobble by this share of their range while nothing is added.
_NOISE = 1e-4
# Sunlight falls for half of its hours; a running total only where it starts again.
_MOST_FALLS_A_DAY = 1.2
_LONGEST_MORNING_H = 13


def as_amounts(part: Part, site: Site, unit: str | None) -> Part:
    """Return the part with radiation that belongs to each whole interval and to no other."""
    if unit == DAYLIGHT_MEAN:
        return _over_whole_days(part, site)
    if (unit and part.unit_is_certain) or not part.stamps.timed or (unit or "").endswith("W/m2"):
        return part
    times_s, first, places = np.unique(part.stamps.clock_s, return_index=True, return_inverse=True)
    running = {
        name: _differences(times_s, part.values[name][first])[places]
        for name in RADIATION
        if part.has(name) and _is_running(times_s, part.values[name][first])
    }
    if not running:
        return part
    for name in running:
        _add_to_note(part, name, "as the differences of a running total")
    warn(f"The radiation in {part.name} is a running total. Its differences are taken.")
    return replace(part, values=part.values | running)


def _over_whole_days(part: Part, site: Site) -> Part:
    if (with_steps(part)[0].step_s or DAY_S) < DAY_S:
        if part.unit == DAYLIGHT_MEAN:
            return part
        raise InputError(
            f"{part.name} has several rows a day, so they are no means of the daylight.",
            ["unit"],
            cure=f"Give W/m2 with {named('unit')}.",
        )
    share = day_length_h(site.latitude, pd.DatetimeIndex(part.stamps.times).day_of_year) / 24
    spread = {
        name: np.where(np.isin(values, MARKS) & (values > 990), np.nan, values * share)
        for name, values in part.values.items()
        if name in RADIATION
    }
    return replace(part, values=part.values | spread)


def _is_running(times_s: IntArray, values: FloatArray) -> bool:
    """Tell a total that climbs or holds its value all day, and falls only to start again."""
    known = ~np.isnan(values) & ~np.isin(values, MARKS)
    times_s, values = times_s[known], values[known]
    if len(values) < 12:
        return False
    step_s, changes = most_common(np.diff(times_s)), np.diff(values)
    noise = _NOISE * np.ptp(values) / max(1, len(values) * step_s / (30 * DAY_S))
    days = len(np.unique(times_s // DAY_S))
    falls, rises = (changes < -noise).sum(), (changes > noise).sum()
    held = ((np.abs(changes) <= noise) & (values[1:] > 100 * noise)).sum()
    # Sunlight too only climbs, in a file that has nothing but mornings.
    whole_days = len(values) * step_s > _LONGEST_MORNING_H * HOUR_S * days
    climbs = falls <= _MOST_FALLS_A_DAY * days and rises > 3 * max(int(falls), days)
    return bool(climbs and (whole_days or held * step_s >= HOUR_S * days))


def _differences(times_s: IntArray, totals: FloatArray) -> FloatArray:
    """Return each interval's amount. It is unknown after a gap, unless the total is still 0."""
    totals = np.where(np.isin(totals, MARKS), np.nan, totals)
    gaps_s, changes = np.diff(times_s), np.diff(totals)
    restarted = totals[1:] < 0.9 * totals[:-1]
    amounts = np.where(restarted, totals[1:], changes.clip(0))
    amounts[gaps_s > 1.5 * most_common(gaps_s)] = np.nan
    return np.where(totals == 0, 0.0, np.concatenate([[np.nan], amounts]))


def _add_to_note(part: Part, variable: str, remark: str) -> None:
    title = part.reading.get(variable, ("the format's own column",))[0]
    part.note(variable, f"{title}, {remark}", "guessed")
