"""Daylight saving that only the sun shows, because the file has no rows when clocks change."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from heliosynth import Site
from heliosynth._types import FloatArray, IntArray
from heliosynth.readers._part import Part
from heliosynth.readers._time.dates import DAY_S, HOUR_S
from heliosynth.readers._time.steps import day_of_year, equation_of_time_min
from heliosynth.readers._time.zones import DaylightSaving, zones_changing_on

_NIGHT_GAP_S = 3 * HOUR_S
# Light above this share of the day's peak counts in full, so that dawn and dusk decide.
_FULL_LIGHT = 0.1
_NEAR_DAYS, _LEAST_DAYS = 10, 2
# Clouds move the day's middle, so a jump between these [h] counts as one hour.
_LEAST_JUMP_H, _MOST_JUMP_H = 0.65, 1.35


def hidden_daylight_saving(parts: Sequence[Part], site: Site) -> DaylightSaving | None:
    """Return the rule of a zone near the site on whose dates the day's middle jumps by an hour."""
    lit = [part for part in parts if part.has("ghi")]
    if not lit:
        return None
    clock_s = np.concatenate([part.stamps.clock_s for part in lit])
    if np.diff(np.sort(clock_s)).max(initial=0) < _NIGHT_GAP_S:
        return None
    middles_h = _day_middles_h(clock_s, np.concatenate([part.values["ghi"] for part in lit]))
    days, hours = middles_h.index.to_numpy(), middles_h.to_numpy()
    # Where the nights have rows and no hour is skipped, a jump is a fault of the clock.
    nights = np.unique(
        clock_s[(clock_s % DAY_S >= HOUR_S) & (clock_s % DAY_S < 4 * HOUR_S)] // DAY_S
    )
    jumps = np.abs(_jumps_h(hours)) > _LEAST_JUMP_H
    candidates = np.setdiff1d(days[1:][jumps], nights)
    if not candidates.size:
        return None
    best, least = None, _scatter_h(hours)
    for zone in zones_changing_on(np.union1d(candidates, _days_before(days, candidates)), site):
        rule = DaylightSaving(zone, 0)
        offsets_h = rule.offsets_s(days * DAY_S + DAY_S // 2) / HOUR_S
        changes = np.flatnonzero(np.diff(offsets_h))
        ratios = _jumps_h(hours)[changes] / np.diff(offsets_h)[changes]
        ratios = ratios[~np.isnan(ratios)]
        fits = ratios.size and _LEAST_JUMP_H < np.median(ratios) < _MOST_JUMP_H
        if fits and (scatter := _scatter_h(hours - offsets_h)) < least:
            best, least = rule, scatter
    return best


def _day_middles_h(clock_s: IntArray, ghi: FloatArray) -> pd.Series:
    """Return the middle of each day's light on the file's clock, less the equation of time."""
    rows = pd.DataFrame({"day": clock_s // DAY_S, "hour": clock_s % DAY_S / HOUR_S, "ghi": ghi})
    rows = rows[rows["ghi"] > 0]
    light = (rows["ghi"] / rows.groupby("day")["ghi"].transform("max") / _FULL_LIGHT).clip(upper=1)
    sums = pd.DataFrame({"light": light, "moment": light * rows["hour"]}).groupby(rows["day"]).sum()
    usual = sums["light"].rolling(15, center=True, min_periods=1).median()
    sums = sums[sums["light"] > 0.75 * usual]
    early_h = equation_of_time_min(day_of_year(sums.index.to_numpy() * DAY_S)) / 60
    return sums["moment"] / sums["light"] + early_h


def _jumps_h(hours: FloatArray) -> FloatArray:
    """Return for each pair of days how much later the middle is in the days after than before."""
    before = pd.Series(hours).rolling(_NEAR_DAYS, min_periods=_LEAST_DAYS).median().to_numpy()
    after = pd.Series(hours[::-1]).rolling(_NEAR_DAYS, min_periods=_LEAST_DAYS).median().to_numpy()
    return after[::-1][1:] - before[:-1]


def _days_before(days: IntArray, chosen: IntArray) -> IntArray:
    """Return the days without values just before the chosen ones, on which a clock may change."""
    previous = days[np.searchsorted(days, chosen) - 1]
    spans = [
        np.arange(max(first, last - 60), last) for first, last in zip(previous, chosen, strict=True)
    ]
    return np.concatenate(spans)


def _scatter_h(hours: FloatArray) -> float:
    return float(np.abs(hours - np.median(hours)).mean())
