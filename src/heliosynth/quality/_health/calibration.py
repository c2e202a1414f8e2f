"""Steps, drift, a change of unit, and a wrong level throughout.

The constants were set on 34 stations between 44 S and 53 N; benchmarks/accuracy_health.py
measures what they give.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby
from typing import get_args

import numpy as np
import pandas as pd

from heliosynth import Site
from heliosynth._types import FloatArray
from heliosynth.quality._health.day_grid import Confidence, DayGrid, Fault, confidence_of
from heliosynth.quality._health.levels import Levels, Stretch, level_of_period, levels_of
from heliosynth.solar import clear_sky_kt, elevation_m, usual_turbidity

# A stretch joins a fault beside it if it departs by this much, and by this share of what would
# make it a fault of its own.
_NEGLIGIBLE, _SHARE_TO_JOIN = 0.06, 0.55
# Smoke or volcanic haze that the neighbours share can account for no more than this.
_MOST_SHARED = 0.12
_LONGEST_SEASON_DAYS = 250
_UNIT_FACTORS = {
    3.6: "kJ for Wh, or MJ for kWh",
    10.0: "kJ/m² for J/cm², or a lost decimal point",
    11.6: "Wh/m² for langleys",
    24.0: "a day's total for its mean",
    100.0: "J/cm² for MJ/m²",
    278.0: "Wh for MJ",
    1000.0: "Wh for kWh, or kJ for MJ",
    3600.0: "J for Wh",
}

# The clear-sky index by day: as measured, of its stretch, and as it should be.
Evidence = dict[str, FloatArray]
# A neighbour's levels on the station's own days, and the level that is usual for it.
_Neighbour = tuple[FloatArray, float]

# Cleaner or dirtier air moves the clearest days by up to about 4 % a decade.
_TRENDS_PER_DAY = np.linspace(-0.04, 0.04, 5) / 3652
_YEARS_FOR_A_TREND = 28
_SAME_LEVEL = 0.04
_LEAST_FAULT = 0.07


@dataclass(frozen=True)
class _Expectation:
    """The level of calibrated sensors at a site: its mean, its deviation and its bounds."""

    level: float
    deviation: float
    lowest: float
    highest: float


@dataclass(frozen=True)
class _Reference:
    """The level of a calibrated sensor on each day, and how sure that level is."""

    daily: FloatArray
    confidence: Confidence


def check_calibration(
    grid: DayGrid, neighbour_grids: Sequence[DayGrid]
) -> tuple[list[Fault], Evidence]:
    """Set the clearest days against the clear-sky model, the station's past and its neighbours."""
    alike = [other for other in neighbour_grids if other.hourly or not grid.hourly]
    neighbours = _neighbours(grid, alike, grid.hourly)
    levels = levels_of(grid, grid.hourly)
    expected = _expectation(grid.site, grid.hourly, [usual for _, usual in neighbours])
    reference = _find_reference(levels, expected)
    faults = _faults(grid, levels, reference, neighbours)
    if not grid.hourly:
        return faults, _evidence("day", levels, reference)
    shading, by_day = _check_shading(grid.without(faults), neighbour_grids)
    return faults + shading, _evidence("hour", levels, reference) | by_day


def _evidence(basis: str, levels: Levels, reference: _Reference) -> Evidence:
    fitted = np.full(len(levels.daily), np.nan)
    for stretch in levels.stretches:
        fitted[stretch.start : stretch.stop] = stretch.level
    return {
        f"{basis}_index": np.exp(levels.daily),
        f"{basis}_fitted_index": np.exp(fitted),
        f"{basis}_sound_index": np.exp(reference.daily),
    }


def _neighbours(grid: DayGrid, others: Sequence[DayGrid], by_hours: bool) -> list[_Neighbour]:
    neighbours = []
    for other in others:
        levels = levels_of(other, by_hours)
        if levels.years >= 0.5:
            lengths = [stretch.days for stretch in levels.stretches]
            usual = np.median(np.repeat([stretch.level for stretch in levels.stretches], lengths))
            daily = pd.Series(levels.daily, other.dates).reindex(grid.dates).to_numpy()
            neighbours.append((daily, float(usual)))
    return neighbours


def _check_shading(grid: DayGrid, others: Sequence[DayGrid]) -> tuple[list[Fault], Evidence]:
    """Find where the daily totals sink although the brightest hours hold, as under a tree."""
    levels = levels_of(grid, by_hours=False)
    expected = replace(_expectation(grid.site, False, []), lowest=-np.inf, highest=np.inf)
    reference = _find_reference(levels, expected)
    faults = [
        replace(
            fault,
            cause="shading",
            description=f"the daily totals are up to {-fault.size_pct:.0f} % too low although the "
            f"brightest hours are not, as when something shades the {grid.source}",
            correction=None,
        )
        for fault in _faults(grid, levels, reference, _neighbours(grid, others, False))
        if fault.size_pct < 0
    ]
    return faults, _evidence("day", levels, reference)


def _faults(
    grid: DayGrid, levels: Levels, reference: _Reference, neighbours: list[_Neighbour]
) -> list[Fault]:
    """Return a fault for each run of stretches that depart to one side by more than weather can."""
    parts = [
        replace(part, level=part.level - reference.daily[(part.start + part.stop) // 2])
        for part in levels.stretches
    ]
    excess = partial(_times_least, grid.site.latitude, levels.years, neighbours)
    sides = [_side(part) * (excess(part) >= _SHARE_TO_JOIN) for part in parts]
    found: list[tuple[slice, float]] = []
    for side, group in groupby(range(len(parts)), sides.__getitem__):
        places = list(group)
        run = slice(places[0], places[-1] + 1)
        times = max(map(excess, [*parts[run], _pooled(parts[run])]))
        if not side or times < 1:
            continue
        if found and _one_fault(_pooled(parts[found[-1][0]]), _pooled(parts[run])):
            earlier, earlier_times = found.pop()
            run, times = slice(earlier.start, run.stop), max(times, earlier_times)
        found.append((run, times))
    faults = []
    for run, times in found:
        # No doubt about the reference can explain a departure of several times the least.
        least_sure = min(confidence_of(times), reference.confidence, key=get_args(Confidence).index)
        sure = "high" if times > 4 else least_sure
        faults.append(_fault(grid, parts[run], sure, throughout=len(parts[run]) == len(parts)))
    return faults


def _one_fault(earlier: Stretch, later: Stretch) -> bool:
    """Tell whether two faults are one that a season hid, as when a logger drops high values."""
    gap = later.start - earlier.stop
    shorter = min(earlier.stop - earlier.start, later.stop - later.start)
    return _side(earlier) == _side(later) and gap <= min(_LONGEST_SEASON_DAYS, 3 * shorter)


def _side(part: Stretch) -> int:
    """Tell high from low, and a wrong unit from a wrong calibration."""
    size = abs(part.level)
    return int(np.sign(part.level)) * (int(size >= _NEGLIGIBLE) + int(size >= np.log(2.5)))


def _pooled(run: list[Stretch]) -> Stretch:
    days = [part.days for part in run]
    values = [(part.level, part.spread, part.low_sun_spread) for part in run]
    return Stretch(run[0].start, run[-1].stop, sum(days), *np.average(values, axis=0, weights=days))


def _times_least(
    latitude: float, years: float, neighbours: list[_Neighbour], part: Stretch
) -> float:
    """Return a departure over the least that counts, less what the neighbours share of it."""
    days = slice(part.start, part.stop)
    theirs = np.array([level_of_period(daily[days]) - usual for daily, usual in neighbours])
    theirs = theirs[~np.isnan(theirs)]
    shared = np.clip(np.sign(part.level) * np.median(theirs), 0, _MOST_SHARED) if theirs.size else 0
    least = _least_departure(part, latitude, years, bool(theirs.size))
    return float((abs(part.level) - shared) / least)


def _fault(grid: DayGrid, run: list[Stretch], confidence: Confidence, *, throughout: bool) -> Fault:
    starts = [part.start for part in run]
    levels = np.repeat([part.level for part in run], np.diff([*starts, run[-1].stop]))
    kind, cause, factor = "calibration", "step", float(np.exp(_pooled(run).level))
    unit = min(_UNIT_FACTORS, key=lambda known: abs(np.log(known) - abs(np.log(factor))))
    quarter = max(len(levels) // 4, 1)
    first, last = np.abs(levels[:quarter].mean()), np.abs(levels[-quarter:].mean())
    if abs(np.log(unit) - abs(np.log(factor))) < 0.1:
        kind = cause = "unit"
        side, factor = ("large", unit) if factor > 1 else ("small", 1 / unit)
        description = (
            f"the values are about {unit:,.4g} times too {side}, as if the unit were wrong "
            f"({_UNIT_FACTORS[unit]})"
        )
        levels[:] = np.log(factor)
    elif last > 1.5 * first:
        cause, factor = "drift", float(np.exp(levels[-quarter:].mean()))
        description = f"the {grid.source} drifts until it reads about {_too_much(factor)}"
    else:
        cause = "level" if throughout else cause
        description = f"the {grid.source} reads about {_too_much(factor)}"
        description += " throughout" if throughout else ""
    # What is several times off, and by no unit's factor, is a broken sensor: no factor corrects it.
    correctable = kind == "unit" or np.abs(levels).max() < np.log(2.5)
    return Fault(
        kind,
        cause,
        grid.cells_of(run[0].start, run[-1].stop),
        confidence,
        description,
        size_pct=round(100 * (factor - 1), 1),
        correction=np.repeat(np.exp(levels), grid.width) if correctable else None,
    )


def _too_much(factor: float) -> str:
    if factor >= 2:
        return f"{factor:.1f} times too high"
    return f"{100 * abs(factor - 1):.0f} % too {'high' if factor > 1 else 'low'}"


def _expectation(site: Site, by_hours: bool, neighbour_levels: Sequence[float]) -> _Expectation:
    """Return what the site's mapped turbidity, and the levels of its neighbours, lead to expect."""
    turbidity = usual_turbidity(site, np.arange(15, 365, 30)).mean()
    elevation = elevation_m(site)
    haze = float(np.log(clear_sky_kt(0.75, elevation, turbidity) / clear_sky_kt(0.75, elevation)))
    # Snow brightens the clear sky; in the humid tropics even the best days have some cloud.
    ceiling = max(haze, 0) + _ramp(site.latitude, 40, 60) * 0.05
    if site.longitude is None:  # no map then tells how high or how hazy the site is
        haze, ceiling = -0.02, ceiling + 0.08 * (site.elevation_m is None)
    tropical = 1 - _ramp(site.latitude, 10, 27)
    if by_hours:
        level = haze - 0.01 - 0.02 * tropical
        alone = _Expectation(level, 0.035, haze - 0.14 - 0.05 * tropical, ceiling + 0.095)
    else:
        level = haze - 0.06 * tropical
        alone = _Expectation(level, 0.05, haze - 0.16 - 0.11 * tropical, ceiling + 0.12)
    plausible = [level for level in neighbour_levels if alone.lowest < level < alone.highest]
    # The model has one vote beside the neighbours, who may be off themselves.
    level = float(np.median([alone.level, *plausible]))
    if len(plausible) < 2:
        return replace(alone, level=level)
    lowest, highest = level - 3 * alone.deviation, level + 3 * alone.deviation
    return _Expectation(level, 0.8 * alone.deviation, lowest, min(highest, alone.highest))


def _find_reference(levels: Levels, expected: _Expectation) -> _Reference:
    """Choose the reference level among those of the record's own stretches.

    The best is shared by many days, is near the expected level, and is where the record starts,
    as sensors are installed calibrated. If it is out of bounds, the expected level replaces it.
    """
    days = np.arange(len(levels.daily))
    parts = levels.stretches
    by_model = _Reference(np.full(len(days), expected.level), "medium")
    if not parts:
        return by_model
    middles = np.array([(part.start + part.stop) / 2 for part in parts])
    weights = np.array([part.days for part in parts]) / sum(part.days for part in parts)
    centre = middles @ weights
    own = np.array([part.level for part in parts])
    trends = _TRENDS_PER_DAY if levels.years > _YEARS_FOR_A_TREND else [0.0]
    trend = max(trends, key=lambda slope: (_alike(own - slope * middles) @ weights).max())
    own -= trend * (middles - centre)
    alike = _alike(own)
    first_year = np.diff(np.minimum(np.cumsum(weights) * levels.years, 1), prepend=0)
    surprise = np.minimum(0.5 * ((own - expected.level) / expected.deviation) ** 2, 6)
    scores = 2 * np.log(alike @ weights) + alike @ first_year / first_year.sum() - surprise
    best = scores.argmax()
    level = float(np.average(own, weights=alike[best] * weights))
    if _out_of_bounds(level, parts[best], levels.years, expected):
        return by_model
    contested = (scores[np.abs(own - level) > 2 * _SAME_LEVEL] > scores[best] - 2).any()
    return _Reference(level + trend * (days - centre), "low" if contested else "high")


def _least_departure(part: Stretch, latitude: float, years: float, with_neighbours: bool) -> float:
    """Return the least departure from the reference level that counts as a fault in a stretch.

    A stretch may be low for want of clear days: the more so the shorter it is and the rarer its
    clear days are. Until a few years show the seasons, a low stretch may also be a rainy season
    and a high one a dry season or snow.
    """
    chance = 0.4 * part.spread * np.sqrt(90 / part.days) + part.low_sun_spread
    seasons_unknown = 1 - _ramp(years, 1.5, 2.5)
    if part.level > 0:
        weather = 0.6 * chance + 2 / part.days + seasons_unknown * 0.05
    else:
        rainy_season = np.interp(part.spread, [0.04, 0.17], [0, 0.27])
        rainy_season *= 1 - 0.7 * _ramp(latitude, 20, 35)
        weather = chance + 5 / part.days + seasons_unknown * rainy_season
    return _LEAST_FAULT + weather * (0.6 if with_neighbours else 1)


def _alike(levels: FloatArray) -> FloatArray:
    return np.exp(-0.5 * ((levels[:, None] - levels) / _SAME_LEVEL) ** 2)


def _out_of_bounds(level: float, part: Stretch, years: float, expected: _Expectation) -> bool:
    """A record of less than a year may have missed the clear season, so its bounds are wider."""
    unseen = max(1 - years, 0)
    doubt = part.low_sun_spread + 1 / (365 * years)
    if level > expected.level:
        return level > expected.highest + doubt + 0.05 * unseen
    return level < expected.lowest - doubt - unseen * (10 * doubt + 0.1 + 1.5 * part.spread)


def _ramp(value: float, start: float, end: float) -> float:
    """Return 0 for a magnitude below ``start``, 1 above ``end``, and a straight line between."""
    return float(np.interp(abs(value), [start, end], [0, 1]))
