"""Steps, drift, a change of unit, and a wrong level throughout."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np
import pandas as pd

from heliosynth._types import FloatArray
from heliosynth.quality._health._fault import Fault, confidence_of
from heliosynth.quality._health._grid import DayGrid
from heliosynth.quality._health._levels import (
    Levels,
    Stretch,
    brightest_hour_levels,
    whole_day_levels,
)
from heliosynth.quality._health._reference import expectation, least_departure, reference_levels

# A stretch that departs by less than this is never part of a fault.
_NEGLIGIBLE = 0.06
# Smoke or volcanic haze that the neighbours share can account for no more than this.
_MOST_SHARED = 0.12
_LONGEST_SEASON_DAYS = 250
_UNIT_FACTORS = {
    3.6: "kJ for Wh, or MJ for kWh",
    10.0: "kJ/m² for J/cm², or a lost decimal point",
    11.63: "Wh/m² for langleys",
    24.0: "a day's total for its mean",
    100.0: "J/cm² for MJ/m²",
    277.8: "Wh for MJ",
    1000.0: "Wh for kWh, or kJ for MJ",
    3600.0: "J for Wh",
}


@dataclass(frozen=True)
class CalibrationCheck:
    """The faults, and by day the clear-sky index: measured, of its stretch, and as it should be."""

    faults: list[Fault]
    daily_index: FloatArray
    fitted_index: FloatArray
    reference_index: FloatArray


@dataclass(frozen=True)
class _Neighbour:
    """A neighbour's levels on the station's own days, and the level that is usual for it."""

    levels: Levels
    usual: float

    def departure(self, start: int, stop: int) -> float:
        return self.levels.edge(start, stop) - self.usual


def check_calibration(grid: DayGrid, neighbour_grids: Sequence[DayGrid]) -> CalibrationCheck:
    """Set the clearest days against the clear-sky model, the station's past and its neighbours."""
    levels = _levels_of(grid, grid.hourly)
    alike = [other for other in neighbour_grids if other.hourly or not grid.hourly]
    neighbours = _neighbours(grid, alike, grid.hourly)
    expected = expectation(grid.site, grid.hourly, [other.usual for other in neighbours])
    reference, doubtful = reference_levels(levels, expected)
    faults = _faults(grid, levels, reference, neighbours)
    if doubtful:
        faults = [replace(fault, confidence="low") for fault in faults]
    if grid.hourly:
        faults += _shading_faults(grid, faults, neighbour_grids)
    fitted = np.full(len(reference), np.nan)
    for stretch in levels.stretches:
        fitted[stretch.start : stretch.stop] = stretch.level
    return CalibrationCheck(faults, np.exp(levels.daily), np.exp(fitted), np.exp(reference))


def _levels_of(grid: DayGrid, by_hours: bool) -> Levels:
    return brightest_hour_levels(grid) if by_hours else whole_day_levels(grid)


def _neighbours(grid: DayGrid, others: Sequence[DayGrid], by_hours: bool) -> list[_Neighbour]:
    neighbours = []
    for other in others:
        levels = _levels_of(other, by_hours)
        if levels.years >= 0.5:
            lengths = [stretch.days for stretch in levels.stretches]
            usual = np.median(np.repeat([stretch.level for stretch in levels.stretches], lengths))
            daily = pd.Series(levels.daily, other.dates).reindex(grid.dates).to_numpy()
            neighbours.append(_Neighbour(Levels(daily, []), float(usual)))
    return neighbours


def _shading_faults(grid: DayGrid, known: list[Fault], others: Sequence[DayGrid]) -> list[Fault]:
    """Find where the daily totals sink although the brightest hours hold, as under a tree."""
    for fault in known:
        grid = grid.without(fault.cells)
    levels = whole_day_levels(grid)
    expected = replace(expectation(grid.site, False, []), lowest=-np.inf, highest=np.inf)
    reference, _ = reference_levels(levels, expected)
    return [
        replace(
            fault,
            cause="shading",
            description=f"the daily totals are about {-fault.size_pct:.0f} % too low although the "
            "brightest hours are not, as when something shades the sensor",
            correction=None,
        )
        for fault in _faults(grid, levels, reference, _neighbours(grid, others, False))
        if fault.size_pct < 0
    ]


def _faults(
    grid: DayGrid, levels: Levels, reference: FloatArray, neighbours: list[_Neighbour]
) -> list[Fault]:
    """Return a fault for each run of stretches that depart to one side by more than weather can."""
    parts = [
        replace(part, level=part.level - reference[(part.start + part.stop) // 2])
        for part in levels.stretches
    ]
    found: list[tuple[slice, float]] = []
    for side, group in groupby(range(len(parts)), lambda place: _side(parts[place])):
        places = list(group)
        run = slice(places[0], places[-1] + 1)
        tested = [*parts[run], _pooled(parts[run])] if side else []
        times = max((_times_least(one, levels.years, neighbours) for one in tested), default=0)
        if times < 1:
            continue
        if found and _one_fault(_pooled(parts[found[-1][0]]), _pooled(parts[run])):
            earlier, earlier_times = found.pop()
            run, times = slice(earlier.start, run.stop), max(times, earlier_times)
        found.append((run, times))
    return [
        _fault(grid, parts[run], times, throughout=len(parts[run]) == len(parts))
        for run, times in found
    ]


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


def _times_least(part: Stretch, years: float, neighbours: list[_Neighbour]) -> float:
    """Return a departure over the least that counts, less what the neighbours share of it."""
    theirs = np.array([other.departure(part.start, part.stop) for other in neighbours])
    theirs = theirs[~np.isnan(theirs)]
    shared = np.clip(np.sign(part.level) * np.median(theirs), 0, _MOST_SHARED) if theirs.size else 0
    return float((abs(part.level) - shared) / least_departure(part, years, bool(theirs.size)))


def _fault(grid: DayGrid, run: list[Stretch], times: float, *, throughout: bool) -> Fault:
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
            f"the values are about {unit:g} times too {side}, as if the unit were wrong "
            f"({_UNIT_FACTORS[unit]})"
        )
        levels[:] = np.log(factor)
    elif last > 1.5 * first:
        cause, factor = "drift", float(np.exp(levels[-quarter:].mean()))
        description = f"the sensor drifts until it reads about {_too_much(factor)}"
    else:
        cause = "level" if throughout else cause
        description = f"the sensor reads about {_too_much(factor)}"
        description += " throughout" if throughout else ""
    # What is several times off, and by no unit's factor, is a broken sensor: no factor mends it.
    mendable = kind == "unit" or np.abs(levels).max() < np.log(2.5)
    return Fault(
        kind,
        cause,
        grid.cells_of(run[0].start, run[-1].stop),
        confidence_of(times, 1.0),
        description,
        size_pct=round(100 * (factor - 1), 1),
        correction=np.repeat(np.exp(levels), grid.width) if mendable else None,
    )


def _too_much(factor: float) -> str:
    if factor >= 2:
        return f"{factor:.1f} times too high"
    return f"{100 * abs(factor - 1):.0f} % too {'high' if factor > 1 else 'low'}"
